import { v8, workerThreads } from '../util/builtins';
import { workerPath } from '../util/package-root';

/** Most plans are printed by now, and those runs should not pay for a thread. */
const QUIET_SECONDS = 0.25;
const HEAP_CHECK_SECONDS = 0.02;
/** Near its limit V8 collects garbage without end, and then aborts the process with no word to the caller. */
const HEAP_SHARE = 0.75;
/** The reported limit includes this, but nothing that lasts can use it. */
const YOUNG_GENERATION_BYTES = 48 << 20;

/** Reasons from outside to stop a synchronous `solve`, which leaves the event loop no turn to notice them. */
export class Interruptions {
  /** Whether the JavaScript heap, and not a signal, is the reason. */
  isHeapFull = false;
  private signalled?: Int32Array;
  private nextCheck = QUIET_SECONDS;

  readonly poll = (): boolean => {
    const now = process.uptime();
    if (now >= this.nextCheck) {
      this.nextCheck = now + HEAP_CHECK_SECONDS;
      this.signalled ??= listenForSignals();
      this.isHeapFull ||= isHeapNearlyFull();
    }
    return this.isHeapFull || (this.signalled !== undefined && Atomics.load(this.signalled, 0) !== 0);
  };
}

function listenForSignals(): Int32Array {
  const { Worker } = workerThreads();
  const flag = new Int32Array(new SharedArrayBuffer(4));
  const options = { workerData: flag, execArgv: ['--expose-internals', '--no-warnings'] };
  try {
    new Worker(workerPath('signals'), options).on('error', () => {}).unref();
  } catch {
    // A Node that refuses these flags is simply ended by a signal.
  }
  return flag;
}

function isHeapNearlyFull(): boolean {
  const heap = v8().getHeapStatistics();
  return heap.used_heap_size > HEAP_SHARE * (heap.heap_size_limit - YOUNG_GENERATION_BYTES);
}
