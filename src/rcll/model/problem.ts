/** Writes problems for rcll-problems/domain.pddl. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../util/package-root';
import { inputOf, machineAt, outputOf } from '../game/field';
import { BASE_COLORS, RING_COLORS, type Machine, type MachineType } from '../game/vocabulary';
import { beltOf, countName, slideOf, type TeamAction } from './actions';
import { SETTLE_TIME, SLIDE_CAPACITY, workTimeOf, type Factory } from './factory';
import { orderName, type Piece } from './pieces';
import type { World } from './world';

/** Times here are game seconds after the problem's time zero. */
export interface GameSituation {
  factory: Factory;
  /** As it will be once the work under way has ended. */
  world: World;
  /** When that work lets go of each resource that it holds. */
  busyUntil: Map<string, number>;
  /** The resources that an executive gets back from the ends of running actions, and not from timed literals. */
  awaited?: Set<string>;
  /** For each machine that is down or broken. */
  downUntil: Map<string, number>;
}

export interface DeliveryWindow {
  order: number;
  opens: number;
  closes: number;
  /** Makes it the paper's variant: the window counts only if committed to by then, and may be missed. */
  commitBy?: number;
}

/** A drive for a robot that the situation leaves out. */
export interface Errand {
  robot: string;
  to: string;
  seconds: number;
}

export interface GameProblem {
  name: string;
  comment?: string;
  situation: GameSituation;
  pieces: Piece[];
  windows: DeliveryWindow[];
  goals: { fact: 'made' | 'taken' | 'placed' | 'handed-in'; piece: string }[];
  /** Game seconds to each second of the planner's clock. */
  gameSpeed?: number;
  /** The planner's time at the situation's time zero. */
  timeZero?: number;
  errands?: Errand[];
  /** The actions under way, whose arguments the problem has to declare. */
  running?: TeamAction[];
}

const LATE_PENALTY = 1000;
const STATION_TYPES: Partial<Record<MachineType, string>> = {
  BS: 'base-station',
  CS: 'cap-station',
  RS: 'ring-station',
  DS: 'delivery-station',
};
const COUNTS = Array.from({ length: SLIDE_CAPACITY + 1 }, (_, count) => count);

export function readDomain(): string {
  return readFileSync(join(packageRoot(), 'rcll-problems', 'domain.pddl'), 'utf8');
}

const atom = (...words: string[]): string => `(${words.join(' ')})`;
const unique = (names: string[]): string[] => [...new Set(names)];
const sidesOf = ({ name, type }: Machine): string[] =>
  type === 'DS' ? [inputOf(name)] : [inputOf(name), outputOf(name)];

/** Whether a robot has its piece where that is to go. */
export function hasArrived({ situation, pieces }: Pick<GameProblem, 'situation' | 'pieces'>, robot: string): boolean {
  const { place, piece, isAstray } = situation.world.robots.get(robot) ?? {};
  const destinations = pieces.find(({ name }) => name === piece)?.destinations ?? [];
  return !isAstray && destinations.length === 1 && inputOf(destinations[0].name) === place;
}

/** Each method gives lines of `:init`, each line a list of facts. */
class InitialState {
  private readonly factory: Factory;
  private readonly world: World;

  constructor(private readonly problem: GameProblem) {
    ({ factory: this.factory, world: this.world } = problem.situation);
  }

  lines(): string[][] {
    const { pieces, windows, errands = [] } = this.problem;
    return [
      ...this.rules(),
      ...this.factory.stations.flatMap((station) => this.station(station)),
      ...[...this.world.robots.keys()].map((robot) => this.robot(robot)),
      ...errands.map(({ robot, to, seconds }) => [
        atom('sent', robot, to),
        this.value(['errand-time', robot], seconds),
      ]),
      [atom('placed', 'nothing')],
      ...pieces.map((piece) => this.piece(piece)),
      ...windows.map((window) => this.window(window)),
      ...this.travelTimes(),
    ].map((line) => line.filter(Boolean));
  }

  private seconds(gameSeconds: number): string {
    return String(Math.max(Number((gameSeconds / (this.problem.gameSpeed ?? 1)).toFixed(3)), 0.002));
  }

