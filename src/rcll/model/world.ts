/** The state that no refbox message carries, kept from the actions that have ended. */
import { outputOf, startPlace } from '../game/field';
import { numberIn, type TeamAction } from './actions';
import { SLIDE_CAPACITY } from './factory';

export interface RobotState {
  place: string;
  piece?: string;
  /** A drive or a grip has failed, so it may not be quite at its place. */
  isAstray?: boolean;
}

export interface StationState {
  input?: string;
  output?: { piece: string; side: string };
  capBuffered: boolean;
  paid: number;
}

export class World {
  readonly robots = new Map<string, RobotState>();
  private readonly stations = new Map<string, StationState>();
  /** By order id. */
  readonly delivered = new Map<number, number>();
  /** Every piece that there has been, so that no name is used twice. */
  readonly pieces = new Set<string>();
  readonly placed = new Set<string>();

  constructor(robots: string[]) {
    robots.forEach((name, index) => this.robots.set(name, { place: startPlace(index) }));
  }

  copy(): World {
    return Object.assign(new World([]), structuredClone({ ...this }));
  }

  station(name: string): StationState {
    if (!this.stations.has(name)) this.stations.set(name, { capBuffered: false, paid: 0 });
    return this.stations.get(name)!;
  }

  /** Whether the action can be done now, without harm to a machine. */
  allows(action: TeamAction): boolean {
    const robot = 'robot' in action ? this.robots.get(action.robot) : undefined;
    if ('robot' in action) {
      const mustHold = action.name === 'move-to-put' || 'previous' in action;
      if (!robot || robot.piece !== (mustHold ? action.piece : undefined)) return false;
      if (!('machine' in action)) return true;
      if (robot.place !== action.side) return false;
    }
    const { input, output, capBuffered, paid } = this.station(action.machine);
    const canWorkOn = (piece: string): boolean => input === piece && !output;
    switch (action.name) {
      case 'get-carrier':
      case 'settle':
        return true;
      case 'get':
        return output?.piece === action.piece;
      case 'put':
        return !input && (capBuffered || !action.machine.includes('-cs'));
      case 'put-carrier':
        return !input && !capBuffered;
      case 'pay':
        return paid < SLIDE_CAPACITY;
      case 'dispense':
        return !output;
      case 'buffer-cap':
        return canWorkOn(action.piece) && !capBuffered;
      case 'mount-cap':
        return canWorkOn(action.piece) && capBuffered;
      case 'mount-ring':
        return canWorkOn(action.piece) && paid >= costOf(action);
      case 'discard':
      case 'deliver':
        return canWorkOn(action.piece);
    }
  }

  /** Bases leave the slide as a ring station starts, so that more can be paid while it works. */
  start(action: TeamAction): void {
    if (action.name !== 'mount-ring') return;
    const station = this.station(action.machine);
    station.paid = Math.max(station.paid - costOf(action), 0);
  }

  /** Undoes the start of an action that has failed. */
  abort(action: TeamAction): void {
    if (action.name === 'mount-ring') this.station(action.machine).paid += costOf(action);
    const robot = 'robot' in action ? this.robots.get(action.robot) : undefined;
    if (robot) robot.isAstray = true;
  }

  end(action: TeamAction): void {
    if ('robot' in action) {
      const { piece } = this.robots.get(action.robot) ?? {};
      const held = !('machine' in action) ? piece : action.name.startsWith('get') ? action.piece : undefined;
      if (this.robots.has(action.robot)) this.robots.set(action.robot, { place: action.side, piece: held });
    }
    this.endAtStation(action);
  }

  /** What the action's end does to its machine, whatever has become of its robot. */
  endAtStation(action: TeamAction): void {
    if (action.name === 'settle' || !('machine' in action)) return;
    this.pieces.add(action.piece);
    if ('previous' in action) this.placed.add(action.piece);
    const station = this.station(action.machine);
    if (action.name === 'get') station.output = undefined;
    else if (action.name === 'put' || action.name === 'put-carrier') station.input = action.piece;
    else if (action.name === 'pay') station.paid = Math.min(station.paid + 1, SLIDE_CAPACITY);
    else if (action.name === 'dispense') station.output = { piece: action.piece, side: action.side };
    else if (action.name !== 'get-carrier') this.finishWork(action, station);
  }

  private finishWork(action: TeamAction, station: StationState): void {
    station.input = undefined;
    if ('next' in action) station.output = { piece: action.next, side: outputOf(action.machine) };
    if (action.name === 'buffer-cap' || action.name === 'mount-cap') station.capBuffered = action.name === 'buffer-cap';
    if (action.name === 'deliver') {
      const order = numberIn(action.order);
      this.delivered.set(order, (this.delivered.get(order) ?? 0) + 1);
    }
  }

  /** The piece is gone, from wherever it was. */
  lose(piece: string): void {
    for (const robot of this.robots.values()) if (robot.piece === piece) robot.piece = undefined;
    for (const station of this.stations.values()) {
      if (station.input === piece) station.input = undefined;
      if (station.output?.piece === piece) station.output = undefined;
    }
  }

  /** A broken machine loses its pieces, its slide and its cap. */
  reset(machine: string): void {
    this.stations.delete(machine);
  }
}

function costOf({ before, after }: { before: string; after: string }): number {
  return numberIn(before) - numberIn(after);
}
