import { formatCall } from '../pddl/ground-action';
import { objectsOf, type GroundKey } from '../pddl/ground-key';
import type { Condition, Expression } from '../pddl/model';
import { frameOf, someBinding, type Frame } from './frame';
import type { ModelIndex } from './model-index';
import { isAdditive, type Occurrence } from './occurrence';

/** Two events may use one fact or function at once only if they use it in the same way, and do not set it. */
export type Use = 'reads' | 'adds' | 'deletes' | 'adjusts' | 'sets';

export interface Touch {
  key: GroundKey;
  use: Use;
  name: string;
  objects: number[];
}

/**
 * Everything that an event reads or writes. As in VAL, a condition reads all that it mentions, even where the
 * outcome does not depend on it, and a derived atom reads all that its rules mention.
 */
export class Footprint {
  readonly touches: Touch[] = [];
  private readonly seen = new Set<GroundKey>();
  private readonly derived: { predicate: number; objects: number[] }[] = [];

  constructor(
    private readonly index: ModelIndex,
    { conditions, expressions, writes }: Occurrence,
  ) {
    for (const [condition, frame] of conditions) this.readCondition(condition, frame);
    for (const [expression, frame] of expressions) this.readExpression(expression, frame);
    // The list grows as it is read, so a long chain of rules needs no deep recursion.
    for (const { predicate, objects } of this.derived) {
      for (const { body } of index.rulesFor(predicate, objects)) this.readCondition(body, frameOf(objects));
    }
    const { predicates, functions } = index.model;
    for (const { key, change, objects } of writes) {
      if (change.kind === 'update') {
        const use = isAdditive(change.assignment) ? 'adjusts' : 'sets';
        this.touches.push({ key, use, name: functions[change.target.function].name, objects });
      } else {
        this.touches.push({ key, use: `${change.kind}s`, name: predicates[change.predicate].name, objects });
      }
    }
  }

  describe({ name, objects }: Touch): string {
    const names = objects.map((object) => this.index.model.objects[object]);
    return formatCall(name, names);
  }

  private readCondition(condition: Condition, frame: Frame): void {
    switch (condition.kind) {
      case 'atom': {
        const { predicate, terms } = condition;
        const { index } = this;
        if (!index.changing.predicates.has(predicate) && !index.rules[predicate]) return;
        const key = index.factKey(predicate, terms, frame.binding);
        if (this.seen.has(key)) return;
        this.seen.add(key);
        const objects = objectsOf(terms, frame.binding);
        if (index.rules[predicate]) this.derived.push({ predicate, objects });
        else this.touches.push({ key, use: 'reads', name: index.model.predicates[predicate].name, objects });
        return;
      }
      case 'equal':
        return;
      case 'compare':
        this.readExpression(condition.left, frame);
        return this.readExpression(condition.right, frame);
      case 'not':
        return this.readCondition(condition.operand, frame);
      case 'and':
      case 'or':
        return condition.operands.forEach((operand) => this.readCondition(operand, frame));
      case 'forall':
      case 'exists':
        someBinding(condition.variables, frame, () => this.readCondition(condition.body, frame));
    }
  }

  private readExpression(expression: Expression, frame: Frame): void {
    if (expression.kind === 'operation') {
      this.readExpression(expression.left, frame);
      this.readExpression(expression.right, frame);
    } else if (expression.kind === 'function' && this.index.changing.functions.has(expression.function)) {
      const objects = objectsOf(expression.terms, frame.binding);
      const { name } = this.index.model.functions[expression.function];
      this.touches.push({ key: this.index.functionKey(expression.function, objects), use: 'reads', name, objects });
    }
  }
}
