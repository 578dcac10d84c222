import assert from 'node:assert/strict';
import { seconds, stamp } from '../support/ros';
import { assertStatus, Fixture } from './fixture';
import { courier, ENDLESS, withFault } from './problems';

describe('The planning node on simulated time', () => {
  const ros = new Fixture({ use_sim_time: true, clock_wait: 0.3 });

  /** Moves the clock, and waits until the node has seen that. */
  async function setClock(at: number, speed: number) {
    await ros.probe.clock({ at, speed });
    for (let seen = -1; seen < at || seen > at + 100 * speed;) {
      seen = seconds((await ros.answer({ ...courier(), options: { dry_run: true, first: true } })).schedule.time_zero);
    }
  }

  it('says BUSY before the first /clock message, and so do its diagnostics', async () => {
    assertStatus(await ros.answer(courier()), 'busy', /no \/clock/);
    assert.equal((await ros.diagnostics(({ level }) => level === 1)).message, 'waiting for /clock');
  });

  it('takes a time zero of 0 at its word only when told to', async () => {
    await setClock(50, 0);
    assert.equal(seconds((await ros.solve()).time_zero), 50);
    assert.equal(seconds((await ros.solve({ ...courier(), time_zero_is_set: true })).time_zero), 0);
    assertStatus(await ros.answer({ ...courier({ deadline: 60 }), time_zero_is_set: true }), 'too_late');
  });

  it('charges nothing for the time that passes while the clock is paused', async () => {
    await setClock(100, 0);
    const schedule = await ros.solve(withFault('delay-result 1', courier({ deadline: 20.8 })));
    assert.equal(seconds(schedule.header.stamp), 100);
  });

  it('ends a request at its wall-clock limit although the clock is paused', async () => {
    await setClock(200, 0);
    assertStatus(await ros.answer({ ...ENDLESS, time_limit: 0.3 }), 'timeout');
  });

  it('shows a searching worker the clock as it moves, slowly or fast', async () => {
    await setClock(300, 0);
    const goal = await ros.endlessGoal({ time_zero: stamp(300) });
    await ros.probe.clock({ speed: 0.01 });
    assert.ok((await goal.feedback.find(({ now }) => now > 0)).message.now < 1);
    await ros.probe.clock({ speed: 1000 });
    await goal.feedback.find(({ now }) => now > 200);
    await goal.cancel();
    assertStatus((await goal.result).message, 'cancelled');
  });

  it('widens the margin on a fast clock, so that no schedule arrives stale', async () => {
    await setClock(100_000, 200);
    const goal = await ros.endlessGoal();
    await goal.feedback.find(({ now }) => now > 100);
    await goal.cancel();
    for (let i = 0; i < 10; i++) {
      const schedule = await ros.solve({ ...courier({ stops: 3 }), options: { first: true } });
      assert.ok(seconds(schedule.actions[0].start) - seconds(schedule.header.stamp) > 20);
    }
  });

  it('voids a request when the clock jumps back during its search, and serves the next', async () => {
    await setClock(1_000_000, 1);
    const goal = await ros.endlessGoal();
    await ros.probe.clock({ at: 10, speed: 1 });
    assertStatus((await goal.result).message, 'cancelled', /jumped backwards/);
    assert.ok(seconds((await ros.solve()).time_zero) < 1000);
  });

  it('goes over to the system clock when use_sim_time is unset', async () => {
    await ros.parameters('Set', { parameters: [{ name: 'use_sim_time', value: { type: 1, bool_value: false } }] });
    assert.ok(Math.abs(seconds((await ros.solve()).time_zero) - Date.now() / 1000) < 60);
  });
});

describe('The planning node on a system clock that steps', () => {
  const ros = new Fixture({});

  it('puts off a schedule that the step has overtaken', async () => {
    const schedule = await ros.solve(withFault('step-clock-before-result 100'));
    assert.ok(seconds(schedule.actions[0].start) > seconds(schedule.time_zero) + 100);
  });

  it('says TOO_LATE when the step has taken the last chance', async () => {
    assertStatus(await ros.answer(withFault('step-clock-before-result 100', courier({ deadline: 60 }))), 'too_late');
  });

  it('says GAVE_UP when a step overtakes every plan that it finds, although later ones exist', async () => {
    const windows = [100, 200, 300, 400].map((t) => `(at ${t} (open p1)) (at ${t + 50} (not (open p1)))`).join(' ');
    const request = courier({ deadline: 50, start: `(at-place p0) ${windows}` });
    const answer = await ros.answer({
      ...withFault('step-clock-before-result 100', request),
      options: { first: true },
    });
    assertStatus(answer, 'gave_up', /expired/);
  });

  it('voids a request when the step is backwards, during the search or after it', async () => {
    assertStatus(await ros.answer(withFault('step-clock-during-search -50', ENDLESS)), 'cancelled', /jumped backwards/);
    assertStatus(await ros.answer(withFault('step-clock-before-result -50')), 'cancelled', /jumped backwards/);
    await ros.solve();
  });
});
