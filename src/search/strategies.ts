import { autoSearch } from './auto';
import { CompleteSearch } from './complete-search';
import { NoEarlier, SameState } from './duplicates';
import { Engine } from './engine';
import { TimeAware } from './policies/time-aware';
import type { Policy } from './policy';
import { Run, Sequence, type Searcher } from './searcher';
import type { Situation } from './situation';

export type Strategy = 'auto' | 'ta' | 'tp' | 'tp+' | 'fixed' | 'dda';

export function searchFor(strategy: Strategy, situation: Situation): Searcher {
  if (strategy === 'auto') return autoSearch(situation);
  return new Sequence(stages(situation, () => new TimeAware()));
}

/** As in the paper's base planner, a search with safe compression and loose duplicates precedes the complete one. */
function* stages(situation: Situation, makePolicy: () => Policy): Generator<Searcher> {
  const { task, counters } = situation;
  const duplicates = task.hasDeadlines ? new NoEarlier() : new SameState();
  yield new Run(new Engine({ space: situation.space('safe'), counters, duplicates, policy: makePolicy() }), situation);
  yield new CompleteSearch(situation, makePolicy);
}
