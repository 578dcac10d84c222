/** The things of the game, as every part of this folder names them. Each list of colors is in the refbox's order. */

export const BASE_COLORS = ['red', 'black', 'silver'] as const;
export const RING_COLORS = ['blue', 'green', 'orange', 'yellow'] as const;
export const CAP_COLORS = ['black', 'grey'] as const;
export const MACHINE_TYPES = ['BS', 'CS', 'RS', 'DS', 'SS'] as const;
export const TEAMS = ['cyan', 'magenta'] as const;

export type BaseColor = (typeof BASE_COLORS)[number];
export type RingColor = (typeof RING_COLORS)[number];
export type CapColor = (typeof CAP_COLORS)[number];
export type MachineType = (typeof MACHINE_TYPES)[number];
export type Team = (typeof TEAMS)[number];

export type RingCosts = Partial<Record<RingColor, number>>;

export const MACHINE_STATES = [
  'IDLE',
  'PREPARED',
  'PROCESSING',
  'PROCESSED',
  'READY-AT-OUTPUT',
  'WAIT-IDLE',
  'DOWN',
  'BROKEN',
] as const;
export type MachineState = (typeof MACHINE_STATES)[number];

export type Side = 'input' | 'output';

export type Instruction =
  | { type: 'BS'; color: BaseColor; side: Side }
  | { type: 'CS'; operation: 'retrieve' | 'mount' }
  | { type: 'RS'; color: RingColor }
  /** Order 0 discards. */
  | { type: 'DS'; order: number };

/** In zones of one metre. */
export interface FieldShape {
  halfWidth: number;
  height: number;
  /** Each machine has the other team's twin on the other half. Otherwise a team keeps to its own half. */
  mirrored: boolean;
}

export interface Machine {
  /** In lower case, as in PDDL: `c-rs1`. */
  name: string;
  type: MachineType;
  /** 10X + Y, plus 1000 on the magenta half. */
  zone: number;
  /** Degrees from +x to the input side. */
  rotation: number;
  ringColors: RingColor[];
}

/** Where a machine stands. */
export type Sighting = Pick<Machine, 'name' | 'zone' | 'rotation'>;

export interface Product {
  base: BaseColor;
  rings: RingColor[];
  cap: CapColor;
}

/** Times are game seconds. */
export interface Order extends Product {
  id: number;
  quantity: number;
  opens: number;
  closes: number;
  /** The first team to deliver it gains points, and the second loses some. */
  competitive?: boolean;
}

export interface Game {
  productionSeconds: number;
  field: FieldShape;
  ringCosts: RingCosts;
  /** Of both teams. */
  machines: Machine[];
  orders: (Order & { announcedAt: number })[];
}

/** Seconds that a tie adds, once. */
export const OVERTIME = 300;

export function otherTeam(team: Team): Team {
  return team === 'cyan' ? 'magenta' : 'cyan';
}

export function teamOf(machine: string): Team | undefined {
  return TEAMS.find((team) => machine.toLowerCase().startsWith(`${team[0]}-`));
}

export function machinesOf(game: Game, team: Team): Machine[] {
  return game.machines.filter(({ name }) => teamOf(name) === team);
}

export function machinesNotOf(game: Game, team: Team): Machine[] {
  return game.machines.filter(({ name }) => teamOf(name) !== team);
}

/** Those that do not belong to overtime. */
export function regularOrders(game: Game): Game['orders'] {
  return game.orders.filter(({ announcedAt }) => announcedAt < game.productionSeconds);
}
