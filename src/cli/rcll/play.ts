import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readGame } from '../../rcll/game/game-file';
import { gamePage } from '../../rcll/page/page';
import { Match } from '../../rcll/simulation/match';
import { summaryOf } from '../../rcll/simulation/summary';
import { warmUp } from '../../runtime/solve';
import { defineCommand, POSITIVE, TEXT, valueOption } from '../../terminal/command-line';
import { writeOutput } from '../../terminal/output';
import { readSource } from '../../terminal/read-source';
import { MATCH_OPTIONS, matchSettings, RESULT_OPTIONS } from './options';
import { formatSummary, saveText, writingTo } from './results';

const PLAY_COMMAND = {
  name: 'rcll play',
  summary:
    'Plays a game file in simulation, without ROS. Waiting is skipped, but planning time passes on the game clock.',
  operands: ['GAME.json'],
  options: {
    ...MATCH_OPTIONS,
    'expansions-per-second': valueOption('N', POSITIVE, 'plan on a virtual clock, which makes the game repeatable'),
    problems: valueOption('FOLDER', TEXT, 'keep each problem that goes to the planner'),
    ...RESULT_OPTIONS,
  },
  notes: 'To get a game file: situated-planner rcll generate --print game --seed 1 > game.json',
};

export const run = defineCommand(PLAY_COMMAND, ({ operands, options }) => {
  const { problems, page } = options;
  const game = readGame(readSource(operands[0]));
  if (problems) writingTo(problems, () => mkdirSync(problems, { recursive: true }));
  warmUp();
  const match: Match = new Match(game, {
    ...matchSettings(options),
    expansionsPerSecond: options['expansions-per-second'],
    onCall(problem) {
      if (problems) saveText(join(problems, `${String(match.replans.length).padStart(3, '0')}.pddl`), problem);
    },
  });
  const summary = summaryOf(match.play());
  writeOutput(options.json ? `${JSON.stringify(summary)}\n` : formatSummary(summary));
  if (page) saveText(page, gamePage(match, basename(operands[0])));
  return 0;
});
