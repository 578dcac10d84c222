/** A step of a partial plan: an action's index, and which part of the action it is. */
export type Step = number;

/** Start and end at once, with nothing of the sequence in between. Instant actions and timed events are whole. */
export const WHOLE = 0;
export const START = 1;
export const END = 2;

export const stepOf = (action: number, part: number): Step => (action << 2) | part;
export const actionOf = (step: Step): number => step >> 2;
export const partOf = (step: Step): number => step & 3;
