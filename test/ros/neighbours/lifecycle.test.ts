import assert from 'node:assert/strict';
import { parameterArguments } from '../../support/ros';
import { assertOutcome, errand, ExecutiveFixture } from '../executive-fixture';
import { assertStatus, Fixture } from '../fixture';
import { courier } from '../problems';

function managerOf(ros: Fixture, node: string) {
  const call = async (type, name, request = {}) =>
    (await ros.probe.call(`lifecycle_msgs/srv/${type}`, `/${node}/${name}`, request)).message;
  return {
    call,
    state: async () => (await call('GetState', 'get_state')).current_state,
    change: async (transition: number | string) => {
      const request = { transition: typeof transition === 'number' ? { id: transition } : { label: transition } };
      return (await call('ChangeState', 'change_state', request)).success;
    },
  };
}

describe('The planning node under a lifecycle manager', () => {
  const ros = new Fixture();
  const manager = managerOf(ros, 'planner');
  before(() => {
    ros.node = ros.network.cli([
      'node',
      '--ros-args',
      ...parameterArguments({ autostart: false, workers: 1, margin: 0.5 }),
    ]);
  });

  it('waits unconfigured, and describes the standard state machine', async () => {
    assert.deepEqual(await manager.state(), { id: 1, label: 'unconfigured' });
    const transitions = async (name) => (await manager.call('GetAvailableTransitions', name)).available_transitions;
    assert.deepEqual(
      (await transitions('get_available_transitions')).map(({ transition }) => transition),
      [
        { id: 1, label: 'configure' },
        { id: 5, label: 'shutdown' },
      ],
    );
    assert.equal((await transitions('get_transition_graph')).length, 25);
    assert.equal((await manager.call('GetAvailableStates', 'get_available_states')).available_states.length, 11);
  });

  it('refuses a transition that its state lacks', async () => {
    assert.deepEqual(
      [await manager.change(3), await manager.change(10), await manager.change('fly')],
      [false, false, false],
    );
    assert.equal((await manager.state()).id, 1);
  });

  it('plans only while it is active', async () => {
    assert.ok(await manager.change(1));
    assert.equal((await manager.state()).id, 2);
    assertStatus(await ros.answer(courier()), 'busy', /the planner is inactive/);
    assert.ok(await manager.change('activate'));
    await ros.solve();
  });

  it('cancels its requests when it is deactivated, and publishes the transitions', async () => {
    const events = await ros.probe.subscribe('lifecycle_msgs/msg/TransitionEvent', '/planner/transition_event');
    const goal = await ros.endlessGoal();
    assert.deepEqual([await manager.change(1), await manager.change(4)], [false, true]);
    assertStatus((await goal.result).message, 'cancelled', /being deactivated/);
    await events.find(({ goal_state }) => goal_state.id === 2);
    assert.deepEqual(
      events.all.map(({ message: { transition, start_state, goal_state } }) => [
        transition.id,
        start_state.label,
        goal_state.label,
      ]),
      [
        [4, 'active', 'deactivating'],
        [40, 'deactivating', 'inactive'],
      ],
    );
  });

  it('can be cleaned up and configured again, and stays finalized after a shutdown', async () => {
    for (const transition of [2, 1, 3]) assert.ok(await manager.change(transition));
    await ros.solve();
    assert.deepEqual(
      [await manager.change('shutdown'), (await manager.state()).id, await manager.change(1)],
      [true, 4, false],
    );
    assert.equal(await ros.node.stop(), 0);
  });
});

describe('The executive node under a lifecycle manager', () => {
  const ros = new ExecutiveFixture();
  const manager = managerOf(ros, 'executive');

  it('comes up active, and is not taken over by a manager while it has a goal', async () => {
    assert.deepEqual(await manager.state(), { id: 3, label: 'active' });
    const goal = ros.execute(errand());
    const drive = await ros.robot.expect('drive p0 p1');
    assert.equal(await manager.change(1), false);
    await ros.probe.settle(drive);
    await ros.robot.complete('deliver x1 p1', 'sign x1');
    assertOutcome(await goal.result, 'reached');
  });

  it("follows a manager's usual start once it is idle", async () => {
    assert.deepEqual([await manager.change(1), (await manager.state()).id], [true, 2]);
    assertOutcome(await ros.execute(errand()).result, 'busy', /the executive is inactive/);
    assert.deepEqual([await manager.change(3), await manager.change(1)], [true, false]);
  });

  it('stops the robot when it is deactivated, and goes on with the same goal afterwards', async () => {
    const goal = ros.execute(errand());
    await ros.robot.complete('drive p0 p1');
    await ros.robot.expect('deliver x1 p1');
    assert.ok(await manager.change(4));
    assertOutcome(await goal.result, 'cancelled', /send the same goal when it is active/);
    for (const transition of [2, 1, 3]) assert.ok(await manager.change(transition));
    const again = ros.execute(errand());
    await ros.robot.complete('deliver x1 p1', 'sign x1');
    assert.equal(assertOutcome(await again.result, 'reached').resumed, true);
  });
});
