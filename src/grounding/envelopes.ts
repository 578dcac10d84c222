import { partsOf, type Draft } from './draft';
import { directionOf, literalsOf, stepOf } from './formulas';
import type { Wants } from './relevance';
import { opposite, outcomesOf, type Action, type Guard } from './task';

/**
 * Marks the actions that look as if others must run inside them. It is a guess, which only the fast
 * searches rely on.
 */
export function markEnvelopes(draft: Draft, wants: Wants): void {
  const neededByOthers = literalsNeededFromOthers(draft);
  const offers = (literal: number): boolean => neededByOthers[literal] === 1;
  for (const action of draft.actions) {
    action.envelope =
      offersForAWhile(action, offers) || lendsAQuantity(action, wants) || awaitsAnAnswer(action, offers);
  }
}

function literalsNeededFromOthers({ actions, axioms, pieces, instantiator }: Draft): Uint8Array {
  const needed = new Uint8Array(2 * instantiator.factCount);
  const note = (guard: Guard, own?: number[]): void => {
    for (const literal of guard.tests.length === 0 ? guard.literals : literalsOf(guard)) {
      if (!needed[literal] && !own?.includes(literal)) needed[literal] = 1;
    }
  };
  for (const { start, invariant, end } of actions) {
    note(start);
    note(invariant, start.outcome.literals);
    note(end, start.outcome.literals);
  }
  for (const snap of partsOf(actions).snaps) for (const { guard } of snap.conditional) note(guard);
  for (const guard of [...axioms.flat(), ...pieces.map(({ snap }) => snap)]) note(guard);
  return needed;
}

/** Its start makes true something that others need, and its end takes that away. */
function offersForAWhile({ start, end }: Action, offers: (literal: number) => boolean): boolean {
  const isUndone = (literal: number): boolean =>
    offers(literal) && outcomesOf(end).some(({ literals }) => literals.includes(opposite(literal)));
  return start.outcome.literals.some(isUndone) || start.conditional.some(({ literals }) => literals.some(isUndone));
}

function lendsAQuantity({ start, end }: Action, wants: Wants): boolean {
  return start.outcome.updates.some((lent) => {
    const direction = directionOf(stepOf(lent));
    if ((direction & wants.directions[lent.fluent]) === 0) return false;
    return end.outcome.updates.some((back) => back.fluent === lent.fluent && directionOf(stepOf(back)) !== direction);
  });
}

/** Its end needs something from others, who may in turn need its start. */
function awaitsAnAnswer({ start, invariant, end }: Action, offers: (literal: number) => boolean): boolean {
  const isKnown = (literal: number): boolean =>
    invariant.literals.includes(literal) ||
    start.outcome.literals.includes(literal) ||
    (start.literals.includes(literal) && !start.outcome.literals.includes(opposite(literal)));
  if (end.tests.length === 0 && end.literals.every(isKnown)) return false;
  const needsBack = end.literals.some((literal) => start.outcome.literals.includes(opposite(literal)));
  return needsBack || start.outcome.literals.some(offers) || start.outcome.updates.length > 0;
}
