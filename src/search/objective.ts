import { valueOf } from '../grounding/evaluate';
import { TICKS_PER_SECOND, toSeconds } from '../grounding/ticks';
import type { PartialPlan } from './partial-plan';

/** What is minimised: the finish time in ticks, or the problem's metric on the same scale. */
export function objectiveOf({ task, world, timeline }: PartialPlan): number {
  const finish = Math.max(0, timeline.finish);
  return task.cost ? TICKS_PER_SECOND * valueOf(task.cost, world.values, toSeconds(finish)) : finish;
}
