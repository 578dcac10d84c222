import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { planRequestSchema } from '../../src/runtime/api/request';
import { solve } from '../../src/runtime/solve';
import { SearchThreads } from '../../src/runtime/threads/search-threads';
import { warmUpRequests } from '../../src/runtime/warm-up';
import { PartialPlan } from '../../src/search/space/partial-plan';
import { contextOf } from '../support/contexts';
import { DEPOT, depotProblem } from '../support/domains/depot';

const request = { domain: DEPOT, problem: depotProblem({}), first: true, threads: 1 };

/** Counts for ever: the goal is odd and each step adds two. */
const endless = {
  domain: `(define (domain count) (:functions (n))
    (:action up :effect (increase (n) 2)) (:action down :effect (decrease (n) 2)))`,
  problem: '(define (problem odd) (:domain count) (:init (= (n) 0)) (:goal (= (n) 1)))',
  threads: 1,
};

describe('solve', () => {
  it('starts nothing before now plus the margins', () => {
    const { schedule } = solve({ ...request, margin: 0.5, marginPerStep: 0.25 }, { now: () => 7 });
    assert.equal(schedule.steps[0].start, 7.5 + 0.25 * schedule.steps.length);
  });

  it('starts at time zero when that is still to come', () => {
    assert.equal(solve(request, { now: () => -5 }).schedule.steps[0].start, 0);
  });

  it('puts the schedule off by the time that passes while it is being handed over', () => {
    let now = 0;
    const { schedule } = solve({ ...request, margin: 0 }, { now: () => now, onPlan: () => (now = 30) });
    assert.equal(schedule.steps[0].start, 30);
  });

  it('moves a plan to a later window when it misses its own while being handed over', () => {
    let now = 0;
    const problem = depotProblem({ parcels: 1, deadline: 25, init: '(at 100 (wanted p0))' });
    const { schedule } = solve({ ...request, problem }, { now: () => now, onPlan: () => (now = 30) });
    assert.equal(schedule.finish, 100.001);
  });

  it('reports its phases in order', () => {
    const phases = new Set();
    solve(
      { ...request, problem: depotProblem({ vans: 2 }), first: false, improveFor: 0.01 },
      { onProgress: ({ phase }) => phases.add(phase) },
    );
    assert.deepEqual([...phases], ['reading', 'grounding', 'searching', 'improving']);
  });

  it('stops an endless search at the time limit, at the memory limit, and when cancelled', () => {
    let polls = 0;
    assert.equal(solve({ ...endless, timeLimit: 0.05 }).status, 'timeout');
    assert.equal(solve({ ...endless, memoryLimitMb: 0.2 }).status, 'out_of_memory');
    assert.equal(solve(endless, { isCancelled: () => ++polls > 20 }).status, 'cancelled');
  });

  it('names the field of a bad request', () => {
    const { status, message } = solve({ ...request, timeLimit: -1 });
    assert.equal(status, 'invalid_input');
    assert.match(message, /^timeLimit: .*0/);
  });

  it("turns a fault in the caller's callback into a status", () => {
    const { status, message } = solve(request, { onPlan: () => assert.fail('the listener broke') });
    assert.equal(status, 'internal_error');
    assert.match(message, /the listener broke/);
  });

  it('warms up on problems that it can solve', () => {
    for (const { domain, problem } of warmUpRequests()) {
      assert.equal(solve({ domain, problem, first: true, offline: true, threads: 1 }).status, 'solved');
    }
  });
});

describe('a search thread', () => {
  async function nextFind(searchThreads) {
    for (;;) {
      const [solution] = searchThreads.finds();
      if (solution) return solution;
      await sleep(5);
    }
  }

  it("finds a plan in the caller's numbering, improves on it, and then takes another request", async () => {
    for (const vans of [3, 4]) {
      const problem = depotProblem({ vans });
      const searchContext = contextOf(DEPOT, problem);
      const searchThreads = new SearchThreads(planRequestSchema.parse({ domain: DEPOT, problem, threads: 2 }));
      const finishOf = ({ compression, steps }) => {
        const plan = new PartialPlan(searchContext.generator(compression));
        assert.ok(plan.pushAll(steps) && plan.complete());
        return plan.timeline.finish / 1e6;
      };
      searchThreads.take(searchContext.task, 0);
      searchThreads.keepUp(1, 0, 0);
      let solution = await nextFind(searchThreads);
      searchThreads.share(solution);
      while (finishOf(solution) > 23) solution = await nextFind(searchThreads);
      searchThreads.dismiss(searchContext.counters);
      assert.ok(searchContext.counters.expanded > 0);
    }
  });
});
