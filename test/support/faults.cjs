// Preloaded into a planning node with --require. A "; fault: NAME" comment in a problem then befalls its worker.
const { getEnvironmentData, isMainThread, parentPort, setEnvironmentData, workerData } = require('node:worker_threads');

// The system clock as every thread of this process sees it. A test must not step the machine's.
if (isMainThread) setEnvironmentData('clock step', new Float64Array(new SharedArrayBuffer(8)));
const clockStep = getEnvironmentData('clock step');
const realNow = Date.now;
let onClockReading;
Date.now = () => {
  onClockReading?.();
  return realNow() + clockStep[0];
};

function pause(milliseconds) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function duringSearch(action) {
  const due = realNow() + 50;
  onClockReading = () => {
    if (realNow() < due) return;
    onClockReading = undefined;
    action();
  };
}

let beforeResult;
const hoard = [];

const FAULTS = {
  throw() {
    throw new Error('injected');
  },
  exit: () => duringSearch(() => process.exit(3)),
  hang: () => pause(Infinity),
  'fill-heap'() {
    for (;;) hoard.push(Array.from({ length: 10_000 }, (_, i) => ({ i })));
  },
  'fill-typed-arrays'() {
    for (let megabytes = 0; megabytes < 1000; megabytes += 10, pause(10)) hoard.push(new Uint8Array(1e7).fill(1));
    pause(Infinity);
  },
  'delay-result': (seconds) => (beforeResult = () => pause(seconds * 1000)),
  'step-clock-before-result': (seconds) => (beforeResult = () => (clockStep[0] += seconds * 1000)),
  'step-clock-during-search': (seconds) => duringSearch(() => (clockStep[0] += seconds * 1000)),
};

if (workerData?.role === 'planner') {
  const post = parentPort.postMessage.bind(parentPort);
  parentPort.postMessage = (message) => {
    if (message.kind === 'result') beforeResult?.();
    post(message);
  };
  const listen = parentPort.on.bind(parentPort);
  parentPort.on = (event, listener) =>
    listen(event, (assignment) => {
      beforeResult = onClockReading = undefined;
      const [, name, amount] = /; fault: (\S+) ?(\S*)/.exec(assignment.request.problem.text) ?? [];
      FAULTS[name]?.(Number(amount));
      listener(assignment);
    });
}
