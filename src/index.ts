/** The library. It needs no ROS. docs/library.md describes it. */
export { solve, warmUp } from './runtime/solve';
export { validate } from './runtime/validate';
export { Dispatcher } from './temporal/dispatcher';
export { followSchedule } from './temporal/follow-schedule';
export { retime } from './temporal/retime';
export { STATUS_CODES } from './runtime/result';
export { formatSteps } from './cli/format';

export type { PlanStep, Position } from './pddl/model';
export type { PlanContext, PlanRequest, RunningAction } from './runtime/request';
export type { Explanation, PlanResult, Progress, Statistics, Status, TimeWindow } from './runtime/result';
export type { ValidationRequest, ValidationResult } from './runtime/validate';
export type { EventWindow, StepEvent } from './temporal/dispatcher';
export type { Execution, Executive } from './temporal/follow-schedule';
export type { Schedule, ScheduledStep, ScheduleEvent, TemporalConstraint } from './temporal/schedule';
