/** An action while it is being done. It may outlive the execution that began it. Times are game times. */
import type { RobotAction, TeamAction } from '../model/actions';
import type { Factory } from '../model/factory';
import { skillFor, type SkillOutcome, type Skills } from './skills';

export interface TeamJob {
  readonly action: TeamAction;
  readonly start: number;
  /** As planned. */
  readonly duration: number;
  /** Asked again and again, until it gives an outcome. */
  outcomeAt(time: number): SkillOutcome | undefined;
  /** When it should end, which may have passed. */
  expectedEnd(time: number): number;
  /** It fails, unless it is over or cannot be stopped. */
  cancel(time: number): void;
}

/** Seconds for a robot to answer a cancel. The executive waits a little longer. */
const CANCEL_PATIENCE = 4;
/** Times its planned duration. */
const LONGEST_GRIP = 1.5;

export class RobotJob implements TeamJob {
  /** As the robot has reported it, however late. */
  outcome?: SkillOutcome;
  private cancelledAt = Infinity;
  private stop = (): void => undefined;

  constructor(
    readonly action: RobotAction,
    readonly start: number,
    readonly duration: number,
  ) {}

  begin(skills: Skills, from: string, factory: Factory): this {
    const { action } = this;
    this.stop = skills.start(action.robot, skillFor(action, from, factory), this.duration, (outcome) => {
      this.outcome = outcome;
    });
    return this;
  }

  outcomeAt(time: number): SkillOutcome | undefined {
    // An arm may have to finish its grip.
    const gripEnd = 'machine' in this.action ? this.start + LONGEST_GRIP * this.duration : -Infinity;
    const isSilent = time > Math.max(this.cancelledAt, gripEnd) + CANCEL_PATIENCE;
    return this.outcome ?? (isSilent ? { succeeded: false, message: 'the robot does not answer' } : undefined);
  }

  expectedEnd(): number {
    return this.start + this.duration;
  }

  cancel(time: number): void {
    if (this.cancelledAt < Infinity) return;
    this.cancelledAt = time;
    this.stop();
  }
}
