import type { Variable } from '../pddl/model';

/** What the variables of a formula stand for. */
export interface Frame {
  /** The object in each slot. Quantifiers write to their own slots. */
  binding: number[];
  /** Seconds: `?duration` in an action, and `total-time` in the metric. */
  span: number;
}

export function frameOf(objects: readonly number[] = [], span = NaN): Frame {
  return { binding: [...objects], span };
}

/** Binds the variables in every way until `visit` returns true, and then leaves them so. */
export function someBinding(variables: Variable[], frame: Frame, visit: () => boolean | void): boolean {
  if (variables.length === 0) return visit() === true;
  if (variables.some(({ objects }) => objects.length === 0)) return false;
  const { binding } = frame;
  const places = variables.map(() => 0);
  for (const { slot, objects } of variables) binding[slot] = objects[0];
  while (visit() !== true) {
    // Turn an odometer, whose wheels are the variables.
    for (let wheel = variables.length - 1; ; wheel--) {
      if (wheel < 0) return false;
      const { slot, objects } = variables[wheel];
      places[wheel] = (places[wheel] + 1) % objects.length;
      binding[slot] = objects[places[wheel]];
      if (places[wheel] > 0) break;
    }
  }
  return true;
}
