import { NAV2_PARAMETERS, runNav2Node } from '../../ros/nav2/nav2-node';
import { describeParameters } from '../../ros/parameters';
import { nodeCommand } from '../node-command';

const COMMAND = {
  name: 'nav2',
  summary: 'Run a performer that has Nav2 do the actions that are drives. Sets up first if it must.',
  notes: describeParameters(NAV2_PARAMETERS),
};

export const run = nodeCommand(COMMAND, runNav2Node);
