/** What passes between the team node and the robots: skills as goals of Perform, sightings and statuses. */
import * as z from 'zod/mini';
import type { Skill } from '../team/skills';

export const MACHINE_SIGHTING = 'situated_planner/msg/MachineSighting';
export const ROBOT_STATUS = 'situated_planner/msg/RobotStatus';
export const SIGHTINGS_TOPIC = 'machine_sightings';
export const STATUS_TOPIC = 'robot_status';
/** A sighting may be sent only once. */
export const ROBOT_NEWS_QUALITY = { depth: 100 };
/** In the `facts` of a failed skill's result. */
export const PIECE_LOST = '(piece-lost)';

export const performerOfRobot = (robot: string): string => `${robot}/perform`;

export const sightingSchema = z.object({
  name: z.string().check(z.trim(), z.toLowerCase()),
  zone: z.int(),
  rotation: z.number(),
});

export const statusSchema = z.object({
  robot: z.string().check(z.trim(), z.toLowerCase()),
  out: z.boolean(),
  has_pose: z.boolean(),
  x: z.number(),
  y: z.number(),
  heading: z.number(),
});

export function argumentsOfSkill(skill: Skill): string[] {
  if (skill.name !== 'drive') return [skill.place, skill.slot];
  const { x, y, heading } = skill.pose;
  return [skill.place, x.toFixed(3), y.toFixed(3), heading.toFixed(1)];
}

const coordinate = z.coerce.number();
const goalSchema = z.union([
  z.object({ name: z.literal('drive'), arguments: z.tuple([z.string(), coordinate, coordinate, coordinate]) }),
  z.object({ name: z.literal('get'), arguments: z.tuple([z.string(), z.enum(['belt', 'shelf'])]) }),
  z.object({ name: z.literal('put'), arguments: z.tuple([z.string(), z.enum(['belt', 'slide'])]) }),
]);

export function skillFromGoal(goal: unknown): Skill | undefined {
  const { data } = goalSchema.safeParse(goal);
  if (data?.name !== 'drive')
    return data && ({ name: data.name, place: data.arguments[0], slot: data.arguments[1] } as Skill);
  const [place, x, y, heading] = data.arguments;
  return { name: 'drive', place, pose: { x, y, heading } };
}
