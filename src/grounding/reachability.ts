/**
 * Finds the bindings of each action and derived rule that may ever apply, when nothing is ever deleted.
 * Each new atom is joined with those before it, so the work follows the ground task and not the cross product.
 */
import { InputError } from '../pddl/input-error';
import { ALWAYS } from '../pddl/model';
import type { ActionSchema, Atom, Condition, DerivedRule, Effect, Position, Variable } from '../pddl/model';
import { FALSE } from './formulas';
import type { Instantiator } from './instantiator';
import { Join } from './join';
import { conjunctsOf, requiredAtoms } from './schemas';
import type { Binding } from './tuple-table';

export const MAX_GROUND_ACTIONS = 2_000_000;
export const MAX_GROUND_ATOMS = 5_000_000;

/** In the order of discovery. The arguments of `owners[i]` follow those of `owners[i - 1]` in `bindings`. */
export interface Reached {
  owners: (ActionSchema | DerivedRule)[];
  bindings: number[];
}

interface Rule {
  owner: ActionSchema | DerivedRule;
  atoms: Atom[];
  binding: Binding;
  onMatch: () => void;
}

interface Trigger {
  rule: Rule;
  index: number;
  join?: Join;
}

export function reach(instantiator: Instantiator): Reached {
  return new Exploration(instantiator).run();
}

export function requiredByEffect({ when }: Effect): Atom[] {
  return when ? [when.start, when.invariant, when.end].flatMap((part) => requiredAtoms(part)) : [];
}

class Exploration {
  private readonly reached: Reached = { owners: [], bindings: [] };
  /** By predicate, then by `triggerKey` of the first constant argument, so that pre-ground domains stay linear. */
  private readonly triggers: Map<number, Trigger[]>[];
  /** By predicate: 1 if the start of an action with an invariant adds it, perhaps for one that starts with it. */
  private readonly addedUnderInvariant: Uint8Array;

  constructor(private readonly instantiator: Instantiator) {
    this.triggers = instantiator.model.predicates.map(() => new Map());
    this.addedUnderInvariant = new Uint8Array(instantiator.model.predicates.length);
    for (const { condition, effects } of instantiator.model.actions) {
      for (const { at, changes } of condition.invariant === ALWAYS ? [] : effects) {
        for (const change of changes)
          if (at === 'start' && change.kind === 'add') this.addedUnderInvariant[change.predicate] = 1;
      }
    }
  }

  run(): Reached {
    const { model, atoms, staticCount } = this.instantiator;
    for (const event of model.timed) this.effectsOf(event.effects, new Array<number>(event.slotCount).fill(0))();
    for (const action of model.actions) this.register(this.actionRule(action));
    for (const derived of model.derived) this.register(this.derivedRule(derived));
    for (let id = staticCount; id < atoms.size; id++) {
      const predicate = atoms.symbolOf(id);
      this.fire(this.triggers[predicate].get(-1), id);
      for (let position = 0; position < model.predicates[predicate].arity; position++) {
        this.fire(this.triggers[predicate].get(this.triggerKey(position, atoms.objectOf(id, position))), id);
      }
    }
    this.instantiator.reachedCount = atoms.size;
    return this.reached;
  }

  private triggerKey(position: number, object: number): number {
    return position * this.instantiator.model.objects.length + object;
  }

  private fire(triggers: Trigger[] | undefined, id: number): void {
    if (!triggers) return;
    for (const trigger of triggers) {
      const { rule } = trigger;
      // While a changeable atom of the rule has no instance yet, the join would be planned for nothing.
      if (!trigger.join && !this.mayMatch(rule, id)) continue;
      trigger.join ??= this.joinOf(rule, trigger.index);
      trigger.join.run(rule.binding, id, rule.onMatch);
    }
  }

  private mayMatch({ atoms }: Rule, newest: number): boolean {
    return atoms.every((atom) => this.instantiator.atoms.ofPredicate(atom.predicate)[0] <= newest);
  }

  private joinOf(rule: Rule, trigger?: number): Join {
    const { atoms, checkpoint } = this.instantiator;
    return new Join(atoms, rule.atoms, rule.owner.parameters, checkpoint, trigger);
  }

