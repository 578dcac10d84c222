import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { porters } from '../support/domains/porters';
import { durative, taskText } from '../support/domains/corners';
import { setUp } from '../support/execution';
import { actionsOf } from './porter-runs';

describe('the executive, after a restart', () => {
  async function resumed(saved, report) {
    const { clock, handle, finish } = setUp({ ...porters(), saved }, { at: 9 });
    clock.at(13, () => handle.tell(report));
    return finish();
  }

  it('goes on from what it saved, in the format of version 1, and repeats nothing', async () => {
    const surprises = [{ time: 5, facts: ['(not (door b c))', '(at 500 (not (lit c)))'], goal: '(stored x d)' }];
    const { clock, handle } = setUp(porters(), { surprises, expansionsPerSecond: 1e12 });
    clock.runUntil(8);
    const sample = JSON.parse(readFileSync(join(__dirname, 'saved-run-1.json'), 'utf8'));
    assert.deepEqual(Object.keys(handle.save()), Object.keys(sample));
    for (const saved of [JSON.parse(JSON.stringify(handle.save())), sample]) {
      const ended = await resumed(saved, { ended: 2 });
      assert.deepEqual(
        [ended.status, actionsOf(ended), ended.steps.length],
        ['reached', ['walk pat b d', 'store pat x d'], 4],
      );
      assert.equal(ended.dispatched[0].id, 3);
      assert.deepEqual(actionsOf(await resumed(saved, { failed: 2 })), [
        'walk pat a b',
        'walk pat b d',
        'store pat x d',
      ]);
    }
  });

  it('keeps copies of an action apart across a restart, where they may not overlap', async () => {
    const actions = [durative(10, '', '(at end (increase (f) 1))')];
    const request = { ...taskText({ actions, goal: '(>= (f) 2)' }), selfOverlap: false };
    const first = setUp(request);
    first.clock.runUntil(8);
    assert.equal(first.of('dispatched').length, 1);
    const { clock, handle, finish } = setUp(
      { ...request, saved: JSON.parse(JSON.stringify(first.handle.save())) },
      { at: 9 },
    );
    clock.at(10.01, () => handle.tell({ ended: 1 }));
    const { status, dispatched } = await finish();
    assert.deepEqual([status, dispatched.length, dispatched[0].time > 10.01], ['reached', 1, true]);
  });

  it('refuses what is no saved run of this problem', async () => {
    const { status, message } = await resumed({ version: 2 }, {});
    assert.equal(status, 'invalid_input');
    assert.match(message, /^the saved run cannot be resumed: version/);
  });
});

describe('the executive, with actions under way at its start', () => {
  const task = porters();
  const problem = task.problem.replace('(in pat a)', '(carries pat x)');
  const walking = { name: 'walk', arguments: ['pat', 'a', 'b'], end: 14, duration: 10 };

  function takeOver(running, report?) {
    const { clock, handle, finish } = setUp({ ...task, problem, running }, { at: 9 });
    if (report) clock.at(20, () => handle.tell(report));
    return finish();
  }

  it('waits for their real ends, and numbers its own commands after them', async () => {
    const run = await takeOver([walking], { ended: 1 });
    assert.deepEqual([run.status, actionsOf(run)], ['reached', ['walk pat b c', 'store pat x c']]);
    assert.deepEqual([run.dispatched[0].id, run.dispatched[0].time >= 20, run.steps[0].start], [2, true, 4]);
  });

  it('goes by the facts of one that fails', async () => {
    const run = await takeOver([walking], { failed: 1, facts: ['(in pat d)'] });
    assert.deepEqual([run.status, actionsOf(run)], ['reached', ['walk pat d c', 'store pat x c']]);
  });

  it('refuses one that the domain lacks', async () => {
    const { status, message } = await takeOver([{ ...walking, name: 'fly' }]);
    assert.equal(status, 'invalid_input');
    assert.match(message, /^running action \(fly pat a b\)/);
  });
});
