/** Time from grounding on is a whole number of microseconds, so that sums are exact and print in full. */
export type Ticks = number;

export const TICKS_PER_SECOND = 1_000_000;

/** The least separation of two events that depend on each other: VAL's tolerance of 0.001 s. */
export const EPSILON: Ticks = 1000;

export function toTicks(seconds: number): Ticks {
  return Math.round(seconds * TICKS_PER_SECOND);
}

export function toSeconds(ticks: Ticks): number {
  return ticks / TICKS_PER_SECOND;
}
