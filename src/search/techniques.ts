/** The parts of `auto` that can be switched off one at a time. */
export const TECHNIQUES = ['compression', 'lookahead', 'preferred', 'symmetry', 'portfolio'] as const;

export type Technique = (typeof TECHNIQUES)[number];
