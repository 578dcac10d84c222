import assert from 'node:assert/strict';
import { TeamProgress, type StepReport, type TeamSchedule } from '../../src/rcll/bridge/team-progress';
import { stepsOf } from '../support/pddl';

const first: TeamSchedule = {
  id: 'first',
  timeZero: 100,
  steps: stepsOf(`
    0: (move-to-get r1 spare1 start1 c-bs-input) [5]
    0.5: (dispense c-bs spare1 c-bs-input red) [3.8]
    5: (get r1 spare1 c-bs-input c-bs) [10]
    15: (move-to-put r1 spare1 c-bs-input c-rs1-input) [5]`),
};
const second = (timeZero: number): TeamSchedule => ({
  id: 'second',
  timeZero,
  steps: stepsOf('9: (move-to-put r1 spare1 c-bs-input c-rs2-input) [5]'),
});

function begin() {
  const execution = new TeamProgress(['r1']);
  execution.takeOver(first);
  const report = (index: number, event: StepReport['event'], more = {}) =>
    execution.record({ ...first.steps[index], scheduleId: 'first', index, event, time: 100, ...more });
  const open = () => execution.open.map(({ scheduleId, index }) => `${scheduleId} ${index}`);
  return { execution, report, open };
}

describe("a team's execution of its schedules", () => {
  it('holds a step back until its time, and until the steps that share its resources have ended', () => {
    const { execution, report } = begin();
    const due = (now: number) => execution.due(now).map(({ index }) => index);
    assert.deepEqual([due(99), due(100), due(200)], [[], [0], [0, 1]]);
    report(0, 'ended');
    report(1, 'started');
    assert.deepEqual(due(200), []);
    report(1, 'ended');
    assert.deepEqual(due(200), [2]);
  });

  it("keeps the old steps that were to start before a new schedule's time zero, and drops the rest", () => {
    const { execution, open } = begin();
    assert.equal(execution.takeOver(second(106)), true);
    assert.deepEqual(open(), ['first 0', 'first 1', 'first 2', 'second 0']);
  });

  it('refuses a schedule that drops a step which has begun', () => {
    const { execution, report, open } = begin();
    report(2, 'started');
    assert.equal(execution.takeOver(second(104)), false);
    assert.deepEqual(open(), ['first 0', 'first 1', 'first 2', 'first 3']);
  });

  it('goes back to the old schedule on hearing that a dropped step has begun', () => {
    const { execution, report, open } = begin();
    execution.takeOver(second(104));
    assert.equal(report(2, 'started').isSurprise, true);
    assert.deepEqual(open(), ['first 0', 'first 1', 'first 2', 'first 3']);
  });

  it('takes an end without a start, and ignores a repeated report', () => {
    const { execution, report } = begin();
    [0, 1, 2, 1].forEach((index) => report(index, 'ended'));
    assert.deepEqual(execution.world.robots.get('r1'), { place: 'c-bs-input', piece: 'spare1' });
    assert.equal(execution.world.station('c-bs').output, undefined);
  });

  for (const pieceLost of [false, true]) {
    it(`finds the next step impossible after a failed grip that ${pieceLost ? 'loses' : 'leaves'} the piece`, () => {
      const { execution, report } = begin();
      [0, 1].forEach((index) => report(index, 'ended'));
      report(2, 'failed', { pieceLost });
      assert.equal(execution.isPossible(execution.open[0]), false);
      assert.equal(execution.world.station('c-bs').output?.piece, pieceLost ? undefined : 'spare1');
    });
  }

  it('forgets what was in a machine that breaks', () => {
    const { execution, report } = begin();
    report(1, 'ended');
    execution.setBroken('c-bs', true);
    execution.setBroken('c-bs', false);
    assert.equal(execution.world.station('c-bs').output, undefined);
  });
});
