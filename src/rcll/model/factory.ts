import { FULL_FIELD, inputOf, mirrored, outputOf, startPlace } from '../game/field';
import { Roadmap } from '../game/roadmap';
import { capColorOn, type TeamSettings } from '../game/settings';
import {
  machinesNotOf,
  machinesOf,
  type FieldShape,
  type Game,
  type Machine,
  type MachineType,
  type Product,
  type RingColor,
  type RingCosts,
  type Team,
} from '../game/vocabulary';

/** From the instruction until the machine has finished. */
const WORK_TIMES: Record<MachineType, number> = { BS: 3.8, CS: 21.7, RS: 21.5, DS: 4.7, SS: 20.2 };
/** A robot that is where it is sent has only to confirm it. */
const LEAST_TRAVEL_TIME = 0.1;

export const SETTLE_TIME = 5;
export const SLIDE_CAPACITY = 3;

export function workTimeOf({ type }: Machine): number {
  return WORK_TIMES[type];
}

/** What does not change in a game, as far as the team knows it. */
export class Factory {
  /** The machines that we use. */
  readonly stations: Machine[];
  readonly baseStation?: Machine;
  readonly deliveryStation?: Machine;
  readonly roadmap: Roadmap;

  constructor(
    team: Team,
    machines: Machine[],
    readonly ringCosts: RingCosts,
    readonly settings: TeamSettings,
    readonly field: FieldShape = FULL_FIELD,
    otherTeam: Machine[] = field.mirrored ? machines.map(mirrored) : [],
  ) {
    this.stations = machines.filter(({ type }) => type !== 'SS');
    this.baseStation = this.ofType('BS').at(0);
    this.deliveryStation = this.ofType('DS').at(0);
    this.roadmap = new Roadmap(team, machines, otherTeam, field);
  }

  /** To fetch a piece and put it down, with a drive across half the field each time. */
  get typicalTransportTime(): number {
    return 2 * (this.field.halfWidth / this.settings.speed + this.settings.gripTime);
  }

  ofType(type: MachineType): Machine[] {
    return this.stations.filter((station) => station.type === type);
  }

  /** A robot that reports a place we do not know is taken to be as far away as the start. */
  travelTime(from: string, to: string): number {
    const distance = this.roadmap.distance(this.roadmap.has(from) ? from : startPlace(0), to);
    return Math.max(Math.ceil((10 * distance) / this.settings.speed) / 10, LEAST_TRAVEL_TIME);
  }

  ringStationFor(color: RingColor): Machine | undefined {
    if (this.ringCosts[color] === undefined) return undefined;
    return this.stations.find(({ ringColors }) => ringColors.includes(color));
  }

  capStationFor({ cap }: Product): Machine | undefined {
    return this.ofType('CS').find(({ name }) => capColorOn(name, this.settings) === cap);
  }

  /** The stations that a base goes through, the delivery station last. Undefined while one is not known. */
  routeOf(product: Product): Machine[] | undefined {
    const rings = product.rings.map((color) => this.ringStationFor(color));
    const route = [...rings, this.capStationFor(product), this.deliveryStation];
    return this.baseStation && route.every((station) => station !== undefined) ? route : undefined;
  }

  /** The side of the base station that is nearer to where a base goes next. */
  baseSideFor(next: Machine): string {
    const { name } = this.baseStation!;
    const [input, output] = [inputOf(name), outputOf(name)];
    const onward = (side: string): number => this.travelTime(side, inputOf(next.name));
    return onward(input) < onward(output) ? input : output;
  }
}

export function factoryFor(game: Game, team: Team, settings: TeamSettings): Factory {
  return new Factory(team, machinesOf(game, team), game.ringCosts, settings, game.field, machinesNotOf(game, team));
}
