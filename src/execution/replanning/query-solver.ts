/** Answers the executive's queries on the calling thread, keeping the model and the ground task from one to the next. */
import type { Model } from '../../pddl/model';
import type { Assessment } from '../../robustness/assess';
import type { OrderedPlan } from '../../robustness/snapshot';
import { Fault } from '../../robustness/trace';
import { NOMINAL, planFrom } from '../../robustness/variant';
import { answerToError } from '../../runtime/anytime/attempt';
import { readFiles } from '../../runtime/api/attempt-request';
import { planRequestSchema, type CheckedRequest, type PlanContext } from '../../runtime/api/request';
import { KeptTask } from '../../runtime/robust/kept-task';
import { LONG_SHOT_TIME, RobustSearch, type AssessedResult, type Found } from '../../runtime/robust/robust-search';
import type { Commitment } from '../../search/portfolio/early-dispatch';
import type { Task } from '../../task/task';
import type { ExecutionSettings } from '../api/request';
import type { NoPlan, Query, Reply } from './planner';

/** A larger task is not worth its memory, as a new one has to fit beside it. */
const MAX_KEPT_ACTIONS = 200_000;
/** A plan that is found, and is too late a moment later, is searched for again so often. */
const MAX_SEARCHES = 3;

export class QuerySolver {
  /** On the virtual clock if there is one: how long the last query took. */
  thinkingTime = 0;
  private run: { settings: ExecutionSettings; model: Model; request: CheckedRequest } | undefined;
  private kept: { revision: number; task: Task; ready?: KeptTask } | undefined;

  /** `thinkingLimit` bounds each search on the virtual clock, where a time limit could not be repeated. */
  constructor(
    private readonly expansionsPerSecond?: number,
    private readonly thinkingLimit?: number,
  ) {}

  answer(query: Query, context: PlanContext): Reply {
    let search: RobustSearch | undefined;
    try {
      const { model, request } = this.runFor(query.settings);
      const { snapshot, banned, revision, seconds, purpose } = query;
      const onTask = (task: Task): void => {
        if (this.kept?.revision !== revision)
          this.kept = task.actions.length > MAX_KEPT_ACTIONS ? undefined : { revision, task };
      };
      // The robot's own threads come first while it has a plan.
      const limits = purpose === 'improve' ? { threads: 1, timeLimit: seconds } : { timeLimit: seconds };
      let early: Reply | undefined;
      const onCommit = ({ now, later }: Commitment): void => {
        const { ends } = planFrom([], { snapshot, banned, durations: NOMINAL }, search!.uncertainty);
        early = { plan: { steps: now, ends, partial: true }, outlook: { steps: later, ends, partial: true } };
      };
      // A first step may put a trajectory constraint beyond keeping, which only a whole plan would show.
      const isWary = query.settings.requireGuarantee || model.constraints.length > 0;
      const mayActEarly = query.settings.actEarly && !isWary && purpose === 'plan';
      const hooks = { ...context, onTask, ...(mayActEarly && { onCommit }) };
      const bounded = { ...request, ...limits, thinkingLimit: this.thinkingLimit };
      search = new RobustSearch(model, bounded, { snapshot, banned }, hooks);
      const reply = purpose === 'improve' ? improve(search, query) : this.plan(search, query);
      return early ?? reply;
    } catch (error) {
      return answerToError(error) as NoPlan;
    } finally {
      this.thinkingTime = search?.thinkingTime() ?? 0;
    }
  }

  /** For when there is nothing else to do: makes what the next repair will need. */
  prepare(): void {
    const { run, kept } = this;
    if (run && kept) kept.ready ??= new KeptTask(run.model, kept.task);
  }

  private runFor(settings: ExecutionSettings): NonNullable<QuerySolver['run']> {
    if (this.run?.settings === settings) return this.run;
    this.kept = undefined;
    const { domain, problem, uncertainty, latency, selfOverlap, threads, memoryLimitMb } = settings;
    const { expansionsPerSecond } = this;
    // With no margin, `too_late` is a proof for the present moment. The executive times the plan for itself.
    const fields = {
      domain,
      problem,
      uncertainty,
      latency,
      threads,
      memoryLimitMb,
      expansionsPerSecond,
      selfOverlap,
      margin: 0,
      objective: 'finish',
    };
    return (this.run = { settings, model: readFiles(settings), request: planRequestSchema.parse(fields) });
  }

  private plan(search: RobustSearch, query: Query): Reply {
    const repaired = this.repair(search, query);
    if (repaired && (repaired.prospects.guaranteed || !query.seeksSafety)) return { plan: repaired.trace.plan };
    const earlier = repaired?.trace.plan ?? query.earlier;
    let outcome = firstOutcome(search, earlier);
    for (let round = 1; outcome.fault && round < MAX_SEARCHES; round++) outcome = search.search(NOMINAL);
    if (!outcome.assessment) outcome = search.withOtherDurations(outcome, query.earlier);
    const { result, assessment = repaired, fault } = outcome;
    if (!assessment) {
      const { status, message, explanation, position } = result;
      if (status !== 'solved') return { status, message, explanation, position };
      return { status: 'gave_up', message: `the plans that were found cannot be carried out: ${fault?.message}` };
    }
    const found = { result, assessment };
    const best = query.seeksSafety && !assessment.prospects.guaranteed ? search.safer(found) : found;
    const { improveFirst: improveFor } = query.settings;
    const better = improveFor > 0 ? search.improve(best, { improveFor, thinkingLimit: 2 * improveFor }) : best;
    return { plan: better.assessment.trace.plan };
  }

  private repair(search: RobustSearch, { snapshot, earlier, revision }: Query): Assessment | undefined {
    if (!earlier || earlier.partial || this.kept?.revision !== revision) return undefined;
    this.prepare();
    const plan = this.kept.ready?.repair(snapshot, earlier, search.uncertainty);
    const assessment = plan && search.assess(plan);
    return assessment instanceof Fault ? undefined : assessment;
  }
}

/** A plan that is just too late resists both repair and proof, and the chance that is left should not tick away meanwhile. */
function firstOutcome(search: RobustSearch, earlier: OrderedPlan | undefined): AssessedResult {
  if (!earlier || earlier.partial || !search.uncertainty.isStated) return search.search(NOMINAL, earlier);
  const quick = search.search(NOMINAL, earlier, { thinkingLimit: LONG_SHOT_TIME });
  if (quick.result.status !== 'timeout') return quick;
  const hurried = search.search('free', earlier, { thinkingLimit: LONG_SHOT_TIME / 2 });
  return hurried.assessment ? hurried : search.search(NOMINAL, earlier);
}

function improve(search: RobustSearch, { earlier, seconds, seeksSafety }: Query): Reply {
  const assessment = earlier && search.assess(earlier);
  if (!assessment || assessment instanceof Fault) return { status: 'gave_up', message: 'there is no plan to improve' };
  const first: Found = { assessment };
  let best = seeksSafety && !assessment.prospects.guaranteed ? search.safer(first, seconds) : first;
  const left = seconds - search.thinkingTime();
  if (best === first && left > 0) best = search.improve(first, { improveFor: left, thinkingLimit: left });
  return best === first
    ? { status: 'gave_up', message: 'no better plan was found' }
    : { plan: best.assessment.trace.plan };
}
