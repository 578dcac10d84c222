/** What the refbox and a team tell each other. The refbox's are shaped as its ROS peer has them, less what we do not read. */
import * as z from 'zod/mini';
import type { Pose } from './field';
import type { Instruction, Sighting } from './vocabulary';

export const GAME_PHASES = { preGame: 0, setup: 10, exploration: 20, production: 30, postGame: 40 } as const;
export const STATES = { init: 0, waitStart: 1, running: 2, paused: 3 } as const;
export const ROBOT_STATES = { active: 1, maintenance: 2, disqualified: 3 } as const;

/** 64-bit fields arrive as BigInt. */
const whole = z.pipe(z.coerce.number(), z.int());
/** Arrays of numbers arrive as typed arrays. */
const codes = z.pipe(
  z.transform((value: unknown) => (ArrayBuffer.isView(value) ? [...(value as Int8Array)] : value)),
  z.array(whole),
);

export const REFBOX_MESSAGES = {
  game_state: z.object({
    game_time: z.object({ sec: whole, nsec: whole }),
    state: whole,
    phase: whole,
    points_cyan: whole,
    team_cyan: z.string(),
    points_magenta: whole,
    team_magenta: z.string(),
    field_height: whole,
    field_width: whole,
    field_mirrored: z.boolean(),
  }),
  order_info: z.object({
    orders: z.array(
      z.object({
        id: whole,
        complexity: whole,
        base_color: whole,
        ring_colors: codes,
        cap_color: whole,
        quantity_requested: whole,
        quantity_delivered_cyan: whole,
        quantity_delivered_magenta: whole,
        delivery_period_begin: whole,
        delivery_period_end: whole,
        /** The ROS peer lacks it. */
        competitive: z.optional(z.boolean()),
      }),
    ),
  }),
  machine_info: z.object({
    machines: z.array(
      z.object({
        name: z.string(),
        type: z.string(),
        state: z.string(),
        zone: whole,
        rotation: whole,
        rs_ring_colors: codes,
      }),
    ),
  }),
  ring_info: z.object({ rings: z.array(z.object({ ring_color: whole, raw_material: whole })) }),
  /** The ROS peer lacks it. */
  robot_info: z.object({ robots: z.array(z.object({ team_color: whole, number: whole, state: whole })) }),
};

export type RefboxTopic = keyof typeof REFBOX_MESSAGES;
export type MessageOn<Topic extends RefboxTopic> = z.output<(typeof REFBOX_MESSAGES)[Topic]>;
export type RefboxMessage = { [Topic in RefboxTopic]: { topic: Topic; message: MessageOn<Topic> } }[RefboxTopic];

export type TeamMessage =
  | { kind: 'instruction'; machine: string; instruction: Instruction }
  /** It breaks the machine, which empties it. */
  | { kind: 'reset'; machine: string }
  | { kind: 'report'; sightings: Sighting[] }
  /** A robot's number counts from 1. */
  | { kind: 'beacon'; robot: string; number: number; pose?: Pose };

export function gameTimeOf({ game_time: { sec, nsec } }: Pick<MessageOn<'game_state'>, 'game_time'>): number {
  return sec + nsec / 1e9;
}
