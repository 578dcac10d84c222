import { wallSeconds } from '../../runtime/clock/world-clock';
import { ActionClient, newGoalId } from '../action-client';
import type {
  PerformerTask,
  GoalListener,
  Performer,
  PerformerGoal,
  PerformersClient,
  PerformFeedback,
  PerformResult,
} from '../performers/performer';
import { SupervisedGoal } from '../performers/supervised-goal';
import { actionFields } from '../schedule-message';
import { PERFORM, type PerformGoal } from './messages';

/** Wall-clock seconds. */
const GREETING_REPEAT = 0.5;
const ANSWERED = Infinity;

/** A server of our own action, Perform. */
export class ActionPerformer implements Performer {
  private readonly client: ActionClient<PerformGoal, PerformResult, PerformFeedback>;
  private readonly greetingId = newGoalId();
  private greetedAt = -Infinity;

  constructor(
    private readonly node: PerformersClient,
    readonly name: string,
  ) {
    this.client = new ActionClient(node, PERFORM, name);
  }

  /**
   * Whether it has answered a question about a goal that does not exist. We may discover a server before it has
   * discovered us, and a command sent then would be late.
   */
  isReadyFor(): boolean {
    if (!this.client.isAvailable()) this.greetedAt = -Infinity;
    else if (wallSeconds() - this.greetedAt >= GREETING_REPEAT) {
      this.greetedAt = wallSeconds();
      this.client.requestResult(this.greetingId, () => (this.greetedAt = ANSWERED));
    }
    return this.greetedAt === ANSWERED;
  }

  absenceFor(): string | undefined {
    return this.client.isAvailable() ? undefined : this.name;
  }

  goalFor(
    { goalId, command, executionId, timeZero }: Omit<PerformerTask, 'obstacle' | 'isHeld'>,
    listener: GoalListener,
  ): PerformerGoal {
    const goal = { ...actionFields(command), execution_id: executionId, command: command.id, time_zero: timeZero };
    return new SupervisedGoal(this.node, this.client, goalId, goal, listener);
  }
}
