import type { CapColor } from './vocabulary';

/** What a team knows about itself, and no refbox message tells. Times are game seconds. */
export interface TeamSettings {
  robots: string[];
  /** Metres a second, averaged over a drive. */
  speed: number;
  /** To line up, get or put a piece, and back off. */
  gripTime: number;
  shelfTime: number;
  /** Metres at which a robot can tell which machine it sees, and how that stands. */
  sightRange: number;
  /** On the shelves of CS1 and CS2. */
  capColors: CapColor[];
}

/** What the simulated refbox calls a team that has given no name. */
export const DEFAULT_TEAM_NAME = 'situated-planner';

/** One for each start zone. */
export const MOST_ROBOTS = 3;

export function robotNames(count: number): string[] {
  return Array.from({ length: count }, (_, index) => `r${index + 1}`);
}

export const DEFAULT_TEAM: TeamSettings = {
  robots: robotNames(MOST_ROBOTS),
  speed: 0.5,
  gripTime: 10,
  shelfTime: 20,
  sightRange: 2.5,
  capColors: ['grey', 'black'],
};

export function capColorOn(station: string, { capColors }: TeamSettings): CapColor {
  return capColors[station.endsWith('2') ? 1 : 0];
}
