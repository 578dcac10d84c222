/** Makes the ground starts, ends and invariants of actions. */
import { ALWAYS, type Condition, type Effect } from '../pddl/model';
import { FALSE, TRUE, distinct, junction, mentionsOf, toGuard } from './formulas';
import { isUndefined, type Instantiator } from './instantiator';
import { requiredByEffect } from './reachability';
import {
  factOf,
  isNegative,
  negative,
  opposite,
  positive,
  type Access,
  type Formula,
  type Guard,
  type Invariant,
  type Literal,
  type Outcome,
  type Snap,
} from './task';
import type { Binding } from './tuple-table';

const NO_ACCESS: Access = { reads: [], writes: [] };

export function newSnap({ literals, tests }: Guard, mentions: number[] = []): Snap {
  const outcome = { literals: [], updates: [] };
  return {
    literals,
    tests,
    windowed: [],
    mentions,
    outcome,
    conditional: [],
    access: NO_ACCESS,
    accessBesideLoans: NO_ACCESS,
  };
}

export function newInvariant(guard: Guard): Invariant {
  const { literals, tests } = guard;
  const mentions = tests.length > 0 ? mentionsOf({ literals: [], tests }) : [];
  return { literals, tests, windowed: [], mentions, watches: [], variables: [], compound: false };
}

/**
 * Puts deletes before adds. A delete that an add overrides is dropped, but it still clashes with another event's
 * add, so its fact joins `mentions`.
 */
export function inEffectOrder(literals: Literal[], mentions: number[]): Literal[] {
  if (literals.length < 2) return literals;
  const adds = distinct(literals.filter((literal) => !isNegative(literal)));
  const added = new Set(adds);
  const deletes = distinct(literals.filter(isNegative));
  for (const literal of deletes) if (added.has(opposite(literal))) mentions.push(factOf(literal));
  return deletes.filter((literal) => !added.has(opposite(literal))).concat(adds);
}

/** The other parts of the action, for an end effect whose condition looks back at them. */
export interface EarlierParts {
  start: Snap;
  invariant: Invariant;
}

export class SnapMaker {
  constructor(private readonly instantiator: Instantiator) {}

  /** Undefined if it can never hold. */
  invariant(condition: Condition, binding: Binding): Invariant | undefined {
    const formula = this.instantiator.formula(condition, binding);
    return formula === FALSE ? undefined : newInvariant(toGuard(formula));
  }

  /** Undefined if it can never happen. */
  snap(condition: Condition, effects: Effect[], binding: Binding, earlier?: EarlierParts): Snap | undefined {
    const { instantiator } = this;
    const mentions: number[] = [];
    const formula = instantiator.formula(condition, binding, mentions);
    if (formula === FALSE) return undefined;
    const snap = newSnap(toGuard(formula), mentions);
    // `literals` speak for themselves, until windows take some of them away.
    const inLiterals = new Set(snap.literals.map(factOf));
    snap.mentions = mentions.filter((fact) => !inLiterals.has(fact));
    if (snap.tests.length > 0) snap.mentions = snap.mentions.concat(mentionsOf({ literals: [], tests: snap.tests }));
    for (const effect of effects) {
      if (!effect.when && effect.variables.length === 0) this.addChanges(snap, snap.outcome, effect, binding);
      else {
        const add = (): void => this.addConditional(snap, effect, binding, earlier);
        instantiator.forEachBinding(effect, effect.variables, () => requiredByEffect(effect), binding, add);
      }
    }
    snap.outcome.literals = inEffectOrder(snap.outcome.literals, snap.mentions);
    return snap.outcome.updates.some((update) => isUndefined(update.value)) ? undefined : snap;
  }

  private addConditional(snap: Snap, effect: Effect, binding: Binding, earlier?: EarlierParts): void {
    const mentions: number[] = [];
    const own = this.trigger(snap, effect.when?.[effect.at] ?? ALWAYS, binding, mentions);
    if (own === FALSE) return;
    const when = effect.at === 'end' ? junction('and', [own, this.lookBack(snap, effect, binding, earlier)]) : own;
    if (when === FALSE) return;
    for (const mention of mentions) snap.mentions.push(mention);
    const guard = toGuard(when);
    const outcome: Outcome = when === TRUE ? snap.outcome : { literals: [], updates: [] };
    this.addChanges(snap, outcome, effect, binding);
    if (when === TRUE) return;
    const { literals, updates } = outcome;
    const deletesOnlyItsCondition =
      when.kind === 'literal' && updates.length === 0 && literals.length === 1 && literals[0] === when.literal + 1;
    if (deletesOnlyItsCondition && isNegative(literals[0])) snap.outcome.literals.push(literals[0]);
    else snap.conditional.push({ guard, literals: inEffectOrder(literals, snap.mentions), updates });
  }

  /** The condition of an effect. While it is undefined, neither true nor false, `snap` cannot happen. */
  private trigger(snap: Snap, condition: Condition, binding: Binding, mentions: number[]): Formula {
    const { instantiator } = this;
    instantiator.mayBeUndefined = false;
    const formula = instantiator.formula(condition, binding, mentions);
    if (!instantiator.mayBeUndefined) return formula;
    const isDefined = junction('or', [formula, instantiator.formula(condition, binding, undefined, true)]);
    if (isDefined === TRUE) return formula;
    snap.tests = [...snap.tests, isDefined];
    for (const mention of mentions) snap.mentions.push(mention);
    return formula;
  }

  /** Keeps what an end effect asks of the start and of the interval in a hidden fact, which it returns. */
  private lookBack(end: Snap, { when }: Effect, binding: Binding, earlier?: EarlierParts): Formula {
    if (!when) return TRUE;
    const mentions: number[] = [];
    const atStart = this.trigger(earlier?.start ?? end, when.start, binding, mentions);
    const throughout = this.instantiator.formula(when.invariant, binding);
    if (atStart === FALSE || throughout === FALSE) return FALSE;
    if (!earlier) return TRUE;
    const { start, invariant } = earlier;
    for (const mention of mentions) start.mentions.push(mention);
    if (atStart === TRUE && throughout === TRUE) return TRUE;
    const flag = this.instantiator.hiddenFact('the condition of an effect');
    start.outcome.literals.unshift(negative(flag));
    start.conditional.push({ guard: toGuard(atStart), literals: [positive(flag)], updates: [] });
    if (throughout !== TRUE) {
      const guard = toGuard(throughout);
      invariant.watches.push({ flag, guard });
      // A change counts as inside the interval only if it is strictly so, which being read at both ends ensures.
      for (const mention of mentionsOf(guard)) for (const part of [start, invariant, end]) part.mentions.push(mention);
    }
    return { kind: 'literal', literal: positive(flag) };
  }

  private addChanges(snap: Snap, outcome: Outcome, { changes }: Effect, binding: Binding): void {
    const { instantiator } = this;
    for (const change of changes) {
      if (change.kind === 'update') {
        const { assignment, target } = change;
        const fluent = instantiator.fluents.add(target.function, target.terms, binding);
        const value = instantiator.quantity(change.value, binding, snap.mentions);
        outcome.updates.push({ assignment, fluent, value });
      } else {
        const fact = instantiator.fact(change, binding);
        outcome.literals.push(change.kind === 'add' ? positive(fact) : negative(fact));
      }
    }
  }
}
