/** Our interfaces as plain objects. The files in msg/, srv/ and action/ say what each field means. */
import type { RosTime } from './time';

export const PLAN_SERVICE = 'situated_planner/srv/Plan';
export const PLAN_ACTION = 'situated_planner/action/ComputePlan';
export const SCHEDULE = 'situated_planner/msg/Schedule';
export const ACTION_REPORT = 'situated_planner/msg/ActionReport';

/** The enumerations, each in the order of its constants. */
export const EVENT_KINDS = ['origin', 'start', 'end'] as const;
export const OBJECTIVES = ['finish', 'metric'] as const;
export const PHASES = ['waiting', 'reading', 'grounding', 'searching', 'improving'] as const;
export const REPORTED_EVENTS = ['started', 'ended', 'failed', 'delayed', 'skipped'] as const;

export interface Header {
  stamp: RosTime;
  frame_id: string;
}

export interface KeyValue {
  key: string;
  value: string;
}

export interface ScheduledActionMessage {
  name: string;
  arguments: string[];
  start: RosTime;
  has_latest_start: boolean;
  latest_start: RosTime;
  instant: boolean;
  duration: RosTime;
  min_duration: RosTime;
  has_max_duration: boolean;
  max_duration: RosTime;
}

export interface ScheduleEventMessage {
  kind: number;
  action: number;
}

export interface TemporalConstraintMessage {
  from_event: ScheduleEventMessage;
  to_event: ScheduleEventMessage;
  has_lower: boolean;
  lower: RosTime;
  has_upper: boolean;
  upper: RosTime;
}

export interface RunningActionMessage {
  name: string;
  arguments: string[];
  expected_end: RosTime;
  duration: RosTime;
}

export interface ScheduleMessage {
  header: Header;
  id: string;
  requester: string;
  replaces: string;
  time_zero: RosTime;
  actions: ScheduledActionMessage[];
  constraints: TemporalConstraintMessage[];
  has_latest_start: boolean;
  latest_start: RosTime;
  finish: RosTime;
  running: RunningActionMessage[];
  extra: KeyValue[];
}

export interface ActionReportMessage {
  header: Header;
  schedule_id: string;
  action: number;
  name: string;
  arguments: string[];
  event: number;
  object_lost: boolean;
  has_expected_end: boolean;
  expected_end: RosTime;
  reporter: string;
  message: string;
  extra: KeyValue[];
}

export interface PlanRequestMessage {
  domain: string;
  problem: string;
  time_zero: RosTime;
  time_limit: number;
  strategy: string;
  time_zero_is_set: boolean;
  requester: string;
  replaces: string;
  running: RunningActionMessage[];
  options: {
    first: boolean;
    improve_for: number;
    objective: number;
    planning_time: number;
    margin: number;
    dry_run: boolean;
    threads: number;
    extra: KeyValue[];
  };
}

export interface PlanReportMessage {
  error_source: string;
  error_line: number;
  error_column: number;
  has_metric: boolean;
  metric: number;
  explanation: {
    goal: string;
    condition: string;
    has_deadline: boolean;
    deadline_fact: string;
    deadline: RosTime;
    has_missed_by: boolean;
    missed_by: number;
    has_slack: boolean;
    slack: number;
  };
  windows: { fact: string; open: RosTime; has_close: boolean; close: RosTime }[];
  statistics: {
    started_at: number;
    answered_at: number;
    waiting_time: number;
    planning_time: number;
    reading_time: number;
    grounding_time: number;
    search_time: number;
    facts: number;
    actions: number;
    expanded: number;
    evaluated: number;
    plans_found: number;
  };
  extra: KeyValue[];
}

export interface PlanResponseMessage {
  status: number;
  message: string;
  schedule: ScheduleMessage;
  report: PlanReportMessage;
}

export interface PlanFeedbackMessage {
  phase: number;
  now: number;
  expanded: number;
  has_best_estimate: boolean;
  best_estimate: number;
  has_schedule: boolean;
  schedule: ScheduleMessage;
  extra: KeyValue[];
}
