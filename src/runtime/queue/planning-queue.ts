/**
 * Takes orders from many callers, first come first served, and answers each exactly once within its time limit.
 * The worker's word that a schedule is in time is not trusted: the last look at the clock is taken here.
 */
import type { Schedule } from '../../temporal/stn/schedule';
import type { PlanResult } from '../api/result';
import { secondsBetween, wallSeconds, type Nanoseconds } from '../clock/world-clock';
import { retimeWithOrderings } from './orderings';
import { failure, type PlannerThread } from './planner-thread';
import type { PlanningJob } from './protocol';
import type { OrderListener, QueuedRequest } from './queued-request';
import { WorkerPool, type PoolOptions } from './worker-pool';

export interface QueueOptions extends PoolOptions {
  /** How many orders may wait while all the workers are taken. */
  queueSize: number;
  /** Wall-clock seconds for which an order waits for a simulated clock to begin. */
  clockWait: number;
  /** Brings the clock up to date before a reading that matters. */
  refreshClock?(): void;
}

interface Job {
  queued: QueuedRequest;
  listener: OrderListener;
  submittedAt: number;
  /** On the world's clock. Unknown until a simulated one begins. */
  receivedAt?: Nanoseconds;
  /** The clock's epoch at submission. */
  epoch: number;
  attempts: number;
  planningTime: number;
  thread?: PlannerThread;
  /** The answer is settled, and waits only for the search to stop. */
  stopping?: { result: PlanResult; since: number };
}

const SUPERVISION_MS = 20;
/** Wall-clock seconds: for a result to cross from the worker, and for a worker to stop when it should. */
const HANDOVER = 0.005;
const GRACE = 1;
const MOST_ATTEMPTS = 3;
/** The searches get this share of a worker's memory, so that they stop by themselves before it is ended. */
const SEARCH_MEMORY_SHARE = 0.75;

const CLOCK_WENT_BACK = 'the clock jumped backwards, so this request is void: ask again with a new time zero';

export class PlanningQueue {
  readonly pool: WorkerPool;
  /** In order of submission, running or not. */
  private readonly jobs = new Set<Job>();
  private supervision?: NodeJS.Timeout;
  private closed?: PlanResult;

  constructor(private readonly options: QueueOptions) {
    this.pool = new WorkerPool(options, () => this.dispatch());
  }

  get waiting(): number {
    return this.jobs.size - this.pool.count('busy');
  }

  get isEmpty(): boolean {
    return this.jobs.size === 0;
  }

  /** Gives the function that cancels the order. */
  submit(queued: QueuedRequest, listener: OrderListener): () => void {
    const { clock, workers, queueSize } = this.options;
    const [receivedAt, submittedAt] = [this.now(), wallSeconds()];
    const job: Job = { queued, listener, submittedAt, receivedAt, epoch: clock.epoch(), attempts: 0, planningTime: 0 };
    this.jobs.add(job);
    this.supervision ??= setInterval(() => this.supervise(), SUPERVISION_MS);
    if (this.closed) {
      this.answer(job, this.closed);
    } else if (this.jobs.size > workers + queueSize) {
      this.answer(job, failure('busy', `all ${workers} workers are taken, and ${queueSize} requests are waiting`));
    } else {
      this.dispatch();
    }
    return () => this.stop(job, failure('cancelled', 'cancelled by the caller'));
  }

  /** Answers the present orders as cancelled. */
  cancelAll(reason: string): void {
    for (const job of this.jobs) this.stop(job, failure('cancelled', reason));
  }

  /** Answers every order, present and future, as cancelled. */
  close(reason: string): void {
    this.closed = failure('cancelled', reason);
    this.pool.close();
    for (const job of this.jobs) this.answer(job, this.closed);
  }

  private now(): Nanoseconds | undefined {
    this.options.refreshClock?.();
    return this.options.clock.now();
  }

  /** A job that is planned offline has no use for the clock. */
  private timeFor({ queued }: Job): Nanoseconds | undefined {
    return this.options.clock.now() ?? (queued.request.offline ? 0n : undefined);
  }

  private isVoid({ queued, epoch }: Job): boolean {
    return !queued.request.offline && this.options.clock.epoch() !== epoch;
  }

  private timeLeft({ queued, submittedAt }: Job): number {
    return queued.timeLimit - (wallSeconds() - submittedAt);
  }

  private dispatch(): void {
    for (const job of this.jobs) {
      const now = this.timeFor(job);
      if (this.isVoid(job)) this.stop(job, failure('cancelled', CLOCK_WENT_BACK));
      if (now === undefined || !this.jobs.has(job)) continue;
      job.receivedAt ??= now;
      if (job.thread || this.pool.count('idle') === 0 || this.timeLeft(job) <= 0) continue;
      job.attempts++;
      job.thread = this.pool.assign(this.assignmentFor(job), {
        onProgress: (progress) => job.stopping || job.listener.watcher?.onProgress(progress),
        onPlan: (schedule) => job.stopping || this.onBehalfOf(job, () => this.passOn(job, schedule)),
        onResult: (result, seconds) => this.onBehalfOf(job, () => this.conclude(job, result, seconds)),
      });
    }
  }

  /** A fault in handling one job's plan is that job's alone. */
  private onBehalfOf(job: Job, handle: () => void): void {
    try {
      handle();
    } catch (error) {
      this.stop(job, failure('internal_error', String(error)));
    }
  }

