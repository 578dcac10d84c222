import { writeOutput } from '../../terminal/output';
import { didYouMean } from '../../terminal/suggest';
import { UsageError } from '../../terminal/usage-error';

type Load = () => Promise<{ run(args: string[]): Promise<number> }>;

const SUBCOMMANDS: Record<string, [summary: string, load: Load]> = {
  team: ['the ROS node that plays a game with your robots', () => import('../rcll/team')],
  listen: ["print the refbox's messages, to check a connection", () => import('../rcll/listen')],
  practice: ['play against a refbox on the network, with simulated robots', () => import('../rcll/practice')],
  refbox: ['a simulated refbox on the network', () => import('../rcll/refbox')],
  play: ['play a game in simulation, without ROS', () => import('../rcll/play')],
  bench: ['play a folder of games, and compare with simpler players', () => import('../rcll/bench')],
  generate: ['print a PDDL problem', () => import('../rcll/generate')],
  bridge: ['the ROS node that plans for a team with its own executive', () => import('../rcll/bridge')],
  simulator: ['the ROS node that stands in for refbox and robots', () => import('../rcll/simulator')],
};
const ROWS = Object.entries(SUBCOMMANDS).map(([name, [summary]]) => `  ${name.padEnd(10)} ${summary}\n`);

const HELP = `Usage: situated-planner rcll COMMAND [options]

The RoboCup Logistics League. Each command has its own --help.

${ROWS.join('')}`;

export async function run([name, ...args]: string[]): Promise<number> {
  if (name === '--help' || name === '-h') {
    writeOutput(HELP);
    return 0;
  }
  const names = Object.keys(SUBCOMMANDS);
  if (name === undefined) throw new UsageError(`missing one of ${names.join(', ')}`);
  if (!names.includes(name)) throw new UsageError(`unknown command '${name}'${didYouMean(name, names)}`);
  const [, load] = SUBCOMMANDS[name];
  return (await load()).run(args);
}
