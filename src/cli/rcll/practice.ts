import { setTimeout as sleep } from 'node:timers/promises';
import { WorkerPlanner } from '../../execution/replanning/worker-planner';
import { gamePage } from '../../rcll/page/page';
import { DEFAULT_CONDITIONS } from '../../rcll/simulation/arena';
import { Practice } from '../../rcll/simulation/practice';
import { summaryOf } from '../../rcll/simulation/summary';
import { DEFAULT_PLAYER } from '../../rcll/team/player';
import { STATUS_CODES } from '../../runtime/api/result';
import { wallSeconds } from '../../runtime/clock/world-clock';
import { defineCommand, rangeKind, valueOption } from '../../terminal/command-line';
import { writeError, writeOutput } from '../../terminal/output';
import { stopSignal } from '../../terminal/stop-signal';
import { CONNECTION_OPTIONS, connectionSettings } from './network-options';
import { conditionsFrom, LEAGUE_EXPLORATION, RESULT_OPTIONS, ROBOT_OPTIONS, teamSettings } from './options';
import { formatSummary, saveText } from './results';

const PRACTICE_COMMAND = {
  name: 'rcll practice',
  summary:
    'Starts a game on a refbox with mock-up machines, as its referee, and plays it with simulated robots. It needs no ROS.',
  operands: [],
  options: {
    ...CONNECTION_OPTIONS,
    ...ROBOT_OPTIONS,
    ...LEAGUE_EXPLORATION.options,
    'production-seconds': valueOption(
      'S',
      rangeKind(1, 7200),
      `the length of the game (default: ${DEFAULT_PLAYER.productionSeconds})`,
    ),
    ...RESULT_OPTIONS,
  },
  notes: "It prints the refbox's points beside those that our simulator books for the same events.",
};

const POLL_MS = 20;

export const run = defineCommand(PRACTICE_COMMAND, async ({ options }) => {
  const conditions = { ...DEFAULT_CONDITIONS, exploration: LEAGUE_EXPLORATION.seconds, ...conditionsFrom(options) };
  const connection = connectionSettings(options, conditions.team);
  const productionSeconds = options['production-seconds'] ?? DEFAULT_PLAYER.productionSeconds;
  const player = { ...DEFAULT_PLAYER, ...teamSettings(options), productionSeconds, threads: options.threads };
  const say = (text: string): void => writeError(`${text}\n`);
  const practice = new Practice(
    { connection, controllerPort: connection.controllerPort, player, conditions },
    { now: wallSeconds, planner: new WorkerPlanner(), say },
  );
  const stop = stopSignal();
  await practice.connect();
  for (; !stop.aborted && !practice.isOver && !practice.isCutOff; await sleep(POLL_MS)) practice.poll();
  const { copy, points, brokenMachines, isOver } = practice;
  if (!isOver && !stop.aborted) say('the refbox has closed the connection');
  say(await practice.close());
  if (copy) {
    const summary = summaryOf(copy);
    const refbox = {
      refbox_points: points,
      refbox_broken_machines: brokenMachines,
      refbox_messages: practice.attention,
    };
    const text = `${formatSummary(summary)}the refbox has ${points} points and ${brokenMachines} broken machines\n`;
    writeOutput(options.json ? `${JSON.stringify({ ...summary, ...refbox })}\n` : text);
    if (options.page) saveText(options.page, gamePage(copy, 'practice'));
  }
  return isOver ? 0 : STATUS_CODES.cancelled;
});
