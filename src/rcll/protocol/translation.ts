/** Between the wire's messages and the game's. */
import * as z from 'zod/mini';
import { REFBOX_MESSAGES, type RefboxMessage, type TeamMessage } from '../game/messages';
import { BASE_COLORS, RING_COLORS, TEAMS, type Instruction, type Team } from '../game/vocabulary';
import type { WireMessage } from './codec';

const SIDES = ['input', 'output'] as const;
const CAP_OPERATIONS = ['retrieve', 'mount'] as const;

const ABSENT_STATE = {
  points_cyan: 0,
  team_cyan: '',
  points_magenta: 0,
  team_magenta: '',
  field_height: 0,
  field_width: 0,
  field_mirrored: true,
};

const entries = (list: unknown): Record<string, unknown>[] => list as Record<string, unknown>[];

function inPeerShape({ type, fields }: WireMessage): { topic: RefboxMessage['topic']; message: unknown } | undefined {
  if (type === 'GameState') return { topic: 'game_state', message: { ...ABSENT_STATE, ...fields } };
  if (type === 'OrderInfo') return { topic: 'order_info', message: fields };
  if (type === 'RingInfo') return { topic: 'ring_info', message: fields };
  if (type === 'RobotInfo')
    return { topic: 'robot_info', message: { robots: entries(fields.robots).map((each) => ({ state: 0, ...each })) } };
  if (type !== 'MachineInfo') return undefined;
  const absent = { type: '', state: '', zone: 0, rotation: 0 };
  const machines = entries(fields.machines).map((each) => ({ ...absent, ...each, rs_ring_colors: each.ring_colors }));
  return { topic: 'machine_info', message: { machines } };
}

/** Undefined for a message that is not about the game, or whose numbers are out of range. */
export function refboxMessageFrom(wire: WireMessage): RefboxMessage | undefined {
  const shaped = inPeerShape(wire);
  const message = shaped && REFBOX_MESSAGES[shaped.topic].safeParse(shaped.message).data;
  return message && ({ topic: shaped.topic, message } as RefboxMessage);
}

export function wireFromRefbox({ topic, message }: RefboxMessage): WireMessage {
  if (topic === 'game_state') return { type: 'GameState', fields: message };
  if (topic === 'ring_info') return { type: 'RingInfo', fields: message };
  if (topic === 'order_info')
    return { type: 'OrderInfo', fields: { orders: message.orders.map((each) => ({ ...each, delivery_gate: 1 })) } };
  if (topic === 'robot_info') {
    const unknown = { name: '', team: '', host: '', last_seen: { sec: 0, nsec: 0 } };
    return { type: 'RobotInfo', fields: { robots: message.robots.map((each) => ({ ...unknown, ...each })) } };
  }
  const machines = message.machines.map(({ zone, rotation, rs_ring_colors: ring_colors, ...rest }) => ({
    ...rest,
    ring_colors,
    ...(zone > 0 && { zone, rotation }),
  }));
  return { type: 'MachineInfo', fields: { machines } };
}

function instructionFields(instruction: Instruction): object {
  switch (instruction.type) {
    case 'BS':
      return {
        instruction_bs: {
          side: SIDES.indexOf(instruction.side) + 1,
          color: BASE_COLORS.indexOf(instruction.color) + 1,
        },
      };
    case 'CS':
      return { instruction_cs: { operation: CAP_OPERATIONS.indexOf(instruction.operation) + 1 } };
    case 'RS':
      return { instruction_rs: { ring_color: RING_COLORS.indexOf(instruction.color) + 1 } };
    case 'DS':
      return { instruction_ds: { order_id: instruction.order } };
  }
}

export interface Sender {
  team: Team;
  teamName: string;
  /** It rises with each beacon. */
  sequence: number;
}

export function wireFromTeam(message: TeamMessage, { team, teamName, sequence }: Sender): WireMessage {
  const team_color = TEAMS.indexOf(team);
  if (message.kind === 'report') {
    const machines = message.sightings.map(({ name, zone, rotation }) => ({
      name: name.toUpperCase(),
      zone,
      rotation,
    }));
    return { type: 'MachineReport', fields: { team_color, machines } };
  }
  if (message.kind === 'beacon') {
    const { robot: peer_name, number, pose } = message;
    const milliseconds = Date.now();
    const time = { sec: Math.floor(milliseconds / 1000), nsec: 1e6 * (milliseconds % 1000) };
    const placed = pose && { pose: { ...pose, time, heading: (pose.heading * Math.PI) / 180 } };
    const fields = { time, seq: sequence, team_name: teamName, peer_name, team_color, number, ...placed };
    return { type: 'BeaconSignal', fields };
  }
  const fields = { team_color, machine: message.machine.toUpperCase() };
  if (message.kind === 'reset') return { type: 'ResetMachine', fields };
  return { type: 'PrepareMachine', fields: { ...fields, ...instructionFields(message.instruction) } };
}

/** A code from 1, as the value that it stands for. */
function coded<Value>(values: readonly Value[]): z.ZodMiniType<Value, number> {
  return z.pipe(
    z.int().check(z.gte(1), z.lte(values.length)),
    z.transform((code) => values[code - 1]),
  );
}

const machineName = z.string().check(z.toLowerCase());
const prepareSchema = z.object({
  machine: machineName,
  instruction_bs: z.optional(z.object({ side: coded(SIDES), color: coded(BASE_COLORS) })),
  instruction_cs: z.optional(z.object({ operation: coded(CAP_OPERATIONS) })),
  instruction_rs: z.optional(z.object({ ring_color: coded(RING_COLORS) })),
  instruction_ds: z.optional(z.object({ order_id: z.int() })),
});
const reportSchema = z.object({ name: machineName, zone: z.int(), rotation: z.int() });
const beaconSchema = z.object({ peer_name: z.string(), number: z.int() });

export function teamMessageFrom({ type, fields }: WireMessage): TeamMessage | undefined {
  if (type === 'MachineReport')
    return {
      kind: 'report',
      sightings: entries(fields.machines).flatMap((each) => reportSchema.safeParse(each).data ?? []),
    };
  if (type === 'BeaconSignal') {
    const { data } = beaconSchema.safeParse(fields);
    return data && { kind: 'beacon', robot: data.peer_name, number: data.number };
  }
  const { data } = prepareSchema.safeParse(fields);
  if (!data || (type !== 'PrepareMachine' && type !== 'ResetMachine')) return undefined;
  const { machine, instruction_bs: bs, instruction_cs: cs, instruction_rs: rs, instruction_ds: ds } = data;
  const instruction: Instruction | undefined =
    (bs && { type: 'BS', ...bs }) ??
    (cs && { type: 'CS', ...cs }) ??
    (rs && { type: 'RS', color: rs.ring_color }) ??
    (ds && { type: 'DS', order: ds.order_id });
  // The refbox breaks a machine that is prepared for nothing.
  return instruction ? { kind: 'instruction', machine, instruction } : { kind: 'reset', machine };
}
