/** Follows the executive's reports, notices when it falls behind, and foresees the state at a hand-over. */
import { formatAction } from '../../runtime/api/plan-text';
import { needsSettling } from '../model/actions';
import { SETTLE_TIME } from '../model/factory';
import type { World } from '../model/world';
import { machineOf, TeamProgress, type StepReport, type TeamStep } from './team-progress';

export interface Forecast {
  world: World;
  /** Clock times, by resource. */
  busyUntil: Map<string, number>;
}

/** An action that is overdue is expected to take this much longer, plus half as long as it is overdue. */
const LEAST_REMAINDER = 1;
/** A step that could start, and has not after this many tolerances, is taken to be skipped. */
const PATIENCE = 3;
/** One that has started, and is overdue by this many and by its own duration, is taken to have failed. */
const PATIENCE_WHEN_STARTED = 5;

const isMachineWork = (step: TeamStep): boolean => !('robot' in step.action);
const describe = ({ call }: TeamStep): string => formatAction(call);

export class Tracker {
  readonly execution: TeamProgress;
  /** The start that the latest plan counts on, for steps that it did not schedule itself. */
  private readonly assumedStarts = new WeakMap<TeamStep, number>();
  private readonly dueSince = new WeakMap<TeamStep, number>();
  private readonly emptiedAt = new Map<string, number>();
  private hasExecutive = false;

  constructor(robots: string[]) {
    this.execution = new TeamProgress(robots);
  }

  /** Gives a reason to replan, if the report is one. */
  record(report: StepReport): string | undefined {
    this.hasExecutive = true;
    const { step, isSurprise } = this.execution.record(report) ?? {};
    if (!step) return undefined;
    if (needsSettling(step.action) && step.status === 'over') this.emptiedAt.set(step.action.machine, report.time);
    if (report.event === 'failed' || report.event === 'skipped') return `${describe(step)} ${report.event}`;
    if (isSurprise) return `${describe(step)} unexpected`;
    const isLast = report.event === 'started' && !this.execution.open.some(({ status }) => status === 'pending');
    return isLast ? 'schedule used up' : undefined;
  }

  /** Running steps make no progress in a pause, nor a machine's while it is down. */
  stall(seconds: number, isPaused: boolean, isDown: (machine: string) => boolean): void {
    for (const step of this.execution.open) {
      if (step.status !== 'running') continue;
      if (isPaused || (isMachineWork(step) && isDown(machineOf(step)!))) step.expectedEnd += seconds;
    }
  }

  /** Gives a reason to replan if a step is more than `tolerance` behind. Gives up on steps that nobody starts or ends. */
  checkProgress(now: number, tolerance: number, isDown: (machine: string) => boolean): string | undefined {
    for (const step of this.execution.open) {
      if (step.status !== 'running' || now <= step.expectedEnd + step.duration + PATIENCE_WHEN_STARTED * tolerance)
        continue;
      this.execution.record({
        scheduleId: step.scheduleId,
        index: step.index,
        ...step.call,
        event: 'skipped',
        time: now,
      });
      return `${describe(step)} never ended`;
    }
    for (const step of this.execution.due(now)) {
      if (!this.dueSince.has(step) || isDown(machineOf(step) ?? '')) this.dueSince.set(step, now);
      if (now - this.dueSince.get(step)! <= PATIENCE * tolerance) continue;
      const { scheduleId, index, call } = step;
      const abandoned = this.hasExecutive ? [{ scheduleId, index, call }] : this.execution.open;
      for (const { call, ...key } of abandoned) this.execution.record({ ...key, ...call, event: 'skipped', time: now });
      return this.hasExecutive ? `${describe(step)} never started` : undefined;
    }
    const late = this.execution.open.find((step) => {
      const start = this.assumedStarts.get(step) ?? step.start;
      if (step.status === 'pending') return this.hasExecutive && now > start + tolerance;
      return Math.max(now, step.expectedEnd) > start + step.duration + tolerance;
    });
    return late && `${describe(late)} late`;
  }

  /** When a pause is over, every step gets its full time to start. */
  resume(): void {
    this.execution.open.forEach((step) => this.dueSince.delete(step));
  }

  /** The world once every step that a schedule starting at `handOver` keeps has ended. `upAt` is by machine. */
  forecast(now: number, handOver: number, speed: number, upAt: Map<string, number>): Forecast {
    const { execution } = this;
    const world = execution.world.copy();
    const busyUntil = new Map([...this.emptiedAt].map(([machine, time]) => [machine, time + SETTLE_TIME / speed]));
    const running = execution.open.filter(({ status }) => status === 'running');
    const kept = execution.open.filter(({ status, start }) => status === 'pending' && start < handOver);
    for (const step of [...running, ...kept]) {
      const { action, holds, needs } = step;
      const machine = machineOf(step) ?? '';
      const machineUp = Math.max(now, isMachineWork(step) ? (upAt.get(machine) ?? now) : now);
      let end =
        Math.max(step.expectedEnd, now + LEAST_REMAINDER / speed + (now - step.expectedEnd) / 2) + machineUp - now;
      if (step.status === 'pending') {
        end = Math.max(step.start, machineUp, ...needs.map((resource) => busyUntil.get(resource) ?? 0)) + step.duration;
      }
      this.assumedStarts.set(step, end - step.duration);
      if (action.name === 'settle' || (step.status === 'pending' && !execution.isPossible(step, world))) continue;
      if (step.status === 'pending') world.start(action);
      if (action.name !== 'get' || !execution.isBroken(machine)) world.end(action);
      if (execution.isBroken(machine)) world.reset(machine);
      holds.forEach((resource) => busyUntil.set(resource, end));
      if (needsSettling(action)) busyUntil.set(machine, end + SETTLE_TIME / speed);
    }
    return { world, busyUntil };
  }
}
