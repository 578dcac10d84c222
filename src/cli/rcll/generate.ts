import { readGame, writeGame } from '../../rcll/game/game-file';
import { randomGame, randomProduct, randomSetUp } from '../../rcll/game/random-game';
import type { Game, Order } from '../../rcll/game/vocabulary';
import { factoryFor } from '../../rcll/model/factory';
import { fairDeadline, generateProblem } from '../../rcll/model/generate';
import { readDomain } from '../../rcll/model/problem';
import {
  defineCommand,
  listOption,
  oneOf,
  POSITIVE,
  TEXT,
  valueOption,
  type ValueKind,
} from '../../terminal/command-line';
import { writeOutput } from '../../terminal/output';
import { readSource } from '../../terminal/read-source';
import { UsageError } from '../../terminal/usage-error';
import { Random } from '../../util/random';
import { TEAM_OPTIONS, teamSettings } from './options';

const ORDER: ValueKind<string> = {
  expected: 'C0, C1, C2, C3 or the id of an order of the game',
  parse: (text) => (/^(c[0-3]|\d+)$/i.test(text) ? text.toLowerCase() : undefined),
};

const GENERATE_COMMAND = {
  name: 'rcll generate',
  summary: 'Prints a problem for rcll-problems/domain.pddl. The same options always give the same problem.',
  operands: [],
  options: {
    orders: listOption(
      'LIST',
      ORDER,
      "C0 to C3 for a random product, or the id of one of the game's orders (default: C1)",
    ),
    game: valueOption('FILE', TEXT, 'take the field, ring costs and orders from a game file (default: a random game)'),
    ...TEAM_OPTIONS,
    deadline: valueOption(
      'S',
      POSITIVE,
      'when the windows of random products close (default: by the work that they need)',
    ),
    'commit-by': valueOption(
      'S',
      POSITIVE,
      "the paper's variant: soft deadlines, which count only if committed to by then",
    ),
    print: valueOption(
      'WHAT',
      oneOf(['problem', 'domain', 'game']),
      'the problem (default), the domain, or the game as a game file',
    ),
  },
  notes: 'Example: situated-planner rcll generate --robots 2 --orders C0,C3 --seed 7 > problem.pddl',
};

/** Random products are numbered past the game's orders that are asked for. Their windows are left open. */
function chooseOrders(wanted: string[], game: Game, random: Random): Order[] {
  let lastId = Math.max(0, ...wanted.map(Number).filter(Number.isFinite));
  return wanted.map((word, index) => {
    if (word.startsWith('c')) {
      return { id: ++lastId, ...randomProduct(Number(word[1]), random), quantity: 1, opens: 0, closes: Infinity };
    }
    const order = game.orders.find(({ id }) => id === Number(word));
    if (!order)
      throw new UsageError(`the game has no order ${word}, only ${game.orders.map(({ id }) => id).join(', ')}`);
    if (wanted.map(Number).indexOf(order.id) < index) throw new UsageError(`--orders names order ${word} twice`);
    return order;
  });
}

export const run = defineCommand(GENERATE_COMMAND, ({ options }, args) => {
  const { seed = 1, team = 'cyan', print = 'problem' } = options;
  const game = options.game ? readGame(readSource(options.game)) : randomGame(seed);
  if (print !== 'problem') {
    writeOutput(print === 'domain' ? readDomain() : writeGame(game));
    return 0;
  }
  const isOfGame = options.game || options.orders.some((word) => !word.startsWith('c'));
  const factory = factoryFor(isOfGame ? game : randomSetUp(new Random(seed)), team, teamSettings(options));
  const orders = chooseOrders(options.orders.length > 0 ? options.orders : ['c1'], game, new Random(seed + 1));
  const deadline = options.deadline ?? fairDeadline(factory, orders);
  writeOutput(
    generateProblem({
      name: `rcll-${orders.map(({ rings }) => `c${rings.length}`).join('-')}-seed${seed}`,
      comment: ['situated-planner rcll generate', ...args].join(' ').replace(/\s/g, ' '),
      factory,
      orders: orders.map((order) => (order.closes < Infinity ? order : { ...order, closes: deadline })),
      commitBy: options['commit-by'],
    }),
  );
  return 0;
});
