import assert from 'node:assert/strict';
import { validate } from '../../src/runtime/validate';
import { porters } from '../support/domains/porters';
import { faultIn, play, setUp, textOf } from '../support/execution';
import { actionsOf, closing, DIRECT, news, slower } from './porter-runs';

describe('the executive', () => {
  it('runs a plan whose trace is valid as PDDL', async () => {
    const task = porters({ goal: '(stored x c) (stored y b)' });
    const run = await play(task);
    assert.equal(run.status, 'reached');
    assert.equal(run.replans, 0);
    assert.equal(validate({ ...task, plan: run.steps, strict: true }).reason, undefined);
    const [{ schedule }] = run.of('schedule');
    for (const { command, step } of run.of('dispatched')) assert.equal(textOf(schedule.steps[step]), textOf(command));
  });

  it('starts nothing if the goal holds, and waits for a timed literal that brings it', async () => {
    const done = await play(porters({ goal: '(lit a)' }));
    assert.deepEqual([done.status, done.dispatched], ['reached', []]);
    const later = await play(porters({ goal: '(rumour)', init: '(at 40 (rumour))' }));
    assert.deepEqual([later.status, later.time], ['reached', 40]);
  });

  it('does not claim a goal that a timed literal will undo', async () => {
    assert.equal((await play(porters({ goal: '(lit a)', init: '(at 40 (not (lit a)))' }))).status, 'unsolvable');
  });

  it('gives bad input as a result', async () => {
    const { status, message } = await play({ ...porters(), uncertainty: { wlak: 0.1 } });
    assert.deepEqual([status, message], ['invalid_input', "uncertainty: unknown action 'wlak'; did you mean 'walk'?"]);
    assert.equal((await play({ ...porters(), problem: '(define' })).position.file, 'problem');
  });

  describe('when actions take other times than asked', () => {
    it('waits out overruns with no uncertainty stated, and gains from early ends', async () => {
      for (const factor of [3, 0.5]) {
        const run = await play(porters(), { fate: slower(factor) });
        assert.deepEqual([run.status, run.replans, actionsOf(run)], ['reached', 0, DIRECT]);
        assert.ok(Math.abs(run.time - 27 * factor) < 0.1, String(run.time));
        assert.equal(run.of('overrun').length, factor > 1 ? 4 : 0);
      }
    });

    it('does not count on a duration to put two ends in order, unless its bounds are stated', async () => {
      const domain = `(define (domain d) (:predicates (ready) (done))
        (:durative-action prepare :parameters () :duration (= ?duration 5) :condition () :effect (at end (ready)))
        (:durative-action finish :parameters () :duration (= ?duration 10) :condition (at end (ready)) :effect (at end (done))))`;
      const problem = '(define (problem p) (:domain d) (:init) (:goal (done)))';
      const wary = await play({ domain, problem }, { fate: slower(4, 'prepare') });
      assert.equal(wary.status, 'reached');
      assert.ok(wary.dispatched[1].time > 20);
      const bounded = await play({ domain, problem, uncertainty: 0.2 });
      assert.ok(bounded.of('schedule')[0].guaranteed && bounded.time < 11);
    });

    it('guarantees a deadline exactly when the longest durations and the latency keep it', async () => {
      const prospects = async (time, latency) =>
        (await play({ ...closing(time), uncertainty: 0.2, latency })).of('schedule')[0];
      assert.equal((await prospects(32.45, 0)).guaranteed, true);
      assert.equal((await prospects(32.35, 0)).guaranteed, false);
      assert.equal((await prospects(36.45, 1)).guaranteed, true);
      assert.equal((await prospects(36.35, 1)).guaranteed, false);
    });

    it('estimates the chance of a plan that is not guaranteed, and names its risk', async () => {
      const [{ chance, risk }] = (await play({ ...closing(27.1), uncertainty: 0.2 })).of('schedule');
      assert.ok(chance > 0.4 && chance < 0.6, String(chance));
      assert.deepEqual([risk.action, risk.deadline], ['(store pat x c)', { fact: '(lit c)', time: 27.1 }]);
    });

    it('starts nothing that is not guaranteed when told so', async () => {
      const run = await play({ ...closing(30), uncertainty: 0.2, requireGuarantee: true });
      assert.deepEqual([run.status, run.dispatched], ['gave_up', []]);
      assert.match(run.message, /no guaranteed plan was found: \(store pat x c\) can miss the deadline of \(lit c\)/);
    });

    it('takes a long shot rather than call it too late, but starts no action that is likely to lose its condition', async () => {
      const lucky = await play({ ...closing(25), uncertainty: 0.2 }, { fate: slower(0.8) });
      assert.equal(lucky.status, 'reached');
      const unlucky = await play({ ...closing(25), uncertainty: 0.2 });
      assert.notEqual(unlucky.status, 'reached');
      assert.ok(!actionsOf(unlucky).includes('store pat x c'));
      assert.equal((await play({ ...closing(21), uncertainty: 0.2 })).status, 'too_late');
    });

    it('says that the goal is lost as soon as an overrun has lost it', async () => {
      const run = await play(closing(35), { fate: slower(10, 'walk pat a b') });
      assert.deepEqual([run.status, run.explanation.deadline], ['too_late', { fact: '(lit c)', time: 35 }]);
      assert.ok(run.time > 19.9 && run.time < 20.2, String(run.time));
      assert.deepEqual(run.running.map(textOf), ['walk pat a b']);
      assert.equal(run.of('schedule').at(-1).guaranteed, false);
    });

    it('says violated when an action outlasts its window, but not when only its report does', async () => {
      const run = await play(closing(30), { fate: slower(3, 'store pat x c') });
      assert.deepEqual([run.status, run.time], ['violated', 30.05]);
      const { clock, handle, finish } = setUp(closing(30), { fate: ({ name }) => ({ silent: name === 'store' }) });
      clock.at(22.1, () => handle.tell({ started: 4 }));
      clock.at(30.02, () => handle.tell({ time: 29.99, ended: 4 }));
      assert.equal((await finish()).status, 'reached');
    });

    it('follows the real duration into an effect', async () => {
      const domain = `(define (domain d) (:predicates (free) (done)) (:functions (level))
        (:durative-action fill :parameters () :duration (= ?duration 10) :condition (at start (free))
          :effect (and (at start (not (free))) (at end (free)) (at end (increase (level) ?duration))))
        (:action use :parameters () :precondition (>= (level) 10) :effect (done)))`;
      const problem = '(define (problem p) (:domain d) (:init (free) (= (level) 0)) (:goal (done)))';
      for (const uncertainty of [undefined, 0.2]) {
        const run = await play({ domain, problem, uncertainty }, { fate: slower(0.8) });
        assert.deepEqual([run.status, actionsOf(run)], ['reached', ['fill', 'fill', 'use']]);
        assert.equal(run.replans, uncertainty ? 0 : 1);
      }
    });
  });

  describe('when the world changes', () => {
    it('does not search, or even announce, for news that leaves the plan whole', async () => {
      const run = await play(
        porters(),
        news(5, '(rumour)', '(not (door b d))', '(= (charge pat) 7)', '(at 90 (not (lit c)))'),
      );
      assert.deepEqual([run.status, run.replans, run.of('schedule').length], ['reached', 0, 1]);
    });

    const RECOVERIES = {
      'a door that shuts': [['(not (door b c))'], 'walk pat b d'],
      'a flat battery': [['(= (charge pat) 0)'], 'recharge pat b'],
      'a crate that is dropped': [['(not (carries pat x))', '(idle pat)', '(lies x a)'], 'walk pat b a'],
      'a window that moves': [['(not (lit c))', '(at 80 (lit c))'], 'store pat x c'],
    };
    for (const [name, [facts, action]] of Object.entries(RECOVERIES)) {
      it(`recovers from ${name}`, async () => {
        const run = await play({ ...porters(), uncertainty: 0.2 }, news(5, ...facts));
        assert.deepEqual([run.status, run.replans], ['reached', 1]);
        assert.ok(actionsOf(run).includes(action), actionsOf(run).join());
        const timed = facts.map((fact) => (fact.startsWith('(at ') ? fact : `(at 5 ${fact})`));
        const { domain, problem } = porters({ init: timed.join(' ') });
        assert.equal(faultIn(domain, problem, run.trace), undefined);
      });
    }

    it('takes a new goal', async () => {
      const run = await play(porters(), { surprises: [{ time: 5, goal: '(stored x b)' }] });
      assert.deepEqual([run.status, actionsOf(run)], ['reached', ['lift pat x a', 'walk pat a b', 'store pat x b']]);
    });

    it('stops at once, with the reason, when the goal is lost', async () => {
      const run = await play({ ...porters(), uncertainty: 0.2 }, news(5, '(at 15 (not (lit c)))'));
      assert.deepEqual([run.status, actionsOf(run)], ['too_late', DIRECT.slice(0, 2)]);
      assert.match(run.message, /deadline of \(lit c\) at 15 s/);
      assert.ok(run.time < 5.1);
    });

    it('says violated when a running action loses its invariant, unless it fails of that', async () => {
      const run = await play(porters(), news(24, '(not (lit c))'));
      assert.deepEqual([run.status, run.message], ['violated', '(store pat x c): its invariant (lit c) is false']);
      const failing = await play(porters(), {
        fate: ({ id }) => (id === 4 ? { failAfter: 2.01 } : {}),
        ...news(24, '(not (lit c))', '(at 40 (lit c))'),
      });
      assert.equal(failing.status, 'reached');
    });

    it('keeps a within, and notices when it is missed', async () => {
      const task = porters({ more: '(:constraints (within 30 (in sam c)))' });
      const run = await play({ ...task, uncertainty: 0.2 });
      assert.ok(run.status === 'reached' && run.of('schedule')[0].guaranteed);
      assert.equal((await play(task, { fate: slower(3, 'walk sam d c') })).status, 'too_late');
    });

    it('keeps unaffected robots working while it searches', async () => {
      const task = porters({ goal: '(stored x c) (stored y b)' });
      const run = await play(task, { ...news(12, '(not (door b c))'), expansionsPerSecond: 1e9 });
      assert.equal(run.status, 'reached');
      const partial = run.of('schedule').find((schedule) => schedule.partial);
      assert.deepEqual(partial.schedule.steps.map(textOf), ['store sam y b']);
      assert.equal(actionsOf(run).filter((action) => action.includes('sam')).length, 3);
    });
  });

  describe('when an action fails', () => {
    it('tries again, with the start effects taken back', async () => {
      const run = await play(porters(), {
        fate: ({ id }) => ({ refuse: id === 1, failAfter: id === 3 ? 4 : undefined }),
      });
      assert.deepEqual([run.status, run.replans], ['reached', 0]);
      assert.deepEqual(actionsOf(run), [DIRECT[0], DIRECT[0], DIRECT[1], ...DIRECT.slice(1)]);
    });

    it('plans around one that keeps failing', async () => {
      const run = await play(porters(), { fate: (command) => ({ refuse: textOf(command) === 'walk pat b c' }) });
      assert.equal(run.status, 'reached');
      assert.deepEqual(actionsOf(run).slice(2, 6), [DIRECT[2], DIRECT[2], DIRECT[2], 'walk pat b d']);
    });

    it('persists if there is no way round, and then gives up without claiming a proof', async () => {
      const refusing = (times) => ({ fate: ({ id }) => ({ refuse: id <= times }) });
      assert.equal((await play(porters(), refusing(6))).status, 'reached');
      const run = await play(porters(), refusing(Infinity));
      assert.deepEqual([run.status, run.dispatched.length], ['gave_up', 8]);
      assert.match(run.message, /^\(lift pat x a\) failed 8 times \(the robot refused it\)/);
    });

    it('cancels one that never reports, and tries again if the robot confirms', async () => {
      const run = await play({ ...porters(), overrunLimit: 7 }, { fate: ({ id }) => ({ silent: id === 2 }) });
      assert.equal(run.status, 'reached');
      assert.equal(Math.round(run.of('failed')[0].time), 19);
    });

    it('assumes nothing of one that does not answer a cancel either', async () => {
      const { robot, finish } = setUp(porters(), { fate: ({ id }) => ({ silent: id === 2 }) });
      robot.cancel = () => {};
      const run = await finish();
      assert.deepEqual([run.status, run.dispatched.length], ['gave_up', 2]);
      assert.match(run.message, /^\(walk pat a b\) does not report/);
    });
  });

  describe('thinking while acting', () => {
    const domain = `(define (domain d) (:predicates (warm) (half) (done))
      (:durative-action warm-up :parameters () :duration (= ?duration 10) :condition () :effect (at end (warm)))
      (:durative-action slow :parameters () :duration (= ?duration 50) :condition (at start (warm)) :effect (at end (done)))
      (:durative-action first :parameters () :duration (= ?duration 5) :condition (at start (warm)) :effect (at end (half)))
      (:durative-action second :parameters () :duration (= ?duration 5) :condition (at start (half)) :effect (at end (done))))`;
    const problem = '(define (problem p) (:domain d) (:init) (:goal (done)))';
    const step = (name, start, duration) => ({ name, arguments: [], start, end: start + duration, duration });

    /** A planner whose first plan is the slow one. */
    function startingSlowly(request) {
      const game = setUp({ domain, problem, ...request });
      const search = game.planner.search.bind(game.planner);
      const plan = { steps: [step('warm-up', 0, 10), step('slow', 11, 50)], ends: {} };
      game.planner.search = (query, clock, reply) =>
        query.purpose === 'plan' ? clock.at(0, () => reply({ plan })) : search(query, clock, reply);
      return game.finish();
    }

    it('starts on the first plan, and switches to a sooner one', async () => {
      const run = await startingSlowly({ improveFor: 0.5 });
      assert.deepEqual([run.dispatched[0].time, actionsOf(run)], [0, ['warm-up', 'first', 'second']]);
      assert.match(run.of('schedule')[1].reason, /ends 40 s sooner/);
      assert.deepEqual(actionsOf(await startingSlowly({ improveFor: 0 })), ['warm-up', 'slow']);
    });

    it('improves a plan before it starts any of it, if asked', async () => {
      const task = porters({ goal: '(stored x c) (stored y b)' });
      const [hasty, careful] = await Promise.all(
        [0, 0.5].map((improveFirst) => play({ ...task, improveFirst }, { expansionsPerSecond: 1000 })),
      );
      assert.deepEqual(
        [careful.status, hasty.dispatched[0].time < 0.2, careful.dispatched[0].time > 0.5],
        ['reached', true, true],
      );
    });

    it('acts before the plan is whole only if asked, and so keeps a deadline that planning first loses', async () => {
      const stages = Array.from({ length: 12 }, (_, index) => `s${index}`);
      // Numbers keep lookahead and regression from finding the whole plan in one go.
      const task = {
        domain: `(define (domain d) (:predicates (at ?s) (next ?s ?t) (in-time) (free)) (:functions (work))
          (:action begin :parameters () :precondition (in-time) :effect (and (free) (not (in-time))))
          (:durative-action toil :parameters () :duration (= ?duration 5) :condition (at start (free))
            :effect (and (at start (not (free))) (at end (free)) (at end (increase (work) 1))))
          (:action advance :parameters (?s ?t) :precondition (and (at ?s) (next ?s ?t) (>= (work) 3))
            :effect (and (not (at ?s)) (at ?t) (assign (work) 0))))`,
        problem: `(define (problem p) (:domain d) (:objects ${stages.join(' ')})
          (:init (at s0) (in-time) (= (work) 0) (at 8 (not (in-time))) ${stages
            .slice(1)
            .map((stage, index) => `(next s${index} ${stage})`)
            .join(' ')})
          (:goal (at s11)))`,
      };
      const slow = { expansionsPerSecond: 1 };
      assert.notEqual((await play({ ...task, timeLimit: 5 }, slow)).status, 'reached');
      const run = await play({ ...task, actEarly: true }, slow);
      assert.deepEqual([run.status, run.of('schedule')[0].partial], ['reached', true]);
      assert.equal(faultIn(task.domain, task.problem, run.trace), undefined);
    });
  });
});
