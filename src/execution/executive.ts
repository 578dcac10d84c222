/**
 * The executive: plans, dispatches, watches and replans until the goal holds or is lost.
 *
 * News changes the world at once, and all deciding is done in `update`, which runs on the clock's next turn. The plan in
 * force is always one that `assess` has passed for the state in which it was adopted, wherever it came from. Each step
 * is checked against the believed state once more just before it goes out.
 */
import { describeActivity, durationIn } from '../robustness/activity';
import { assess, compareProspects, type Assessment } from '../robustness/assess';
import type { OrderedPlan, Snapshot } from '../robustness/snapshot';
import { Fault } from '../robustness/trace';
import { Uncertainty } from '../robustness/uncertainty';
import { answerToError } from '../runtime/anytime/attempt';
import { namedSource } from '../runtime/api/attempt-request';
import { check } from '../runtime/api/check';
import type { Clock, ExecutionEvent, ExecutionHandle, ExecutionResult, News, Robot } from './api/interfaces';
import { executionRequestSchema, type ExecutionRequest, type ExecutionSettings } from './api/request';
import { concernOf, joinConcerns, type Concern } from './concerns';
import { PlanDispatcher } from './dispatcher';
import { Improver, reasonToSwitch } from './improver';
import { inherit } from './monitoring/inherited';
import { Language } from './monitoring/language';
import { Ledger } from './monitoring/ledger';
import { Monitor, type Observation } from './monitoring/monitor';
import { restore, save, type RunState } from './monitoring/saved';
import { BelievedWorld } from './monitoring/world';
import type { NoPlan, Planner, Reply } from './replanning/planner';
import { Replanner, withoutDispatched, type Search } from './replanning/replanner';
import { Review } from './review';
import { Verdicts, type Ending } from './verdicts';

export interface Surroundings {
  clock: Clock;
  robot: Robot;
  planner: Planner;
  onEvent?: (event: ExecutionEvent) => void;
  /** For a caller that cannot wait for the promise of the result. */
  onEnd?: (result: ExecutionResult) => void;
}

/** How often a guarantee may be overtaken by the time that it takes to check, before the check is believed. */
const MAX_OVERTAKEN = 5;
/** Seconds before a late action is looked at again. It doubles for as long as no action ends. */
const FIRST_RESPITE = 0.01;

/** It never throws: bad input is a result too. */
export function startExecutive(request: ExecutionRequest, surroundings: Surroundings): ExecutionHandle {
  let ending: Ending;
  try {
    const settings = check(executionRequestSchema, request);
    if (typeof settings !== 'string') return new Executive(settings, surroundings);
    ending = { status: 'invalid_input', message: settings };
  } catch (error) {
    ending = answerToError(error) as NoPlan;
  }
  const { clock, onEnd } = surroundings;
  const result = { ...ending, time: clock.now(), steps: [], running: [], replans: 0 };
  if (onEnd) clock.at(result.time, () => onEnd(result));
  return refusedRun(ending, result.time);
}

/** A run that is over before it has begun. */
export function refusedRun(ending: Ending, time = 0): ExecutionHandle {
  const result = Promise.resolve({ ...ending, time, steps: [], running: [], replans: 0 });
  const nothing = (): undefined => undefined;
  return {
    result,
    tell: nothing,
    pause: nothing,
    resume: nothing,
    obstacleTo: nothing,
    cancel: nothing,
    save: nothing,
  };
}

class Executive implements ExecutionHandle {
  readonly result: Promise<ExecutionResult>;
  /** Absent once the run is over. */
  private resolve: ((result: ExecutionResult) => void) | undefined;
  private readonly run: RunState;
  private readonly uncertainty: Uncertainty;
  private readonly monitor: Monitor;
  private readonly verdicts: Verdicts;
  private readonly replanner: Replanner;
  private readonly improver: Improver;
  private dispatcher: PlanDispatcher | undefined;
  private concern: Concern | undefined = { reason: 'the first plan' };
  private wasGuaranteed = true;
  /** The plan has been assessed in this update, and nothing has been heard since. */
  private isFresh = false;
  private isPaused = false;
  private overtaken = 0;
  private respite = { until: 0, length: FIRST_RESPITE };
  private cancelWake = (): void => undefined;

