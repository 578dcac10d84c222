/**
 * Where a team's own executive stands in the bridge's schedules, going by its reports and by two rules that it follows:
 *
 * - A schedule takes over at its time zero. Steps of earlier schedules that were to start before then are still done,
 *   and the rest are dropped. So robots go on working while the planner thinks.
 * - Steps that share a resource keep their order, however late they are.
 */
import type { PlanStep } from '../../pddl/model';
import { parseAction, resourcesHeldBy, resourcesNeededBy, type TeamAction } from '../model/actions';
import { World } from '../model/world';

/** Times are seconds on the clock that the team shares. A step's `start` counts from `timeZero`. */
export interface TeamSchedule {
  id: string;
  timeZero: number;
  steps: PlanStep[];
}

export interface StepReport {
  scheduleId: string;
  index: number;
  name: string;
  arguments: string[];
  event: 'started' | 'ended' | 'failed' | 'delayed' | 'skipped';
  time: number;
  expectedEnd?: number;
  /** For a failure: the piece is gone. Otherwise a failed action has changed nothing. */
  pieceLost?: boolean;
}

export interface TeamStep {
  scheduleId: string;
  index: number;
  call: { name: string; arguments: string[] };
  action: TeamAction;
  holds: string[];
  needs: string[];
  /** As scheduled. */
  start: number;
  duration: number;
  status: 'pending' | 'running' | 'over' | 'dropped';
  /** While it runs. */
  expectedEnd: number;
  /** The id of the schedule that dropped it. */
  droppedBy?: string;
}

export function machineOf({ action }: TeamStep): string | undefined {
  return 'machine' in action ? action.machine : undefined;
}

export class TeamProgress {
  readonly world: World;
  /** Pending and running steps, in the order to keep. */
  open: TeamStep[] = [];
  private readonly steps = new Map<string, TeamStep>();
  private readonly broken = new Set<string>();

  constructor(robots: string[]) {
    this.world = new World(robots);
  }

  /** False if the schedule has come too late, because a step that it drops has begun. The old one then goes on. */
  takeOver({ id, timeZero, steps }: TeamSchedule): boolean {
    const superseded = [...this.steps.values()].filter((step) => step.scheduleId !== id && step.start >= timeZero);
    if (superseded.some(({ status }) => status === 'running' || status === 'over')) return false;
    for (const step of superseded)
      if (step.status === 'pending') Object.assign(step, { status: 'dropped', droppedBy: id });
    steps.forEach((step, index) => this.add(id, index, step, timeZero + step.start, step.duration ?? 0));
    this.refresh();
    return true;
  }

  private add(
    scheduleId: string,
    index: number,
    call: TeamStep['call'],
    start: number,
    duration: number,
  ): TeamStep | undefined {
    const key = `${scheduleId} ${index}`;
    const action = parseAction(call);
    if (action && !this.steps.has(key)) {
      const [holds, needs] = [resourcesHeldBy(action), resourcesNeededBy(action)];
      const timing = { start, duration, expectedEnd: start + duration };
      this.steps.set(key, { scheduleId, index, call, action, holds, needs, ...timing, status: 'pending' });
    }
    return this.steps.get(key);
  }

  private refresh(): void {
    this.open = [...this.steps.values()].filter(({ status }) => status === 'pending' || status === 'running');
  }

  /** The pending steps whose time has come, and that wait for no other. */
  due(now: number): TeamStep[] {
    const taken = new Set(this.open.flatMap(({ status, holds }) => (status === 'running' ? holds : [])));
    return this.open.filter(({ status, start, needs }) => {
      if (status === 'running' || start > now) return false;
      const isFree = !needs.some((resource) => taken.has(resource));
      needs.forEach((resource) => taken.add(resource));
      return isFree;
    });
  }

  isBroken(machine: string | undefined): boolean {
    return machine !== undefined && this.broken.has(machine);
  }

  setBroken(machine: string, isBroken: boolean): void {
    if (isBroken) this.world.reset(machine);
    this.broken[isBroken ? 'add' : 'delete'](machine);
  }

  /** A step that is due but not possible, after a failure or a breakdown, is to be skipped. */
  isPossible(step: TeamStep, world = this.world): boolean {
    return !this.isBroken(machineOf(step)) && world.allows(step.action);
  }

  /** Gives the step, unless the report is a repeat or not about this domain. `isSurprise` if it was not to run. */
  record(report: StepReport): { step: TeamStep; isSurprise: boolean } | undefined {
    const { scheduleId, index, event, time } = report;
    const isKnown = this.steps.has(`${scheduleId} ${index}`);
    const step = this.add(scheduleId, index, report, time, 0);
    if (!step || step.status === 'over') return undefined;
    const isSurprise = !isKnown || step.status === 'dropped';
    if (event === 'skipped') {
      if (step.status === 'dropped') return undefined;
      if (step.status === 'running') this.world.abort(step.action);
      step.status = 'dropped';
    } else {
      if (step.status === 'dropped' && step.droppedBy) this.revoke(step.droppedBy);
      this.follow(step, report);
    }
    const machine = machineOf(step);
    if (this.isBroken(machine)) this.world.reset(machine!);
    this.refresh();
    return { step, isSurprise };
  }

  private follow(step: TeamStep, { event, time, expectedEnd, pieceLost }: StepReport): void {
    const { action } = step;
    if (step.status !== 'running') {
      this.world.start(action);
      step.expectedEnd = time + step.duration;
    }
    step.expectedEnd = expectedEnd ?? step.expectedEnd;
    step.status = event === 'ended' || event === 'failed' ? 'over' : 'running';
    if (event === 'ended') this.world.end(action);
    if (event === 'failed') this.world.abort(action);
    if (event === 'failed' && pieceLost && 'piece' in action) this.world.lose(action.piece);
  }

  /** The executive has refused a schedule that we took over. */
  private revoke(scheduleId: string): void {
    for (const step of this.steps.values()) {
      if (step.droppedBy === scheduleId) Object.assign(step, { status: 'pending', droppedBy: undefined });
      else if (step.scheduleId === scheduleId && step.status === 'pending') step.status = 'dropped';
    }
  }
}
