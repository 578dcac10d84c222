/** Checks a goal of `execute`, and fills in the node's defaults. */
import { createHash } from 'node:crypto';
import type { ExecutionRequest } from '../../execution/api/request';
import { InputError } from '../../pddl/input-error';
import { readModel } from '../../pddl/parser/read';
import { parseUncertainty, Uncertainty, UNCERTAINTY_SYNTAX } from '../../robustness/uncertainty';
import { extraText } from '../extra';
import { checked } from '../field-checks';
import { parsePerformers } from '../performers/performer-names';
import { isHubName } from '../plansys2/hub/actions-hub';
import { nanosecondsOf, type RosTime } from '../time';
import { goalSchema, type ExecuteGoal } from './messages';
import type { ExecutiveParameters } from './parameters';

/** PlanSys2 lets an action take as long as it will, so its users' durations are often only nominal. */
const NO_OVERRUN_LIMIT = 1e9;

/** What tells one goal from another. */
export interface GoalIdentity {
  /** Empty if the client gave none. */
  id: string;
  /** Of the domain and the problem, as the goal has them. */
  digest: string;
  afresh: boolean;
}

export interface CheckedGoal {
  /** Its latency is in wall-clock seconds. */
  request: ExecutionRequest & { latency: number };
  timeZero?: RosTime;
  startPaused: boolean;
  /** The names of the domain's actions. */
  actions: string[];
}

/** Throws an InputError. */
export function identityOfGoal(message: ExecuteGoal): GoalIdentity {
  const { id, afresh, domain, problem } = checked(goalSchema, message);
  return { id, afresh, digest: createHash('sha256').update(`${domain}\0${problem}`).digest('hex') };
}

/** Throws an InputError. The PDDL is read here already, so that a bad goal leaves the journal of the last one alone. */
export function checkGoal(message: ExecuteGoal, defaults: ExecutiveParameters): CheckedGoal {
  const goal = checked(goalSchema, message);
  const uncertainty = goal.uncertainty.trim() === '' ? undefined : uncertaintyFrom(goal.uncertainty);
  const domain = { file: 'domain', text: goal.domain };
  const problem = { file: 'problem', text: goal.problem };
  const model = readModel(domain, problem);
  // This throws if it names an action that the domain lacks.
  new Uncertainty(model, uncertainty);
  const usesHub = [...parsePerformers(defaults.performers)!.values()].some(isHubName);
  return {
    request: {
      domain,
      problem,
      uncertainty,
      latency: goal.latency || defaults.latency,
      requireGuarantee: goal.require_guarantee,
      selfOverlap: extraText(goal.extra, 'self_overlap') !== 'false',
      actEarly: goal.act_early,
      timeLimit: goal.time_limit || defaults.time_limit,
      improveFor: goal.improve_for || defaults.improve_for,
      overrunLimit: goal.overrun_limit || defaults.overrun_limit || (usesHub ? NO_OVERRUN_LIMIT : undefined),
      threads: defaults.threads || undefined,
      memoryLimitMb: defaults.memory_limit_mb,
    },
    timeZero: nanosecondsOf(goal.time_zero) > 0n || goal.time_zero_is_set ? goal.time_zero : undefined,
    startPaused: goal.start_paused,
    actions: model.actions.map(({ name }) => name),
  };
}

function uncertaintyFrom(text: string): Record<string, number> {
  const uncertainty = parseUncertainty([text]);
  if (!uncertainty) throw new InputError('invalid_input', `uncertainty must be ${UNCERTAINTY_SYNTAX}`);
  return uncertainty;
}
