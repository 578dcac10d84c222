// npm start [-- DOMAIN PROBLEM [call options]]: starts the node, sends it a problem and prints the schedule it publishes.
import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { build, cli, run } from './steps.mjs';

const EXAMPLE = ['rcll-problems/domain.pddl', 'rcll-problems/04-c3-3-robots.pddl'];
const SECONDS_FOR_THE_NODE = '60';

// Unless told otherwise, keep the demonstration away from any robot on the network.
const env = { ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST', ROS_DOMAIN_ID: String(randomInt(1, 20)), ...process.env };
const start = (...args) => spawn(process.execPath, [cli, ...args], { env, stdio: 'inherit' });

build();
run(process.execPath, [cli, 'setup']);

const problem = process.argv.length > 2 ? process.argv.slice(2) : EXAMPLE;
console.error(`starting the node, sending ${problem[1]} to /plan, and listening on /schedule`);
const node = start('node');
const call = start('call', ...problem, '--from-topic', '--wait', SECONDS_FOR_THE_NODE);
const stop = () => [call, node].forEach((child) => child.kill('SIGINT'));
process.on('SIGINT', stop).on('SIGTERM', stop);
node.on('exit', stop);
const [code] = await once(call, 'exit');
stop();
process.exitCode = code ?? 1;
