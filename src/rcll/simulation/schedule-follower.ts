/** Stands in for a team's own executive: it follows the bridge's schedules by the rules in docs/rcll-bridge.md. */
import { TeamProgress, type StepReport, type TeamSchedule, type TeamStep } from '../bridge/team-progress';
import { instructionFor, numberIn, type MachineAction } from '../model/actions';
import { skillFor, type SkillOutcome } from '../team/skills';
import type { Arena } from './arena';

/** Asked at each tick, until it gives an outcome. */
type Progress = () => SkillOutcome | undefined;

export class ScheduleFollower {
  private readonly progress: TeamProgress;
  private readonly running = new Map<TeamStep, Progress>();

  constructor(private readonly arena: Arena) {
    this.progress = new TeamProgress(arena.team.robots);
  }

  /** One is stale if it comes after its first step was due, or after a step that it drops has begun. */
  receive(schedule: TeamSchedule, now: number): void {
    const isLate = schedule.steps.some(({ start }) => schedule.timeZero + start < now);
    if (!this.progress.takeOver(schedule) || isLate) this.arena.counts.staleSchedules++;
  }

  /** Ends and starts what it can at clock time `now`, and gives the reports. */
  act(now: number): StepReport[] {
    const { refbox, robots, counts } = this.arena;
    const reports: StepReport[] = [];
    if (!refbox.isRunning) return reports;
    const tell = ({ scheduleId, index, call }: TeamStep, event: StepReport['event'], pieceLost?: boolean): void => {
      reports.push({ scheduleId, index, name: call.name, arguments: call.arguments, time: now, event, pieceLost });
      this.progress.record(reports.at(-1)!);
      if (event === 'failed') counts.failedActions++;
      if (event === 'skipped') counts.skippedActions++;
    };
    for (const [name, { state }] of refbox.stations) this.progress.setBroken(name, state === 'BROKEN');
    for (const [step, progress] of this.running) {
      const outcome = progress();
      if (outcome && this.running.delete(step)) tell(step, outcome.succeeded ? 'ended' : 'failed', outcome.pieceLost);
    }
    for (const step of this.progress.due(now)) {
      const { action } = step;
      const isOnField = 'machine' in action ? refbox.stations.has(action.machine) : robots.roadmap.has(action.side);
      if (!this.progress.isPossible(step) || !isOnField) tell(step, 'skipped');
      else if ('robot' in action) {
        let outcome: SkillOutcome | undefined;
        robots.start(action.robot, skillFor(action, action.side, robots), step.duration, (done) => (outcome = done));
        this.running.set(step, () => outcome);
        tell(step, 'started');
      } else if (this.isReadyFor(action)) {
        this.running.set(step, this.instruct(action));
        tell(step, 'started');
      }
    }
    return reports;
  }

  private isReadyFor(action: MachineAction): boolean {
    const { refbox } = this.arena;
    if (action.name === 'settle') return true;
    const isInWindow =
      action.name !== 'deliver' || refbox.time >= (refbox.openingOf(numberIn(action.order)) ?? Infinity);
    return isInWindow && refbox.stations.get(action.machine)!.state === 'IDLE';
  }

  private instruct(action: MachineAction): Progress {
    const station = this.arena.refbox.stations.get(action.machine)!;
    if (action.name === 'settle') return () => (station.state === 'WAIT-IDLE' ? undefined : { succeeded: true });
    const { jobsDone } = station;
    station.instruct(instructionFor(action));
    return () =>
      station.jobsDone > jobsDone || station.state === 'BROKEN'
        ? { succeeded: station.jobsDone > jobsDone }
        : undefined;
  }
}
