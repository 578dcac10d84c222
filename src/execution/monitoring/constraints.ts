/** What a believed state does to the problem's trajectory constraints. */
import type { ClosedCondition, Constraint } from '../../pddl/model';
import { isOwed, progress } from '../../pddl/trajectory';
import { Intervals } from '../../robustness/intervals';
import { Support } from '../../robustness/support';
import { frameOf } from '../../validation/frame';
import type { LiftedState } from '../../validation/state';
import type { StartEffect } from './undoing';

export type PlacedConstraint = [place: number, constraint: Constraint];

const ROUNDING = 1e-6;

const progressIn = (state: LiftedState, constraint: Constraint, now: number): Constraint | undefined =>
  progress(constraint, (part) => state.holds(part, frameOf()), now);

/** The constraints once the state has been seen, and the first that it breaks. */
export function constraintsAfter(
  state: LiftedState,
  before: readonly Constraint[],
  now: number,
): { constraints: Constraint[]; broken?: Constraint } {
  let broken: Constraint | undefined;
  const constraints = before.map((each) => {
    // A response that comes too late leaves the debt standing, for `Verdicts` to find.
    if (isOwed(each) && now > (each.due ?? Infinity) + ROUNDING) return each;
    const next = progressIn(state, each, now);
    if (!next) broken ??= each;
    // A stretch that has begun has begun, kept or not.
    return next ?? (each.kind === 'always' ? { ...each, phase: 'active' as const } : each);
  });
  return { constraints, broken };
}

/** The constraints that the state does a favour: it has what had to come first, or the response that was owed. */
export function satisfiedIn(state: LiftedState, constraints: readonly Constraint[], now: number): PlacedConstraint[] {
  return [...constraints.entries()].filter(
    ([, each]) => (isOwed(each) || each.kind === 'sometime-before') && progressIn(state, each, now) !== each,
  );
}

/** Whether a condition that holds does so thanks to one of the effects. */
export function restsOn(state: LiftedState, { condition }: ClosedCondition, effects: readonly StartEffect[]): boolean {
  const { facts, numbers } = new Support(state, new Intervals(state), [0, 0]).addCondition(condition, frameOf());
  return effects.some(({ key }) => facts.has(key) || numbers.has(key));
}
