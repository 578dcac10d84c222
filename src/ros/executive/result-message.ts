import { EXECUTION_CODES, type ExecutionResult, type ExecutionStatus } from '../../execution/api/interfaces';
import { InputError } from '../../pddl/input-error';
import type { Position } from '../../pddl/model';
import { errorText } from '../../util/wording';
import { explanationOf } from '../planner/response-message';
import { ExpertError } from '../plansys2/experts/experts';
import type { Sparse } from '../ros-node';
import { actionFields } from '../schedule-message';
import type { ExecuteResult } from './messages';
import type { RosClock } from './ros-clock';

export type ResultMessage = Sparse<ExecuteResult> & Pick<ExecuteResult, 'status' | 'message'>;

/** For a goal of which nothing was done. */
export function refusal(status: ExecutionStatus, message: string, position?: Position): ResultMessage {
  const place = { error_source: position?.file, error_line: position?.line, error_column: position?.column };
  return { status: EXECUTION_CODES[status], message, ...place };
}

export function refusalFor(error: unknown): ResultMessage {
  if (error instanceof InputError) return refusal(error.status, error.message, error.position);
  if (error instanceof ExpertError) return refusal('busy', error.message);
  return refusal('internal_error', errorText(error));
}

export function resultMessage(result: Omit<ExecutionResult, 'running'>, clock: RosClock): ResultMessage {
  return {
    ...refusal(result.status, result.message, result.position),
    time_zero: clock.timeZero,
    finish: clock.toRosTime(result.time),
    performed: result.steps.map((step) => ({ ...actionFields(step), start: clock.toRosTime(step.start) })),
    replans: result.replans,
    explanation: explanationOf(result.explanation ?? {}, clock.timeZero),
  };
}
