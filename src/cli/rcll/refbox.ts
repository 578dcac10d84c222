import { readGame } from '../../rcll/game/game-file';
import { randomGame } from '../../rcll/game/random-game';
import { DEFAULT_TEAM } from '../../rcll/game/settings';
import { Arena, DEFAULT_CONDITIONS } from '../../rcll/simulation/arena';
import { playInRealTime } from '../../rcll/simulation/real-time';
import { RefboxServer } from '../../rcll/simulation/refbox-server';
import { summaryOf } from '../../rcll/simulation/summary';
import { defineCommand, rangeKind, TEXT, valueOption } from '../../terminal/command-line';
import { writeError, writeOutput, writeWarnings } from '../../terminal/output';
import { readSource } from '../../terminal/read-source';
import { stopSignal } from '../../terminal/stop-signal';
import { CONNECTION_OPTIONS, connectionSettings } from './network-options';
import { conditionsFrom, LEAGUE_EXPLORATION, MATCH_OPTIONS } from './options';
import { formatSummary } from './results';

const { team, seed, loss, opponent } = MATCH_OPTIONS;

const REFBOX_COMMAND = {
  name: 'rcll refbox',
  summary: "Our simulated refbox on the network, with mock-up machines. It starts a game at the team's first beacon.",
  operands: [],
  options: {
    game: valueOption('FILE', TEXT, 'a game file (default: a random game)'),
    'real-time-factor': valueOption('N', rangeKind(0.1, 100), 'game seconds to each second (default: 1)'),
    ...{ team, seed, loss, opponent },
    ...LEAGUE_EXPLORATION.options,
    ...CONNECTION_OPTIONS,
  },
};

export const run = defineCommand(REFBOX_COMMAND, async ({ options }) => {
  const conditions = { ...DEFAULT_CONDITIONS, exploration: LEAGUE_EXPLORATION.seconds, ...conditionsFrom(options) };
  const settings = connectionSettings(options, conditions.team);
  const game = options.game ? readGame(readSource(options.game)) : randomGame(conditions.seed);
  const arena = new Arena(game, DEFAULT_TEAM, {
    ...conditions,
    teamName: settings.teamName,
    mockUps: true,
    machineNoise: 0,
  });
  const server = new RefboxServer(arena, settings, (text) => writeWarnings([text]));
  const stop = stopSignal();
  await server.listen();
  writeError(`waiting for a beacon of ${settings.teamName}, as ${conditions.team}\n`);
  await playInRealTime(arena, {
    isStopped: () => stop.aborted,
    speed: () => options['real-time-factor'] ?? 1,
    onTick: ({ messages }) => server.broadcast(messages),
    say: (text) => writeError(`${text}\n`),
  });
  await server.close();
  writeOutput(formatSummary(summaryOf(arena)));
  return 0;
});
