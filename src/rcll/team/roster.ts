/** Which robots and machines are fit for work. One that keeps failing is given up for a while, so that the others go on. */
import type { TeamAction } from '../model/actions';

/** The executive tries an action this often before it looks for another way. */
const TRIES = 3;
/** Game seconds. It doubles for as long as the failures go on. */
const FIRST_REST = 20;
const LONGEST_REST = 80;

export const performerOf = (action: TeamAction): string => ('robot' in action ? action.robot : action.machine);

export class Roster {
  /** In game time, by robot or machine. */
  readonly restsUntil = new Map<string, number>();
  /** In a row, by performer and action: a robot that drives well may still be unable to grip. */
  private readonly failures = new Map<string, number>();

  noteSuccess(action: TeamAction): void {
    this.failures.delete(keyOf(action));
  }

  /** After maintenance. */
  clear(robot: string): void {
    this.restsUntil.delete(robot);
    for (const key of this.failures.keys()) if (key.startsWith(`${robot} `)) this.failures.delete(key);
  }

  /** Whether its performer is now given up. Otherwise it is to try again. */
  noteFailure(action: TeamAction, time: number): boolean {
    const count = (this.failures.get(keyOf(action)) ?? 0) + 1;
    this.failures.set(keyOf(action), count);
    if (count % TRIES !== 0) return false;
    this.restsUntil.set(performerOf(action), time + Math.min(LONGEST_REST, FIRST_REST * 2 ** (count / TRIES - 1)));
    return true;
  }
}

function keyOf(action: TeamAction): string {
  return `${performerOf(action)} ${'machine' in action ? action.name : 'drive'}`;
}
