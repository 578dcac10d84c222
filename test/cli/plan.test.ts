import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { parser } from 'pddl-workspace';
import { STATUS_CODES } from '../../src/runtime/api/result';
import { stepsOf } from '../support/pddl';
import { CLI, DOMAIN, ENDLESS, PROBLEM, problemWith, ROOT, useScratchFolder } from '../support/run-cli';
import { judgeWithVal } from '../support/val';

const FULL_HEAP = "require('v8').getHeapStatistics = () => ({ used_heap_size: 9e8, heap_size_limit: 1e9 });";

describe('situated-planner plan', () => {
  const scratch = useScratchFolder();
  const plan = (...args) => scratch.run('plan', 'domain.pddl', 'problem.pddl', ...args);
  const firstStart = (...args) => stepsOf(plan(...args).stdout)[0].start;
  const endless = ['plan', ...Object.keys(ENDLESS)];
  beforeEach(() => scratch.write(ENDLESS));

  function assertStatus({ code, stdout }, status) {
    assert.deepEqual([stdout.split('\n')[0], code], [`; status: ${status}`, STATUS_CODES[status]]);
  }

  it('prints a status, one plan that VAL accepts, and comments', () => {
    const answer = plan();
    assertStatus(answer, 'solved');
    assert.match(answer.stdout, /^;.*\n(\d+\.\d{6}: \(.*\) \[\d+\.\d{6}\]\n){2}\d+\.\d{6}: \(sign Shop\)\n(; .*\n)+$/);
    assert.match(answer.stdout, /^; deadline: \(open Shop\) at 500\.000000$/m);
    assert.ok(judgeWithVal(DOMAIN, PROBLEM, answer.stdout).valid);
    assert.equal(answer.stderr, '');
  });

  it('prints what pddl-workspace reads', () => {
    const steps = new parser.PddlPlanParser().parseText(plan('--offline').stdout, 0.001).getSteps();
    assert.deepEqual(
      steps.map((step) => step.getFullActionName()),
      ['drive r1 depot Shop', 'serve r1 Shop', 'sign Shop'],
    );
    assert.deepEqual(
      [steps[0].getDuration(), steps[1].getStartTime(), steps[2].isDurative],
      [10.123456, 10.124456, false],
    );
  });

  it('counts its clock from the launch, plus what had elapsed', () => {
    scratch.write({ 'clock.js': 'process.uptime = () => 7;' });
    const run = (...args) => scratch.node(['-r', './clock.js', CLI, ...args]);
    const { stdout } = run('plan', 'domain.pddl', 'problem.pddl', '--first', '--elapsed', '30', '--margin', '2');
    assert.ok(Math.abs(stepsOf(stdout)[0].start - 39) < 0.1, stdout);
    assertStatus(run(...endless, '--time-limit', '5'), 'timeout');
  });

  it('plans from time 0 when it is offline', () => assert.equal(firstStart('--offline'), 0));

  it('repeats itself on a virtual clock', () => {
    assert.equal(plan('--expansions-per-second', '10').stdout, plan('--expansions-per-second', '10').stdout);
  });

  it('waits for a running action', () => {
    scratch.write({ 'problem.pddl': problemWith('(road depot Shop) (open Shop)') });
    assert.equal(firstStart('--running', '(drive r1 depot Shop)@400'), 400.001);
  });

  it('prints one JSON object, with statistics and constraints, whatever the status', () => {
    const { status, schedule, statistics } = JSON.parse(plan('--json').stdout);
    assert.deepEqual([status, schedule.steps.length, schedule.steps[2].latestStart], ['solved', 3, null]);
    assert.ok(schedule.constraints.length > 0 && statistics.answeredAt <= schedule.steps[0].start);
    assert.equal(JSON.parse(plan('--json', '--what').stdout).status, 'invalid_input');
    assert.equal(JSON.parse(scratch.run('plan', 'none', 'none', '--json').stdout).status, 'invalid_input');
  });

  describe('has an exit code for each status', () => {
    it('too_late, with its explanation', () => {
      const answer = plan('--elapsed', '490');
      assertStatus(answer, 'too_late');
      assert.match(answer.stdout, /^; deadline: \(open Shop\) at 500.000000\n; missed by: /m);
    });

    it('unsolvable', () => {
      scratch.write({ 'problem.pddl': problemWith('(at r1 depot) (open Shop)') });
      assertStatus(plan(), 'unsolvable');
    });

    it('timeout', () => assertStatus(scratch.run(...endless, '--time-limit', '0.3'), 'timeout'));

    it('out_of_memory', () =>
      assertStatus(scratch.run(...endless, '--strategy', 'ta', '--memory-limit', '1'), 'out_of_memory'));

    it('out_of_memory, before the JavaScript heap overflows', () => {
      scratch.write({
        'heap.js': FULL_HEAP,
      });
      assertStatus(scratch.node(['-r', './heap.js', CLI, ...endless]), 'out_of_memory');
    });

    it('invalid_input, for a fault in a file, a missing file and a wrong option', () => {
      scratch.write({ 'problem.pddl': problemWith('(opne Shop)') });
      const answers = [plan(), scratch.run('plan', 'domain.pddl', 'none.pddl'), plan('--frist')];
      answers.forEach((answer) => assertStatus(answer, 'invalid_input'));
      assert.match(answers[0].stderr, /^problem\.pddl:3:\d+: /);
      assert.match(answers[1].stderr, /^none\.pddl: no such file/);
      assert.match(answers[2].stderr, /did you mean --first/);
    });

    it('unsupported', () => {
      scratch.write({ 'domain.pddl': DOMAIN.replace('(:action sign', '(:process sign') });
      assertStatus(plan(), 'unsupported');
    });

    it('internal_error', () => {
      scratch.write({ 'clock.js': "process.uptime = () => { throw new Error('no clock'); };" });
      assertStatus(scratch.node(['-r', './clock.js', CLI, 'plan', 'domain.pddl', 'problem.pddl']), 'internal_error');
    });

    for (const signal of ['SIGINT', 'SIGTERM']) {
      it(`cancelled, at ${signal}`, async () => {
        // The thread that listens for signals says when it is ready.
        scratch.write({
          'ready.js': `if (require('worker_threads').workerData instanceof Int32Array) setImmediate(() => require('fs').writeSync(2, 'ready'));`,
        });
        const child = scratch.startNode([CLI, ...endless], { env: { ...process.env, NODE_OPTIONS: '-r ./ready.js' } });
        await once(child.stderr, 'data');
        child.kill(signal);
        const [stdout, [code]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
        assertStatus({ code, stdout }, 'cancelled');
      });
    }
  });

  it('draws a chart, as an image or as a page', () => {
    plan('--chart', 'chart.svg');
    plan('--chart', 'chart.html');
    assert.match(scratch.read('chart.svg'), /^<svg [^]*>\(open Shop\)<[^]*>\(serve r1 Shop\)</);
    assert.match(scratch.read('chart.html'), /^<!doctype html>[^]*<svg /);
  });

  it('refuses a chart that it cannot write or that would replace an input, and draws none without a plan', () => {
    for (const file of ['none/chart.svg', './problem.pddl', '.']) assertStatus(plan('--chart', file), 'invalid_input');
    assert.equal(scratch.read('problem.pddl'), PROBLEM);
    assert.match(plan('--elapsed', '600', '--chart', 'chart.svg').stderr, /no plan to draw/);
    assert.ok(!existsSync(scratch.path('chart.svg')));
  });

  it('leaves V8 as it found it in a longer run, so that threads can start from cached bytecode', () => {
    const [loader, worker] = ['load-bundle.js', 'workers/search.bundle.js'].map((file) =>
      JSON.stringify(join(ROOT, 'dist', file)),
    );
    scratch.write({
      'probe.js': `process.on('exit', () => console.error(require(${loader}).compileBundle(${worker}).cachedDataRejected));`,
    });
    // Each reading of this clock is a millisecond on, until the heap is reported full.
    scratch.write({ 'long.js': `let now = 0; process.uptime = () => (now += 0.001); ${FULL_HEAP}` });
    assert.match(
      scratch.node(['-r', './probe.js', '-r', './long.js', CLI, ...endless, '--threads', '1']).stderr,
      /^false$/m,
    );
  });

  it('loads no ROS, and neither does validate', () => {
    scratch.write({ 'loaded.js': "process.on('exit', () => console.error(Object.keys(require.cache).join()));" });
    for (const args of [
      ['plan', 'domain.pddl', 'problem.pddl'],
      ['validate', 'domain.pddl', 'problem.pddl', 'good.plan'],
    ]) {
      const { code, stderr } = scratch.node(['-r', './loaded.js', CLI, ...args], { env: {} });
      assert.equal(code, 0);
      assert.match(stderr, /cli\.js/);
      assert.doesNotMatch(stderr, /rclnodejs/);
    }
  });
});
