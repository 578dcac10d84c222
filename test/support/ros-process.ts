import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { EventEmitter, once } from 'node:events';

const SECONDS_TO_STOP = 5;

/** A child process whose output a test can wait for. */
export class RosProcess {
  readonly child: ChildProcess;
  /** The exit code, or the signal that ended it. */
  readonly exited: Promise<number | string>;
  stdout = '';
  /** Both streams. */
  output = '';
  private ended = false;
  private readonly changes = new EventEmitter().setMaxListeners(0);

  constructor(command: string, args: string[], options: SpawnOptions, keepStdout = true) {
    // A group of its own lets `stop` reach whatever it starts.
    this.child = spawn(command, args, { ...options, detached: true });
    const record = (text) => {
      this.output += text;
      this.changes.emit('change');
    };
    this.child.stdout.setEncoding('utf8');
    if (keepStdout) this.child.stdout.on('data', (text) => (this.stdout += text)).on('data', record);
    this.child.stderr.setEncoding('utf8').on('data', record);
    this.child.stdin.on('error', () => {});
    this.child.on('error', (error) => record(error.message));
    this.exited = new Promise((resolve) =>
      this.child.on('close', (code, signal) => {
        this.ended = true;
        this.changes.emit('change');
        resolve(code ?? signal);
      }),
    );
  }

  /** The first match in its output from offset `from` on. Rejects if the process ends without one. */
  async waitFor(pattern: RegExp, from = 0): Promise<RegExpMatchArray> {
    for (;;) {
      const match = this.output.slice(from).match(pattern);
      if (match) return match;
      if (this.ended) throw new Error(`the process ended without printing ${pattern}:\n${this.output}`);
      await once(this.changes, 'change');
    }
  }

  async stop(signal: NodeJS.Signals = 'SIGINT') {
    this.signalGroup(signal);
    const timer = setTimeout(() => this.signalGroup('SIGKILL'), SECONDS_TO_STOP * 1000);
    return this.exited.finally(() => clearTimeout(timer));
  }

  private signalGroup(signal) {
    try {
      if (!this.ended) process.kill(-this.child.pid, signal);
    } catch {
      // It has just ended by itself.
    }
  }
}
