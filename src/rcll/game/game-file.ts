/** Reads a game's set-up: JSON in the refbox's own words. docs/rcll-model.md has the format. */
import * as z from 'zod/mini';
import { InputError } from '../../pddl/input-error';
import type { SourceText } from '../../pddl/syntax/source';
import { FIELD_SIZES, FULL_FIELD, isZone, MAGENTA_HALF } from './field';
import { BASE_COLORS, CAP_COLORS, MACHINE_TYPES, RING_COLORS, type FieldShape, type Game } from './vocabulary';

const LONGEST_GAME = 7200;

/** `RING_BLUE`, in any letter case, as `blue`. */
function colorSchema<Color extends string>(prefix: string, colors: readonly Color[]): z.ZodMiniType<Color, string> {
  const byName = new Map(colors.map((color) => [`${prefix}_${color.toUpperCase()}`, color]));
  const known = z.refine<string>((name) => byName.has(name), `must be one of ${[...byName.keys()].join(', ')}`);
  return z.pipe(
    z.string('must be text').check(z.trim(), z.toUpperCase(), known),
    z.transform((name) => byName.get(name)!),
  );
}

function numberSchema(low: number, high: number, kind: 'number' | 'whole number' = 'number'): z.ZodMiniType<number> {
  const error = `must be a ${kind} from ${low} to ${high}`;
  return (kind === 'number' ? z.number(error) : z.int(error)).check(z.gte(low, error), z.lte(high, error));
}

function zoneNumber(name: string): number {
  return Number(name.slice(3)) + (name.startsWith('M') ? MAGENTA_HALF : 0);
}

const word = z.string('must be text').check(z.trim(), z.toUpperCase());
const ringColor = colorSchema('RING', RING_COLORS);
const flag = z.boolean('must be true or false');
const seconds = numberSchema(0, 2 * LONGEST_GAME);

const machineSchema = z.object(
  {
    name: word.check(z.regex(/^[CM]-(BS|DS|SS|CS[12]|RS[12])$/, 'must be a name like C-BS or M-RS2')),
    type: z.pipe(word, z.enum(MACHINE_TYPES, `must be one of ${MACHINE_TYPES.join(', ')}`)),
    zone: word.check(z.regex(/^[CM]_Z\d\d$/, 'must be a zone like C_Z44 or M_Z78')),
    rotation: numberSchema(0, 360),
    ring_colors: z._default(z.array(ringColor, 'must be a list'), []),
  },
  'must be an object',
);

const orderSchema = z.object(
  {
    id: numberSchema(1, 9999, 'whole number'),
    complexity: z.optional(word),
    base_color: colorSchema('BASE', BASE_COLORS),
    ring_colors: z._default(z.array(ringColor, 'must be a list').check(z.maxLength(3, 'must be three at most')), []),
    cap_color: colorSchema('CAP', CAP_COLORS),
    quantity: numberSchema(1, 20, 'whole number'),
    announced_at: seconds,
    window: z.tuple([seconds, seconds], 'must be [begin, end]'),
    competitive: z.optional(flag),
  },
  'must be an object',
);

const fieldSize = numberSchema(FIELD_SIZES.least, FIELD_SIZES.most, 'whole number');
const fieldSchema = z.pipe(
  z.object({ half_width: fieldSize, height: fieldSize, mirrored: flag }, 'must be an object'),
  z.transform(({ half_width, height, mirrored }): FieldShape => ({ halfWidth: half_width, height, mirrored })),
);

const gameSchema = z.object(
  {
    version: z.optional(z.literal(1, 'must be 1, the only format that this program reads')),
    production_seconds: numberSchema(1, LONGEST_GAME),
    field: z._default(fieldSchema, FULL_FIELD),
    ring_costs: z.record(z.string(), numberSchema(0, 2, 'whole number'), 'must be an object'),
    machines: z.array(machineSchema, 'must be a list'),
    orders: z.array(orderSchema, 'must be a list'),
  },
  'must be an object',
);

type GameFile = z.output<typeof gameSchema>;

