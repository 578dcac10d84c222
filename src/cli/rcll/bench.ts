import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../pddl/input-error';
import { ONE_ORDER_AT_A_TIME } from '../../rcll/agenda/baselines';
import { readGame } from '../../rcll/game/game-file';
import { randomProduct } from '../../rcll/game/random-game';
import type { Game } from '../../rcll/game/vocabulary';
import { factoryFor } from '../../rcll/model/factory';
import { fairDeadline, generateProblem } from '../../rcll/model/generate';
import { readDomain } from '../../rcll/model/problem';
import { Match, type MatchSettings } from '../../rcll/simulation/match';
import { summaryOf, type Summary } from '../../rcll/simulation/summary';
import { solve, warmUp } from '../../runtime/solve';
import {
  COUNT,
  defineCommand,
  listOption,
  POSITIVE,
  valueOption,
  type CommandLine,
  type ValueKind,
} from '../../terminal/command-line';
import { writeError, writeOutput } from '../../terminal/output';
import { fileProblem, readSource } from '../../terminal/read-source';
import { Random } from '../../util/random';
import { MATCH_OPTIONS, matchSettings, teamSettings } from './options';

interface Player extends Pick<MatchSettings, 'player' | 'fixedPlanningTime'> {
  name: string;
}

const PLAYER: ValueKind<Player> = {
  expected: 'bridge, one-order or fixed:SECONDS',
  parse(name) {
    if (name === 'bridge' || name === 'one-order')
      return { name, player: name === 'bridge' ? {} : ONE_ORDER_AT_A_TIME };
    const seconds = name.startsWith('fixed:') ? POSITIVE.parse(name.slice('fixed:'.length)) : undefined;
    return seconds === undefined ? undefined : { name, fixedPlanningTime: seconds };
  },
};

const BENCH_COMMAND = {
  name: 'rcll bench',
  summary: 'Plays every game file in a folder, plans a single C3 order on each field, and prints the scores and times.',
  operands: ['FOLDER'],
  options: {
    players: listOption('LIST', PLAYER, `${PLAYER.expected} (default: bridge, which is ours)`),
    games: valueOption('N', COUNT, 'only the first N files'),
    ...MATCH_OPTIONS,
  },
  notes: 'The first game is played with the seed, and each further one with the next.',
};

type Options = CommandLine<typeof BENCH_COMMAND.options>['options'];

const C3_TIME_LIMIT = 10;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const median = (values: number[]): number => values.toSorted((low, high) => low - high)[values.length >> 1] ?? 0;
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const inSeconds = (seconds: number): string => `${seconds.toFixed(2)} s`;
const row = (cells: (string | number)[]): string => `| ${cells.join(' | ')} |\n`;

function gameFilesIn(folder: string): string[] {
  let names: string[];
  try {
    names = readdirSync(folder).filter((name) => /\.json$/i.test(name));
  } catch (error) {
    throw new InputError('invalid_input', `${folder}: ${fileProblem(error)}`);
  }
  if (names.length === 0) throw new InputError('invalid_input', `${folder}: no game files (*.json)`);
  return names.sort().map((name) => join(folder, name));
}

const shares = (games: Summary[]): number[] =>
  games.map(({ points, possible_points }) => points / (possible_points || 1));
const deliveries = (games: Summary[]): Summary['deliveries'] => games.flatMap((game) => game.deliveries);
const calls = (games: Summary[]): Summary['replans'] => games.flatMap(({ replans }) => replans);
const midGame = (games: Summary[]): number[] =>
  games.flatMap(({ replans }) => replans.slice(1).map(({ seconds }) => seconds!));

const COLUMNS: Record<string, (games: Summary[]) => string | number> = {
  'Mean points': (games) => (sum(games.map(({ points }) => points)) / games.length).toFixed(1),
  'Of possible': (games) => percent(sum(shares(games)) / games.length),
  'Worst game': (games) => percent(Math.min(...shares(games))),
  Deliveries: (games) => deliveries(games).length,
  Late: (games) => deliveries(games).filter(({ late_by }) => late_by > 0).length,
  Broken: (games) => sum(games.map(({ broken_machines }) => broken_machines)),
  Stale: (games) => sum(games.map(({ stale_schedules }) => stale_schedules)),
  Calls: (games) => calls(games).length,
  'No plan': (games) => calls(games).filter(({ status }) => status !== 'solved').length,
  'Replan, median': (games) => inSeconds(median(midGame(games))),
  Longest: (games) => inSeconds(Math.max(0, ...midGame(games))),
};

/** Wall-clock seconds to the first plan for the game's C3 order, or a random one. `Infinity` if there is none. */
function timeC3(game: Game, options: Options): number {
  const { team = 'cyan', seed = 1, threads } = options;
  const factory = factoryFor(game, team, teamSettings(options));
  const product = game.orders.find(({ rings }) => rings.length === 3) ?? randomProduct(3, new Random(seed));
  const order = { ...product, id: 1, quantity: 1, opens: 0, closes: Infinity };
  const problem = generateProblem({
    name: 'c3',
    factory,
    orders: [{ ...order, closes: fairDeadline(factory, [order]) }],
  });
  const began = performance.now();
  const { status } = solve({ domain: readDomain(), problem, first: true, timeLimit: C3_TIME_LIMIT, threads });
  return status === 'solved' ? (performance.now() - began) / 1000 : Infinity;
}

export const run = defineCommand(BENCH_COMMAND, ({ operands, options }) => {
  const files = gameFilesIn(operands[0]).slice(0, options.games);
  const games = files.map((file) => readGame(readSource(file)));
  warmUp();
  const times = games.map((game) => timeC3(game, options));
  writeOutput(
    `A single C3 order, first plan: ${times.filter(Number.isFinite).length} of ${games.length} solved, median ${median(times).toFixed(3)} s, longest ${Math.max(...times).toFixed(3)} s\n\n`,
  );
  writeOutput(row(['Player', ...Object.keys(COLUMNS)]) + row(['---', ...Object.keys(COLUMNS).map(() => '---:')]));
  const settings = matchSettings(options);
  for (const player of options.players.length > 0 ? options.players : [PLAYER.parse('bridge')!]) {
    const summaries = games.map((game, index) => {
      const seed = (options.seed ?? 1) + index;
      const match = new Match(game, {
        conditions: { ...settings.conditions, seed },
        player: { ...settings.player, ...player.player },
        fixedPlanningTime: player.fixedPlanningTime,
      });
      const summary = summaryOf(match.play());
      writeError(
        `${player.name} ${index + 1}/${games.length} ${files[index]}: ${summary.points} of ${summary.possible_points}\n`,
      );
      return summary;
    });
    writeOutput(row([player.name, ...Object.values(COLUMNS).map((cell) => cell(summaries))]));
  }
  return 0;
});
