/** Real ROS 2 for tests and benchmarks. They run dist/, so build first. */
import { createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { loopbackOnly } from '../../scripts/loopback.mjs';
import { installRos } from '../../src/ros/setup/install';
import { packageRoot } from '../../src/util/package-root';
import { Probe } from './probe';
import { RosProcess } from './ros-process';

export const CLI = join(packageRoot(), 'dist', 'cli.js');

/** The ports of these domains lie below Linux's ephemeral range. */
const DOMAINS = { first: 20, count: 80 };

/** An abstract socket name is held for as long as its process wants it, so it reserves a domain on this machine. */
async function reserveDomain(): Promise<[number, Server]> {
  const offset = Math.floor(Math.random() * DOMAINS.count);
  for (let i = 0; i < DOMAINS.count; i++) {
    const id = DOMAINS.first + ((offset + i) % DOMAINS.count);
    const server = createServer().unref();
    const free = await new Promise((resolve) => {
      server.once('error', () => resolve(false)).listen(`\0situated-planner-domain-${id}`, () => resolve(true));
    });
    if (free) return [id, server];
  }
  throw new Error('no ROS domain is free');
}

// The processes are in groups of their own, so they outlive this one unless it exits in an orderly way.
process.once('SIGTERM', () => process.exit(143));

/** A ROS domain of its own, on loopback, and the processes started in it. */
export class RosNetwork {
  private readonly processes: RosProcess[] = [];
  private readonly abandon = () => this.processes.forEach((each) => each.stop('SIGTERM'));

  private constructor(
    /** With ROS in it. */
    readonly env: NodeJS.ProcessEnv,
    /** As a user who never ran `situated-planner env` has it. */
    readonly plainEnv: NodeJS.ProcessEnv,
    private readonly reservation: Server,
  ) {
    process.on('exit', this.abandon);
  }

  /** `sourced` is the user's environment. */
  static async open(sourced = process.env) {
    const { env } = await installRos(sourced);
    const [id, reservation] = await reserveDomain();
    const isolation = { ROS_DOMAIN_ID: String(id), ...loopbackOnly(env) };
    return new RosNetwork({ ...env, ...isolation, PYTHONUNBUFFERED: '1' }, { ...sourced, ...isolation }, reservation);
  }

  start(command: string, args: string[], env = this.env, keepStdout = true) {
    const started = new RosProcess(command, args, { env }, keepStdout);
    this.processes.push(started);
    return started;
  }

  /** `situated-planner ...args` */
  cli(args: string[], env = this.env) {
    return this.start(process.execPath, [CLI, ...args], env);
  }

  python(script: string, ...args: string[]) {
    return this.start('python3', [script, ...args]);
  }

  probe(...name: string[]) {
    return new Probe(this.start('python3', [join(__dirname, 'probe.py'), ...name], this.env, false));
  }

  /** An environment in which a planning node obeys the "; fault:" comments of faults.cjs. */
  get faultyEnv() {
    return { ...this.env, NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, 'faults.cjs'))}` };
  }

  /** A planning node that is ready. It has one worker unless told otherwise. */
  async planner(parameters: Record<string, unknown> = {}, { args = [] as string[], env = this.env } = {}) {
    return this.readyNode('node', { workers: 1, ...parameters }, args, env);
  }

  /** An executive node that is ready. It has no journal unless told otherwise. */
  async executive(parameters: Record<string, unknown> = {}, args: string[] = []) {
    return this.readyNode('executive', { journal: 'none', ...parameters }, args, this.env);
  }

  private async readyNode(command: string, parameters: object, args: string[], env: NodeJS.ProcessEnv) {
    const node = this.cli([command, '--ros-args', ...parameterArguments(parameters), ...args], env);
    await node.waitFor(/ready: serving/);
    return node;
  }

  async close() {
    await Promise.all(this.processes.map((each) => each.stop()));
    process.off('exit', this.abandon);
    this.reservation.close();
  }
}

export const parameterArguments = (parameters: object) =>
  Object.entries(parameters).flatMap(([name, value]) => ['-p', `${name}:=${value}`]);

/** A builtin_interfaces Time or Duration in seconds, and back. */
export const seconds = ({ sec, nanosec }) => sec + nanosec / 1e9;
export const stamp = (time: number) => ({ sec: Math.floor(time), nanosec: Math.floor((time % 1) * 1e9) });
