/** A plan and the problem's timed events as one sequence of instants. Times are whole microseconds. */
import { formatCall } from '../pddl/ground-action';
import { ALWAYS, type ActionSchema, type Condition, type Effect, type PlanStep } from '../pddl/model';
import { frameOf, type Frame } from './frame';
import type { ModelIndex } from './model-index';

/** Thrown inside the validator, and turned into its verdict. */
export class Violation extends Error {}

export interface Step {
  /** From 1, in the order given. */
  number: number;
  source: PlanStep;
  schema: ActionSchema;
  frame: Frame;
  start: number;
  end: number;
}

export interface Event {
  kind: 'start' | 'end' | 'instant' | 'timed';
  time: number;
  /** Absent for a timed event. */
  step?: Step;
  frame: Frame;
  condition: Condition;
  /** An action's start and end share the list, and each takes its own. */
  effects: Effect[];
}

export function microseconds(seconds: number): number {
  return Math.round(seconds * 1e6);
}

export function seconds(microseconds: number): number {
  return microseconds / 1e6;
}

export function describeStep({ number, source }: Pick<Step, 'number' | 'source'>): string {
  return `step ${number} ${formatCall(source.name, source.arguments)}`;
}

export function describeEvent({ kind, step, time }: Event): string {
  if (!step) return `the timed event at ${seconds(time)}`;
  return `${kind === 'instant' ? '' : `the ${kind} of `}${describeStep(step)} at ${seconds(time)}`;
}

export function resolveSteps(index: ModelIndex, plan: readonly PlanStep[]): Step[] {
  return plan.map((source, place) => {
    const number = place + 1;
    const fail = (fault: string): never => {
      throw new Violation(`${describeStep({ number, source })} at ${source.start}: ${fault}`);
    };
    const found = index.actions.find(source.name, source.arguments);
    const { schema, objects } = 'fault' in found ? fail(found.fault) : found;
    // Planners print a nominal duration for instant actions, and VAL pays it no heed.
    const duration = microseconds(schema.duration ? (source.duration ?? 0) : 0);
    const start = microseconds(source.start);
    if (start < 0) fail('it starts before time zero');
    if (duration < 0) fail('its duration is negative');
    if (!Number.isSafeInteger(start + duration)) fail('its times are out of range');
    return { number, source, schema, frame: frameOf(objects, seconds(duration)), start, end: start + duration };
  });
}

/** Ascending by time. A step's start always comes before its end. */
export function listEvents(index: ModelIndex, steps: Step[]): Event[] {
  const events = index.model.timed.map(({ time, condition = ALWAYS, effects }): Event => ({
    kind: 'timed',
    time: microseconds(time),
    frame: frameOf(),
    condition,
    effects,
  }));
  for (const step of steps) {
    const { frame } = step;
    const { duration, condition, effects } = step.schema;
    const kind = duration ? 'start' : 'instant';
    events.push({ kind, time: step.start, step, frame, condition: condition.start, effects });
    if (duration) events.push({ kind: 'end', time: step.end, step, frame, condition: condition.end, effects });
  }
  return events.sort((a, b) => a.time - b.time);
}
