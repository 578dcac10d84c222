/** The dynamic loader reads LD_LIBRARY_PATH only at launch, so a process that lacks ROS's has to start again. */
import { spawn } from 'node:child_process';
import { constants } from 'node:os';

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs this same command again in `env`, passes signals on to it, and gives its exit code. */
export function relaunch(env: NodeJS.ProcessEnv): Promise<number> {
  const args = [...process.execArgv, ...process.argv.slice(1)];
  // The channel closes if this process is killed outright, which tells the child to stop too.
  const child = spawn(process.execPath, args, { env, stdio: ['inherit', 'inherit', 'inherit', 'ipc'] });
  for (const signal of STOP_SIGNALS) process.on(signal, () => child.kill(signal));
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal!]));
  });
}
