import assert from 'node:assert/strict';
import { solve } from '../../src/runtime/solve';
import { porters } from '../support/domains/porters';
import { play, setUp, textOf } from '../support/execution';
import { actionsOf, DIRECT, news, slower } from './porter-runs';

describe('the executive, in corners', () => {
  const PREDICATES = '(:predicates (open) (done) (cut) (other) (noise)) (:functions (charge))';
  const action = (name, duration, condition, effect) =>
    `(:durative-action ${name} :parameters () :duration (= ?duration ${duration}) :condition (and ${condition}) :effect (and ${effect}))`;
  const world = (actions, init, goal, more = '') => ({
    domain: `(define (domain d) ${PREDICATES} ${actions.join(' ')})`,
    problem: `(define (problem p) (:domain d) (:init ${init}) (:goal (and ${goal})) ${more})`,
  });
  const failsOnce = (failAfter) => ({ fate: ({ id }) => (id === 1 ? { failAfter } : {}) });
  const enter = action('enter', 10, '(at start (open))', '(at start (not (open))) (at end (done))');

  it('does not take back what something else has set since a failed action started', async () => {
    const closed = await play(world([enter], '(open) (at 5 (not (open)))', '(done)'), failsOnce(7));
    assert.deepEqual([closed.status, actionsOf(closed)], ['unsolvable', ['enter']]);
    const drive = action(
      'drive',
      10,
      '(at start (>= (charge) 50))',
      '(at start (decrease (charge) 50)) (at end (done))',
    );
    const flat = await play(world([drive], '(= (charge) 60)', '(done)'), {
      ...failsOnce(7),
      ...news(3, '(= (charge) 5)'),
    });
    assert.deepEqual([flat.status, actionsOf(flat)], ['unsolvable', ['drive']]);
  });

  it('takes back a fact that two starts have set only when both have failed', async () => {
    const dirty = (name, effect) => action(name, 10, '', `(at start (not (open))) (at end ${effect})`);
    const task = world([dirty('a', '(done)'), dirty('b', '(cut)')], '(open)', '(done) (cut)');
    const openAfter = (failing) => {
      const { clock, handle } = setUp(task, { fate: ({ id }) => ({ failAfter: failing[id] }) });
      clock.at(1, () => handle.pause());
      clock.runUntil(20);
      return handle.save().facts.includes('(open)');
    };
    assert.deepEqual([{ 1: 2 }, { 2: 2 }, { 1: 2, 2: 3 }, { 1: 3, 2: 2 }].map(openAfter), [false, false, true, true]);
  });

  it('does not count a within that only a failed action met', async () => {
    const task = world(
      [action('go', 10, '', '(at start (open)) (at end (done))')],
      '',
      '(done)',
      '(:constraints (within 2 (open)))',
    );
    assert.equal((await play(task, failsOnce(5))).status, 'too_late');
  });

  it('sees a change in a value that is reported after the end that followed it', async () => {
    const use = (name, needs, effect) =>
      action(
        name,
        5,
        `(at start ${needs}) (at start (>= (charge) 50))`,
        `(at end (decrease (charge) 50)) (at end ${effect})`,
      );
    const task = world(
      [
        use('a', '(open)', '(cut)'),
        use('b', '(cut)', '(done)'),
        action('fill', 9, '', '(at end (assign (charge) 50))'),
      ],
      '(open) (= (charge) 100)',
      '(done)',
    );
    const { clock, handle, of, finish } = setUp(task, {
      onEvent: ({ kind }) => kind === 'ended' && of('ended').length === 1 && handle.pause(),
    });
    clock.at(5.01, () => [handle.tell({ time: 4.99, facts: ['(= (charge) 50)'] })]);
    clock.at(6, () => handle.resume());
    const run = await finish();
    assert.deepEqual([run.status, actionsOf(run)], ['reached', ['a', 'fill', 'b']]);
    assert.ok(run.of('planning')[1].time < 6);
  });

  it('drops the steps that a smaller goal, or news, has made needless', async () => {
    const task = world(
      [action('wait', 5, '', '(at end (done))'), action('chop', 1, '(at start (done))', '(at end (cut))')],
      '',
      '(done) (cut)',
    );
    assert.deepEqual(actionsOf(await play(task, { surprises: [{ time: 2, goal: '(done)' }] })), ['wait']);
    const longer = {
      ...task,
      domain: task.domain.replace(/\)$/, `${action('rest', 30, '', '(at end (other))')})`),
      problem: task.problem.replace('(cut))', '(cut) (other))'),
    };
    assert.deepEqual(actionsOf(await play(longer, news(2, '(cut)'))).sort(), ['rest', 'wait']);
  });

  it('cancels an action that is bound to lose its condition, and takes another way', async () => {
    const task = world(
      [
        action('go', 10, '(over all (open))', '(at end (done))'),
        action('slow', 30, '(at start (other))', '(at end (done))'),
        action('ask', 5, '(at start (not (open)))', '(at end (other))'),
      ],
      '(open)',
      '(done)',
    );
    const run = await play({ ...task, uncertainty: 0.1 }, news(2, '(at 6 (not (open)))'));
    assert.deepEqual([run.status, actionsOf(run)], ['reached', ['go', 'ask', 'slow']]);
    assert.match(run.of('warning')[0].message, /^cancelling \(go\)/);
  });

  it('tries for a within that needs luck, for which solve claims no proof', async () => {
    const task = {
      ...world([action('go', 10, '', '(at end (done))')], '', '(done)', '(:constraints (within 9.5 (done)))'),
      uncertainty: 0.2,
    };
    assert.equal((await play(task, { fate: slower(0.9) })).status, 'reached');
    assert.equal(solve({ ...task, offline: true }).status, 'gave_up');
    assert.equal(solve({ ...task, offline: true, uncertainty: 0.01 }).status, 'too_late');
  });

  it('is not held up by a stream of the same goal, or of facts that nothing reads', async () => {
    const surprises = Array.from({ length: 200 }, (_, index) => ({
      time: index / 10,
      goal: '(and (stored x c))',
      facts: [index % 2 ? '(rumour)' : '(not (rumour))'],
    }));
    const run = await play(porters(), { surprises, expansionsPerSecond: 1 });
    assert.deepEqual([run.status, run.replans], ['reached', 0]);
  });

  it('does not give up between two reports of one change', async () => {
    const surprises = [
      { time: 5, facts: ['(not (lit c))'] },
      { time: 5.02, facts: ['(at 50 (lit c))'] },
    ];
    assert.equal((await play(porters(), { surprises })).status, 'reached');
  });

  it('tries an action that it had given up on once more after a while', async () => {
    const task = world(
      [action('a', 1, '', '(at end (done))'), action('b', 100, '', '(at end (cut))')],
      '',
      '(done) (cut)',
    );
    const game = setUp(task, { fate: ({ name }) => ({ refuse: name === 'a' && game.clock.now() < 50 }) });
    assert.equal((await game.finish()).status, 'reached');
  });
});

it('warns of news that makes no sense, and goes on as before', async () => {
  const surprises = [
    { started: 2 },
    { ended: 1 },
    { failed: 99 },
    { facts: ['(dor a b)'] },
    { goal: '(stored' },
    { facts: 3 },
  ];
  const run = await play(porters(), { surprises: surprises.map((each) => ({ time: 5, ...each })) });
  assert.deepEqual([run.status, actionsOf(run)], ['reached', DIRECT]);
  const patterns = [/repeated 'started'/, /over already/, /unknown id 99/, /did you mean 'door'/, /goal:1:/, /facts: /];
  assert.equal(run.of('warning').length, patterns.length);
  run.of('warning').forEach(({ message }, index) => assert.match(message, patterns[index]));
});

it('starts nothing while paused, and cancels what runs', async () => {
  const { clock, handle, finish } = setUp(porters());
  clock.at(1, () => handle.pause());
  clock.at(50, () => handle.resume());
  clock.at(55, () => handle.cancel());
  const run = await finish();
  assert.deepEqual([run.status, run.dispatched[1].time, run.running.map(textOf)], ['cancelled', 50, ['walk pat a b']]);
});
