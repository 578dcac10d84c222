import type { Atom, Term, Variable } from '../pddl/model';
import type { AtomStore } from './atom-store';
import { NONE, appended } from './lists';
import { NOT_FOUND, resolve, type Binding } from './tuple-table';

interface Stage {
  atom: Atom;
  /** By position: the type of the variable that this position binds, if it is the first to mention it. */
  binds: (Uint8Array | undefined)[];
  /** The positions whose objects are known before the stage. */
  known: number[];
  /** All its objects are known, so it needs neither list. */
  isCheck: boolean;
  /** Written before the trigger, so it may not match the trigger's atom: each binding is then found once. */
  beforeTrigger: boolean;
}

/** Takes the place of a variable in the list of unbound ones. It equals no term. */
const BOUND = 0x3fffffff;

/** Enumerates the bindings of some variables under which some atoms are all in the store. */
export class Join {
  private readonly stages: Stage[] = [];
  private readonly unconstrained: Variable[];
  private binding: Binding = [];
  private newest = 0;
  private visit: () => void = () => undefined;

  /** With a `trigger`, the atom of that index matches only the newest atom of a run. */
  constructor(
    private readonly store: AtomStore,
    atoms: Atom[],
    variables: Variable[],
    private readonly checkpoint: () => void,
    private readonly trigger = -1,
  ) {
    const unbound = variables.map(({ slot }) => ~slot);
    const waiting = atoms.map((_, index) => index);
    while (waiting.length > 0) {
      const next = trigger >= 0 && this.stages.length === 0 ? trigger : mostSelective(atoms, waiting, unbound);
      const index = waiting.splice(next, 1)[0];
      const atom = atoms[index];
      const { terms } = atom;
      const isCheck = openTerms(terms, unbound) === 0;
      const stage: Stage = { atom, binds: NONE, known: NONE, isCheck, beforeTrigger: index < trigger };
      this.stages.push(stage);
      if (isCheck) continue;
      for (let i = 0; i < terms.length; i++) if (!unbound.includes(terms[i])) stage.known = appended(stage.known, i);
      stage.binds = terms.map((term) => {
        const place = unbound.indexOf(term);
        if (place < 0) return undefined;
        unbound[place] = BOUND;
        return store.membership(variables[place].objects);
      });
    }
    this.unconstrained = variables.filter((_, place) => unbound[place] !== BOUND);
  }

  /** Calls `visit` with `binding` filled in, using only the atoms up to `newest`. */
  run(binding: Binding, newest: number, visit: () => void): void {
    this.binding = binding;
    this.newest = newest;
    this.visit = visit;
    if (this.trigger < 0) this.extend(0);
    else if (this.unify(this.stages[0], newest)) this.extend(1);
  }

  private extend(depth: number): void {
    if (depth === this.stages.length) return this.enumerate(0);
    const { store, binding } = this;
    const stage = this.stages[depth];
    const { atom, known } = stage;
    const last = stage.beforeTrigger ? this.newest - 1 : this.newest;
    if (stage.isCheck) {
      const id = store.find(atom.predicate, atom.terms, binding);
      if (id !== NOT_FOUND && id <= last) this.extend(depth + 1);
      return;
    }
    this.checkpoint();
    let candidates = store.ofPredicate(atom.predicate);
    for (let i = 0; i < known.length && candidates.length > 4; i++) {
      const fewer = store.withArgument(atom.predicate, known[i], resolve(atom.terms[known[i]], binding));
      if (fewer.length < candidates.length) candidates = fewer;
    }
    for (let i = 0; i < candidates.length && candidates[i] <= last; i++) {
      if (this.unify(stage, candidates[i])) this.extend(depth + 1);
    }
  }

  private unify({ atom, binds }: Stage, id: number): boolean {
    for (let position = 0; position < atom.terms.length; position++) {
      const object = this.store.objectOf(id, position);
      const type = position < binds.length ? binds[position] : undefined;
      if (type) {
        if (!type[object]) return false;
        this.binding[~atom.terms[position]] = object;
      } else if (resolve(atom.terms[position], this.binding) !== object) return false;
    }
    return true;
  }

  private enumerate(depth: number): void {
    if (depth === this.unconstrained.length) return this.visit();
    const { slot, objects } = this.unconstrained[depth];
    for (let i = 0; i < objects.length; i++) {
      this.checkpoint();
      this.binding[slot] = objects[i];
      this.enumerate(depth + 1);
    }
  }
}

function openTerms(terms: Term[], unbound: Term[]): number {
  let open = 0;
  for (let i = 0; i < terms.length; i++) if (terms[i] < 0 && unbound.includes(terms[i])) open++;
  return open;
}

/** The place in `waiting` of a mere check, or else of the atom most tied to what is bound already. */
function mostSelective(atoms: Atom[], waiting: number[], unbound: Term[]): number {
  let best = 0;
  let bestScore = -Infinity;
  for (let place = 0; place < waiting.length; place++) {
    const { terms } = atoms[waiting[place]];
    const open = openTerms(terms, unbound);
    if (open === 0) return place;
    const score = (open < terms.length ? 100 : 0) + terms.length - 3 * open;
    if (score > bestScore) {
      best = place;
      bestScore = score;
    }
  }
  return best;
}
