/** Synchronous output: an answer must be with its reader before its first step is due, whatever the stream is. */
import { writeSync } from 'node:fs';

/** Gives the other end of a non-blocking pipe a millisecond to catch up. */
export function pauseBriefly(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
}

function writeFully(descriptor: number, text: string): boolean {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // The reader has seen enough, as `head` does.
      if (code === 'EPIPE' || code === 'ECONNRESET') return false;
      if (code !== 'EAGAIN') throw error;
      pauseBriefly();
    }
  }
  return true;
}

/** False if the reader has gone. */
export function writeOutput(text: string): boolean {
  return writeFully(1, text);
}

export function writeError(text: string): void {
  try {
    writeFully(2, text);
  } catch {
    // There is nowhere left to report it.
  }
}

export function writeWarnings(warnings: readonly string[] = []): void {
  for (const warning of warnings) writeError(`warning: ${warning}\n`);
}
