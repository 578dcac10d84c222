import fc from 'fast-check';
import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import { setImmediate as turn } from 'node:timers/promises';
import { VirtualClock } from '../../src/execution/robots/clocks';
import { LineSplitter } from '../../src/execution/robots/line-splitter';
import { readLine } from '../../src/execution/robots/pipe-protocol';
import { PipedRobot } from '../../src/execution/robots/piped-robot';

describe('cutting input into lines', () => {
  it('gives the same lines wherever the pieces are cut', () => {
    const pieces = fc.array(fc.string({ unit: fc.constantFrom('a', 'b', '\n', '\r') }));
    fc.assert(
      fc.property(pieces, (texts) => {
        const lines = [];
        const splitter = new LineSplitter(4, (line) => lines.push(line));
        texts.forEach((text) => splitter.push(text));
        splitter.end();
        const whole = texts.join('').split('\n');
        if (whole.at(-1) === '') whole.pop();
        assert.deepEqual(
          lines,
          whole.map((line) => (line.length > 4 ? undefined : line)),
        );
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('reports an endless line once, without waiting for its end', () => {
    const lines = [];
    const splitter = new LineSplitter(4, (line) => lines.push(line));
    for (let i = 0; i < 10; i++) splitter.push('abc');
    assert.deepEqual(lines, [undefined]);
  });
});

describe('a line from the robot', () => {
  it('may have a byte order mark, a carriage return and nulls, or be blank', () => {
    assert.deepEqual(readLine('\ufeff{"time": 3, "ended": 1, "facts": null}\r'), { news: { time: 3, ended: 1 } });
    assert.deepEqual(readLine(' \r'), { news: {} });
  });

  it('says nothing if it is malformed', () => {
    for (const line of [
      '{"ended": 1',
      '[1]',
      'null',
      '7',
      '{"ended":1}{"ended":2}',
      '{"time":"3","ended":1}',
      undefined,
    ]) {
      const { news, fault } = readLine(line);
      assert.deepEqual(news, {});
      assert.match(fault, /^ignored, because it/);
    }
  });

  it('is quoted briefly, and without control characters', () => {
    assert.equal(readLine(`\x1b${'x'.repeat(500)}`).fault.split(': ')[1], `\ufffd${'x'.repeat(59)}...`);
  });

  it('keeps its report but loses an absurd time', () => {
    for (const time of ['-1', '1.8e9', '1e999']) {
      const { news, fault } = readLine(`{"time": ${time}, "facts": ["(p)"]}`);
      assert.deepEqual(news, { facts: ['(p)'] });
      assert.match(fault, /time is taken as now/);
    }
  });
});

describe('the robot on two streams', () => {
  function connect() {
    const streams = { stdin: new PassThrough(), stdout: new PassThrough(), stderr: new PassThrough() };
    const calls = [];
    const clock = Object.assign(new VirtualClock(), { jumpTo: (time) => calls.push(['jump', time]) });
    const robot = new PipedRobot(streams, clock);
    const record =
      (name) =>
      (...args) =>
        void calls.push([name, ...args]);
    robot.connect({ tell: record('tell'), pause: record('pause'), cancel: record('cancel') });
    let written = '';
    streams.stdout.on('data', (chunk) => (written += chunk));
    const output = () =>
      written
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    return { ...streams, robot, clock, calls, output };
  }

  it('counts every line for idle, and moves the clock before it tells', async () => {
    const { stdin, robot, calls, output } = connect();
    const bytes = Buffer.from('\noops\n{"time": 4, "goal": "(é)"}\n{"half');
    for (const byte of bytes) stdin.write(Buffer.of(byte));
    await turn();
    robot.onEvent({ kind: 'idle', time: 4, until: Infinity });
    assert.deepEqual(calls, [
      ['tell', {}],
      ['tell', {}],
      ['jump', 4],
      ['tell', { time: 4, goal: '(é)' }],
    ]);
    assert.deepEqual(output(), [
      { warning: 'line 2: ignored, because it is not one JSON object: oops', line: 2 },
      { idle: 3, until: null },
    ]);
  });

  it('does not wait long for a search once input has ended', async () => {
    const { stdin, clock, calls } = connect();
    stdin.end('{"ended": 1}');
    await turn();
    assert.deepEqual(calls, [['tell', { ended: 1 }], ['pause'], ['tell', {}]]);
    clock.runUntil(5);
    assert.deepEqual(calls.slice(3), [
      ['cancel', 'standard input ended after line 1 from the robot, and the goal is not reached'],
    ]);
  });

  it('writes nothing after the status', async () => {
    const { stdin, robot, output } = connect();
    await robot.finish({ status: 'reached', message: 'done' });
    stdin.end('oops\n');
    robot.cancel(1);
    await turn();
    assert.deepEqual(output(), [{ status: 'reached', message: 'done' }]);
  });
});
