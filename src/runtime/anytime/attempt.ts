import { ground } from '../../grounding/ground';
import { hasSampledDurations } from '../../grounding/instantiate/durations';
import { withChainsOfCopies, withConstraintsRelaxed, withInstantCopies } from '../../pddl/compilations';
import { hasContinuousEffects } from '../../pddl/continuous';
import { InputError } from '../../pddl/input-error';
import type { Model } from '../../pddl/model';
import { toTicks } from '../../task/ticks';
import { groundingOf, modelOf, objectiveFor, type AttemptContext, type AttemptRequest } from '../api/attempt-request';
import { emptyStatistics, type PlanResult, type Statistics } from '../api/result';
import { Budget, interruptionFor } from '../clock/budget';
import { SearchThreads } from '../threads/search-threads';
import { Planning, type Answer } from './planning';

interface Outcome {
  answer: Answer;
  /** The task has durations that can be either sampled or left free. */
  hasChoice?: boolean;
  ranOutOfPatience?: boolean;
}

/** In seconds of thinking. */
const FIRST_PATIENCE = 2;

/** One pass through the pipeline: read, ground, search, improve, hand over. Every failure is a status. */
export function attempt(request: AttemptRequest, context: AttemptContext): PlanResult {
  const budget = new Budget(request, context);
  const statistics = emptyStatistics(budget.startedAt);
  let answer: Answer;
  let warnings: string[] = [];
  try {
    budget.enter('reading');
    const model = modelOf(request, context.model);
    statistics.readingTime = budget.elapsed();
    warnings = model.warnings;
    const plan = (searched: Model, settings: AttemptRequest, patience?: number): Outcome =>
      groundAndPlan(
        model,
        searched,
        { ...settings, objective: objectiveFor(request, model) },
        context,
        budget,
        statistics,
        patience,
      );
    const isFlowing = model.actions.some(hasContinuousEffects);
    answer = isFlowing
      ? plan(model, { ...request, threads: 1 }).answer
      : planWithAnyDurations((settings, patience) => plan(model, { ...request, ...settings }, patience));
    // Some read `hold-after` as "once after". A proof has to hold for them too, and so must do without it.
    if (isProof(answer) && model.constraints.some(({ operator }) => operator === 'hold-after'))
      answer = { status: 'gave_up', message: answer.message };
    const once = { ...request, threads: 1, first: true, improveFor: undefined };
    const relaxed = answer.status === 'gave_up' && !isFlowing ? withConstraintsRelaxed(model) : undefined;
    const settled = relaxed && plan(relaxed, once).answer;
    if (settled && (isProof(settled) || settled.status === 'solved' || settled.status === 'cancelled'))
      answer = settled;
    const wider = isProof(answer) && withInstantCopies(relaxed ?? model);
    const second = wider && plan(wider, once).answer;
    if (second && !(isProof(second) && second.status === answer.status)) answer = second;
  } catch (error) {
    answer = answerToError(error);
  }
  const { expanded, evaluated } = budget.counters;
  const searchTime = statistics.actions > 0 ? budget.elapsed() - statistics.readingTime - statistics.groundingTime : 0;
  return {
    ...answer,
    ...(warnings.length > 0 && { warnings }),
    statistics: { ...statistics, expanded, evaluated, searchTime, answeredAt: budget.now() },
  };
}

/**
 * A few sampled durations make for the quicker search, and free ones find more plans. Where there is that choice, the two
 * take turns that grow longer.
 */
function planWithAnyDurations(plan: (settings: Partial<AttemptRequest>, patience?: number) => Outcome): Answer {
  const turns: Partial<AttemptRequest>[] = [{}, { freeDurations: true, threads: 1 }];
  let last: Answer | undefined;
  for (let patience = FIRST_PATIENCE; turns.length > 0; patience *= 2) {
    const settings = turns.shift()!;
    try {
      const { answer, hasChoice, ranOutOfPatience } = plan(settings, turns.length > 0 ? patience : undefined);
      if (answer.status !== 'gave_up' || !hasChoice) return answer;
      if (ranOutOfPatience) turns.push(settings);
      last = answer;
    } catch (error) {
      // What is not linear is left to the samples.
      if (!(settings.freeDurations && error instanceof InputError)) throw error;
    }
  }
  return last!;
}

export function isProof({ status }: Answer): boolean {
  return status === 'too_late' || status === 'unsolvable';
}

/** Plans are searched for in `searched`, and validated in `model`. */
function groundAndPlan(
  model: Model,
  searched: Model,
  request: AttemptRequest,
  context: AttemptContext,
  budget: Budget,
  statistics: Statistics,
  patience = Infinity,
): Outcome {
  const searchThreads = new SearchThreads(request);
  budget.onPoll = () => {
    if (searchThreads.threads === 1) return;
    const now = budget.now();
    searchThreads.keepUp(
      budget.elapsed(),
      toTicks(now),
      request.offline ? 0 : toTicks(Math.max(0, now + request.margin)),
    );
  };
  try {
    budget.enter('grounding');
    const began = budget.elapsed();
    const grounding = groundingOf(searched, request, budget.checkpoint);
    statistics.groundingTime += budget.elapsed() - began;
    if ('unreachable' in grounding) return { answer: { status: 'unsolvable', ...grounding.unreachable } };
    statistics.facts = grounding.task.factCount;
    statistics.actions = grounding.task.firstEvent;
    if (searched === model && !grounding.task.linear) context.onTask?.(grounding.task);

    if (!grounding.task.linear) searchThreads.take(grounding.task, budget.elapsed(), budget.checkpoint);
    budget.enter('searching');
    const planning = new Planning(model, grounding.task, request, context, budget, searchThreads);
    planning.searchContext.withChainsOfCopies = (names) => {
      const relaxed = withChainsOfCopies(searched, names);
      const chains = relaxed && ground(relaxed, { checkpoint: budget.checkpoint });
      return chains && 'task' in chains ? chains.task : undefined;
    };
    const hasChoice = request.freeDurations || (!grounding.task.isComplete && hasSampledDurations(grounding.task));
    const answer = planning.run(hasChoice ? patience : Infinity);
    statistics.plansFound = planning.plansFound;
    return { answer, hasChoice, ranOutOfPatience: planning.ranOutOfPatience };
  } finally {
    searchThreads.dismiss(budget.counters);
  }
}

export function answerToError(error: unknown): Answer {
  if (error instanceof InputError) return { status: error.status, message: error.message, position: error.position };
  const interruption = interruptionFor(error);
  if (interruption) return { status: interruption.status, message: interruption.message };
  return { status: 'internal_error', message: error instanceof Error ? (error.stack ?? error.message) : String(error) };
}
