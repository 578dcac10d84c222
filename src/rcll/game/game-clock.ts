/** Turns the refbox's game time into the team's clock time. No message gives the game's speed, so it is measured. */

interface Sample {
  time: number;
  gameTime: number;
}

const MOST_SAMPLES = 20;
/** Clock seconds by which messages may be unevenly delayed. */
const JITTER = 0.3;
/** A sample this many game seconds off follows a pause that we missed, or a change of speed. */
const JUMP = 2;
/** After this long, one sample has to do. */
const LONGEST_WAIT = 1.5;

export class GameClock {
  /** Game seconds to a clock second. */
  speed = 1;
  private samples: Sample[] = [];
  private isMeasured = false;

  /** For each message of a running game. */
  observe(time: number, gameTime: number): void {
    const last = this.samples.at(-1);
    if (last && gameTime <= last.gameTime) return;
    if (this.samples.length > 2 && Math.abs(this.gameTimeAt(time) - gameTime) > JUMP + JITTER * this.speed) this.stop();
    this.samples = [...this.samples.slice(1 - MOST_SAMPLES), { time, gameTime }];
    const [span, gameSpan] = [time - this.samples[0].time, gameTime - this.samples[0].gameTime];
    if (span < 2 * JITTER) return;
    this.speed = Math.abs(gameSpan - span) <= JITTER ? 1 : gameSpan / span;
    this.isMeasured = true;
  }

  /** What came before a pause says nothing about the time after it, except for the speed. */
  stop(): void {
    this.samples = [];
  }

  isKnown(now: number): boolean {
    return this.samples.length > 0 && (this.isMeasured || now - this.samples[0].time >= LONGEST_WAIT);
  }

  /** A message is a little old when it arrives, so this errs on the early side. */
  gameTimeAt(time: number): number {
    const last = this.samples.at(-1)!;
    return last.gameTime + (time - last.time) * this.speed;
  }
}