  private moment(time: number): string {
    return this.seconds(time + (this.problem.timeZero ?? 0));
  }

  private value(term: string[], gameSeconds: number): string {
    return atom('=', atom(...term), this.seconds(gameSeconds));
  }

  private from(time: number | undefined, ...words: string[]): string {
    return time !== undefined && time > 0 ? atom('at', this.moment(time), atom(...words)) : atom(...words);
  }

  private until(time: number, ...words: string[]): string[] {
    return time < Infinity ? [atom('at', this.moment(time), atom('not', atom(...words)))] : [];
  }

  private onceFree(resource: string, ...words: string[]): string {
    const { awaited, busyUntil } = this.problem.situation;
    return awaited?.has(resource) ? '' : this.from(busyUntil.get(resource), ...words);
  }

  private rules(): string[][] {
    const { settings, ringCosts } = this.factory;
    const spending = RING_COLORS.map((color) => {
      const cost = ringCosts[color] ?? Infinity;
      return COUNTS.slice(cost).map((count) => atom('spends', color, countName(count), countName(count - cost)));
    });
    return [
      [
        this.value(['grip-time'], settings.gripTime),
        this.value(['shelf-time'], settings.shelfTime),
        this.value(['settle-time'], SETTLE_TIME),
        this.value(['late-penalty'], LATE_PENALTY),
      ],
      COUNTS.slice(1).map((count) => atom('one-more', countName(count - 1), countName(count))),
      ...spending,
    ];
  }

  private station(station: Machine): string[][] {
    const { name, type, ringColors } = station;
    const { input, output, capBuffered, paid } = this.world.station(name);
    const fixed = [
      this.value(['work-time', name], workTimeOf(station)),
      ...sidesOf(station).map((side) => atom('side-of', side, name)),
      ...ringColors.map((color) => atom('offers', name, color)),
    ];
    const state = [
      this.from(this.problem.situation.downUntil.get(name), 'up', name),
      output ? this.onceFree(name, 'at-output', output.piece, name) : this.onceFree(name, 'idle', name),
      ...sidesOf(station).map((side) => this.onceFree(side, 'vacant', side)),
    ];
    if (type === 'BS') return [fixed, state];
    state.push(this.onceFree(beltOf(name), ...(input ? ['at-input', input] : ['input-clear']), name));
    state.push(atom(type === 'CS' && !capBuffered ? 'cap-missing' : 'takes-workpieces', name));
    if (type === 'RS') state.push(this.onceFree(slideOf(name), 'paid', name, countName(paid)));
    return [fixed, state];
  }

  private robot(name: string): string[] {
    const { place, piece } = this.world.robots.get(name)!;
    if (!piece) return [this.onceFree(name, 'waiting', name, place)];
    return [
      this.onceFree(
        name,
        ...(hasArrived(this.problem, name) ? ['bringing', name, piece, place] : ['holding', name, piece]),
      ),
    ];
  }

  private piece({ name, use, source, destinations, baseColor, previous = 'nothing' }: Piece): string[] {
    const facts = [atom('source', name, source), atom('follows', name, previous)];
    for (const station of destinations) {
      facts.push(atom('destination', name, inputOf(station.name)));
      const isPayment = use.kind === 'scrap' && station.type === 'RS';
      if (!isPayment && use.kind !== 'carrier') facts.push(atom('goes-into', name, station.name));
    }
    if ('becomes' in use) facts.push(atom('becomes', name, use.becomes));
    if (use.kind === 'ring') facts.push(atom('needs-ring', name, use.color));
    else if (use.kind === 'product') facts.push(atom('fills', name, orderName(use.order)));
    else facts.push(atom(use.kind === 'cap' ? 'needs-cap' : use.kind, name));
    if (baseColor) facts.push(atom('base-color', name, baseColor), atom('in-stock', name));
    const isHeld = [...this.world.robots.values()].some(({ piece }) => piece === name);
    if (!isHeld && this.world.station(machineAt(source)).input !== name) facts.push(atom('unclaimed', name));
    return facts;
  }