  constructor(
    private readonly settings: ExecutionSettings,
    private readonly surroundings: Surroundings,
  ) {
    const language = new Language(
      namedSource('domain', settings.domain),
      namedSource('problem', settings.problem),
      settings.selfOverlap,
    );
    const world = new BelievedWorld(language.model);
    this.run = { language, world, ledger: new Ledger(world) };
    if (settings.saved !== undefined) restore(this.run, settings.saved);
    else if (settings.running.length > 0) inherit(this.run, settings.running, this.now());
    this.uncertainty = new Uncertainty(world.model, settings.uncertainty, settings.latency);
    this.monitor = new Monitor(this.run, this.uncertainty, settings.overrunLimit, (event) => this.emit(event));
    this.verdicts = new Verdicts(this.run, this.uncertainty);
    this.replanner = new Replanner(settings, surroundings.planner, surroundings.clock, () => this.wakeAt());
    this.improver = new Improver(settings.improveFor);
    this.result = new Promise((resolve) => (this.resolve = resolve));
    for (const message of world.model.warnings) this.emit({ kind: 'warning', time: this.now(), message });
    this.wakeAt();
  }

  tell(news: News): void {
    this.guarded(() => {
      for (const observation of this.monitor.hear(news, this.now())) this.observe(observation);
      this.wakeAt();
    });
  }

  pause(): void {
    this.isPaused = true;
    this.wakeAt();
  }

  resume(): void {
    if (this.isPaused && this.dispatcher) this.raise({ reason: 'it was resumed', isNotable: true });
    this.isPaused = false;
    this.wakeAt();
  }

  obstacleTo(id: number): string | undefined {
    const { world, ledger } = this.run;
    const open = ledger.open.get(id);
    if (!open || open.startedAt !== undefined) return undefined;
    world.advanceTo(this.now());
    return world.obstacleTo(open);
  }

  cancel(message = 'the run was cancelled'): void {
    this.guarded(() => this.finish({ status: 'cancelled', message }, [...this.run.ledger.open.keys()]));
  }

  save(): object {
    return save(this.run);
  }

  private update(): void {
    const { monitor, verdicts } = this;
    const { world } = this.run;
    let isCalledAgain = false;
    this.cancelWake = () => void (isCalledAgain = true);
    this.isFresh = false;
    world.advanceTo(this.now());
    for (const observation of monitor.watch(this.now())) this.observe(observation);
    if (verdicts.harm(this.now()) === undefined) this.decide();
    const harm = verdicts.harm(this.now());
    if (typeof harm === 'object') this.finish(harm, world.breach ? [world.breach.id] : []);
    // A robot that answers from inside `start` has asked for another update already.
    if (!this.resolve || isCalledAgain) return;
    const due = (this.isPaused ? undefined : this.dispatcher?.next()?.due) ?? Infinity;
    const until =
      typeof harm === 'number' ? harm : Math.min(due, this.alarmTime(), verdicts.nextDeadline, monitor.nextLook());
    this.wakeAt(until);
    if (!this.replanner.search && until > this.now()) this.emit({ kind: 'idle', time: this.now(), until });
  }

  private decide(): void {
    const answered = this.replanner.takeAnswered();
    if (answered) this.takeReply(answered);
    const late = this.now() >= this.alarmTime() && this.dispatcher?.alarm()?.activity;
    if (late) {
      this.respite = { until: this.now() + this.respite.length, length: 2 * this.respite.length };
      this.raise({ reason: `${describeActivity(late)} is late` });
    }
    while (this.resolve) {
      const success = this.verdicts.success(this.now());
      if (success) this.finish(success);
      else if (this.concern) this.reconsider(this.concern);
      else if (this.isPaused) return;
      else if (!this.dispatchNext()) return this.improveIfQuiet();
    }
  }

  private alarmTime(): number {
    return Math.max(this.dispatcher?.alarm()?.time ?? Infinity, this.respite.until);
  }

  private observe(observation: Observation): void {
    const { dispatcher } = this;
    this.isFresh = false;
    const pause = this.replanner.observe(observation);
    if (observation.kind === 'goal') this.improver.renew(false);
    if (observation.kind === 'cancelled') this.surroundings.robot.cancel?.(observation.open.command.id);
    if (observation.kind === 'ended') this.respite = { until: 0, length: FIRST_RESPITE };
    if ('time' in observation) dispatcher?.noteReport(observation.open.command.id, observation.kind, observation.time);
    if (observation.kind === 'failed') dispatcher?.noteFailed(observation.open.command, this.now() + (pause ?? 0));
    const concern = concernOf(observation, dispatcher);
    if (concern)
      this.raise({ ...concern, isFinal: concern.isFinal || (observation.kind === 'failed' && pause === undefined) });
  }

