/** The executive's interfaces as plain objects. The files in msg/, srv/ and action/ say what each field means. */
import * as z from 'zod/mini';
import { label, noExtra, seconds, time, UNKNOWN_KEY } from '../field-checks';
import type { ActionFields, Header, KeyValue, PlanReportMessage } from '../messages';
import type { PerformFeedback } from '../performers/performer';
import type { RosTime } from '../time';

export const EXECUTE = 'situated_planner/action/Execute';
export const PERFORM = 'situated_planner/action/Perform';
export const CONTROL_EXECUTION = 'situated_planner/srv/ControlExecution';
export const WORLD_UPDATE = 'situated_planner/msg/WorldUpdate';

/** In the order of its constants. */
export const EXECUTION_PHASES = ['waiting', 'planning', 'acting', 'paused', 'stopping'] as const;
export type ExecutionPhase = (typeof EXECUTION_PHASES)[number];

export const goalSchema = z.object({
  domain: z.string(),
  problem: z.string(),
  time_zero: time,
  time_zero_is_set: z.boolean(),
  id: label,
  afresh: z.boolean(),
  start_paused: z.boolean(),
  uncertainty: z.string(),
  latency: seconds,
  require_guarantee: z.boolean(),
  act_early: z.boolean(),
  time_limit: seconds,
  improve_for: seconds,
  overrun_limit: seconds,
  extra: z.array(
    z.object({
      key: z.literal('self_overlap', UNKNOWN_KEY),
      value: z.enum(['true', 'false'], 'must be true or false'),
    }),
  ),
});
export type ExecuteGoal = z.output<typeof goalSchema>;

export interface ActionProgressMessage extends ActionFields, PerformFeedback {
  command: number;
  performer: string;
  dispatched: RosTime;
  started: boolean;
}

export interface ExecuteResult extends Pick<
  PlanReportMessage,
  'error_source' | 'error_line' | 'error_column' | 'explanation'
> {
  status: number;
  message: string;
  id: string;
  time_zero: RosTime;
  finish: RosTime;
  resumed: boolean;
  performed: (ActionFields & { start: RosTime; extra: KeyValue[] })[];
  running: ActionProgressMessage[];
  replans: number;
  extra: KeyValue[];
}

export interface ExecuteFeedback {
  phase: number;
  message: string;
  id: string;
  time_zero: RosTime;
  now: number;
  resumed: boolean;
  schedule_id: string;
  expected_finish: RosTime;
  guaranteed: boolean;
  chance: number;
  risk: string;
  performed: number;
  running: ActionProgressMessage[];
  remaining: number;
  replans: number;
  extra: KeyValue[];
}

export interface PerformGoal extends ActionFields {
  execution_id: string;
  command: number;
  time_zero: RosTime;
  extra: KeyValue[];
}

export interface WorldUpdateMessage {
  header: Header;
  execution_id: string;
  facts: string[];
  goal: string;
  extra: KeyValue[];
}

export const controlSchema = z.object({ execution_id: z.string(), extra: noExtra });
export type ControlRequest = z.output<typeof controlSchema>;

export interface ControlResponse {
  success: boolean;
  message: string;
  extra: KeyValue[];
}