function* contradictions({ field, machines, orders, ring_costs }: GameFile): Generator<string> {
  const priced = Object.keys(ring_costs).map((name) => ringColor.safeParse(name).data);
  if (priced.includes(undefined)) yield `ring_costs: ${Object.keys(ring_costs)[priced.indexOf(undefined)]} is no ring`;
  for (const [index, { name, type, zone }] of machines.entries()) {
    if (!isZone(zoneNumber(zone), field))
      yield `machines[${index}].zone: must be a zone of the field, and ${zone} is none`;
    const twin = machines.slice(0, index).find((other) => other.name === name || other.zone === zone);
    if (twin) yield `machines[${index}]: ${twin.name === name ? 'is listed twice' : `${twin.name} is in ${zone} too`}`;
    if (name.slice(2, 4) !== type) yield `machines[${index}].type: ${name} cannot be a ${type}`;
  }
  for (const [index, { id, window, complexity, ring_colors }] of orders.entries()) {
    if (orders.findIndex((other) => other.id === id) < index) yield `orders[${index}].id: ${id} is used twice`;
    if (window[1] < window[0]) yield `orders[${index}].window: ends before it begins`;
    if (complexity !== undefined && complexity !== `C${ring_colors.length}`) {
      yield `orders[${index}].complexity: ${complexity} does not go with ${ring_colors.length} ring colors`;
    }
    const unpriced = ring_colors.find((color) => !priced.includes(color));
    if (unpriced) yield `orders[${index}].ring_colors: ring_costs has no RING_${unpriced.toUpperCase()}`;
  }
}

function parseJson({ file, text }: SourceText): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const offset = /at position (\d+)/.exec(message)?.[1];
    if (offset === undefined)
      throw new InputError('invalid_input', `${file}: not JSON: ${message.replace(/\s+/g, ' ')}`);
    const lines = text.slice(0, Number(offset)).split(/\r\n|\r|\n/);
    const position = { file, line: lines.length, column: lines.at(-1)!.length + 1 };
    throw new InputError('invalid_input', `not JSON: ${message.replace(/( in JSON)? at position.*/, '')}`, position);
  }
}

/** Throws an `InputError` that says which entry is wrong. */
export function readGame(source: SourceText): Game {
  const { data, error } = gameSchema.safeParse(parseJson(source));
  const [fault] = data
    ? contradictions(data)
    : error.issues.map(({ path, message }) => `${z.core.toDotPath(path) || 'a game'}: ${message}`);
  if (!data || fault) throw new InputError('invalid_input', `${source.file}: ${fault}`);
  const costs = Object.entries(data.ring_costs).map(([name, cost]) => [ringColor.parse(name), cost]);
  return {
    productionSeconds: data.production_seconds,
    field: data.field,
    ringCosts: Object.fromEntries(costs),
    machines: data.machines.map(({ name, type, zone, rotation, ring_colors }) => ({
      name: name.toLowerCase(),
      type,
      zone: zoneNumber(zone),
      rotation: rotation % 360,
      ringColors: ring_colors,
    })),
    orders: data.orders.map((order) => ({
      id: order.id,
      base: order.base_color,
      rings: order.ring_colors,
      cap: order.cap_color,
      quantity: order.quantity,
      announcedAt: order.announced_at,
      opens: order.window[0],
      closes: order.window[1],
      ...(order.competitive && { competitive: true }),
    })),
  };
}

export function writeGame({ productionSeconds, field, ringCosts, machines, orders }: Game): string {
  const ring = (color: string): string => `RING_${color.toUpperCase()}`;
  const file = {
    version: 1,
    production_seconds: productionSeconds,
    field: { half_width: field.halfWidth, height: field.height, mirrored: field.mirrored },
    ring_costs: Object.fromEntries(Object.entries(ringCosts).map(([color, cost]) => [ring(color), cost])),
    machines: machines.map(({ name, type, zone, rotation, ringColors }) => ({
      name: name.toUpperCase(),
      type,
      zone: `${zone < MAGENTA_HALF ? 'C' : 'M'}_Z${zone % MAGENTA_HALF}`,
      rotation,
      ring_colors: ringColors.map(ring),
    })),
    orders: orders.map((order) => ({
      id: order.id,
      complexity: `C${order.rings.length}`,
      base_color: `BASE_${order.base.toUpperCase()}`,
      ring_colors: order.rings.map(ring),
      cap_color: `CAP_${order.cap.toUpperCase()}`,
      quantity: order.quantity,
      announced_at: order.announcedAt,
      window: [order.opens, order.closes],
      competitive: order.competitive ?? false,
    })),
  };
  return `${JSON.stringify(file, undefined, 2)}\n`;
}
