import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { loadRclnodejs, type Rclnodejs } from './rclnodejs';
import { resendActionResponses } from './responses/resend';
import { ROS_VARIABLES } from './setup/environment';
import { installRos } from './setup/install';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Runs this same command again in `env`, passes signals on to it, and gives its exit code. The dynamic loader reads
 * LD_LIBRARY_PATH only at launch, so a process that lacks ROS's has to start again.
 */
function relaunch(env: NodeJS.ProcessEnv): Promise<number> {
  const args = [...process.execArgv, ...process.argv.slice(1)];
  // The channel closes if this process is killed outright, which tells the child to stop too.
  const child = spawn(process.execPath, args, { env, stdio: ['inherit', 'inherit', 'inherit', 'ipc'] });
  for (const signal of STOP_SIGNALS) process.on(signal, () => child.kill(signal));
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal!]));
  });
}

export interface RosSession extends Rclnodejs {
  /** Resolves on SIGINT or SIGTERM, or when the process that launched this one has gone. */
  stopRequested: Promise<void>;
}

/** How long a node's last answers get to reach their callers before the middleware goes. */
export const FAREWELL_MS = 200;

/**
 * Runs `main` with ROS 2 initialised, and gives its exit code. It sets ROS up first if it must, and may start the
 * whole command again in a child process to do so: call it before doing anything that must happen only once.
 * `rosArguments` is the part of the command line from `--ros-args` on.
 */
export async function withRos(rosArguments: string[], main: (ros: RosSession) => Promise<number>): Promise<number> {
  const { env, rclnodejs } = await installRos();
  if (ROS_VARIABLES.some((name) => env[name] !== process.env[name])) return relaunch(env);

  const stopRequested = new Promise<void>((resolve) => {
    for (const event of [...STOP_SIGNALS, 'disconnect']) process.on(event, () => resolve());
  });
  const ros = loadRclnodejs(rclnodejs);
  resendActionResponses(ros.addon);
  await ros.library.init(undefined, ['situated-planner', ...rosArguments]);
  try {
    return await main({ ...ros, stopRequested });
  } finally {
    ros.library.shutdown();
  }
}

/** Separates a command's own arguments from ROS's, which run from `--ros-args` to `--` or to the end. */
export function splitRosArguments(args: string[]): { own: string[]; ros: string[] } {
  const split = { own: [] as string[], ros: [] as string[] };
  let forRos = false;
  for (const argument of args) {
    forRos ||= argument === '--ros-args';
    split[forRos ? 'ros' : 'own'].push(argument);
    forRos &&= argument !== '--';
  }
  return split;
}