  private assignmentFor(job: Job): PlanningJob {
    const { clock, memoryLimitMb, workers } = this.options;
    const { request, margin, marginPerStep, running } = job.queued;
    const timeZero = timeZeroOf(job);
    // Improvement that nobody asked for is not worth another robot's wait.
    const hurry = this.jobs.size > workers && request.improveFor === undefined && request.objective !== 'metric';
    return {
      timeZero,
      began: secondsBetween(timeZero, job.receivedAt!),
      watched: job.listener.watcher !== undefined,
      request: {
        ...request,
        first: request.first || hurry,
        timeLimit: Math.max(this.timeLeft(job), Number.EPSILON),
        margin: job.attempts * clock.lead(margin + HANDOVER),
        marginPerStep: clock.speed() * marginPerStep,
        memoryLimitMb: SEARCH_MEMORY_SHARE * memoryLimitMb,
        running: running.map((action) => ({ ...action, end: Math.max(0, secondsBetween(timeZero, action.end)) })),
      },
    };
  }

  /** The schedule, put off if need be so that it leaves the margin from this moment, if it can be. */
  private freshened(job: Job, schedule: Schedule): { schedule: Schedule; checkedAt: Nanoseconds } | undefined {
    const { clock } = this.options;
    if (job.queued.request.offline) return { schedule, checkedAt: timeZeroOf(job) };
    const checkedAt = this.now();
    if (checkedAt === undefined || this.isVoid(job)) return undefined;
    const lead = clock.lead(job.queued.margin + job.queued.marginPerStep * schedule.steps.length);
    const fresh = retimeWithOrderings(schedule, Math.max(0, secondsBetween(timeZeroOf(job), checkedAt) + lead));
    return fresh && { schedule: fresh, checkedAt };
  }

  private passOn(job: Job, schedule: Schedule): void {
    const fresh = this.freshened(job, schedule);
    if (fresh) job.listener.watcher?.onPlan(fresh.schedule, { timeZero: timeZeroOf(job), checkedAt: fresh.checkedAt });
  }

  private conclude(job: Job, result: PlanResult, seconds: number): void {
    job.thread = undefined;
    job.planningTime += seconds;
    const { statistics } = result;
    if (job.stopping) return this.answer(job, { ...job.stopping.result, statistics });
    const fresh = result.schedule && this.freshened(job, result.schedule);
    if (fresh) return this.answer(job, withSchedule(result, fresh.schedule), fresh.checkedAt);
    if (this.isVoid(job)) return this.answer(job, failure('cancelled', CLOCK_WENT_BACK));
    if (!result.schedule) return this.answer(job, result);
    // The plan expired on its way here. That proves nothing about other plans, so the job keeps its place in line.
    if (job.attempts < MOST_ATTEMPTS && this.timeLeft(job) > 0) return;
    this.answer(job, { ...failure('gave_up', 'each plan found had expired before it could be sent'), statistics });
  }

  private stop(job: Job, result: PlanResult): void {
    if (!job.thread) return this.answer(job, result);
    job.stopping ??= { result, since: wallSeconds() };
    job.thread.cancel();
  }

  private answer(job: Job, result: PlanResult, checkedAt = this.options.clock.now() ?? 0n): void {
    if (!this.jobs.delete(job)) return;
    if (this.jobs.size === 0) {
      clearInterval(this.supervision);
      this.supervision = undefined;
    }
    const { planningTime } = job;
    const waitingTime = Math.max(0, wallSeconds() - job.submittedAt - planningTime);
    job.listener.onAnswer({ result, timeZero: timeZeroOf(job), checkedAt, waitingTime, planningTime });
  }

  private supervise(): void {
    this.pool.supervise();
    this.dispatch();
    for (const job of this.jobs) {
      if (job.thread) this.superviseRunning(job, job.thread);
      else this.superviseWaiting(job);
    }
  }

  private superviseRunning(job: Job, thread: PlannerThread): void {
    if (job.stopping && wallSeconds() - job.stopping.since > GRACE) {
      thread.fail('cancelled', 'the planning worker did not stop when asked');
    } else if (this.timeLeft(job) < -GRACE) {
      thread.fail('timeout', `the planning worker overran the time limit of ${job.queued.timeLimit} s`);
    }
  }

  private superviseWaiting(job: Job): void {
    const { clockWait } = this.options;
    const expired = this.timeLeft(job) <= 0;
    if (this.timeFor(job) === undefined && (expired || wallSeconds() - job.submittedAt >= clockWait)) {
      this.answer(job, failure('busy', 'use_sim_time is set, and no /clock message has come yet'));
    } else if (expired) {
      this.answer(job, failure('timeout', `the time limit of ${job.queued.timeLimit} s ran out in the queue`));
    }
  }
}

function timeZeroOf({ queued, receivedAt }: Job): Nanoseconds {
  return queued.timeZero ?? receivedAt ?? 0n;
}

function withSchedule(result: PlanResult, schedule: Schedule): PlanResult {
  const { explanation } = result;
  const delay = (schedule.steps[0]?.start ?? 0) - (result.schedule!.steps[0]?.start ?? 0);
  if (explanation?.slack === undefined) return { ...result, schedule };
  return { ...result, schedule, explanation: { ...explanation, slack: Math.max(0, explanation.slack - delay) } };
}
