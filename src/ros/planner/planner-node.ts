/** The planning node: the service `plan`, the action `compute_plan` and the topic `schedule`, over one queue. */
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../pddl/input-error';
import type { Status } from '../../runtime/api/result';
import { failure } from '../../runtime/queue/planner-thread';
import { PlanningQueue } from '../../runtime/queue/planning-queue';
import type { OrderListener, QueueAnswer, RequestTiming } from '../../runtime/queue/queued-request';
import type { Schedule } from '../../temporal/stn/schedule';
import { serveAction } from '../action-server';
import { prospectsToExtra } from '../extra';
import { Lifecycle, type ManagedNode } from '../lifecycle/lifecycle';
import {
  PHASES,
  PLAN_ACTION,
  PLAN_SERVICE,
  SCHEDULE,
  type PlanFeedbackMessage,
  type PlanRequestMessage,
  type PlanResponseMessage,
  type ScheduleMessage,
} from '../messages';
import { servePlansys2Planner } from '../plansys2/planner-services';
import { RosNode, type Sparse } from '../ros-node';
import { constraintToMessage, scheduleToMessage } from '../schedule-message';
import type { RosSession } from '../session';
import { LARGEST, rosTimeOf } from '../time';
import { Diagnostics } from './diagnostics';
import { logLine } from './log-line';
import { PLANNER_PARAMETERS } from './parameters';
import { queuedRequestFrom, withDefaults } from './request-message';
import { responseFrom } from './response-message';
import { ScheduleTopic } from './schedule-topic';

type Reply = (response: Sparse<PlanResponseMessage>, status: Status) => void;
type Feedback = (feedback: Sparse<PlanFeedbackMessage>) => void;

/** PlanSys2's manager allows a transition five seconds. A request that comes sooner than a worker waits for it. */
const MANAGED_WARM_UP_MS = 1000;

/** Serves until it is asked to stop. */
export function runPlannerNode(ros: RosSession): Promise<number> {
  const planner = new PlannerNode(new RosNode(ros, 'planner', PLANNER_PARAMETERS), ros.stopRequested);
  return planner.lifecycle.run(ros.stopRequested);
}

class PlannerNode implements ManagedNode {
  readonly lifecycle: Lifecycle;
  /** From `configure` to `cleanup`. */
  private queue?: PlanningQueue;
  private isAdvertised = false;
  private readonly diagnostics: Diagnostics;
  private readonly publish: (schedule: ScheduleMessage) => void;
  /** Keeps the ids of different nodes, and of different runs of one, apart. */
  private readonly run = randomBytes(4).toString('hex');
  private requests = 0;

  constructor(
    private readonly node: RosNode<typeof PLANNER_PARAMETERS>,
    private readonly stopRequested: Promise<void>,
  ) {
    this.lifecycle = new Lifecycle(node, 'planner', this);
    this.diagnostics = new Diagnostics(node);
    const topic = new ScheduleTopic(() => node.publisher(SCHEDULE, 'schedule', { latched: true, depth: 1 }));
    this.publish = node.guarded((schedule) => topic.publish(schedule));
  }

  async configure(): Promise<void> {
    const queue = this.newQueue();
    try {
      // Callers wait for the service to appear, so by appearing late it spares the first of them a cold worker.
      const patience = this.node.parameters.autostart && !this.isAdvertised ? [] : [sleep(MANAGED_WARM_UP_MS)];
      await Promise.race([queue.pool.ready, this.stopRequested, ...patience]);
    } catch (error) {
      queue.close('no worker could be started');
      throw error;
    }
    this.queue = queue;
    if (!this.isAdvertised) this.advertise();
    this.isAdvertised = true;
    this.diagnostics.start(queue);
  }

  activate(): void {
    const { node } = this;
    const clock = node.clock.simulated ? 'simulated' : 'system';
    node.log.info(`ready: serving ${node.absolute('plan')} on ${clock} time, ${node.parameters.workers} at a time`);
  }

  deactivate(reason: string): void {
    this.queue?.cancelAll(reason);
  }

  cleanup(reason: string): void {
    this.diagnostics.stop();
    this.queue?.close(reason);
    this.queue = undefined;
  }

  isBusy(): boolean {
    return this.queue?.isEmpty === false;
  }

  private newQueue(): PlanningQueue {
    const { node } = this;
    const { parameters } = node;
    return new PlanningQueue({
      clock: node.clock,
      refreshClock: () => node.catchUpWithClock(),
      workers: parameters.workers,
      queueSize: parameters.queue_size,
      memoryLimitMb: parameters.memory_limit_mb,
      hangTimeout: parameters.hang_timeout,
      clockWait: parameters.clock_wait,
      onFault: (message) => {
        this.diagnostics.noteFault(message);
        node.log.warn(`replacing a worker: ${message}`);
      },
    });
  }

