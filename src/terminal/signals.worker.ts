/**
 * Hears SIGINT and SIGTERM for a main thread that is too busy to, and raises a flag. Node gives `process.on` signals to
 * the main thread alone, so this uses the handle beneath it. Where that is missing, the signals end the process as usual.
 */
import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { workerData } from 'node:worker_threads';

interface SignalHandle {
  onsignal: () => void;
  start(signal: number): void;
  stop(): void;
}

/** A process that has not answered by then, as when nobody reads its output, is ended by the signal after all. */
const PATIENCE_MS = 5000;

const flag = workerData as Int32Array;

const internals = createRequire(process.execPath)('internal/test/binding') as {
  internalBinding(name: 'signal_wrap'): { Signal: new () => SignalHandle };
};
const { Signal } = internals.internalBinding('signal_wrap');

for (const signal of [constants.signals.SIGINT, constants.signals.SIGTERM]) {
  const handle = new Signal();
  handle.onsignal = () => {
    Atomics.store(flag, 0, 1);
    setTimeout(() => {
      handle.stop();
      process.kill(process.pid, signal);
    }, PATIENCE_MS);
  };
  handle.start(signal);
}
