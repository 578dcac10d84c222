/** Names what stands in the way of a goal that cannot be reached even when nothing is ever deleted. */
import type { ActionSchema, Atom, Condition } from '../pddl/model';
import { toGuard } from './formulas';
import type { Instantiator } from './instantiator';
import { conjunctsOf, requiredAtoms } from './schemas';
import { mayHold } from './usable';

export interface Unreachable {
  goal: string;
  /** Something that every way to the goal needs, as far back as it could be traced. */
  condition?: string;
}

/** An atom whose arguments are objects, or the names of variables that any object may fill. */
interface Pattern {
  predicate: number;
  arguments: (number | string)[];
}

export function explainUnreachable(instantiator: Instantiator, possible: Uint8Array): Unreachable {
  const { model } = instantiator;
  const binding = new Array<number>(model.goal.slotCount).fill(0);
  const isImpossible = (part: Condition): boolean => !mayHold(toGuard(instantiator.formula(part, binding)), possible);
  const part = conjunctsOf(model.goal.condition).find(isImpossible);
  if (!part) return { goal: model.within.length > 0 ? 'a `within` constraint' : 'the goal' };
  const goal =
    part.kind === 'atom' ? describe(instantiator, { predicate: part.predicate, arguments: part.terms }) : 'the goal';
  if (part.kind !== 'atom') return { goal };
  const cause = rootCause(instantiator, { predicate: part.predicate, arguments: part.terms }, new Set());
  const condition = describe(instantiator, cause);
  return condition === goal ? { goal } : { goal, condition };
}

function rootCause(instantiator: Instantiator, wanted: Pattern, seen: Set<string>): Pattern {
  seen.add(describe(instantiator, wanted));
  for (const action of instantiator.model.actions) {
    for (const added of action.effects.flatMap(({ changes }) => changes)) {
      const objects = added.kind === 'add' && unify(action, added, wanted);
      if (!objects) continue;
      const { start, invariant, end } = action.condition;
      const missing = [start, invariant, end]
        .flatMap((condition) => requiredAtoms(condition))
        .map(({ predicate, terms }) => ({
          predicate,
          arguments: terms.map((term) => (term >= 0 ? term : objects[~term])),
        }))
        .filter((pattern) => !seen.has(describe(instantiator, pattern)) && !isReached(instantiator, pattern));
      if (missing.length > 0 && seen.size < 100) return rootCause(instantiator, missing[0], seen);
    }
  }
  return wanted;
}

/** The action's parameters when `added` is what is `wanted`. */
function unify({ parameters }: ActionSchema, added: Atom, wanted: Pattern): Pattern['arguments'] | undefined {
  if (added.predicate !== wanted.predicate) return undefined;
  const objects: Pattern['arguments'] = parameters.map(({ name }) => (name.startsWith('?') ? name : `?${name}`));
  const fits = added.terms.every((term, position) => {
    const object = wanted.arguments[position];
    if (typeof object === 'string' || ~term >= parameters.length) return true;
    if (term >= 0) return term === object;
    objects[~term] = object;
    return parameters[~term].objects.includes(object);
  });
  return fits ? objects : undefined;
}

function isReached({ atoms }: Instantiator, pattern: Pattern): boolean {
  return atoms
    .ofPredicate(pattern.predicate)
    .some((id) =>
      pattern.arguments.every((object, i) => typeof object === 'string' || atoms.objectOf(id, i) === object),
    );
}

function describe({ model }: Instantiator, pattern: Pattern): string {
  const names = pattern.arguments.map((object) => (typeof object === 'string' ? object : model.objects[object]));
  return `(${[model.predicates[pattern.predicate].name, ...names].join(' ')})`;
}
