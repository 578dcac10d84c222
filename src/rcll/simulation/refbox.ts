/** A simulated refbox: it plays the production phase of one game for one team, and keeps the score. */
import type { Random } from '../../util/random';
import type { TeamMessage } from '../game/messages';
import { capColorOn, type TeamSettings } from '../game/settings';
import {
  machinesOf,
  OVERTIME,
  type Game,
  type MachineState,
  type Order,
  type RingCosts,
  type Sighting,
  type Team,
} from '../game/vocabulary';
import { POINTS, pointsForDelivery } from './scoring';
import { Station, type Referee, type Workpiece } from './stations';

export interface RefboxConditions {
  team: Team;
  /** The share by which a duration may be off, either way. */
  noise: number;
  /** Whether a ring station and a cap station go down once. */
  downTimes: boolean;
  /** The game time until which a machine's zone is withheld, and it obeys nothing, unless it has been reported. */
  exploration: number;
  /** For robots that are not simulated, whose pieces the machines cannot follow. */
  mockUps?: boolean;
}

export interface Award {
  time: number;
  /** Below zero for a penalty, and for points that are taken back. */
  points: number;
  for: 'delivery' | 'payment' | 'cap' | 'report' | 'drop';
  order?: number;
  machine?: string;
}

export interface StateChange {
  time: number;
  machine: string;
  state: MachineState;
}

const DOWN_SECONDS = { least: 30, most: 60, notBefore: 180 };

export class Refbox implements Referee {
  time = 0;
  isPaused = false;
  readonly ringCosts: RingCosts;
  readonly hasMockUps: boolean;
  readonly stations: Map<string, Station>;
  readonly awards: Award[] = [];
  readonly opponentAwards: Award[] = [];
  readonly breakages: { time: number; machine: string; cause: string }[] = [];
  readonly stateChanges: StateChange[] = [];
  /** The numbers of the robots that have sent a beacon, and of those that are in maintenance. */
  readonly robotsHeard = new Set<number>();
  readonly robotsOut = new Set<number>();
  /** In game time. A tie moves it, once. */
  end: number;
  /** By machine: whether its one report was right. */
  private readonly reports = new Map<string, boolean>();
  private readonly lastStates = new Map<string, MachineState>();
  private downTimes: { station: Station; at: number; seconds: number }[] = [];

  constructor(
    readonly game: Game,
    readonly conditions: RefboxConditions,
    settings: TeamSettings,
    private readonly random: Random,
  ) {
    this.ringCosts = game.ringCosts;
    this.hasMockUps = conditions.mockUps ?? false;
    this.end = game.productionSeconds;
    const stations = machinesOf(game, conditions.team).map(
      (machine) => new Station(machine, capColorOn(machine.name, settings), this),
    );
    this.stations = new Map(stations.map((station) => [station.machine.name, station]));
    for (const type of conditions.downTimes ? ['RS', 'CS'] : []) {
      const station = random.pick(stations.filter(({ machine }) => machine.type === type));
      const seconds = random.between(DOWN_SECONDS.least, DOWN_SECONDS.most);
      const at = random.between(DOWN_SECONDS.notBefore, Math.max(this.end - seconds, DOWN_SECONDS.notBefore));
      if (station) this.downTimes.push({ station, seconds, at });
    }
  }

  get isOver(): boolean {
    return this.time >= this.end - 1e-6;
  }

  get isRunning(): boolean {
    return !this.isPaused && !this.isOver;
  }

  get points(): number {
    return pointsOf(this.awards);
  }

  get announcedOrders(): Game['orders'] {
    return this.game.orders.filter(({ announcedAt }) => announcedAt <= this.time && announcedAt < this.end);
  }

  advance(seconds: number): void {
    if (!this.isRunning) return;
    this.time += seconds;
    for (const { station, at, seconds } of this.downTimes) if (at <= this.time) station.goDown(seconds);
    this.downTimes = this.downTimes.filter(({ at }) => at > this.time);
    for (const [machine, station] of this.stations) {
      station.advance(seconds);
      const { state } = station;
      if (state !== this.lastStates.get(machine)) this.stateChanges.push({ time: this.time, machine, state });
      this.lastStates.set(machine, state);
    }
    if (this.isOver && this.points === pointsOf(this.opponentAwards)) this.end = this.game.productionSeconds + OVERTIME;
  }

  hear(message: TeamMessage): void {
    if (message.kind === 'beacon') return void this.robotsHeard.add(message.number);
    if (!this.isRunning) return;
    if (message.kind === 'report') return message.sightings.forEach((sighting) => this.judge(sighting));
    const station = this.stations.get(message.machine);
    if (message.kind === 'reset') station?.break('a reset by the team');
    else if (this.isRevealed(message.machine)) station?.instruct(message.instruction);
  }

  isRevealed(machine: string): boolean {
    return this.time >= this.conditions.exploration || this.reports.get(machine) === true;
  }

  vary(seconds: number): number {
    return seconds * (1 + this.random.between(-1, 1) * this.conditions.noise);
  }

  openingOf(order: number): number | undefined {
    return this.announcedOrders.find(({ id }) => id === order)?.opens;
  }

  capBuffered(machine: string): void {
    this.awards.push({ time: this.time, points: POINTS.capBuffered, for: 'cap', machine });
  }

  basePaid(machine: string): void {
    this.awards.push({ time: this.time, points: POINTS.basePaid, for: 'payment', machine });
  }

  pieceDropped(): void {
    this.awards.push({ time: this.time, points: POINTS.dropped, for: 'drop' });
  }

  /** A wrong product, or one more than was ordered, scores nothing. */
  delivered(workpiece: Workpiece | undefined, id: number, time: number): void {
    const order = this.game.orders.find((known) => known.id === id)!;
    const { base, rings, cap } = workpiece ?? order;
    if (base === order.base && cap === order.cap && rings.join() === order.rings.join())
      this.book(order, time, this.awards, this.opponentAwards);
  }

  opponentDelivered(order: Order): void {
    this.book(order, this.time, this.opponentAwards, this.awards);
  }

  broke(machine: string, cause: string, { bases, caps }: { bases: number; caps: number }): void {
    const { time } = this;
    this.breakages.push({ time, machine, cause });
    if (bases > 0) this.awards.push({ time, points: -bases * POINTS.basePaid, for: 'payment', machine });
    if (caps > 0) this.awards.push({ time, points: -caps * POINTS.capBuffered, for: 'cap', machine });
  }

  private book(order: Order, time: number, own: Award[], others: Award[]): void {
    const count = deliveriesOf(own, order.id);
    if (count >= order.quantity) return;
    const points = pointsForDelivery(order, time, this.ringCosts, deliveriesOf(others, order.id) <= count);
    own.push({ time, points, for: 'delivery', order: order.id });
  }

  /** The rotation is judged only if the zone is right. */
  private judge({ name, zone, rotation }: Sighting): void {
    const { machine } = this.stations.get(name) ?? {};
    if (!machine || this.reports.has(name) || this.isRevealed(name)) return;
    const marks = zone === machine.zone ? [true, rotation === machine.rotation] : [false];
    this.reports.set(name, marks.every(Boolean));
    for (const isRight of marks)
      this.awards.push({ time: this.time, points: (isRight ? 1 : -1) * POINTS.report, for: 'report', machine: name });
  }
}

export function pointsOf(awards: Award[]): number {
  return awards.reduce((sum, { points }) => sum + points, 0);
}

export function deliveriesOf(awards: Award[], id: number): number {
  return awards.filter(({ order }) => order === id).length;
}
