/**
 * The search for a first plan under `auto`: a portfolio in which each search covers what the others are blind to.
 * All but the last are fast and incomplete. A search is left out only when the task's structure gives it nothing to do.
 */
import { Agenda } from './agenda';
import { CompleteSearch } from './complete-search';
import { greedySearch } from './greedy-search';
import { Repair } from './local/repair';
import { Greedy } from './policies/greedy';
import { distanceKey } from './policies/time-aware';
import { Portfolio, type Member } from './portfolio';
import { Random } from './random';
import type { Searcher } from './searcher';
import type { Situation } from './situation';

/** Which of the threads on a request this is. Thread 0 is the caller's. */
export interface Seat {
  thread: number;
  threads: number;
}

export const ALONE: Seat = { thread: 0, threads: 1 };

const MILLISECOND = 1000;
/** A member's share on a thread other than its own, where it only guards against that thread being slow to start. */
const GUEST_SHARE = 0.1;

export function autoSearch(situation: Situation, { thread, threads }: Seat = ALONE): Searcher {
  const members = membersFor(situation, thread).flatMap(({ side, ...member }, index): Member[] => {
    if (process.env.ONLY && !process.env.ONLY.includes(String(index))) return [];
    if (threads === 1 || side === thread % 2) return [member];
    return thread === 0 ? [{ ...member, fadesTo: GUEST_SHARE }] : [];
  });
  return new Portfolio(members);
}

/** With several threads, a member runs on those of its `side`. */
function membersFor(situation: Situation, seed: number): (Member & { side: number })[] {
  const { task, outset } = situation;
  const random = new Random(seed);
  const noise = seed > 1 ? (): number => 2 * random.next() : undefined;
  const evaluation = outset.full.heuristic.cost;
  const isReachable = outset.earliestFinish < Infinity;
  const complete = {
    side: 0,
    share: 1,
    after: 1000 * MILLISECOND + 200 * evaluation,
    make: () => (seed === 0 ? new CompleteSearch(situation, completePolicy) : undefined),
  };
  if (!isReachable) return [complete];
  const focused = outset.focused();
  const headStart = focused ? 25 * MILLISECOND : 0;
  return [
    {
      side: 0,
      share: 2,
      make: () => focused && greedySearch(situation, { space: focused, eager: true, noise }),
    },
    {
      side: 0,
      share: 3,
      after: headStart,
      make: () => greedySearch(situation, { space: outset.trimmed, lookahead: true, novelty: true, noise }),
    },
    {
      side: 0,
      share: 8,
      endless: true,
      after: headStart + (task.hasDeadlines ? 2 : 10) * MILLISECOND,
      make: () =>
        situation.uses('annealing') && situation.uses('compression') ? new Repair(situation, seed) : undefined,
    },
    {
      side: 1,
      share: 4,
      endless: true,
      after: headStart + 5 * MILLISECOND,
      make: () =>
        situation.uses('agenda') && outset.full.heuristic.relaxed.goals.length > 1
          ? new Agenda(situation, outset.trimmed, seed)
          : undefined,
    },
    {
      side: 1,
      share: 4,
      after: headStart + 10 * MILLISECOND,
      make: () => greedySearch(situation, { space: outset.trimmed, novelty: true, noise }),
    },
    {
      side: 1,
      share: 1,
      after: headStart + 20 * MILLISECOND,
      make: () => greedySearch(situation, { space: outset.trimmed, lookahead: true, fewestSteps: true, noise }),
    },
    {
      side: 0,
      share: 1,
      after: 1000 * MILLISECOND,
      make: () => (outset.isTrimmed ? greedySearch(situation, { space: outset.full, novelty: true }) : undefined),
    },
    complete,
  ];
}

function completePolicy(): Greedy {
  return new Greedy({ deferred: true, preference: 3, key: (_, estimate) => distanceKey(estimate) });
}
