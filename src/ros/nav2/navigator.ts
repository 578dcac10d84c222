/** One of Nav2's `navigate_to_pose` servers. */
import { until } from '../../runtime/clock/until';
import { ActionClient, newGoalId } from '../action-client';
import { InstalledType, TIME_SHAPE } from '../optional/installed-type';
import type { PerformerOutcome, PerformersClient, PerformFeedback } from '../performers/performer';
import { SupervisedGoal } from '../performers/supervised-goal';
import type { Rclnodejs } from '../rclnodejs';
import type { Destination } from './navigation-map';

/** Humble's result has neither. */
interface NavigationResult {
  error_code?: number;
  error_msg?: string;
}

interface NavigationFeedback {
  distance_remaining?: number;
}

export type DriveOutcome = Pick<PerformerOutcome, 'succeeded' | 'message'>;

/** Throws an `InterfaceError`. */
export function navigateToPoseType(ros: Rclnodejs): InstalledType {
  const header = { stamp: TIME_SHAPE, frame_id: 'string' } as const;
  const pose = { position: { x: 'number', y: 'number' }, orientation: { z: 'number', w: 'number' } } as const;
  return new InstalledType(ros, 'nav2_msgs/action/NavigateToPose', {
    goal: { pose: { header, pose }, behavior_tree: 'string' },
    result: { 'error_code?': 'number', 'error_msg?': 'string' },
    feedback: { 'distance_remaining?': 'number' },
  });
}

export class Navigator {
  isDriving = false;
  private readonly client: ActionClient<object, NavigationResult, NavigationFeedback>;

  constructor(
    private readonly node: PerformersClient,
    type: InstalledType,
    name: string,
  ) {
    this.client = new ActionClient(node, type.name, name);
  }

  /** It ends when the robot has stopped, also after `cancelled`. */
  async drive(
    destination: Destination,
    onProgress: (progress: Partial<PerformFeedback>) => void,
    cancelled: AbortSignal,
  ): Promise<DriveOutcome> {
    const { client, node } = this;
    // Nav2 would drop the first goal for the second.
    if (this.isDriving) return { succeeded: false, message: `${client.name} is already driving for another action` };
    this.isDriving = true;
    try {
      const isThere = await until(() => client.isAvailable(), node.parameters.performer_wait, cancelled);
      if (cancelled.aborted) return { succeeded: false, message: 'it was cancelled before it was sent' };
      if (!isThere) return { succeeded: false, message: `nothing serves ${client.name}: is Nav2 running and active?` };
      return await this.navigate(destination, onProgress, cancelled);
    } finally {
      this.isDriving = false;
    }
  }

  private navigate(
    { frame, x, y, yaw, behaviorTree }: Destination,
    onProgress: (progress: Partial<PerformFeedback>) => void,
    cancelled: AbortSignal,
  ): Promise<DriveOutcome> {
    // A stamp of zero asks for the latest transform, whichever clock Nav2 is on.
    const pose = { position: { x, y }, orientation: { z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) } };
    const message = { pose: { header: { frame_id: frame }, pose }, behavior_tree: behaviorTree };
    let longest = 0;
    return new Promise((resolve) => {
      const goal = new SupervisedGoal(this.node, this.client, newGoalId(), message, {
        onAccepted: () => undefined,
        onFeedback: () => {
          // Nav2 says 0 until it has a path.
          const left = goal.feedback?.distance_remaining || 0;
          longest = Math.max(longest, left);
          if (longest > 0) onProgress({ progress: 1 - left / longest, message: `${left.toFixed(1)} m to go` });
        },
        onOutcome: ({ succeeded, message, error_code: code, error_msg: reason }) =>
          resolve({ succeeded, message: [message, code && `error code ${code}`, reason].filter(Boolean).join(': ') }),
      });
      cancelled.addEventListener('abort', () => goal.cancel());
      goal.send();
    });
  }
}
