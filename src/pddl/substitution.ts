import type { Change, Condition, Expression, Term } from './model';

/** Copies an action's formulas with objects for its parameters and a number for `?duration`. */
export class Substitution {
  constructor(
    /** The object of each parameter. Quantified variables have later slots, and keep them. */
    private readonly objects: readonly number[],
    private readonly duration: () => number,
  ) {}

  condition(condition: Condition): Condition {
    switch (condition.kind) {
      case 'atom':
        return this.applied(condition);
      case 'equal':
        return { ...condition, left: this.term(condition.left), right: this.term(condition.right) };
      case 'compare':
        return { ...condition, left: this.expression(condition.left), right: this.expression(condition.right) };
      case 'not':
        return { ...condition, operand: this.condition(condition.operand) };
      case 'and':
      case 'or':
        return { ...condition, operands: condition.operands.map((operand) => this.condition(operand)) };
      case 'forall':
      case 'exists':
        return { ...condition, body: this.condition(condition.body) };
    }
  }

  change(change: Change): Change {
    if (change.kind !== 'update') return this.applied(change);
    return { ...change, target: this.applied(change.target), value: this.expression(change.value) };
  }

  private expression(expression: Expression): Expression {
    switch (expression.kind) {
      case 'function':
        return this.applied(expression);
      case 'operation':
        return { ...expression, left: this.expression(expression.left), right: this.expression(expression.right) };
      case 'duration':
        return { kind: 'number', value: this.duration() };
      default:
        return expression;
    }
  }

  private applied<T extends { terms: Term[] }>(application: T): T {
    return { ...application, terms: application.terms.map((term) => this.term(term)) };
  }

  private term(term: Term): Term {
    return term < 0 ? (this.objects[~term] ?? term) : term;
  }
}
