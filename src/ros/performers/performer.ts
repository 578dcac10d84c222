/** Whoever does an action for an executive, by whichever protocol. */
import type { Command } from '../../execution/api/interfaces';
import type { GoalId } from '../action-client';
import type { KeyValue } from '../messages';
import { parameter } from '../parameters';
import type { RosNode } from '../ros-node';
import type { RosTime } from '../time';

export const PERFORMER_PARAMETERS = {
  performer_wait: parameter.double(5, [0, 86400], 'Wall-clock seconds for a performer to appear, or to stop.'),
  performer_timeout: parameter.double(
    0,
    [0, 86400],
    'Wall-clock seconds of silence that mark a dead performer. 0: leave it to the middleware.',
  ),
};

export type PerformersClient = RosNode<typeof PERFORMER_PARAMETERS>;

/** The parts of action/Perform.action that come back. */
export interface PerformResult {
  message: string;
  facts: string[];
  stamp: RosTime;
  extra: KeyValue[];
}

export interface PerformFeedback {
  progress: number;
  message: string;
  extra: KeyValue[];
}

export type PerformerOutcome<Result = PerformResult> = Partial<Result> & { succeeded: boolean; message: string };

export interface GoalListener<Result = PerformResult> {
  /** `node` is who has taken it, where several could have. */
  onAccepted(node?: string): void;
  onFeedback(): void;
  /** Called exactly once. */
  onOutcome(outcome: PerformerOutcome<Result>): void;
}

/** One command for one performer. */
export interface PerformerTask {
  goalId: GoalId;
  command: Command;
  executionId: string;
  timeZero: RosTime;
  /** As an earlier process was told by `onAccepted`. */
  node?: string;
  /** What speaks against starting it now, for a performer that comes to it late. */
  obstacle(): string | undefined;
  /** Nothing is to start for now. */
  isHeld(): boolean;
}

export interface PerformerGoal {
  readonly feedback?: Partial<PerformFeedback>;
  /** It is the goal of an earlier process, and nothing has been learnt of it yet. */
  readonly isInDoubt: boolean;
  send(): void;
  /** Instead of `send`: finds out what became of a goal that an earlier process sent, or was about to. */
  recover(): void;
  cancel(): void;
  /** For one that may have to wait for a performer: fails it at once, unless a performer has taken it. */
  withdraw?(reason: string): void;
}

export interface Performer {
  /** Absolute. */
  readonly name: string;
  /** Whether a command for this action would be heard at once. It is asked again and again until it is so. */
  isReadyFor(action: string): boolean;
  /** What to call it in a warning, if nobody is there to do this action. */
  absenceFor(action: string): string | undefined;
  goalFor(task: PerformerTask, listener: GoalListener): PerformerGoal;
}
