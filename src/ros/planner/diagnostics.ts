import { hostname } from 'node:os';
import { STATUS_CODES, type Status } from '../../runtime/api/result';
import { wallSeconds } from '../../runtime/clock/world-clock';
import type { PlanningQueue } from '../../runtime/queue/planning-queue';
import type { QueueAnswer } from '../../runtime/queue/queued-request';
import type { RosNode } from '../ros-node';

const LEVELS = { ok: 0, warn: 1, error: 2 };
const PERIOD_MS = 1000;
/** Trouble is reported for so many seconds after it happened. */
const MEMORY_OF_TROUBLE = 10;

/** The node's health and counts on /diagnostics, once a wall-clock second. */
export class Diagnostics {
  private readonly answers = new Map(Object.keys(STATUS_CODES).map((status) => [status as Status, 0]));
  private faults = 0;
  private lastPlanningTime = 0;
  private trouble?: { message: string; at: number };
  private timer?: NodeJS.Timeout;
  private readonly publish: (message: object) => void;

  constructor(private readonly node: RosNode) {
    this.publish = node.publisher<object>('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics');
  }

  start(queue: PlanningQueue): void {
    const report = this.node.guarded(() =>
      this.publish({ header: { stamp: this.node.now() }, status: [this.status(queue)] }),
    );
    this.timer = setInterval(report, PERIOD_MS);
    report();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  noteAnswer({ result, planningTime }: QueueAnswer): void {
    this.answers.set(result.status, this.answers.get(result.status)! + 1);
    this.lastPlanningTime = planningTime;
    if (result.status === 'busy') this.trouble = { message: result.message, at: wallSeconds() };
  }

  noteFault(message: string): void {
    this.faults++;
    this.trouble = { message, at: wallSeconds() };
  }

  private health({ pool }: PlanningQueue): [level: number, message: string] {
    if (pool.count('idle') + pool.count('busy') === 0) return [LEVELS.error, 'no worker is ready'];
    if (this.node.clock.now() === undefined) return [LEVELS.warn, 'waiting for /clock'];
    if (this.trouble && wallSeconds() - this.trouble.at < MEMORY_OF_TROUBLE) return [LEVELS.warn, this.trouble.message];
    return [LEVELS.ok, pool.count('busy') > 0 ? 'planning' : 'ready'];
  }

  private status(queue: PlanningQueue): object {
    const [level, message] = this.health(queue);
    const values = {
      clock: this.node.clock.simulated ? 'simulated' : 'system',
      workers_idle: queue.pool.count('idle'),
      workers_busy: queue.pool.count('busy'),
      worker_faults: this.faults,
      waiting: queue.waiting,
      answered: [...this.answers.values()].reduce((sum, count) => sum + count),
      ...Object.fromEntries(this.answers),
      last_planning_time: this.lastPlanningTime.toFixed(3),
      memory_mb: Math.round(process.memoryUsage.rss() / 2 ** 20),
    };
    return {
      level,
      name: `${this.node.fullName}: planner`,
      message,
      hardware_id: hostname(),
      values: Object.entries(values).map(([key, value]) => ({ key, value: String(value) })),
    };
  }
}