  private window({ order, opens, closes, commitBy }: DeliveryWindow): string[] {
    const name = orderName(order);
    const window = [this.from(opens, 'window-open', name), ...this.until(closes, 'window-open', name)];
    if (commitBy === undefined) return [atom('committed', name), ...window];
    return [
      atom('may-commit', name),
      ...this.until(commitBy, 'may-commit', name),
      atom('accepts-late', name),
      ...window,
    ];
  }

  /** Only the drives that the problem can need: to each piece with an empty gripper, and on with it. */
  private travelTimes(): string[][] {
    const { pieces } = this.problem;
    const sides = this.factory.stations.flatMap(sidesOf);
    const ends = ({ destinations }: Piece): string[] => destinations.map(({ name }) => inputOf(name));
    const idlePlaces = [...[...this.world.robots.values()].map(({ place }) => place), ...pieces.flatMap(ends)];
    const sources = pieces.map(({ source }) => source);
    return unique([...idlePlaces, ...sources]).map((from) => {
      const onward = pieces.filter(({ source }) => source === from).flatMap(ends);
      const targets = [...(idlePlaces.includes(from) ? sources : []), ...onward];
      return sides
        .filter((to) => targets.includes(to))
        .map((to) => this.value(['travel-time', from, to], this.factory.travelTime(from, to)));
    });
  }
}

function objectsOf(problem: GameProblem): string[][] {
  const { pieces, windows, errands = [], running = [] } = problem;
  const { factory, world } = problem.situation;
  const sides = factory.stations.flatMap(sidesOf);
  const places = [
    ...[...world.robots.values()].map(({ place }) => place),
    ...errands.map(({ to }) => to),
    ...running.flatMap((action) => ('side' in action ? action.side : [])),
  ].filter((place) => !sides.includes(place));
  const robots = [...errands, ...running].flatMap((each) => ('robot' in each ? each.robot : []));
  const present = [
    ...[...world.robots.values()].map(({ piece }) => piece),
    ...factory.stations.flatMap(({ name }) => [world.station(name).input, world.station(name).output?.piece]),
    ...pieces.flatMap(({ name, use }) => [name, 'becomes' in use ? use.becomes : undefined]),
    ...running.flatMap((action) => [
      'piece' in action ? action.piece : undefined,
      'next' in action ? action.next : undefined,
    ]),
  ];
  const orders = [
    ...windows.map(({ order }) => order),
    ...pieces.flatMap(({ use }) => ('order' in use ? use.order : [])),
  ];
  const groups: [string, string[]][] = [
    ['robot', [...world.robots.keys(), ...robots]],
    ...Object.entries(STATION_TYPES).map(([type, name]): [string, string[]] => [
      name,
      factory.ofType(type as MachineType).map((station) => station.name),
    ]),
    ['side', sides],
    ['place', places],
    ['color', [...BASE_COLORS, ...RING_COLORS]],
    ['count', COUNTS.map(countName)],
    ['order', orders.map(orderName)],
    ['piece', present.filter((name) => name !== undefined)],
  ];
  return groups.filter(([, names]) => names.length > 0).map(([type, names]) => [...unique(names), `- ${type}`]);
}

function section(lines: string[][]): string {
  const rows: string[] = [];
  for (const words of lines) {
    words.forEach((word, index) => {
      if (index > 0 && rows.at(-1)!.length + word.length < 119) rows[rows.length - 1] += ` ${word}`;
      else rows.push(' '.repeat(index === 0 ? 4 : 6) + word);
    });
  }
  return rows.join('\n');
}

export function writeProblem(problem: GameProblem): string {
  const goals = [
    ...problem.goals.map(({ fact, piece }) => atom(fact, piece)),
    ...(problem.errands ?? []).map(({ robot, to }) => atom('waiting', robot, to)),
  ];
  return `${problem.comment ? `; ${problem.comment}\n` : ''}(define (problem ${problem.name})
  (:domain rcll)
  (:objects
${section(objectsOf(problem))})
  (:init
${section(new InitialState(problem).lines())})
  (:goal (and
${section([goals.length > 0 ? goals : [atom('placed', 'nothing')]])}))
  (:metric minimize (total-time)))
`;
}
