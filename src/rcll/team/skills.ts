/** All that a team has to write: its robots drive, get a piece, and put one down. */
import type { Pose } from '../game/field';
import type { RobotAction } from '../model/actions';
import type { Factory } from '../model/factory';

/** `place` is a machine's side, such as `c-rs1-input`, or for a drive also a corner between zones. */
export type Skill =
  | { name: 'drive'; place: string; pose: Pose }
  | { name: 'get'; place: string; slot: 'belt' | 'shelf' }
  | { name: 'put'; place: string; slot: 'belt' | 'slide' };

export interface SkillOutcome {
  succeeded: boolean;
  /** For a failure: the piece is gone, and the gripper is empty. Otherwise a failure has changed nothing. */
  pieceLost?: boolean;
  message?: string;
}

export interface Skills {
  /** Calls `done` once, and not from inside this call. Gives the function that asks the robot to stop. */
  start(robot: string, skill: Skill, expectedSeconds: number, done: (outcome: SkillOutcome) => void): () => void;
}

/** `from` is where the robot is. */
export function skillFor(action: RobotAction, from: string, { roadmap }: Pick<Factory, 'roadmap'>): Skill {
  const place = action.side;
  if (!('machine' in action)) return { name: 'drive', place, pose: roadmap.arrivalPose(from, place) };
  if (action.name === 'get' || action.name === 'get-carrier')
    return { name: 'get', place, slot: action.name === 'get' ? 'belt' : 'shelf' };
  return { name: 'put', place, slot: action.name === 'pay' ? 'slide' : 'belt' };
}
