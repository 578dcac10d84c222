/** Picks the command and loads its bundle alone. This runs on the robot's clock, so it imports next to nothing. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { STATUS_CODES } from '../runtime/api/result';
import { writeError, writeOutput } from '../terminal/output';
import { didYouMean } from '../terminal/suggest';
import { failureOf, UsageError } from '../terminal/usage-error';
import { loadBundle } from './load-bundle';

const COMMANDS: Record<string, [operands: string, summary: string]> = {
  plan: ['DOMAIN PROBLEM', 'find a plan that can still be started when it is printed'],
  run: ['DOMAIN PROBLEM', 'plan, dispatch and replan, for a robot on standard input and output'],
  validate: ['DOMAIN PROBLEM PLAN', 'check a plan'],
  popf: ['DOMAIN PROBLEM', "plan in POPF's place, with its flags and its output"],
  bench: ['MANIFEST', 'compare strategies and other planners over a list of problems'],
  setup: ['', 'make ROS 2 usable; safe to repeat'],
  env: ['', 'print shell exports for that ROS 2 and our interfaces'],
  node: ['[--ros-args ...]', 'run the planning node'],
  executive: ['[--ros-args ...]', 'run the executive node'],
  nav2: ['[--ros-args ...]', 'run a performer that drives with Nav2'],
  call: ['DOMAIN PROBLEM', 'call /plan and print the schedule'],
  rcll: ['COMMAND', 'RoboCup Logistics League problems, games and nodes'],
};

function help(): string {
  const rows = Object.entries(COMMANDS).map(
    ([name, [operands, summary]]) => `  ${`${name} ${operands}`.padEnd(30)}${summary}\n`,
  );
  return `Usage: situated-planner COMMAND [options]

A temporal PDDL planner that plans while the clock ticks.

Commands:
${rows.join('')}
Options:
  -h, --help                    print this help; after a command, that command's
  -V, --version                 print the version
`;
}

function version(): string {
  return JSON.parse(readFileSync(join(__dirname, '..', 'package.json'), 'utf8')).version;
}

function print(text: string): number {
  writeOutput(text);
  return 0;
}

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === 'help' && args.length > 0) return dispatch([...args, '--help']);
  if (name === 'help' || name === '--help' || name === '-h') return print(help());
  if (name === '--version' || name === '-V') return print(`${version()}\n`);
  if (name === undefined) {
    writeError(help());
    return STATUS_CODES.invalid_input;
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new UsageError(
      `unknown command '${name}'${didYouMean(name, [...Object.keys(COMMANDS), '--help', '--version'])}`,
    );
  }
  const command = loadBundle<{ run(args: string[]): Promise<number> }>(join(__dirname, 'commands', `${name}.js`));
  return command.run(args);
}

function report(error: unknown, name: string): number {
  const { status, message } = failureOf(error);
  const prefix = Object.hasOwn(COMMANDS, name) ? `situated-planner ${name}` : 'situated-planner';
  // An input error's message starts with the file.
  const kind = error instanceof Error && error.name;
  writeError(kind === 'InputError' ? `${message}\n` : `${prefix}: ${message}\n`);
  if (kind === 'UsageError') writeError(`Try '${prefix} --help'.\n`);
  return STATUS_CODES[status];
}

const words = process.argv.slice(2);
void dispatch(words)
  .catch((error) => report(error, words[0]))
  // Search threads and ROS handles would keep the process alive.
  .then((code) => process.exit(code));
