/** Seeded fields and orders that the rules allow. */
import { Random } from '../../util/random';
import { boxOf, FULL_FIELD, inputOf, isOnField, mirrored, offsetFrom, outputOf, startPlace, type Point } from './field';
import { Roadmap } from './roadmap';
import {
  BASE_COLORS,
  CAP_COLORS,
  OVERTIME,
  RING_COLORS,
  type Game,
  type Machine,
  type MachineType,
  type Product,
  type RingColor,
} from './vocabulary';

const PRODUCTION_SECONDS = 1200;
const STATIONS = ['bs', 'cs1', 'cs2', 'rs1', 'rs2', 'ds', 'ss'];
/** The start zones and the way out of them. */
const KEPT_FREE = [51, 61, 71, 52];
const RING_STATIONS: Record<string, RingColor[]> = { rs1: ['orange', 'green'], rs2: ['blue', 'yellow'] };
const ORDERS = 10;
/** Those that are open throughout. */
const STANDING_ORDERS = 2;
/** The others' windows open about `spacing` apart, from `first` on, and are announced between `first` and `last`. */
const OPENINGS = { first: 180, last: 960, spacing: 120, spread: 90 };
/** By the number of rings: how long before its window an order is announced, and how long that is. */
const NOTICES: [number, number][] = [
  [60, 120],
  [120, 300],
  [300, 400],
  [400, 500],
];
const WINDOWS: Record<'simple' | 'complex', [number, number]> = { simple: [90, 180], complex: [150, 210] };

function zoneAt({ x, y }: Point): number {
  return 10 * Math.ceil(x) + Math.ceil(y);
}

/** Machines on the cyan half, each with a free zone before either side. */
function placeMachines(random: Random): Machine[] {
  const occupied = new Set<number>();
  const keptFree = new Set(KEPT_FREE);
  return STATIONS.map((station) => {
    for (;;) {
      const machine: Machine = {
        name: `c-${station}`,
        type: station.slice(0, 2).toUpperCase() as MachineType,
        zone: 10 * random.integer(1, FULL_FIELD.halfWidth) + random.integer(1, FULL_FIELD.height),
        rotation: 45 * random.integer(0, 7),
        ringColors: [],
      };
      const approaches = [1, -1].map((along) => offsetFrom(boxOf(machine), along, 0));
      const isUsable = (point: Point): boolean =>
        isOnField(point, FULL_FIELD) && point.x > 0 && !occupied.has(zoneAt(point));
      if (occupied.has(machine.zone) || keptFree.has(machine.zone) || !approaches.every(isUsable)) continue;
      occupied.add(machine.zone);
      approaches.forEach((point) => keptFree.add(zoneAt(point)));
      return machine;
    }
  });
}

function randomField(random: Random): Machine[] {
  for (;;) {
    const abroad = [`c-cs${random.integer(1, 2)}`, `c-rs${random.integer(1, 2)}`];
    const colors = random.shuffled(RING_COLORS);
    const cyan = placeMachines(random).map((machine) => ({
      ...(abroad.includes(machine.name) ? { ...mirrored(machine), name: machine.name } : machine),
      ringColors: machine.type === 'RS' ? colors.splice(0, 2) : [],
    }));
    const magenta = cyan.map(mirrored);
    const roadmap = new Roadmap('cyan', cyan, magenta);
    const sides = cyan.flatMap(({ name }) => [inputOf(name), outputOf(name)]);
    if (sides.every((side) => roadmap.isReachable(startPlace(0), side))) return [...cyan, ...magenta];
  }
}

export function randomProduct(rings: number, random: Random): Product {
  return {
    base: random.pick(BASE_COLORS),
    rings: random.shuffled(RING_COLORS).slice(0, rings),
    cap: random.pick(CAP_COLORS),
  };
}

/** A field and ring costs, with any two ring colors on each ring station, and no orders. */
export function randomSetUp(random: Random): Game {
  const machines = randomField(random);
  const costs = random.shuffled([2, 1, 0, 0]);
  const ringCosts = Object.fromEntries(RING_COLORS.map((color, index) => [color, costs[index]]));
  return { productionSeconds: PRODUCTION_SECONDS, field: FULL_FIELD, ringCosts, machines, orders: [] };
}

type Timing = Pick<Game['orders'][number], 'announcedAt' | 'opens' | 'closes'>;

function randomTiming(place: number, rings: number, random: Random): Timing {
  if (place < 0) return { announcedAt: 0, opens: 0, closes: PRODUCTION_SECONDS };
  const { first, last, spacing, spread } = OPENINGS;
  const notice = random.integer(...NOTICES[rings]);
  const wanted = first + place * spacing + random.integer(-spread, spread) - notice;
  const announcedAt = Math.min(Math.max(wanted, first), last);
  const length = random.integer(...WINDOWS[rings < 2 ? 'simple' : 'complex']);
  const closes = Math.min(announcedAt + notice + length, PRODUCTION_SECONDS);
  return { announcedAt, opens: closes - length, closes };
}

/** In an order a ring color may come again, but not twice running. */
function orderedProduct(count: number, random: Random): Product {
  const rings: RingColor[] = [];
  while (rings.length < count) rings.push(random.pick(RING_COLORS.filter((color) => color !== rings.at(-1))));
  return { ...randomProduct(0, random), rings };
}

export function randomGame(seed: number): Game {
  const random = new Random(seed);
  const setUp = randomSetUp(random);
  const drawn = Array.from({ length: ORDERS }, (_, index) => 2 * (index % 2) + random.integer(0, 1));
  const complexities = [...drawn.slice(0, STANDING_ORDERS), ...random.shuffled(drawn.slice(STANDING_ORDERS))];
  const competitive = random.integer(STANDING_ORDERS, ORDERS - 1);
  const orders: Game['orders'] = complexities.map((rings, index) => ({
    id: index + 1,
    ...orderedProduct(rings, random),
    quantity: 1,
    ...randomTiming(index - STANDING_ORDERS, rings, random),
    ...(index === competitive && { competitive: true }),
  }));
  const overtime = {
    announcedAt: PRODUCTION_SECONDS,
    opens: PRODUCTION_SECONDS,
    closes: PRODUCTION_SECONDS + OVERTIME,
  };
  orders.push({ id: ORDERS + 1, ...orderedProduct(0, random), quantity: 1, ...overtime, competitive: true });
  const machines = setUp.machines.map((each) => ({ ...each, ringColors: RING_STATIONS[each.name.slice(2)] ?? [] }));
  return { ...setUp, machines, orders };
}
