/** Checks a request message, and fills in the node's defaults. */
import { InputError } from '../../pddl/input-error';
import { parseUncertainty, UNCERTAINTY_SYNTAX } from '../../robustness/uncertainty';
import type { PlanRequest } from '../../runtime/api/request';
import type { QueuedRequest } from '../../runtime/queue/queued-request';
import { checked, seconds, UNKNOWN_KEY } from '../field-checks';
import { OBJECTIVES, planMessageSchema, type KeyValue, type PlanRequestMessage } from '../messages';
import { nanosecondsOf, secondsAfter, ZERO } from '../time';
import type { PlannerParameters } from './parameters';

/** The options that a request carries in `options.extra`. */
interface ExtraOptions extends Pick<PlanRequest, 'uncertainty' | 'latency' | 'requireGuarantee' | 'selfOverlap'> {
  /** The answer's `constraints` are to be the plan's own. */
  rawConstraints?: boolean;
}

const SWITCHES = {
  require_guarantee: 'requireGuarantee',
  raw_constraints: 'rawConstraints',
  self_overlap: 'selfOverlap',
} as const;

/** Throws an InputError that names the entry at fault. */
function extraOptionsFrom(extra: KeyValue[]): ExtraOptions {
  const options: ExtraOptions = {};
  let uncertainty: Record<string, number> | undefined;
  extra.forEach(({ key, value }, index) => {
    const refuse = (complaint: string): never => {
      throw new InputError('invalid_input', `options.extra.${index} ${complaint}`);
    };
    const needs = (expected: string): never => refuse(`(${key}) must be ${expected}`);
    const text = value.trim().toLowerCase();
    if (key === 'uncertainty') {
      uncertainty = { ...uncertainty, ...(parseUncertainty([text]) ?? needs(UNCERTAINTY_SYNTAX)) };
    } else if (key === 'latency') {
      options.latency =
        seconds.safeParse(text ? Number(text) : NaN).data ?? needs('a number of seconds, from 0 to 1e9');
    } else if (key === 'require_guarantee' || key === 'raw_constraints' || key === 'self_overlap') {
      options[SWITCHES[key]] = text === 'true' || (text !== 'false' && needs('true or false'));
    } else {
      refuse(UNKNOWN_KEY);
    }
  });
  // A latency alone asks whether exact durations survive it.
  return { ...options, uncertainty: uncertainty ?? (options.latency === undefined ? undefined : 0) };
}

/** Throws an InputError that names the field at fault. */
export function queuedRequestFrom(
  message: PlanRequestMessage,
  defaults: PlannerParameters,
): QueuedRequest & { rawConstraints: boolean } {
  const request = checked(planMessageSchema, message);
  const { options } = request;
  const { rawConstraints = false, ...extraOptions } = extraOptionsFrom(options.extra);
  const strategy = request.strategy || defaults.strategy;
  const objective = OBJECTIVES[options.objective];
  const timeZero = nanosecondsOf(request.time_zero);
  return {
    request: {
      domain: { file: 'domain', text: request.domain },
      problem: { file: 'problem', text: request.problem },
      strategy,
      // Zero is also what a caller sends who has not chosen.
      objective: objective === 'finish' ? undefined : objective,
      first: options.first || (defaults.first && options.improve_for === 0 && objective === 'finish'),
      improveFor: options.improve_for || undefined,
      planningTime: strategy === 'fixed' ? options.planning_time || defaults.planning_time : undefined,
      threads: options.threads || defaults.threads || undefined,
      ...extraOptions,
    },
    timeZero: timeZero > 0n || request.time_zero_is_set ? timeZero : undefined,
    running: request.running.map(({ expected_end, duration, ...action }, index) => {
      const end = nanosecondsOf(expected_end);
      if (end === 0n) throw new InputError('invalid_input', `running.${index}.expected_end is not set`);
      return { ...action, end, duration: secondsAfter(ZERO, duration) || undefined };
    }),
    timeLimit: request.time_limit || defaults.time_limit,
    margin: options.margin || defaults.margin,
    marginPerStep: defaults.margin_per_action,
    rawConstraints,
  };
}

/** For a caller whose message has no options. */
export function withDefaults(
  { request, timeLimit }: Pick<QueuedRequest, 'request' | 'timeLimit'>,
  { strategy, first, planning_time, threads, margin, margin_per_action }: PlannerParameters,
): QueuedRequest {
  const planningTime = strategy === 'fixed' ? planning_time : undefined;
  return {
    request: { strategy, first, planningTime, threads: threads || undefined, ...request },
    running: [],
    timeLimit,
    margin,
    marginPerStep: margin_per_action,
  };
}
