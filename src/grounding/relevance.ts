/** Works back from the goal to the actions that can help to reach it. */
import { appendTo, type Draft } from './draft';
import {
  EITHER_WAY,
  comparedFluents,
  directionOf,
  fluentsOf,
  forEachLeaf,
  helpfulDirection,
  slopeOf,
  stepOf,
} from './formulas';
import { factOf, opposite, outcomesOf, type Action, type Axiom, type Guard, type Quantity, type Snap } from './task';

export interface Wants {
  /** By literal: 1 if something needs it. */
  literals: Uint8Array;
  /** By fluent: the directions in which something needs it to move. */
  directions: Uint8Array;
}

/** Drops the other actions. Giving back a `borrowed` variable helps nothing. */
export function dropIrrelevantActions(draft: Draft, borrowed: Set<number>): Wants {
  const analysis = new Relevance(draft, borrowed);
  draft.actions = analysis.relevantActions();
  return analysis;
}

class Relevance implements Wants {
  readonly literals: Uint8Array;
  readonly directions: Uint8Array;
  private readonly users = new Map<Snap, Action[]>();
  private readonly makers = new Map<number, Snap[]>();
  private readonly movers = new Map<number, { snap: Snap; direction: number }[]>();
  private readonly rules = new Map<number, Axiom[]>();
  private readonly inspected = new Set<object>();
  private readonly useful = new Set<Snap>();
  private readonly pending: (Snap | (() => void))[] = [];

  constructor(
    private readonly draft: Draft,
    borrowed: Set<number>,
  ) {
    const { factCount, fluents } = draft.instantiator;
    this.literals = new Uint8Array(2 * factCount);
    this.directions = new Uint8Array(fluents.size);
    for (const action of draft.actions) {
      appendTo(this.users, action.start, action);
      appendTo(this.users, action.end, action);
    }
    for (const snap of this.users.keys()) {
      for (const { literals, updates } of outcomesOf(snap)) {
        for (const literal of literals) if (!borrowed.has(factOf(literal))) appendTo(this.makers, literal, snap);
        for (const update of updates) {
          if (borrowed.has(factCount + update.fluent)) continue;
          appendTo(this.movers, update.fluent, { snap, direction: directionOf(stepOf(update)) });
        }
      }
    }
    for (const axiom of draft.axioms.flat()) appendTo(this.rules, axiom.fact, axiom);
  }

  relevantActions(): Action[] {
    const { goal, pieces, cost, actions, instantiator } = this.draft;
    this.wantGuard(goal);
    if (cost) for (const fluent of fluentsOf(cost)) this.wantMove(fluent, directionOf(-slopeOf(cost, fluent)));
    for (const { snap, releases } of pieces) {
      this.wantSnap(snap);
      if (releases) this.wantGuard(releases);
    }
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      instantiator.checkpoint();
      if (typeof next === 'function') next();
      else for (const action of this.users.get(next) ?? []) this.wantAction(action);
    }
    return actions.filter(({ start, end }) => this.useful.has(start) || this.useful.has(end));
  }

  private isNew(part: object): boolean {
    return this.inspected.size < this.inspected.add(part).size;
  }

  private wantAction({ start, invariant, end, durationRule }: Action): void {
    if (this.isNew(start)) this.wantSnap(start);
    if (this.isNew(end)) this.wantSnap(end);
    if (this.isNew(invariant)) {
      this.wantGuard(invariant);
      for (const { guard } of invariant.watches) this.wantGuard(guard, true);
    }
    if (durationRule) for (const bound of [...durationRule.atLeast, ...durationRule.atMost]) this.wantAnyValue(bound);
  }

  private wantSnap(snap: Snap): void {
    this.wantGuard(snap);
    // It may be as useful to prevent a conditional effect as to cause it.
    for (const { guard } of snap.conditional) this.wantGuard(guard, true);
    for (const { updates } of outcomesOf(snap)) {
      for (const { assignment, fluent, value } of updates) {
        this.wantAnyValue(value);
        const needsFirstValue = assignment !== 'assign' && Number.isNaN(this.draft.instantiator.initialValue(fluent));
        // Scaling by a negative factor turns each helpful direction round.
        if (needsFirstValue || assignment.startsWith('scale')) this.wantMove(fluent, EITHER_WAY);
      }
    }
  }

  private wantGuard(guard: Guard, eitherWay = false): void {
    forEachLeaf(
      guard,
      (literal) => {
        this.wantLiteral(literal);
        if (eitherWay) this.wantLiteral(opposite(literal));
      },
      (comparison) => {
        for (const fluent of comparedFluents(comparison)) {
          this.wantMove(fluent, eitherWay ? EITHER_WAY : helpfulDirection(comparison, fluent));
        }
      },
    );
  }

  private wantLiteral(literal: number): void {
    if (this.literals[literal]) return;
    this.literals[literal] = 1;
    for (const snap of this.makers.get(literal) ?? []) this.markUseful(snap);
    const rules = this.rules.get(factOf(literal));
    if (rules) this.pending.push(() => rules.forEach((rule) => this.wantGuard(rule, true)));
  }

  private wantAnyValue(quantity: Quantity): void {
    for (const fluent of fluentsOf(quantity)) this.wantMove(fluent, EITHER_WAY);
  }

  private wantMove(fluent: number, direction: number): void {
    if ((direction & ~this.directions[fluent]) === 0) return;
    this.directions[fluent] |= direction;
    for (const mover of this.movers.get(fluent) ?? []) if (mover.direction & direction) this.markUseful(mover.snap);
  }

  private markUseful(snap: Snap): void {
    if (this.useful.size < this.useful.add(snap).size) this.pending.push(snap);
  }
}
