import { NoEarlier, SameState, type Duplicates } from './duplicates';
import { Engine, type EngineOptions } from './engine';
import { Novelty } from './novelty';
import { Greedy } from './policies/greedy';
import { Run } from './searcher';
import type { Situation } from './situation';

export interface GreedySettings extends Pick<EngineOptions, 'space' | 'prefix' | 'goals' | 'lookahead' | 'isHopeless'> {
  /** Evaluate every successor at once, rather than each when its turn comes. */
  eager?: boolean;
  /** Expand states with something new in them before all others. */
  novelty?: boolean;
  /** What a step's worth of estimated finish time counts against a step of distance. */
  urgency?: number;
  /** Which of two nodes at the same distance goes first, by estimated finish or by age. The default is `soonest`. */
  ties?: keyof typeof TIE_BREAKS;
  /** Relax towards the fewest steps, rather than towards the earliest time. */
  fewestSteps?: boolean;
  /** No step may end at or after this. */
  horizon?: number;
  /** Added to each node's key. */
  noise?: () => number;
}

const PREFERRED_TURNS = 3;
const NOVELTY_WEIGHT = 1e4;
const TIE_BREAKS = { soonest: 1e-4, latest: -1e-4, oldest: 0 };
const RELEASE_LEAD = 0.02;

function duplicatesFor({ space: { task }, horizon = Infinity }: GreedySettings): Duplicates {
  return task.hasDeadlines || task.cost || horizon < Infinity ? new NoEarlier() : new SameState();
}

/** The fast, incomplete search, in the variants that `auto` mixes. */
export function greedySearch(situation: Situation, settings: GreedySettings): Run {
  const { counters, outset } = situation;
  const { urgency = 0, ties = 'soonest', horizon = Infinity, noise } = settings;
  const novelty = settings.novelty && situation.uses('novelty') ? new Novelty() : undefined;
  const policy = new Greedy({
    deferred: !settings.eager,
    preference: situation.uses('preferred') ? PREFERRED_TURNS : 0,
    key: (plan, { distance, finish }) =>
      distance +
      ((urgency + TIE_BREAKS[ties]) * finish) / outset.stepTime +
      NOVELTY_WEIGHT * (novelty?.measure(plan, distance) ?? 0),
    noise,
  });
  const engine = new Engine({
    prefix: outset.prefix,
    ...settings,
    counters,
    policy,
    duplicates: duplicatesFor(settings),
    lookahead: settings.lookahead && situation.uses('lookahead'),
    effortWeight: settings.fewestSteps ? outset.fewestStepsWeight : 0,
  });
  engine.plan.timeline.horizon = horizon;
  return new Run(engine, situation, RELEASE_LEAD);
}
