import { InputError } from '../pddl/input-error';
import { Budget, Interruption } from './planning/budget';
import { plan, type Answer } from './planning/planning';
import { groundingOf, modelOf } from './planning/prepare';
import { planRequestSchema, type CheckedRequest, type PlanContext, type PlanRequest } from './request';
import { emptyStatistics, type PlanResult, type Statistics } from './result';

/** Plans on the calling thread until there is an answer. It never throws: every failure is a status. */
export function solve(request: PlanRequest, context: PlanContext = {}): PlanResult {
  const checked = planRequestSchema.safeParse(request);
  if (!checked.success) {
    const message = checked.error.issues
      .map((issue) => `${issue.path.join('.') || 'request'}: ${issue.message}`)
      .join('; ');
    return { status: 'invalid_input', message, statistics: emptyStatistics() };
  }
  const budget = new Budget(checked.data, context);
  const statistics = emptyStatistics(budget.startedAt);
  let answer: Answer;
  try {
    answer = pipeline(checked.data, context, budget, statistics);
  } catch (error) {
    answer = failure(error);
  }
  const { expanded, evaluated } = budget.counters;
  const searchTime = statistics.actions > 0 ? budget.elapsed() - statistics.readingTime - statistics.groundingTime : 0;
  return { ...answer, statistics: { ...statistics, expanded, evaluated, searchTime, answeredAt: budget.now() } };
}

function pipeline(request: CheckedRequest, context: PlanContext, budget: Budget, statistics: Statistics): Answer {
  budget.enter('reading');
  const model = modelOf(request);
  statistics.readingTime = budget.elapsed();

  budget.enter('grounding');
  const grounding = groundingOf(model, request, budget.checkpoint);
  statistics.groundingTime = budget.elapsed() - statistics.readingTime;
  if ('unreachable' in grounding) {
    const { goal, condition } = grounding.unreachable;
    const message = condition
      ? `${goal} needs ${condition}, which nothing can make true`
      : `nothing can make ${goal} true`;
    return { status: 'unsolvable', message, explanation: grounding.unreachable };
  }
  statistics.facts = grounding.task.factCount;
  statistics.actions = grounding.task.firstEvent;

  budget.enter('searching');
  return plan(model, grounding.task, request, context, budget);
}

function failure(error: unknown): Answer {
  if (error instanceof InputError) return { status: error.status, message: error.message, position: error.position };
  if (error instanceof Interruption) return { status: error.status, message: error.message };
  if (error instanceof RangeError && /allocation failed/i.test(error.message)) {
    return { status: 'out_of_memory', message: 'the machine has no more memory to give' };
  }
  return { status: 'internal_error', message: error instanceof Error ? (error.stack ?? error.message) : String(error) };
}

export function warmUp(): void {}
