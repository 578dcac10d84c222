/** Which robots and machines are fit for work. One that keeps failing is given up for a while, so that the others go on. */
import type { TeamAction } from '../model/actions';

/** The executive tries an action this often before it looks for another way. */
const TRIES = 3;
/** Game seconds. It doubles for as long as the failures go on. */
const FIRST_REST = 20;

export const performerOf = (action: TeamAction): string => ('robot' in action ? action.robot : action.machine);

export class Roster {
  /** In game time, by robot or machine. */
  readonly restsUntil = new Map<string, number>();
  /** In a row, by performer and action: a robot that drives well may still be unable to grip. */
  private readonly failures = new Map<string, number>();

  noteSuccess(action: TeamAction): void {
    this.failures.delete(keyOf(action));
  }

  /** Gives how often in a row its performer has now been given up for it, or 0 if it is to try again. */
  noteFailure(action: TeamAction, time: number): number {
    const count = (this.failures.get(keyOf(action)) ?? 0) + 1;
    this.failures.set(keyOf(action), count);
    if (count % TRIES !== 0) return 0;
    this.restsUntil.set(performerOf(action), time + FIRST_REST * 2 ** (count / TRIES - 1));
    return count / TRIES;
  }
}

function keyOf(action: TeamAction): string {
  return `${performerOf(action)} ${'machine' in action ? action.name : 'drive'}`;
}
