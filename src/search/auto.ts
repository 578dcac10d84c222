import { CompleteSearch } from './complete-search';
import { NoEarlier, SameState } from './duplicates';
import { Engine } from './engine';
import { Greedy } from './policies/greedy';
import { distanceKey } from './policies/time-aware';
import { Portfolio } from './portfolio';
import { Run, type Searcher } from './searcher';
import type { Situation } from './situation';

export function autoSearch(situation: Situation): Searcher {
  const { task, counters } = situation;
  const policy = (): Greedy => new Greedy({ key: (_, estimate) => distanceKey(estimate), preference: 3 });
  const fast = (lookahead: boolean): Searcher => {
    const duplicates = task.hasDeadlines ? new NoEarlier() : new SameState();
    const space = situation.space('optimistic');
    return new Run(new Engine({ space, counters, duplicates, lookahead, policy: policy() }), situation, 0.1);
  };
  return new Portfolio([
    { make: () => fast(true), share: 4 },
    { make: () => fast(false), share: 4, after: 200 },
    { make: () => new CompleteSearch(situation, policy), share: 1, after: 20000 },
  ]);
}
