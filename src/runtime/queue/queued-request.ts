/** What goes into the planning queue, and what comes out. */
import type { Schedule } from '../../temporal/stn/schedule';
import type { PlanRequest, RunningAction } from '../api/request';
import type { PlanResult, Progress } from '../api/result';
import type { Nanoseconds } from '../clock/world-clock';
import type { ScheduleWithOrderings } from './orderings';

export interface QueuedRequest {
  request: Omit<PlanRequest, 'timeLimit' | 'margin' | 'marginPerStep' | 'running' | 'memoryLimitMb' | 'dispatchable'>;
  /** The default is the moment of submission, or the first tick of a simulated clock that has not yet begun. */
  timeZero?: Nanoseconds;
  running: (Omit<RunningAction, 'end'> & { end: Nanoseconds })[];
  /** Wall-clock seconds from submission. */
  timeLimit: number;
  /** Wall-clock seconds that delivery may take, and as much again for each step. */
  margin: number;
  marginPerStep: number;
}

/** A schedule's time zero, and the reading of the clock at which it was found to leave the margin. */
export interface RequestTiming {
  timeZero: Nanoseconds;
  checkedAt: Nanoseconds;
}

export interface QueueAnswer extends RequestTiming {
  result: PlanResult & { schedule?: ScheduleWithOrderings };
  /** Wall-clock seconds. */
  waitingTime: number;
  planningTime: number;
}

/** A schedule is fresh at the moment of the call: send it from there, without awaiting anything. */
export interface OrderListener {
  /** Called exactly once, perhaps before `submit` returns. */
  onAnswer(answer: QueueAnswer): void;
  watcher?: {
    onProgress(progress: Progress): void;
    onPlan(schedule: Schedule, timing: RequestTiming): void;
  };
}
