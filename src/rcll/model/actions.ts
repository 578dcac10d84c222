/** The actions of rcll-problems/domain.pddl, with their arguments by name. */

import { inputOf } from '../game/field';
import type { BaseColor, Instruction, RingColor } from '../game/vocabulary';

const PARAMETERS = {
  go: ['robot', 'side'],
  'move-to-get': ['robot', 'piece', 'from', 'side'],
  'move-to-put': ['robot', 'piece', 'from', 'side'],
  get: ['robot', 'piece', 'side', 'machine'],
  'get-carrier': ['robot', 'piece', 'side', 'machine'],
  put: ['robot', 'piece', 'side', 'machine', 'previous'],
  'put-carrier': ['robot', 'piece', 'side', 'machine', 'previous'],
  pay: ['robot', 'piece', 'side', 'machine', 'previous', 'before', 'after'],
  dispense: ['machine', 'piece', 'side', 'color'],
  'buffer-cap': ['machine', 'piece', 'next'],
  'mount-cap': ['machine', 'piece', 'next'],
  'mount-ring': ['machine', 'piece', 'next', 'color', 'before', 'after'],
  settle: ['machine'],
  discard: ['machine', 'piece'],
  deliver: ['machine', 'piece', 'order'],
} as const;

type ActionName = keyof typeof PARAMETERS;

export type TeamAction = {
  [Name in ActionName]: { name: Name } & Record<(typeof PARAMETERS)[Name][number], string>;
}[ActionName];

export type RobotAction = Extract<TeamAction, { robot: string }>;
export type MachineAction = Exclude<TeamAction, RobotAction>;

/** An action as a plan has it. */
export interface Call {
  name: string;
  arguments: string[];
}

export function callOf(action: TeamAction): Call {
  const named: Record<string, string> = action;
  return { name: action.name, arguments: PARAMETERS[action.name].map((parameter) => named[parameter]) };
}

/** Undefined for an action that is not of the real game. */
export function parseAction(call: Call): TeamAction | undefined {
  const name = call.name.toLowerCase();
  if (!Object.hasOwn(PARAMETERS, name)) return undefined;
  const parameters = PARAMETERS[name as ActionName];
  if (parameters.length !== call.arguments.length) return undefined;
  const named = parameters.map((parameter, index) => [parameter, call.arguments[index].toLowerCase()]);
  return { name, ...Object.fromEntries(named) };
}

/** `n2` is two bases in a slide. */
export const countName = (count: number): string => `n${count}`;
/** The number in a count's or an order's name. */
export const numberIn = (name: string): number => Number(name.slice(1));

export const beltOf = (machine: string): string => `${machine}/belt`;
export const slideOf = (machine: string): string => `${machine}/slide`;

/**
 * What an action has to itself while it runs: a robot, a side, a machine with its output, the belt at a machine's
 * input, a slide. A schedule stays valid at any pace if the actions that share one of these keep their order.
 */
export function resourcesHeldBy(action: TeamAction): string[] {
  switch (action.name) {
    case 'go':
    case 'move-to-get':
    case 'move-to-put':
      return [action.robot];
    case 'get':
      return [action.robot, action.side, action.machine];
    case 'get-carrier':
      return [action.robot, action.side];
    case 'put':
    case 'put-carrier':
      return [action.robot, action.side, beltOf(action.machine)];
    case 'pay':
      return [action.robot, action.side, slideOf(action.machine)];
    case 'dispense':
    case 'settle':
      return [action.machine];
    default:
      return [action.machine, beltOf(action.machine)];
  }
}

/** Those that it holds, and the slide that a ring station empties as it starts. */
export function resourcesNeededBy(action: TeamAction): string[] {
  const held = resourcesHeldBy(action);
  return action.name === 'mount-ring' ? [...held, slideOf(action.machine)] : held;
}

export function instructionFor(action: Exclude<MachineAction, { name: 'settle' }>): Instruction {
  switch (action.name) {
    case 'dispense':
      return {
        type: 'BS',
        color: action.color as BaseColor,
        side: action.side === inputOf(action.machine) ? 'input' : 'output',
      };
    case 'buffer-cap':
      return { type: 'CS', operation: 'retrieve' };
    case 'mount-cap':
      return { type: 'CS', operation: 'mount' };
    case 'mount-ring':
      return { type: 'RS', color: action.color as RingColor };
    case 'discard':
      return { type: 'DS', order: 0 };
    case 'deliver':
      return { type: 'DS', order: numberIn(action.order) };
  }
}

/** Whether its machine is in WAIT-IDLE after it. */
export function needsSettling(
  action: TeamAction,
): action is Extract<TeamAction, { name: 'get' | 'deliver' | 'discard' }> {
  return action.name === 'get' || action.name === 'deliver' || action.name === 'discard';
}
