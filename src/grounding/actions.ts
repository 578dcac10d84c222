import type { ActionSchema, Condition, Effect, Term } from '../pddl/model';
import { SAMPLED_FRACTIONS, withChoice } from './durations';
import { fluentsOf } from './formulas';
import { isUndefined, type Instantiator } from './instantiator';
import { addTermsOfCondition, addTermsOfEffect, addTermsOfExpression } from './schemas';
import { SnapMaker, newInvariant, newSnap } from './snaps';
import type { Action, DurationRule, Invariant, Quantity, Snap } from './task';
import { EPSILON, LONGEST_DURATION, toSeconds, toTicks } from './ticks';
import { TupleTable, type Binding } from './tuple-table';

export function newAction(
  start: Snap,
  invariant: Invariant = newInvariant({ literals: [], tests: [] }),
  end: Snap = newSnap({ literals: [], tests: [] }),
): Action {
  return {
    schema: undefined,
    binding: 0,
    start,
    invariant,
    end,
    minDuration: 0,
    maxDuration: 0,
    durationRule: undefined,
    slots: undefined,
    loans: undefined,
    envelope: false,
    event: undefined,
  };
}

/** Makes each part once for each binding of the parameters that the part mentions. */
class Shared<Part> {
  private readonly keys = new TupleTable();
  private readonly parts: (Part | undefined)[] = [];

  /** Without `terms`, nothing is shared. */
  constructor(private readonly terms: Term[] | undefined) {}

  get(binding: Binding, make: () => Part | undefined): Part | undefined {
    if (!this.terms) return make();
    const id = this.keys.add(0, this.terms, binding);
    if (id === this.parts.length) this.parts.push(make());
    return this.parts[id];
  }
}

/** Makes the ground actions of one schema. */
export class ActionMaker {
  /** Whether a range of durations was replaced by samples. */
  sampled = false;
  private readonly snaps: SnapMaker;
  private readonly binding: Binding;
  private readonly startEffects: Effect[];
  private readonly endEffects: Effect[];
  /** An end effect depends on the start or on the interval, so the parts belong to one action alone. */
  private readonly linked: boolean;
  private readonly starts: Shared<Snap>;
  private readonly invariants: Shared<Invariant>;
  private readonly ends: Shared<Snap>;
  private readsDuration = false;

  constructor(
    private readonly instantiator: Instantiator,
    private readonly schema: ActionSchema,
  ) {
    const { mutability } = instantiator;
    this.snaps = new SnapMaker(instantiator);
    this.binding = new Array<number>(schema.slotCount).fill(0);
    this.startEffects = schema.effects.filter((effect) => effect.at === 'start');
    this.endEffects = schema.effects.filter((effect) => effect.at === 'end');
    this.linked = this.endEffects.some(
      ({ when }) => when && !(mutability.isStatic(when.start) && mutability.isStatic(when.invariant)),
    );
    const durationTerms = new Set<Term>();
    for (const { value } of schema.duration ?? []) {
      if (!mutability.isStaticExpression(value)) addTermsOfExpression(value, durationTerms);
    }
    this.starts = new Shared(this.parametersIn(schema.condition.start, this.startEffects, durationTerms));
    this.invariants = new Shared(this.parametersIn(schema.condition.invariant, []));
    this.ends = new Shared(this.parametersIn(schema.condition.end, this.endEffects));
  }

  /** Adds to `actions` the action whose arguments begin at `offset`, unless it can never be used. */
  make(bindings: number[], offset: number, actions: Action[]): void {
    const { schema, binding, instantiator } = this;
    for (let slot = 0; slot < schema.parameters.length; slot++) binding[slot] = bindings[offset + slot];
    instantiator.readsDuration = false;
    const start = this.starts.get(binding, this.makeStart);
    const invariant = start && this.invariants.get(binding, this.makeInvariant);
    if (!start || !invariant) return;
    const end = this.linked
      ? this.snaps.snap(schema.condition.end, this.endEffects, binding, { start, invariant })
      : this.ends.get(binding, this.makeEnd);
    this.readsDuration ||= instantiator.readsDuration;
    if (!end) return;
    const action = newAction(start, invariant, end);
    action.schema = schema;
    action.binding = offset;
    if (schema.duration && !this.setDuration(action)) return;
    if (!this.readsDuration) return void actions.push(action);
    const equation = schema.duration?.find(({ comparator }) => comparator === '=');
    if (equation) {
      const exact = instantiator.quantity(equation.value, binding);
      const isWholeTicks = exact.kind === 'constant' && exact.value === toSeconds(action.minDuration);
      actions.push(isWholeTicks ? action : withChoice(action, { fraction: 0, exact }));
    } else if (action.minDuration === action.maxDuration) actions.push(action);
    else {
      this.sampled = true;
      for (const fraction of SAMPLED_FRACTIONS) actions.push(withChoice(action, { fraction }));
    }
  }

  private readonly makeStart = (): Snap | undefined => {
    const snap = this.snaps.snap(this.schema.condition.start, this.startEffects, this.binding);
    for (const { value } of this.schema.duration ?? []) {
      if (this.instantiator.mutability.isStaticExpression(value)) continue;
      for (const fluent of fluentsOf(this.instantiator.quantity(value, this.binding))) snap?.mentions.push(~fluent);
    }
    return snap;
  };

  private readonly makeInvariant = (): Invariant | undefined =>
    this.snaps.invariant(this.schema.condition.invariant, this.binding);

  private readonly makeEnd = (): Snap | undefined =>
    this.snaps.snap(this.schema.condition.end, this.endEffects, this.binding);

  private setDuration(action: Action): boolean {
    let min = 0;
    let max = Infinity;
    let rule: DurationRule | undefined;
    for (const { comparator, value } of this.schema.duration ?? []) {
      const bound: Quantity = this.instantiator.quantity(value, this.binding);
      if (isUndefined(bound)) return false;
      if (bound.kind === 'constant') {
        if (comparator !== '<=') min = Math.max(min, toTicks(bound.value));
        if (comparator !== '>=') max = Math.min(max, toTicks(bound.value));
      } else {
        rule ??= { atLeast: [], atMost: [] };
        if (comparator !== '<=') rule.atLeast.push(bound);
        if (comparator !== '>=') rule.atMost.push(bound);
      }
    }
    // Where there is a choice, an action takes some time.
    action.minDuration = !rule && max >= EPSILON ? Math.max(min, EPSILON) : min;
    action.maxDuration = max;
    action.durationRule = rule;
    return min <= max && min <= LONGEST_DURATION;
  }

  private parametersIn(condition: Condition, effects: Effect[], terms = new Set<Term>()): Term[] | undefined {
    addTermsOfCondition(condition, terms);
    for (const effect of effects) addTermsOfEffect(effect, terms);
    const used = this.schema.parameters.map(({ slot }) => ~slot).filter((term) => terms.has(term));
    return this.linked || used.length === this.schema.parameters.length ? undefined : used;
  }
}
