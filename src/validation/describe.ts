/** Formulas as PDDL text, for the reasons that a plan is invalid. */
import { formatCall } from '../pddl/ground-action';
import type { Condition, Expression, Model, Term, Variable } from '../pddl/model';
import { someBinding, type Frame } from './frame';
import type { State } from './state';

const LONGEST_FORMULA = 300;

/** The part to blame of a condition that does not hold: "(>= (fuel r1) 5) is false, as (fuel r1) is 3". */
export function describeFailure(state: State, condition: Condition, frame: Frame): string {
  if (condition.kind === 'and') {
    const failing = condition.operands.find((operand) => !state.holds(operand, frame));
    if (failing) return describeFailure(state, failing, frame);
  }
  if (
    condition.kind === 'forall' &&
    someBinding(condition.variables, frame, () => !state.holds(condition.body, frame))
  ) {
    return describeFailure(state, condition.body, frame);
  }
  const text = new Printer(state.index.model, frame).condition(condition);
  const shown = text.length > LONGEST_FORMULA ? `${text.slice(0, LONGEST_FORMULA)}...` : text;
  const verdict = state.is(false, condition, frame) ? 'false' : 'undefined';
  const values = condition.kind === 'compare' ? describeValues(state, [condition.left, condition.right], frame) : '';
  return `${shown} is ${verdict}${values}`;
}

/** "(/ (distance a b) 2) is undefined, as (distance a b) is undefined". */
export function describeUndefined(state: State, expression: Expression, frame: Frame): string {
  const values = expression.kind === 'operation' ? describeValues(state, [expression], frame) : '';
  return `${new Printer(state.index.model, frame).expression(expression)} is undefined${values}`;
}

function describeValues(state: State, expressions: Expression[], frame: Frame): string {
  const printer = new Printer(state.index.model, frame);
  const values = expressions.flatMap(functionsIn).map((term) => {
    const value = state.evaluate(term, frame);
    return `${printer.expression(term)} is ${Number.isNaN(value) ? 'undefined' : formatNumber(value)}`;
  });
  return values.length === 0 ? '' : `, as ${[...new Set(values)].join(' and ')}`;
}

function functionsIn(expression: Expression): Expression[] {
  if (expression.kind === 'operation') return [expression.left, expression.right].flatMap(functionsIn);
  return expression.kind === 'function' ? [expression] : [];
}

export function formatNumber(value: number): string {
  return String(Number(value.toPrecision(15)));
}

/** Prints the frame's objects for free variables, and their own names for quantified ones. */
export class Printer {
  private readonly quantified = new Map<number, string>();

  constructor(
    private readonly model: Model,
    private readonly frame: Frame,
  ) {}

  condition(condition: Condition): string {
    switch (condition.kind) {
      case 'atom':
        return this.call(this.model.predicates[condition.predicate].name, condition.terms);
      case 'equal':
        return this.call('=', [condition.left, condition.right]);
      case 'compare':
        return `(${condition.comparator} ${this.expression(condition.left)} ${this.expression(condition.right)})`;
      case 'not':
        return `(not ${this.condition(condition.operand)})`;
      case 'and':
      case 'or': {
        const operands = condition.operands.map((operand) => this.condition(operand));
        return formatCall(condition.kind, operands);
      }
      case 'forall':
      case 'exists':
        return `(${condition.kind} (${this.declare(condition.variables)}) ${this.condition(condition.body)})`;
    }
  }

  expression(expression: Expression): string {
    switch (expression.kind) {
      case 'number':
        return formatNumber(expression.value);
      case 'function':
        return this.call(this.model.functions[expression.function].name, expression.terms);
      case 'operation':
        return `(${expression.operator} ${this.expression(expression.left)} ${this.expression(expression.right)})`;
      case 'duration':
        return '?duration';
      case 'total-time':
        return '(total-time)';
    }
  }

  private declare(variables: Variable[]): string {
    for (const { slot, name } of variables) this.quantified.set(slot, name);
    return variables.map(({ name }) => name).join(' ');
  }

  private call(name: string, terms: Term[]): string {
    const { objects } = this.model;
    const names = terms.map((term) =>
      term < 0 ? (this.quantified.get(~term) ?? objects[this.frame.binding[~term]]) : objects[term],
    );
    return formatCall(name, names);
  }
}