  private raise(concern: Concern): void {
    this.concern = joinConcerns(this.concern, concern);
  }

  private reconsider({ reason, isNews, isFinal, isNotable }: Concern): void {
    const { dispatcher, replanner, settings } = this;
    this.concern = this.dispatcher = undefined;
    const review = dispatcher && new Review(this.run.world.model, this.snapshot(), this.uncertainty, dispatcher);
    const working = isFinal || review?.outcome instanceof Fault ? undefined : review?.outcome;
    if (!dispatcher || !review || review.plan.partial) {
      if (working) this.adopt(working, reason, isNotable);
      return replanner.isNeeded || working ? undefined : this.replan(reason);
    }
    const before = dispatcher.assessment.prospects;
    if (working && (working.prospects.guaranteed || !(settings.requireGuarantee || (isNews && before.guaranteed)))) {
      if (before.guaranteed && !working.prospects.guaranteed) this.improver.renew(true);
      return this.adopt(working, reason, isNotable || compareProspects(working.prospects, before) !== 0);
    }
    const { outcome } = review;
    const fault = outcome instanceof Fault ? outcome.message : outcome.prospects.risk?.message;
    replanner.earlier = review.plan;
    this.replan(fault && !isFinal ? `${reason}; ${fault}` : reason);
    const unaffected = this.resolve && !settings.requireGuarantee && review.unaffected(isFinal);
    if (unaffected) this.adopt(unaffected, reason, true);
  }

  private replan(reason: string): void {
    if (this.replanner.isFutile)
      return this.finish({ status: 'gave_up', message: `no plan that is found can be carried out: ${reason}` });
    this.emit({ kind: 'planning', time: this.now(), reason });
    const seeksSafety = this.wasGuaranteed || this.settings.requireGuarantee;
    if (this.resolve) this.replanner.begin(reason, this.snapshot(), { purpose: 'plan', seeksSafety });
  }

  private takeReply(search: Search & { reply: Reply }): void {
    const { query, reply, reason, dispatched } = search;
    if (query.purpose === 'improve')
      return 'plan' in reply ? this.switchIfBetter(withoutDispatched(reply.plan, dispatched)) : undefined;
    this.dispatcher = undefined;
    if (!('plan' in reply)) return this.takeRefusal(search, reply);
    const plan = withoutDispatched(reply.plan, dispatched);
    const outcome = assess(this.run.world.model, this.snapshot(), plan, this.uncertainty);
    this.replanner.earlier = reply.outlook ?? plan;
    if (!(outcome instanceof Fault) && this.settings.requireGuarantee && !outcome.prospects.guaranteed)
      return this.takeRefusal(search, {
        status: 'gave_up',
        message: `no guaranteed plan was found: ${outcome.prospects.risk?.message}`,
      });
    this.concern = undefined;
    if (outcome instanceof Fault) return this.replan(`the new plan is out of date; ${outcome.message}`);
    this.improver.renew(!query.seeksSafety);
    this.adopt(outcome, reason, true);
  }

  private takeRefusal(search: Search, refusal: NoPlan): void {
    const { replanner } = this;
    const { ledger } = this.run;
    const reason = replanner.reasonToTryAgain(search, refusal);
    if (reason) return this.replan(reason);
    const doomed = this.verdicts.doomed(this.now());
    if (doomed) {
      this.emit({ kind: 'warning', time: this.now(), message: `cancelling ${doomed.message}` });
      return this.surroundings.robot.cancel?.(doomed.id);
    }
    refusal = replanner.explain(search, refusal);
    const { message } = refusal;
    if (refusal.status !== 'gave_up' || !(ledger.isAwaiting || this.concern)) return this.finish(refusal);
    // How the actions under way end may yet save the goal. Each end is a reason to plan again.
    this.emit({ kind: 'warning', time: this.now(), message: `starting nothing until an action ends: ${message}` });
  }

  private adopt(assessment: Assessment, reason: string, isAnnounced = false): void {
    const dispatcher = (this.dispatcher = new PlanDispatcher(assessment));
    const { guaranteed } = assessment.prospects;
    this.isFresh = true;
    const announcement = isAnnounced && dispatcher.announce(reason);
    if (guaranteed && this.now() >= (dispatcher.alarm()?.time ?? Infinity) && ++this.overtaken < MAX_OVERTAKEN)
      return this.raise({ reason, isNotable: isAnnounced });
    this.overtaken = 0;
    if (!assessment.trace.plan.partial) this.wasGuaranteed = guaranteed;
    if (announcement) this.emit({ kind: 'schedule', time: this.now(), ...announcement });
  }

