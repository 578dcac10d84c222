/** The executive's robot on ROS: each command is a goal for a performer. */
import type { Command, Robot } from '../../execution/api/interfaces';
import { newGoalId } from '../action-client';
import type { PerformerGoal, PerformerOutcome } from '../performers/performer';
import type { Sparse } from '../ros-node';
import { actionFields } from '../schedule-message';
import type { Dispatch } from './journal';
import type { ActionProgressMessage } from './messages';
import type { ExecutiveRosNode } from './parameters';
import type { Performers } from './performers';
import type { RosClock } from './ros-clock';

export interface RobotListener {
  originOf(command: Command): Pick<Dispatch, 'scheduleId' | 'step'>;
  /** Calls back once all that others know of the world has been exchanged with them. It may do so at once. */
  whenInStep(proceed: () => void): void;
  obstacleTo(command: Command): string | undefined;
  isPaused(): boolean;
  /** The last moment to note the new commands, which `underWay` has. False withholds them. */
  maySend(): boolean;
  onStarted(dispatch: Dispatch, time: number): void;
  onProgress(): void;
  onOver(dispatch: Dispatch, outcome: PerformerOutcome, time: number): void;
}

export class PerformerRobot implements Robot {
  private readonly goals = new Map<number, { dispatch: Dispatch; goal: PerformerGoal }>();
  private unsent: number[] = [];

  constructor(
    private readonly node: ExecutiveRosNode,
    private readonly performers: Performers,
    private readonly clock: RosClock,
    private readonly executionId: string,
    private readonly listener: RobotListener,
  ) {}

  get underWay(): Dispatch[] {
    return [...this.goals.values()].map(({ dispatch }) => dispatch);
  }

  /** Something is under way of which nothing has been heard since the restart. */
  get isInDoubt(): boolean {
    return [...this.goals.values()].some(({ goal }) => goal.isInDoubt);
  }

  start(command: Command): void {
    const { name: performer } = this.performers.of(command.name);
    const origin = this.listener.originOf(command);
    this.track({ command, performer, goalId: newGoalId(), ...origin, dispatchedAt: this.clock.now() });
    // Sent once the executive has finished its turn, so that its state is whole, and one write notes all its commands.
    if (this.unsent.push(command.id) === 1) setImmediate(this.node.guarded(() => this.sendAll()));
  }

  cancel(id: number): void {
    this.goals.get(id)?.goal.cancel();
  }

  cancelAll(): void {
    for (const id of [...this.goals.keys()]) this.cancel(id);
  }

  /** Drops the commands that are still waiting for a performer, which a new plan would otherwise be bound to. */
  withdrawWaiting(): void {
    for (const { goal } of [...this.goals.values()])
      goal.withdraw?.('it was withdrawn before it started, as the problem has changed');
  }

  /** Takes over a command of an earlier process. It is never sent again. */
  recover(dispatch: Dispatch): void {
    this.track(dispatch, () => dispatch.dispatchedAt).recover();
  }

  progress(): Sparse<ActionProgressMessage>[] {
    return [...this.goals.values()].map(({ dispatch, goal }) => ({
      ...actionFields(dispatch.command),
      command: dispatch.command.id,
      performer: dispatch.node ?? dispatch.performer,
      dispatched: this.clock.toRosTime(dispatch.dispatchedAt),
      started: dispatch.startedAt !== undefined,
      ...goal.feedback,
    }));
  }

  private sendAll(): void {
    const ids = this.unsent;
    this.unsent = [];
    this.listener.whenInStep(() => {
      if (!this.listener.maySend()) return ids.forEach((id) => this.cancel(id));
      for (const { dispatch, goal } of ids.flatMap((id) => this.goals.get(id) ?? [])) {
        // News may have come since the executive gave the command.
        if (this.listener.isPaused() || this.listener.obstacleTo(dispatch.command)) goal.cancel();
        else this.node.guarded(() => goal.send())();
      }
    });
  }

  private track(dispatch: Dispatch, acceptedAt = (): number => this.clock.now()): PerformerGoal {
    const { clock, listener } = this;
    const start = (time: number): void => {
      if (dispatch.startedAt === undefined) listener.onStarted(dispatch, (dispatch.startedAt = time));
    };
    const { command, goalId, node } = dispatch;
    const labels = { goalId, node, executionId: this.executionId, timeZero: clock.timeZero };
    const task = {
      command,
      ...labels,
      obstacle: () => listener.obstacleTo(command),
      isHeld: () => listener.isPaused(),
    };
    const goal = this.performers.named(dispatch.performer).goalFor(task, {
      onAccepted: (taker) => {
        dispatch.node = taker;
        start(acceptedAt());
      },
      onFeedback: () => listener.onProgress(),
      onOutcome: (outcome) => {
        if (outcome.succeeded) start(dispatch.dispatchedAt);
        this.goals.delete(command.id);
        const earliest = dispatch.startedAt ?? dispatch.dispatchedAt;
        listener.onOver(dispatch, outcome, outcome.stamp ? clock.timeOf(outcome.stamp, earliest) : clock.now());
      },
    });
    this.goals.set(command.id, { dispatch, goal });
    return goal;
  }
}
