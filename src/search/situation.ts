import type { Task } from '../grounding/task';
import type { Ticks } from '../grounding/ticks';
import type { Step } from '../temporal/step';
import type { Counters } from './engine';
import type { PartialPlan } from './partial-plan';
import { SearchSpace, type Compression } from './search-space';
import type { Technique } from './techniques';

/** A plan in a form that can cross threads, each of which grounds the same task. */
export interface Solution {
  compression: Compression;
  steps: Step[];
}

export function solutionOf(plan: PartialPlan): Solution {
  return { compression: plan.space.compression, steps: plan.steps() };
}

/** What the searches on one thread share. Whoever runs them keeps `now` and `earliestStart` up to date. */
export class Situation {
  readonly counters: Counters = { expanded: 0, evaluated: 0, bestEstimate: Infinity };
  now: Ticks = 0;
  /** When execution could start if a plan were in hand now. */
  earliestStart: Ticks = 0;
  private readonly spaces = new Map<Compression, SearchSpace>();

  constructor(
    readonly task: Task,
    private readonly without: readonly Technique[] = [],
  ) {}

  uses(technique: Technique): boolean {
    return !this.without.includes(technique);
  }

  space(compression: Compression): SearchSpace {
    let space = this.spaces.get(compression);
    if (!space) this.spaces.set(compression, (space = new SearchSpace(this.task, compression)));
    return space;
  }
}
