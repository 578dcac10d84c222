/** What the refbox has told of the current game. */
import { FIELD_SIZES, FULL_FIELD, isZone } from './field';
import { GAME_PHASES, gameTimeOf, ROBOT_STATES, STATES, type MessageOn, type RefboxMessage } from './messages';
import {
  BASE_COLORS,
  CAP_COLORS,
  MACHINE_STATES,
  MACHINE_TYPES,
  otherTeam,
  OVERTIME,
  RING_COLORS,
  teamOf,
  TEAMS,
  type FieldShape,
  type Machine,
  type MachineState,
  type Order,
  type RingCosts,
  type Team,
} from './vocabulary';
import { GameClock } from './game-clock';

export interface TeamIdentity {
  teamColor?: Team;
  teamName?: string;
}

export interface Outage {
  state: 'DOWN' | 'BROKEN';
  since: number;
}

/** Game time that goes back by less than this is a message that was overtaken. */
const OVERTAKEN = 5;
/** The refbox ends a game within a message or two of its time. If it does not, there is a tie. */
const OVERTIME_DOUBT = 3;
const MOST_RINGS = 3;
const DEAREST_RING = 2;
/** More products than a game has time for. */
const MOST_PRODUCTS = 20;

/** Replaces an entry, and tells whether that changed it. */
function update<Key, Value>(map: Map<Key, Value>, key: Key, value: Value): boolean {
  const isNew = JSON.stringify(map.get(key)) !== JSON.stringify(value);
  map.set(key, value);
  return isNew;
}

export class GameView {
  readonly clock = new GameClock();
  readonly orders = new Map<number, Order>();
  readonly ringCosts: RingCosts = {};
  readonly outages = new Map<string, Outage>();
  /** Of every machine that has been named, placed or not. */
  readonly states = new Map<string, { state: MachineState; heardAt: number }>();
  /** The numbers of our robots that the referee has taken out. */
  robotsOut: number[] = [];
  field: FieldShape = FULL_FIELD;
  ordersHeardAt = -Infinity;
  private readonly delivered = new Map<number, Record<Team, number>>();
  private readonly placedMachines = new Map<string, Machine>();
  private readonly colorsSeen = new Set<Team>();
  private state?: MessageOn<'game_state'>;

  constructor(private readonly identity: TeamIdentity) {}

  /** As configured, or by the team's name, or else by the machines: a peer is sent only its own team's. */
  get team(): Team | undefined {
    const { teamColor, teamName } = this.identity;
    const named = teamName ? TEAMS.find((team) => this.state?.[`team_${team}`] === teamName) : undefined;
    return teamColor ?? named ?? (this.colorsSeen.size === 1 ? [...this.colorsSeen][0] : undefined);
  }

  /** Ours, as far as their zones are known. */
  get machines(): Machine[] {
    return [...this.placedMachines.values()].filter(({ name }) => teamOf(name) === this.team);
  }

  /** The names of our machines whose zones are withheld. */
  get unplaced(): string[] {
    return [...this.states.keys()].filter((name) => teamOf(name) === this.team && !this.placedMachines.has(name));
  }

  get points(): number {
    return (this.team && this.state?.[`points_${this.team}`]) ?? 0;
  }

  get hasOpponent(): boolean {
    return Boolean(this.team && this.state?.[`team_${otherTeam(this.team)}`]);
  }

  get isOver(): boolean {
    return this.state?.phase === GAME_PHASES.postGame;
  }

  get isRunning(): boolean {
    return this.state?.phase === GAME_PHASES.production && this.state.state === STATES.running;
  }

  /** Whether there is enough to go by. Caps can be buffered before any order is announced. */
  isPlayable(now: number): boolean {
    const hasMachines = this.machines.length + this.unplaced.length > 0;
    return this.isRunning && this.clock.isKnown(now) && this.ordersHeardAt > -Infinity && hasMachines;
  }

  /** In game time. No message gives the length of production, nor says that there is overtime. */
  endAt(now: number, productionSeconds: number): number {
    return productionSeconds + (this.clock.gameTimeAt(now) > productionSeconds + OVERTIME_DOUBT ? OVERTIME : 0);
  }

  deliveredFor(order: number, team = this.team): number {
    return (team && this.delivered.get(order)?.[team]) ?? 0;
  }

  /** True if the message is of a later game than this one, whether or not we saw this one end. */
  isOverBy(message: MessageOn<'game_state'>): boolean {
    if (!this.state || this.state.phase < GAME_PHASES.production) return false;
    if (message.phase < GAME_PHASES.production) return true;
    return message.phase === GAME_PHASES.production && gameTimeOf(message) < gameTimeOf(this.state) - OVERTAKEN;
  }

