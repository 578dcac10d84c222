import assert from 'node:assert/strict';
import { CONTROL_EXECUTION, WORLD_UPDATE } from '../../../src/ros/executive/messages';
import { HUB_TYPES } from '../../../src/ros/plansys2/hub/hub-goal';
import { prefixesOf } from '../../../src/ros/setup/environment';
import { assertOutcome, setOnExecutive } from '../executive-fixture';
import { Fixture } from '../fixture';
import { callsOf, HubFixture, rooms } from './hub-fixture';
import { HUB } from './hub-peers';

for (const version of ['2.0.18', '3.0', '4'] as const) {
  describe(`The executive with the performers of PlanSys2 ${version}`, () => {
    const ros = new HubFixture(version);

    it('confirms one offer, rejects the other, and passes feedback on', async () => {
      const both = [await ros.performer('one'), await ros.performer('two')];
      const bell = await ros.quickPerformer('bell', 'ring');
      const hub = await ros.probe.subscribe(...HUB);
      const goal = ros.execute(rooms('(at r1 b) (rung)'));
      const { message: rejection } = await hub.find(({ type }) => type === HUB_TYPES.reject);
      const chosen = both.find(({ name }) => name !== rejection.node_id);
      const { message: confirm } = await chosen.confirmed.find();
      assert.deepEqual([confirm.action, confirm.arguments], ['move', ['r1', 'a', 'b']]);
      if (version === '4')
        assert.deepEqual([confirm.planned_duration, rejection.request_id], [100, confirm.request_id]);
      assert.equal(hub.all[0].message.node_id, 'executive');
      await chosen.feedback(0.5, 'halfway');
      await goal.feedback.find(({ running }) =>
        running.some((each) => each.progress === 0.5 && each.message === 'halfway' && each.performer === chosen.name),
      );
      await chosen.finish();
      assertOutcome(await goal.result, 'reached');
      assert.deepEqual(both.flatMap(callsOf), ['r1 a b']);
      assert.ok(both.every(({ isReserved }) => !isReserved));
      assert.deepEqual(callsOf(bell), [version === '4' ? '' : 'ring']);
    });

    it('tries a failed action again, and cancels one', async () => {
      const mover = await ros.performer('mover');
      const goal = ros.execute(rooms('(at r1 b)'));
      await mover.confirmed.find();
      await mover.finish(false, 'stuck');
      await goal.feedback.find(({ message }) => /failed \(Move r1 a b\): stuck/.test(message));
      await mover.confirmed.find(() => true, 1);
      await goal.cancel();
      assert.deepEqual(assertOutcome(await goal.result, 'cancelled').running, []);
      assert.equal(mover.current, undefined);
    });

    if (version !== '2.0.18') return;

    it('runs the actions of specialized performers side by side, in their spelling', async () => {
      const [first, second] = [
        await ros.performer('m1', 'MOVE', ['R1']),
        await ros.performer('m2', 'move', ['r2', '', '']),
      ];
      const goal = ros.execute(rooms('(at r1 b) (at r2 b)'));
      await Promise.all([first.confirmed.find(), second.confirmed.find()]);
      await Promise.all([first.finish(), second.finish()]);
      assertOutcome(await goal.result, 'reached');
      assert.deepEqual([callsOf(first), callsOf(second)], [['R1 a b'], ['r2 a b']]);
    });

    it('waits for a performer that is busy, and does not confirm an action that no longer fits', async () => {
      const mover = await ros.performer('mover');
      const goal = ros.execute(rooms('(at r1 b) (at r2 b)'));
      await mover.confirmed.find();
      await ros.probe.publish(WORLD_UPDATE, '/world_updates', { facts: ['(not (lit b))'] });
      await goal.feedback.find(({ message }) => /news: /.test(message));
      await mover.finish();
      assert.notEqual((await goal.result).message.status, 0);
      assert.equal(callsOf(mover).length, 1);
    });

    it('has one performer do parallel actions in turn', async () => {
      const mover = await ros.quickPerformer('mover');
      assertOutcome(await ros.execute(rooms('(at r1 c) (at r2 c)')).result, 'reached');
      assert.equal(callsOf(mover).length, 4);
    });

    it('starts no waiting action in a pause, and withdraws one for a new goal', async () => {
      const mover = await ros.performer('mover');
      const goal = ros.execute(rooms('(at r1 b) (at r2 b)'));
      const [first] = (await mover.confirmed.find()).message.arguments;
      await ros.probe.call(CONTROL_EXECUTION, '/pause_execution', {});
      await mover.finish();
      await goal.feedback.find(({ performed }) => performed === 1);
      const news = { goal: `(and (at ${first} b) (at ${first === 'r1' ? 'r2' : 'r1'} a))` };
      await ros.probe.publish(WORLD_UPDATE, '/world_updates', news);
      assertOutcome(await goal.result, 'reached');
      assert.equal(callsOf(mover).length, 1);
    });

    it('fails the action of a performer that reports a failure of its own', async () => {
      const mover = await ros.performer('mover');
      const goal = ros.execute(rooms('(at r1 b)'));
      await mover.confirmed.find();
      mover.state = 4;
      await goal.feedback.find(({ message }) => /mover is no longer running/.test(message));
      await goal.cancel();
      await goal.result;
    });

    it('frees a performer that waits for the answer to an offer which was lost', async () => {
      (await ros.quickPerformer('mover')).isReserved = true;
      assertOutcome(await ros.execute(rooms('(at r1 b)')).result, 'reached');
    });

    it("leaves alone an offer for another executive's request", async () => {
      const [mover, bell] = [await ros.performer('mover'), await ros.quickPerformer('bell', 'ring')];
      const hub = await ros.probe.subscribe(...HUB);
      await ros.probe.publish(...HUB, {
        type: HUB_TYPES.request,
        node_id: 'other',
        action: 'move',
        arguments: ['r1', 'a', 'b'],
      });
      await hub.find(({ type }) => type === HUB_TYPES.response);
      assertOutcome(await ros.execute(rooms('(rung)')).result, 'reached');
      assert.deepEqual([mover.isReserved, callsOf(bell)], [true, ['ring']]);
    });

    it('fails an action that nobody offers to do, and names it', async () => {
      await setOnExecutive(ros.probe, 'performer_wait', 1);
      const goal = ros.execute(rooms('(at r1 b)'));
      await goal.feedback.find(({ message }) =>
        /no performer on \/actions_hub offered to do \(Move r1 a b\)/.test(message),
      );
      await goal.cancel();
      assertOutcome(await goal.result, 'cancelled');
      await setOnExecutive(ros.probe, 'performer_wait', 30);
    });

    it('fails the action of a performer that has forgotten it, or has gone', async () => {
      const probe = ros.network.probe('mortal');
      const mover = await ros.performer('mortal', 'move', [], probe);
      const goal = ros.execute(rooms('(at r1 b)'));
      await mover.confirmed.find();
      mover.current = undefined;
      await goal.feedback.find(({ message }) =>
        /mortal is no longer running, and has not said how the action ended/.test(message),
      );
      await mover.confirmed.find(() => true, 1);
      await mover.feedback(0.1, 'off');
      await goal.feedback.find(({ running }) => running[0]?.message === 'off');
      mover.stop();
      await probe.process.stop();
      await goal.feedback.find(({ message }) => /mortal has died/.test(message));
      await goal.cancel();
      await goal.result;
    });

    it('takes over an action that is still going on after a crash', async () => {
      const mover = await ros.performer('mover');
      const first = ros.execute(rooms('(at r1 c)'));
      await first.feedback.find(({ running }) => running[0]?.started);
      await ros.node.stop('SIGKILL');
      await ros.startExecutive();
      const goal = ros.execute(rooms('(at r1 c)'), ros.network.probe());
      await mover.reportUntilHeard(goal.feedback);
      mover.work = () => mover.finish();
      await mover.finish();
      assertOutcome(await goal.result, 'reached');
      assert.deepEqual(callsOf(mover), ['r1 a b', 'r1 b c']);
    });

    it('stops a performer that is silent after a crash', async () => {
      const mover = await ros.performer('silent');
      mover.state = null;
      const client = ros.network.probe();
      const first = ros.execute(rooms('(at r1 b)'), client);
      await mover.reportUntilHeard(first.feedback);
      await client.call(CONTROL_EXECUTION, '/pause_execution', {});
      const hub = await ros.probe.subscribe(...HUB);
      await ros.node.stop('SIGKILL');
      await ros.startExecutive();
      // Long enough for the new process to find the performer, which after a crash takes seconds.
      await setOnExecutive(ros.network.probe(), 'performer_wait', 8);
      await hub.find(({ type, node_id }) => type === HUB_TYPES.cancel && node_id === 'silent');
    });
  });
}

describe('Without the packages of PlanSys2 and Nav2', () => {
  const ros = new Fixture();

  for (const [command, setting, name] of [
    ['executive', 'performers:=actions_hub', 'plansys2_msgs'],
    ['executive', 'experts:=true', 'plansys2_msgs'],
    ['nav2', 'places:=examples/patrol/places.yaml', 'nav2_msgs'],
  ]) {
    it(`${command} with ${setting} names the one that it needs`, async function () {
      if (prefixesOf(name, ros.network.env).length > 0) this.skip();
      const node = ros.network.cli([command, '--ros-args', '-p', setting]);
      assert.equal(await node.exited, 3);
      assert.equal(node.output, `the package ${name} is not installed, or its workspace is not sourced\n`);
    });
  }
});