  private advertise(): void {
    const { node } = this;
    node.serve<PlanRequestMessage, PlanResponseMessage>(
      PLAN_SERVICE,
      'plan',
      (request, reply) => void this.handle(request, reply),
      { expires: true },
    );
    serveAction<PlanRequestMessage, PlanResponseMessage, PlanFeedbackMessage>(
      node,
      PLAN_ACTION,
      'compute_plan',
      (request, goal) => {
        const reply: Reply = (response, status) =>
          goal.finish(status === 'solved' ? 'succeed' : status === 'cancelled' ? 'canceled' : 'abort', response);
        goal.feedback({ phase: PHASES.indexOf('waiting') });
        return this.handle(request, reply, goal.feedback);
      },
      { expires: true },
    );
    if (!node.parameters.plansys2_services) return;
    servePlansys2Planner(node, {
      timeout: () => node.parameters.plan_solver_timeout,
      // PlanSys2's domain expert calls while both nodes are still inactive.
      refusal: () => (this.queue ? undefined : this.lifecycle.refusal),
      plan: (asked, reply) => {
        const id = this.newId();
        const onAnswer = (answer: QueueAnswer): void => {
          reply(answer);
          this.note(id, 'PlanSys2', answer);
        };
        this.queue!.submit(withDefaults(asked, node.parameters), { onAnswer });
      },
    });
  }

  private newId(): string {
    return `${this.run}-${++this.requests}`;
  }

  /** Gives the function that cancels the request. */
  private handle(request: PlanRequestMessage, reply: Reply, feedback?: Feedback): () => void {
    const id = this.newId();
    const refuse = (status: Status, message: string): (() => void) => {
      const result = failure(status, message);
      this.deliver(id, request, { result, timeZero: 0n, checkedAt: 0n, waitingTime: 0, planningTime: 0 }, reply);
      return () => {};
    };
    const { refusal, isEnding } = this.lifecycle;
    if (refusal) return refuse(isEnding ? 'cancelled' : 'busy', refusal);
    try {
      const { rawConstraints, ...queued } = queuedRequestFrom(request, this.node.parameters);
      const onAnswer = (answer: QueueAnswer): void =>
        this.deliver(id, request, withinRosTime(answer), reply, rawConstraints);
      return this.queue!.submit(queued, { onAnswer, watcher: feedback && this.watcher(id, request, feedback) });
    } catch (error) {
      return refuse(error instanceof InputError ? error.status : 'internal_error', (error as Error).message);
    }
  }

  private watcher(id: string, request: PlanRequestMessage, feedback: Feedback): OrderListener['watcher'] {
    let latest: Sparse<PlanFeedbackMessage> = { phase: PHASES.indexOf('searching') };
    let drafts = 0;
    return {
      onProgress({ phase, now, expanded, bestEstimate }) {
        const estimate = { has_best_estimate: Number.isFinite(bestEstimate), best_estimate: bestEstimate };
        latest = { phase: PHASES.indexOf(phase), now, expanded, ...estimate };
        feedback(latest);
      },
      onPlan(schedule, timing) {
        const draft = messageOf(schedule, `${id}-draft-${++drafts}`, request, timing);
        feedback({ ...latest, has_schedule: true, schedule: draft });
      },
    };
  }

  private deliver(id: string, request: PlanRequestMessage, answer: QueueAnswer, reply: Reply, raw = false): void {
    const { schedule, status } = answer.result;
    const message = schedule && messageOf(schedule, id, request, answer);
    message?.extra.push(...prospectsToExtra(answer.result));
    // Publishing comes first, because a reply to a caller that has gone can block.
    if (message && !request.options.dry_run) this.publish(message);
    // Only the caller asked for the plan's own constraints. Subscribers count on the minimal network.
    const constraints = raw ? schedule?.orderings?.map(constraintToMessage) : undefined;
    reply(responseFrom(answer, message && constraints ? { ...message, constraints } : message), status);
    this.note(id, request.requester, answer);
  }

  private note(id: string, requester: string, answer: QueueAnswer): void {
    const { status } = answer.result;
    this.diagnostics.noteAnswer(answer);
    const level =
      status === 'internal_error' ? 'error' : status === 'solved' || status === 'cancelled' ? 'info' : 'warn';
    this.node.say(level, logLine(id, requester, answer));
  }
}

function messageOf(
  schedule: Schedule,
  id: string,
  request: PlanRequestMessage,
  timing: RequestTiming,
): ScheduleMessage {
  const { requester, replaces, running } = request;
  const labels = { id, requester, replaces, running, time_zero: rosTimeOf(timing.timeZero) };
  return scheduleToMessage(schedule, labels, rosTimeOf(timing.checkedAt));
}

function withinRosTime(answer: QueueAnswer): QueueAnswer {
  const finish = rosTimeOf(answer.timeZero).sec + (answer.result.schedule?.finish ?? -Infinity);
  if (finish < LARGEST.sec - 1) return answer;
  return { ...answer, result: failure('unsupported', 'the plan ends later than a ROS Time can say') };
}
