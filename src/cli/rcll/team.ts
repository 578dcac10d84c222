import { runTeam } from '../../rcll/nodes/team-node';
import { nodeCommand } from '../node-command';

const TEAM_COMMAND = {
  name: 'rcll team',
  summary: "The ROS node that plays a game: it talks to the refbox, plans, and has the team's robots drive and grip.",
  notes: 'Its parameters are in config/rcll.yaml. Give them after --ros-args, as in: --ros-args -p team_name:=Ours',
};

export const run = nodeCommand(TEAM_COMMAND, runTeam);
