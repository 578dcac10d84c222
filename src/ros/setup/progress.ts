const QUIET_SECONDS = { terminal: 0.25, log: 10 };

/** Shows on standard error that a long step is alive: on one line in a terminal, and now and then in a log. */
export class StepProgress {
  private readonly started = performance.now();
  private readonly timer: NodeJS.Timeout;
  private latest = '';

  constructor(title: string) {
    process.stderr.write(`setup: ${title}\n`);
    this.timer = setInterval(() => this.show(), QUIET_SECONDS[process.stderr.isTTY ? 'terminal' : 'log'] * 1000);
  }

  note(line: string): void {
    this.latest = line;
  }

  end(outcome: 'done' | 'failed'): void {
    clearInterval(this.timer);
    this.latest = outcome;
    this.show();
    if (process.stderr.isTTY) process.stderr.write('\n');
  }

  private show(): void {
    const seconds = Math.round((performance.now() - this.started) / 1000);
    const line = `       ${seconds} s  ${this.latest.trim()}`.slice(0, (process.stderr.columns || 100) - 1);
    process.stderr.write(process.stderr.isTTY ? `\r\x1b[K${line}` : `${line}\n`);
  }
}