  private register(rule: Rule): void {
    const { mutability, staticCount } = this.instantiator;
    if (rule.atoms.every((atom) => mutability.isStaticAtom(atom))) {
      return this.joinOf(rule).run(rule.binding, staticCount - 1, rule.onMatch);
    }
    rule.atoms.forEach((atom, index) => {
      if (mutability.isStaticAtom(atom)) return;
      const position = atom.terms.findIndex((term) => term >= 0);
      const key = position < 0 ? -1 : this.triggerKey(position, atom.terms[position]);
      const triggers = this.triggers[atom.predicate];
      if (!triggers.has(key)) triggers.set(key, []);
      triggers.get(key)?.push({ rule, index });
    });
  }

  private actionRule(action: ActionSchema): Rule {
    const { mutability } = this.instantiator;
    const { start, invariant, end } = action.condition;
    const addsAtStart = action.effects.some(
      ({ at, changes }) => at === 'start' && changes.some((c) => c.kind === 'add'),
    );
    const addedAtStart = (atom: Atom): boolean => addsAtStart && this.addedUnderInvariant[atom.predicate] === 1;
    const isDerived = (atom: Atom): boolean =>
      this.instantiator.model.derived.some((rule) => rule.predicate === atom.predicate);
    // What the action's own start may bring about, directly or through others, cannot be required before it.
    const atoms = [
      ...requiredAtoms(start),
      ...requiredAtoms(invariant).filter((atom) => !addedAtStart(atom) && !isDerived(atom)),
      ...requiredAtoms(end).filter((atom) => mutability.isStaticAtom(atom)),
    ];
    const binding = new Array<number>(action.slotCount).fill(0);
    const passes = this.staticCheck([start, invariant, end], binding);
    const applyEffects = this.effectsOf(action.effects, binding);
    const onMatch = (): void => {
      if (!passes()) return;
      this.record(action, action.parameters, binding, action.position);
      applyEffects();
    };
    return { owner: action, atoms, binding, onMatch };
  }

  private derivedRule(rule: DerivedRule): Rule {
    const binding = new Array<number>(rule.slotCount).fill(0);
    const head = { predicate: rule.predicate, terms: rule.parameters.map(({ slot }) => ~slot) };
    const passes = this.staticCheck([rule.body], binding);
    const onMatch = (): void => {
      if (!passes()) return;
      this.record(rule, rule.parameters, binding);
      this.instantiator.atoms.addAtom(head, binding);
    };
    return { owner: rule, atoms: requiredAtoms(rule.body), binding, onMatch };
  }

  /** Checks the static conjuncts that no join covers: inequalities, negations and the like. */
  private staticCheck(conditions: Condition[], binding: Binding, atomsToo = false): () => boolean {
    const { instantiator } = this;
    const checks = conditions
      .flatMap(conjunctsOf)
      .filter((part) => (atomsToo || part.kind !== 'atom') && instantiator.mutability.isStatic(part));
    return () => checks.length === 0 || checks.every((check) => instantiator.formula(check, binding) !== FALSE);
  }

  private effectsOf(effects: Effect[], binding: Binding): () => void {
    const { instantiator } = this;
    const appliers = effects.flatMap((effect) => {
      const { when, variables } = effect;
      const changes = effect.changes.filter((change) => change.kind !== 'delete');
      if (changes.length === 0) return [];
      const passes = this.staticCheck(when ? [when.start, when.invariant, when.end] : [], binding, true);
      const apply = (): void => {
        if (!passes()) return;
        for (const change of changes) {
          if (change.kind === 'update') instantiator.fluents.add(change.target.function, change.target.terms, binding);
          else instantiator.atoms.addAtom(change, binding);
        }
        if (instantiator.atoms.size + instantiator.fluents.size > MAX_GROUND_ATOMS) {
          throw tooMany(MAX_GROUND_ATOMS, 'facts and fluents');
        }
      };
      const required = (): Atom[] => requiredByEffect(effect);
      return () => instantiator.forEachBinding(effect, variables, required, binding, apply);
    });
    return () => {
      for (let i = 0; i < appliers.length; i++) appliers[i]();
    };
  }

  private record(owner: Rule['owner'], parameters: Variable[], binding: Binding, position?: Position): void {
    const { owners, bindings } = this.reached;
    if (owners.push(owner) > MAX_GROUND_ACTIONS) throw tooMany(MAX_GROUND_ACTIONS, 'actions', position);
    for (let slot = 0; slot < parameters.length; slot++) bindings.push(binding[slot]);
  }
}

function tooMany(limit: number, things: string, position?: Position): InputError {
  const count = limit.toLocaleString('en-US');
  return new InputError('unsupported', `the problem passes the limit of ${count} ground ${things}`, position);
}
