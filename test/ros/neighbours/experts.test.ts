import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { CONTROL_EXECUTION } from '../../../src/ros/executive/messages';
import { datedLiterals } from '../../../src/ros/plansys2/experts/changes';
import { parseEntry } from '../../../src/ros/plansys2/experts/knowledge';
import { assertOutcome } from '../executive-fixture';
import { callsOf, HubFixture, ROOM_FACTS, ROOM_OBJECTS, rooms, ROOMS } from './hub-fixture';
import { MockExperts } from './hub-peers';

for (const version of ['2.0.18', '3.0'] as const) {
  describe(`The executive with the experts of PlanSys2 ${version}`, () => {
    const ros = new HubFixture(version, { experts: true });
    let experts: MockExperts;
    const placeOf = (robot) => [...experts.facts].filter((fact) => fact.startsWith(`at ${robot} `));
    const said = (goal, pattern: RegExp) => goal.feedback.find(({ message }) => pattern.test(message));

    before(async () => {
      if (version === '3.0')
        assertOutcome(await ros.execute({}).result, 'busy', /nothing serves \/domain_expert\/get_domain/);
      experts = new MockExperts(ros.probe);
      await experts.start(version !== '2.0.18');
    });
    beforeEach(async () => {
      const values = new Map([['charge r1', 50]]);
      const usual = { domain: ROOMS, objects: ROOM_OBJECTS, goal: '( at r1 c )', timed: '', refuses: /^$/ };
      Object.assign(experts, { ...usual, facts: new Set(ROOM_FACTS), values });
      experts.changes.all.length = 0;
      await ros.quickPerformer('bell', 'ring');
    });

    it('takes its files from them, and has each effect written before the next action starts', async () => {
      const mover = await ros.performer('mover');
      const goal = ros.execute({});
      await experts.changes.find((change) => change === '- at r1 a');
      mover.work = () => mover.finish(experts.values.get('charge r1') === 50 - 10 / 3);
      await mover.finish();
      const { replans } = assertOutcome(await goal.result, 'reached', /after 2 actions$/);
      assert.deepEqual([placeOf('r1'), replans, experts.values.get('last-leg r1')], [['at r1 c'], 0, 1]);
      assert.equal(experts.values.get('charge r1'), 50 - 10 / 3 - 10 / 3);
    });

    it('follows changed facts and a new goal', async () => {
      const mover = await ros.performer('mover');
      const goal = ros.execute({});
      await mover.confirmed.find();
      experts.facts.delete('door b c');
      experts.facts.add('door b a').add('door a c');
      experts.goal += ' ( rung )';
      await experts.notify();
      await said(goal, /news: \(not \(door b c\)\) \(door b a\) \(door a c\)/);
      mover.work = () => mover.finish();
      await mover.finish();
      assertOutcome(await goal.result, 'reached');
      assert.deepEqual([callsOf(mover), experts.facts.has('rung')], [['r1 a b', 'r1 b a', 'r1 a c'], true]);
    });

    if (version === '3.0') {
      it('follows a new timed literal, and a new domain', async () => {
        const mover = await ros.performer('mover');
        const goal = ros.execute({});
        await mover.confirmed.find();
        experts.domain = ROOMS.replace('(at start (door ?a ?b))', '(at start (or (rung) (door ?a ?b)))');
        await said(goal, /going on with the experts' new problem/);
        experts.timed = '( at 30 ( not ( lit c ) ) )';
        assert.notEqual((await goal.result).message.status, 0);
        await mover.finish();
        await experts.changes.find((change) => change === '+ at r1 b');
      });
      return;
    }

    it('goes on through new instances, with the action under way', async () => {
      const mover = await ros.performer('mover');
      const goal = ros.execute({});
      await experts.changes.find();
      Object.assign(experts, { objects: 'r1 - robot a b d - room', goal: '( at r1 d )' });
      experts.facts = new Set(['door a b', 'door b d', 'lit b', 'lit d']);
      await experts.notify();
      await said(goal, /going on with the experts' new problem/);
      mover.work = () => mover.finish();
      await mover.finish();
      const { performed } = assertOutcome(await goal.result, 'reached');
      assert.deepEqual([callsOf(mover), performed.length, placeOf('r1')], [['r1 a b', 'r1 b d'], 2, ['at r1 d']]);
    });

    it('does not claim a goal that has been replaced, even unannounced and for a problem that it cannot take over yet', async () => {
      experts.goal = '( at r1 b )';
      const mover = await ros.performer('mover');
      const goal = ros.execute({});
      await experts.changes.find();
      Object.assign(experts, { objects: 'r1 - robot b c - room', goal: '( at r1 c )' });
      experts.facts = new Set(['door b c', 'lit b', 'lit c']);
      mover.work = () => mover.finish();
      await mover.finish();
      assertOutcome(await goal.result, 'reached');
      assert.deepEqual(placeOf('r1'), ['at r1 c']);
    });

    it('does not claim the old goal when the new one cannot be read', async () => {
      experts.goal = '( at r1 b )';
      const mover = await ros.performer('mover');
      const goal = ros.execute({});
      await experts.changes.find();
      experts.goal = '( at r1 nowhere )';
      await said(goal, /starting nothing: .*nowhere/);
      await mover.finish();
      assertOutcome(
        await goal.result,
        'gave_up',
        /cannot be taken over: .*nowhere[^]*for the last that could be: the goal holds/,
      );
    });

    it('does not start an action that an unannounced change has ruled out', async () => {
      const mover = await ros.quickPerformer('mover');
      const goal = ros.execute({ start_paused: true });
      await said(goal, /schedule/);
      experts.facts.delete('door a b');
      await ros.probe.call(CONTROL_EXECUTION, '/resume_execution', {});
      assert.notEqual((await goal.result).message.status, 0);
      assert.deepEqual(callsOf(mover), []);
    });

    it('does not blame an action for what changes after its end, nor wait for a sensor to fall silent', async () => {
      experts.domain = ROOMS.replace('(at start (lit ?b))', '(over all (lit ?b))');
      const mover = await ros.performer('mover');
      mover.work = () => mover.finish();
      experts.changes.each(
        ({ message }) =>
          message === '+ at r1 b' && experts.domain.includes('over all') && experts.facts.delete('lit b'),
      );
      const sensor = setInterval(() => experts.values.set('charge r2', (experts.values.get('charge r2') ?? 0) + 1), 2);
      try {
        assertOutcome(await ros.execute({}).result, 'reached');
      } finally {
        clearInterval(sensor);
      }
    });

    it('does not claim the goal once the knowledge has been cleared', async () => {
      experts.goal = '( at r1 b )';
      const mover = await ros.performer('mover');
      const goal = ros.execute({});
      await experts.changes.find();
      Object.assign(experts, { objects: '', goal: '', facts: new Set(), values: new Map() });
      await mover.finish();
      assertOutcome(await goal.result, 'gave_up', /it has no goal/);
    });

    it('starts nothing while the goal is cleared', async () => {
      const mover = await ros.performer('mover');
      const goal = ros.execute({});
      await mover.confirmed.find();
      experts.goal = '';
      await said(goal, /starting nothing: the problem expert has no goal/);
      await mover.finish();
      await experts.changes.find((change) => change === '+ at r1 b');
      experts.goal = '( rung )';
      assertOutcome(await goal.result, 'reached');
      assert.deepEqual(callsOf(mover), ['r1 a b']);
    });

    it('takes back the start effects of an action that is cancelled', async () => {
      await ros.performer('mover');
      const goal = ros.execute({});
      await experts.changes.find();
      await goal.cancel();
      assertOutcome(await goal.result, 'cancelled');
      assert.deepEqual(placeOf('r1'), ['at r1 a']);
    });

    it('asks again for a domain or a problem whose answer was lost', async () => {
      Object.assign(experts, { goal: '( rung )', losses: { domain: 1, problem: 1 } });
      assertOutcome(await ros.execute({}).result, 'reached');
    });

    it('warns of an effect that the expert refuses', async () => {
      Object.assign(experts, { goal: '( rung )', refuses: /rung/ });
      assertOutcome(await ros.execute({}).result, 'reached', /the problem expert has refused \(rung\)/);
      await ros.node.waitFor(/the problem expert refuses \(rung\): not valid/);
    });

    it('refuses a problem with no goal, and writes nothing for a problem that is given', async () => {
      experts.goal = '';
      assertOutcome(await ros.execute({}).result, 'invalid_input', /the problem expert has no goal/);
      assertOutcome(await ros.execute({ problem: rooms('(rung)').problem }).result, 'reached');
      assert.deepEqual(experts.changes.all, []);
    });

    it('does not bring an unfinished run into the world of a new start', async () => {
      const mover = await ros.performer('mover');
      const first = ros.execute({});
      await experts.changes.find();
      experts.refuses = /./;
      await ros.node.stop();
      assertOutcome(await first.result, 'cancelled');
      const facts = new Set(['at r1 b', 'door b a', 'lit a']);
      Object.assign(experts, { facts, goal: '( at r1 a )', refuses: /^$/ });
      mover.work = () => mover.finish();
      await ros.startExecutive();
      assert.equal(assertOutcome(await ros.execute({}).result, 'reached').resumed, false);
      assert.deepEqual([callsOf(mover).at(-1), placeOf('r1')], ['r1 b a', ['at r1 a']]);
    });

    it('goes on after a crash just as an effect is written, with what has changed meanwhile', async () => {
      const mover = await ros.performer('mover');
      ros.execute({});
      await experts.changes.find();
      const journalAtWrite = readFileSync(ros.journal, 'utf8');
      await ros.node.stop('SIGKILL');
      assert.deepEqual(JSON.parse(journalAtWrite).saved.facts, ['(not (at r1 a))']);
      writeFileSync(ros.journal, journalAtWrite);
      experts.goal = '( at r1 b ) ( rung )';
      await ros.startExecutive();
      const goal = ros.execute({}, ros.network.probe());
      await mover.reportUntilHeard(goal.feedback);
      await mover.finish();
      assert.equal(assertOutcome(await goal.result, 'reached').resumed, true);
      assert.deepEqual([callsOf(mover), placeOf('r1')], [['r1 a b'], ['at r1 b']]);
    });
  });
}

describe("The problem expert's timed literals", () => {
  const dates = (text: string, origin: number, known) => datedLiterals([parseEntry(text)], origin, known);
  const known = dates('(at 30 (not (lit c)))', 0, []);

  it('keep their moment as the stamp moves on, whether they count from it or not', () => {
    assert.deepEqual(dates('(at 30 (not (lit c)))', 12, known), known);
    assert.deepEqual(dates('(at 18 (not (lit c)))', 12, known), known);
  });

  it('count from the stamp when they are new', () => {
    assert.equal(dates('(at 40 (not (lit c)))', 12, known)[0].due, 52);
  });
});