  /** Gives what is news in the message, in words. */
  read({ topic, message }: RefboxMessage, now: number): string[] {
    if (topic === 'game_state') return this.readState(message, now);
    if (topic === 'order_info') this.ordersHeardAt = now;
    if (topic === 'order_info') return message.orders.flatMap((order) => this.readOrder(order));
    if (topic === 'robot_info') return this.readRobots(message);
    if (topic === 'machine_info') return message.machines.flatMap((machine) => this.readMachine(machine, now));
    return message.rings.flatMap(({ ring_color, raw_material: cost }) => {
      const color = RING_COLORS[ring_color - 1];
      if (!color || cost > DEAREST_RING || this.ringCosts[color] === cost) return [];
      this.ringCosts[color] = cost;
      return ['ring costs'];
    });
  }

  private readState(message: MessageOn<'game_state'>, now: number): string[] {
    const { isRunning: wasRunning, state: last, team } = this;
    if (
      last?.phase === GAME_PHASES.production &&
      message.phase === last.phase &&
      gameTimeOf(message) < gameTimeOf(last)
    )
      return [];
    this.state = message;
    const fieldNews = this.readField(message);
    if (this.isRunning) this.clock.observe(now, gameTimeOf(message));
    else this.clock.stop();
    if (this.isRunning === wasRunning) return this.team === team ? fieldNews : ['team color'];
    if (this.isRunning) return [last?.phase === GAME_PHASES.production ? 'game resumed' : 'game started'];
    return [message.phase === GAME_PHASES.production ? 'game paused' : 'game over'];
  }

  /** A peer that does not know the size gives zeros. */
  private readField({ field_width, field_height, field_mirrored }: MessageOn<'game_state'>): string[] {
    const field = { halfWidth: field_width, height: field_height, mirrored: field_mirrored };
    const isKnown = [field_width, field_height].every((size) => size >= FIELD_SIZES.least && size <= FIELD_SIZES.most);
    if (!isKnown || JSON.stringify(field) === JSON.stringify(this.field)) return [];
    this.field = field;
    return ['field'];
  }

  private readRobots({ robots }: MessageOn<'robot_info'>): string[] {
    this.robotsOut = robots
      .filter(({ team_color, state }) => TEAMS[team_color] === this.team && state > ROBOT_STATES.active)
      .map(({ number }) => number);
    return [];
  }

  private readOrder(message: MessageOn<'order_info'>['orders'][number]): string[] {
    const order: Order = {
      id: message.id,
      base: BASE_COLORS[message.base_color - 1],
      rings: message.ring_colors.map((code) => RING_COLORS[code - 1]),
      cap: CAP_COLORS[message.cap_color - 1],
      quantity: Math.min(message.quantity_requested, MOST_PRODUCTS),
      opens: message.delivery_period_begin,
      closes: message.delivery_period_end,
      competitive: message.competitive,
    };
    const isProduct = [order.base, ...order.rings, order.cap].every(Boolean) && order.rings.length <= MOST_RINGS;
    if (!isProduct || order.closes < order.opens) return [];
    // A message may have been overtaken.
    this.delivered.set(order.id, {
      cyan: Math.max(message.quantity_delivered_cyan, this.deliveredFor(order.id, 'cyan')),
      magenta: Math.max(message.quantity_delivered_magenta, this.deliveredFor(order.id, 'magenta')),
    });
    return update(this.orders, order.id, order) ? [`order ${order.id}`] : [];
  }

  private readMachine(message: MessageOn<'machine_info'>['machines'][number], now: number): string[] {
    const name = message.name.toLowerCase();
    const [team, type] = [teamOf(name), MACHINE_TYPES.find((known) => known === name.slice(2, 4).toUpperCase())];
    if (!team || !type || !/^\w-\w+$/.test(name)) return [];
    this.colorsSeen.add(team);
    const news: string[] = [];
    const { zone, rotation } = message;
    const ringColors = message.rs_ring_colors.flatMap((code) => RING_COLORS[code - 1] ?? []);
    if (isZone(zone, this.field) && update(this.placedMachines, name, { name, type, zone, rotation, ringColors }))
      news.push('field');
    // One that we do not know is at least not idle.
    const heard = MACHINE_STATES.find((known) => known === message.state.toUpperCase()) ?? 'PROCESSING';
    this.states.set(name, { state: heard, heardAt: now });
    const state = heard === 'DOWN' || heard === 'BROKEN' ? heard : undefined;
    if (state !== this.outages.get(name)?.state) {
      if (state) this.outages.set(name, { state, since: now });
      else this.outages.delete(name);
      news.push(`${name} ${state?.toLowerCase() ?? 'up'}`);
    }
    return team === this.team ? news : [];
  }
}
