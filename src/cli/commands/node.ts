import { PLANNER_PARAMETERS } from '../../ros/planner/parameters';
import { runPlannerNode } from '../../ros/planner/planner-node';
import { splitRosArguments, withRos } from '../../ros/session';
import { parseCommandLine } from '../command-line';

const PARAMETERS = Object.entries(PLANNER_PARAMETERS).map(
  ([name, spec]) => `  ${`${name}:=${spec.default}`.padEnd(26)}${spec.description}`,
);

const COMMAND = {
  name: 'node',
  summary:
    'Run the planning node: the service plan, the action compute_plan and the topic schedule. Sets up first if it must.',
  operands: [],
  options: {},
  notes: [
    'ROS arguments follow --ros-args, as in: --ros-args -r __ns:=/robot1 -p use_sim_time:=true',
    '',
    'Parameters, with their defaults:',
    ...PARAMETERS,
  ].join('\n'),
};

export async function run(args: string[]): Promise<number> {
  const { own, ros } = splitRosArguments(args);
  return parseCommandLine(COMMAND, own) ? withRos(ros, runPlannerNode) : 0;
}
