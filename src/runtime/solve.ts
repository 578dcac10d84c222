import english from 'zod/v4/locales/en.js';
import { toTicks } from '../grounding/ticks';
import { InputError } from '../pddl/input-error';
import { Budget, interruptionFor } from './planning/budget';
import { Crew, defaultThreads, hire } from './planning/crew';
import { Planning, type Answer } from './planning/planning';
import { groundingOf, modelOf } from './planning/prepare';
import { warmUpRequests } from './planning/warm-up';
import { planRequestSchema, type CheckedRequest, type PlanContext, type PlanRequest } from './request';
import { emptyStatistics, type PlanResult, type Statistics } from './result';

/** Plans on the calling thread until there is an answer. It never throws: every failure is a status. */
export function solve(request: PlanRequest, context: PlanContext = {}): PlanResult {
  const checked = planRequestSchema.safeParse(request, { error: english().localeError });
  if (!checked.success) {
    const message = checked.error.issues
      .map((issue) => `${issue.path.join('.') || 'request'}: ${issue.message}`)
      .join('; ');
    return { status: 'invalid_input', message, statistics: emptyStatistics() };
  }
  const budget = new Budget(checked.data, context);
  const statistics = emptyStatistics(budget.startedAt);
  const crew = new Crew(checked.data);
  let answer: Answer;
  try {
    answer = pipeline(checked.data, context, budget, crew, statistics);
  } catch (error) {
    answer = failure(error);
  }
  crew.dismiss(budget.counters);
  const { expanded, evaluated } = budget.counters;
  const searchTime = statistics.actions > 0 ? budget.elapsed() - statistics.readingTime - statistics.groundingTime : 0;
  return { ...answer, statistics: { ...statistics, expanded, evaluated, searchTime, answeredAt: budget.now() } };
}

function pipeline(
  request: CheckedRequest,
  context: PlanContext,
  budget: Budget,
  crew: Crew,
  statistics: Statistics,
): Answer {
  budget.onPoll = () => {
    if (crew.threads === 1) return;
    const now = budget.now();
    crew.keepUp(budget.elapsed(), toTicks(now), request.offline ? 0 : toTicks(Math.max(0, now + request.margin)));
  };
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
  const planning = new Planning(model, grounding.task, request, context, budget, crew);
  const answer = planning.run();
  statistics.plansFound = planning.plansFound;
  return answer;
}

function failure(error: unknown): Answer {
  if (error instanceof InputError) return { status: error.status, message: error.message, position: error.position };
  const interruption = interruptionFor(error);
  if (interruption) return { status: interruption.status, message: interruption.message };
  return { status: 'internal_error', message: error instanceof Error ? (error.stack ?? error.message) : String(error) };
}

/** For a thread that will serve many requests: readies the compiled code, and starts the threads that search beside it. */
export function warmUp(): void {
  hire(defaultThreads() - 1);
  for (const request of warmUpRequests()) solve(request);
}