  /** Returns whether there may be more to do at once. */
  private dispatchNext(): boolean {
    const { dispatcher, replanner } = this;
    const { world, ledger } = this.run;
    const [next, now] = [dispatcher?.next(), this.now()];
    if (dispatcher?.isSpent && !replanner.isNeeded) return this.afterLastStep(dispatcher);
    if (!dispatcher || !next || next.due > now) return false;
    world.advanceTo(now);
    if (world.breach) return false;
    const activity = dispatcher.activity(next.index);
    const duration = activity.schema.duration && durationIn(world.state, activity, activity.duration);
    const performance = ledger.draft(activity, duration);
    const { command } = performance;
    const obstacle = Number.isNaN(duration)
      ? `${describeActivity(command)} has no duration`
      : world.obstacleTo(performance);
    if (obstacle || (!this.isFresh && dispatcher.isTooLateFor(next.index, now))) {
      this.raise({ reason: obstacle ?? `${describeActivity(command)} is late`, isFinal: this.isFresh });
      return true;
    }
    ledger.issue(performance, now);
    dispatcher.noteDispatched(next.index, command.id, next.due, now);
    replanner.search?.dispatched.push(command);
    this.emit({ kind: 'dispatched', time: now, command, step: activity.step?.place ?? 0 });
    try {
      if (this.resolve) this.surroundings.robot.start(command);
    } catch (error) {
      this.tell({ failed: command.id, message: error instanceof Error ? error.message : String(error) });
    }
    return true;
  }

  /** Returns whether there may be more to do at once. */
  private afterLastStep(dispatcher: PlanDispatcher): boolean {
    const { world, ledger } = this.run;
    if (dispatcher.assessment.trace.plan.partial) this.replan('the first steps are under way');
    else if (!ledger.isAwaiting && !(this.isFresh && world.timed.length > 0))
      this.raise({ reason: 'the plan is over, and the goal does not hold', isFinal: this.isFresh });
    return this.concern !== undefined;
  }

  private improveIfQuiet(): void {
    const { dispatcher, replanner } = this;
    const round =
      dispatcher &&
      !replanner.search &&
      replanner.hasTimeToSpare &&
      this.improver.round(dispatcher, this.run.ledger, this.now());
    if (round) replanner.begin('improvement', this.snapshot(), round);
  }

  private switchIfBetter(plan: OrderedPlan): void {
    const { dispatcher, uncertainty } = this;
    if (!dispatcher || this.concern) return;
    const [{ model }, snapshot] = [this.run.world, this.snapshot()];
    const challenger = assess(model, snapshot, plan, uncertainty);
    if (challenger instanceof Fault) return;
    const holder = new Review(model, snapshot, uncertainty, dispatcher).outcome;
    if (holder instanceof Fault) return this.raise({ reason: holder.message });
    const reason = reasonToSwitch(holder, challenger, dispatcher.assessment.prospects.guaranteed);
    if (reason) this.adopt(challenger, reason, true);
  }

  private snapshot(): Snapshot {
    return this.run.ledger.snapshot(this.now());
  }

  private now(): number {
    return this.surroundings.clock.now();
  }

  private emit(event: ExecutionEvent): void {
    this.surroundings.onEvent?.(event);
  }

  private wakeAt(time = this.now()): void {
    this.cancelWake();
    if (this.resolve) this.cancelWake = this.surroundings.clock.at(time, () => this.guarded(() => this.update()));
  }

  private guarded(act: () => void): void {
    try {
      if (this.resolve) act();
    } catch (error) {
      this.finish(answerToError(error) as NoPlan);
    }
  }

  /** `toStop` are the commands to cancel. */
  private finish(ending: Ending, toStop: number[] = []): void {
    const { resolve, replanner } = this;
    const { ledger } = this.run;
    if (!resolve) return;
    this.resolve = undefined;
    this.cancelWake();
    replanner.cancel();
    const steps = ledger.steps.toSorted((a, b) => a.start - b.start);
    const result = { ...ending, time: this.now(), steps, running: ledger.running(), replans: replanner.replans };
    resolve(result);
    for (const id of toStop) if (ledger.open.has(id)) this.surroundings.robot.cancel?.(id);
    this.surroundings.onEnd?.(result);
  }
}
