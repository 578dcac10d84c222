import { readGame } from '../../rcll/game/game-file';
import { randomGame } from '../../rcll/game/random-game';
import { runSimulator } from '../../rcll/nodes/simulator-node';
import { gamePage } from '../../rcll/page/page';
import { summaryOf } from '../../rcll/simulation/summary';
import { writeOutput } from '../../terminal/output';
import { readSource } from '../../terminal/read-source';
import { nodeCommand } from '../node-command';
import { formatSummary, saveText } from './results';

const SIMULATOR_COMMAND = {
  name: 'rcll simulator',
  summary: 'The ROS node that stands in for the refbox and the robots. It ends with the game.',
  notes: 'Its parameters are in config/rcll.yaml. Give them after --ros-args, as in: --ros-args -p game:=game.json',
};

export const run = nodeCommand(SIMULATOR_COMMAND, async (session) => {
  const { arena, page } = await runSimulator(session, (file, seed) =>
    file ? readGame(readSource(file)) : randomGame(seed),
  );
  writeOutput(formatSummary(summaryOf(arena)));
  if (page) saveText(page, gamePage(arena, 'simulation'));
  return 0;
});
