/** Works out which variables each event reads and writes, leaving out all that can order nothing. */
import { appendTo, partsOf, variableOf } from './draft';
import { isAdditive, mentionsOf } from './formulas';
import {
  factOf,
  outcomesOf,
  type Access,
  type Action,
  type Axiom,
  type Guard,
  type Invariant,
  type Snap,
  type Task,
} from './task';
import { EPSILON } from './ticks';

const MADE_TRUE = 1;
const MADE_FALSE = 2;
const CONFLICTING = MADE_TRUE | MADE_FALSE;

/** Maps a derived fact to the basic facts and fluents under it, and any other mention to itself. */
export function sourceFinder(axioms: Axiom[][]): (mention: number) => number[] {
  const rules = new Map<number, Axiom[]>();
  for (const axiom of axioms.flat()) appendTo(rules, axiom.fact, axiom);
  const known = new Map<number, number[]>();
  return (mention) => {
    if (!rules.has(mention)) return [mention];
    let sources = known.get(mention);
    if (!sources) {
      const seen = new Set([mention]);
      for (const next of seen) for (const rule of rules.get(next) ?? []) rule.mentions.forEach((m) => seen.add(m));
      known.set(mention, (sources = [...seen].filter((source) => !rules.has(source))));
    }
    return sources;
  };
}

/** Fills in the task's access lists and `observed`. `resources` are the variables that are booked as loans. */
export function assignAccess(task: Task, sourcesOf: (mention: number) => number[], resources: Set<number>): void {
  new AccessAnalysis(task, sourcesOf, resources).run();
}

class AccessAnalysis {
  /** By variable: the kinds of change made to it. Additions to a fluent commute, as adds of a fact do. */
  private readonly changes: Uint8Array;
  private readonly isRead: Uint8Array;
  private readonly isDerived: Uint8Array;
  /** By variable: the last list that took it, so that none takes it twice. */
  private readonly takenBy: Int32Array;
  private list = 0;

  constructor(
    private readonly task: Task,
    private readonly sourcesOf: (mention: number) => number[],
    private readonly resources: Set<number>,
  ) {
    this.changes = new Uint8Array(task.variableCount);
    this.isRead = new Uint8Array(task.variableCount);
    this.isDerived = new Uint8Array(task.variableCount);
    this.takenBy = new Int32Array(task.variableCount);
  }

  run(): void {
    const { task } = this;
    const { snaps, invariants } = partsOf(task.actions);
    for (const { invariant } of task.protections) invariants.add(invariant);
    for (const { fact } of task.axioms.flat()) this.isDerived[fact] = 1;
    for (const snap of snaps) this.noteChanges(snap);
    const reads = new Map<Snap, number[]>();
    for (const snap of snaps) reads.set(snap, this.readBy(snap));
    for (const invariant of invariants) this.finishInvariant(invariant);
    for (const [snap, read] of reads) this.finishSnap(snap, read);
    this.markObserved(snaps);
    for (const action of task.actions) if (action.minDuration < EPSILON) separateEnds(action);
    this.linkEvents();
  }

  private noteChanges(snap: Snap): void {
    for (const { literals, updates } of outcomesOf(snap)) {
      for (const literal of literals) this.changes[factOf(literal)] |= literal & 1 ? MADE_FALSE : MADE_TRUE;
      for (const update of updates) {
        this.changes[this.task.factCount + update.fluent] |= isAdditive(update) ? MADE_TRUE : CONFLICTING;
      }
    }
  }

  /** Also drops the literals that are true for ever. */
  private readBy(part: Guard & { mentions: number[] }): number[] {
    const { changes, isDerived, task } = this;
    const variables: number[] = [];
    this.list++;
    const note = (mention: number): void => {
      const variable = variableOf(mention, task.factCount);
      if (isDerived[variable]) return this.sourcesOf(mention).forEach(note);
      if (changes[variable] && this.take(variable)) variables.push(variable);
      this.isRead[variable] = 1;
    };
    for (const literal of part.literals) note(factOf(literal));
    for (const mention of part.mentions) note(mention);
    const mayFail = (literal: number): boolean =>
      !task.initialLiterals[literal] ||
      isDerived[factOf(literal)] === 1 ||
      (changes[factOf(literal)] & (literal & 1 ? MADE_TRUE : MADE_FALSE)) !== 0;
    if (!part.literals.every(mayFail)) part.literals = part.literals.filter(mayFail);
    return variables;
  }

  private take(variable: number): boolean {
    if (this.takenBy[variable] === this.list) return false;
    this.takenBy[variable] = this.list;
    return true;
  }

  private finishInvariant(invariant: Invariant): void {
    invariant.variables = this.readBy(invariant);
    const hasDerived = invariant.literals.some((literal) => this.isDerived[factOf(literal)]);
    invariant.compound = hasDerived || invariant.tests.length + invariant.watches.length > 0;
  }

  private finishSnap(snap: Snap, read: number[]): void {
    const writes: number[] = [];
    this.list++;
    const note = (variable: number): void => {
      const orders = this.isRead[variable] || this.changes[variable] === CONFLICTING;
      if (orders && this.take(variable)) writes.push(variable);
    };
    for (const { literals, updates } of outcomesOf(snap)) {
      for (const literal of literals) note(factOf(literal));
      for (const { fluent } of updates) note(this.task.factCount + fluent);
    }
    const reads = read.filter((variable) => this.take(variable));
    snap.access = snap.accessBesideLoans = { reads, writes };
    if (this.resources.size > 0 && writes.some((variable) => this.resources.has(variable))) {
      snap.accessBesideLoans = { reads, writes: writes.filter((variable) => !this.resources.has(variable)) };
    }
  }

  private markObserved(snaps: Set<Snap>): void {
    const { observed, goal, factCount, initialValues } = this.task;
    observed.set(this.isRead);
    const guards = [goal, ...[...snaps].flatMap((snap) => snap.conditional.map(({ guard }) => guard))];
    for (const mention of guards.flatMap(mentionsOf).flatMap(this.sourcesOf)) {
      observed[variableOf(mention, factCount)] = 1;
    }
    initialValues.forEach((value, fluent) => (observed[factCount + fluent] |= Number.isNaN(value) ? 1 : 0));
  }

  private linkEvents(): void {
    const { actions, firstEvent, protections, firstTouch } = this.task;
    for (let index = actions.length - 1; index >= firstEvent; index--) {
      const { event, start } = actions[index];
      if (!event) continue;
      event.releases = protections.filter(({ done }) => done === event.done).flatMap((p) => p.invariant.variables);
      for (const variable of new Set([...start.access.reads, ...start.access.writes, ...event.releases])) {
        event.nextTouch.push({ variable, time: firstTouch[variable] });
        firstTouch[variable] = event.time;
      }
    }
  }
}

/** An action may take no time only if its start and its end do not interfere. */
function separateEnds(action: Action): void {
  if (interfere(action.start.access, action.end.access)) action.minDuration = EPSILON;
}

function interfere(first: Access, second: Access): boolean {
  const touches = ({ reads, writes }: Access, variable: number): boolean =>
    reads.includes(variable) || writes.includes(variable);
  return first.writes.some((v) => touches(second, v)) || second.writes.some((v) => touches(first, v));
}
