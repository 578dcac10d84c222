import { argumentsOf, type Task } from '../grounding/task';
import { actionOf } from '../temporal/step';
import type { PartialPlan } from './partial-plan';

/** Each object that is tried costs an evaluation, so this is for small tasks. In rough microseconds. */
const MAX_COST = 10_000;
const LEAST_REDUCTION = 0.6;

/**
 * The actions that remain when as many look-alike objects are left out as the relaxed task can do without: one robot
 * of three, one part of six. That removes their symmetry, and much of what misleads the heuristic.
 * By action: 1 to keep it. Undefined if too few go.
 */
export function focused(root: PartialPlan, kept: Uint8Array | undefined): Uint8Array | undefined {
  const { task, world, timeline } = root;
  const estimate = root.space.heuristic;
  if (estimate.cost * task.objects.length > MAX_COST) return undefined;
  const groups = task.lookalikes();
  let allowed = kept ?? new Uint8Array(task.actions.length).fill(1);
  const users = usersOf(task);
  const dropIfPossible = (objects: number[]): boolean => {
    const fewer = allowed.slice();
    for (const object of objects) for (const action of users[object]) fewer[action] = 0;
    estimate.graph.restrictTo(fewer);
    const isPossible = estimate.evaluate(world, timeline);
    if (isPossible) allowed = fewer;
    return isPossible;
  };
  const spare = [...groups.keys()].filter((object) => groups[object] >= 0 && users[object].length > 0);
  if (spare.length > 0 && dropIfPossible([])) {
    const used = new Set(
      estimate.units.flatMap((unit) => argumentsOf(task, task.actions[actionOf(estimate.relaxed.steps[unit])])),
    );
    dropIfPossible(spare.filter((object) => !used.has(object)));
    for (const object of spare.toReversed()) if (used.has(object)) dropIfPossible([object]);
  }
  estimate.graph.restrictTo();
  return allowed.reduce((count, flag) => count + flag, 0) < LEAST_REDUCTION * allowed.length ? allowed : undefined;
}

function usersOf(task: Task): number[][] {
  const users = task.objects.map((): number[] => []);
  task.actions.forEach(({ schema, binding }, index) => {
    for (let i = 0; i < (schema?.parameters.length ?? 0); i++) users[task.bindings[binding + i]].push(index);
  });
  return users;
}
