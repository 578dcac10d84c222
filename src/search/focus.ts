import { argumentsOf } from '../grounding/task';
import { actionOf, type Step } from '../temporal/step';
import { SearchSpace } from './search-space';

/**
 * The space of only those actions whose objects all occur in `steps`. A relaxed plan picks one of each set of
 * interchangeable objects, so focusing on its objects removes their symmetry along with all that is beside the point.
 * Undefined if that leaves most of the actions in.
 */
export function focusedOn({ task, compression }: SearchSpace, steps: Iterable<Step>): SearchSpace | undefined {
  const used = new Uint8Array(task.objects.length);
  for (const step of steps) for (const object of argumentsOf(task, task.actions[actionOf(step)])) used[object] = 1;
  let count = 0;
  const allowed = Uint8Array.from(task.actions, ({ schema, binding }) => {
    const arity = schema?.parameters.length ?? 0;
    for (let i = 0; i < arity; i++) if (!used[task.bindings[binding + i]]) return 0;
    count++;
    return 1;
  });
  return count < 0.8 * task.actions.length ? new SearchSpace(task, compression, allowed) : undefined;
}
