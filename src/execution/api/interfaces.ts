/** What the executive needs of the outside, and what it tells it. Times are seconds after time zero. */
import { type Explanation } from '../../explanation/explanation';
import type { PlanStep, Position } from '../../pddl/model';
import type { Prospects } from '../../robustness/prospects';
import type { RunningAction } from '../../runtime/api/request';
import { STATUS_CODES } from '../../runtime/api/result';
import type { Schedule } from '../../temporal/stn/schedule';

export interface Clock {
  /** It never goes back. */
  now(): number;
  /** Calls `wake` once, as soon as `now()` has reached `time`, and never from inside this call. Returns its cancel. */
  at(time: number, wake: () => void): () => void;
}

/** An order to start an action now. */
export interface Command {
  /** From 1, and new each time, also when an action is tried again. */
  id: number;
  name: string;
  arguments: string[];
  /** The seconds that it is asked to take. Absent for an instant action. */
  duration?: number;
}

/** It answers through the executive's `tell`, which it may call from inside these. */
export interface Robot {
  start(command: Command): void;
  /** Asks it to stop an action. The action goes on counting as running until it is reported as failed or ended. */
  cancel?(id: number): void;
}

/** One report from the robot. Of `started`, `ended` and `failed`, each names a command's id. */
export interface News {
  /** When it happened. The default is now. */
  time?: number;
  /** Its start effects have happened. */
  started?: number;
  /** Its end effects have happened, and so have its start effects if they were not reported. */
  ended?: number;
  /** It is over, and the world is as it was before it, apart from `facts`. */
  failed?: number;
  /** Why it failed. */
  message?: string;
  /** As in `:init`: `(road a b)`, `(not (road a b))`, `(= (charge r1) 5)`, `(at 150 (open shop))`. */
  facts?: string[];
  /** The goal is now this. */
  goal?: string;
}

export interface ScheduleInForce extends Prospects {
  /** The steps that have not been started, at the times expected of them. Its constraints are the plan's own orderings. */
  schedule: Schedule;
  /** The actions under way that it counts on. */
  running: RunningAction[];
  /** Why it replaces the last. */
  reason: string;
  /** It does not reach the goal: it holds only the steps that may go on while a plan is being looked for. */
  partial: boolean;
}

export type ExecutionEvent = { time: number } & (
  | { kind: 'planning'; reason: string }
  | ({ kind: 'schedule' } & ScheduleInForce)
  /** Sent just before the robot gets the command. `step` is an index into the schedule in force. */
  | { kind: 'dispatched'; command: Command; step: number }
  | { kind: 'started' | 'ended'; command: Command }
  | { kind: 'failed'; command: Command; message: string }
  /** It is still running after the longest that it should take. */
  | { kind: 'overrun'; command: Command }
  | { kind: 'news'; facts: string[]; goal?: string }
  /** Some news was not understood, or made no sense. */
  | { kind: 'warning'; message: string }
  /** All news so far is dealt with, and there is nothing to compute or start before `until`, which may be `Infinity`. */
  | { kind: 'idle'; until: number }
);

const { solved, ...FAILURE_CODES } = STATUS_CODES;

/** Each status with its exit code and ROS constant. 11 is `validate`'s, for an invalid plan. */
export const EXECUTION_CODES = { reached: solved, ...FAILURE_CODES, violated: 12 } as const;

export type ExecutionStatus = keyof typeof EXECUTION_CODES;

export interface ExecutionResult {
  status: ExecutionStatus;
  message: string;
  /** Where the input is wrong. */
  position?: Position;
  explanation?: Explanation;
  /** When the executive stopped. */
  time: number;
  /** The actions that ended, as they really happened. */
  steps: PlanStep[];
  /** The actions that were still under way. */
  running: Command[];
  /** How often a new plan was needed after the first. */
  replans: number;
}

/** A run of the executive. */
export interface ExecutionHandle {
  /** It never rejects: every failure is a status. */
  readonly result: Promise<ExecutionResult>;
  /** What cannot be understood gives a `warning` event. */
  tell(news: News): void;
  /** Starts nothing more until `resume`. Running actions go on, and so do the deadlines. */
  pause(): void;
  resume(): void;
  /** For a robot that comes late to a command: what would be broken if it started now. */
  obstacleTo(id: number): string | undefined;
  /** Asks the robot to stop the running actions, and ends at once with `cancelled`. */
  cancel(message?: string): void;
  /** All that `ExecutionRequest.saved` needs to go on from here, as plain JSON. Absent if the input was bad. */
  save(): object | undefined;
}
