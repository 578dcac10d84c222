import assert from 'node:assert/strict';
import fc from 'fast-check';
import { inSinglePrecision } from '../../../src/ros/plansys2/single-precision';
import { solve } from '../../../src/runtime/solve';
import { seconds } from '../../support/ros';
import { judgeWithVal } from '../../support/val';
import { Fixture } from '../fixture';
import { courier, COURIER, ENDLESS } from '../problems';
import { withPlansys2 } from './packages';

const ask = async (ros: Fixture, service: string, request: object) => {
  const type = service.replace(/(?:^|_)(.)/g, (_, letter) => letter.toUpperCase());
  return ros.probe.call(`plansys2_msgs/srv/${type}`, `/planner/${service}`, request);
};

function assertValid({ domain, problem }, { items }) {
  const plan = items.map(({ time, action, duration }) => `${time.toFixed(6)}: ${action} [${duration.toFixed(6)}]\n`);
  const { valid, report } = judgeWithVal(domain, problem, plan.join(''));
  assert.ok(valid, report);
}

for (const version of ['2.0.18', '3.0'] as const) {
  describe(`The planning node for PlanSys2 ${version}`, () => {
    const ros = new Fixture({ use_sim_time: true, plan_solver_timeout: 30 }, withPlansys2(version));

    it('plans from the start of execution, and so needs no clock', async () => {
      const request = courier({ deadline: 20.01 });
      const { message } = await ask(ros, 'get_plan', request);
      assert.deepEqual([message.success, message.error_info], [true, '']);
      assert.deepEqual(message.plan.items[0], { time: 0, action: '(drive p0 p1)', duration: 10 });
      assertValid(request, message.plan);
    });

    it('keeps a long plan valid in float32', async () => {
      const request = courier({ stops: 4, step: 20_000, deadline: Infinity });
      assertValid(request, (await ask(ros, 'get_plan', request)).message.plan);
    });

    it('succeeds with no items if the goal holds', async () => {
      const { message } = await ask(ros, 'get_plan', courier({ start: '(at-place p0) (signed x1)' }));
      assert.deepEqual([message.success, message.plan.items], [true, []]);
    });

    it('says why there is no plan, and where a file is wrong', async () => {
      const { message: hopeless } = await ask(ros, 'get_plan', courier({ start: '' }));
      assert.deepEqual([hopeless.success, hopeless.plan.items], [false, []]);
      assert.match(hopeless.error_info, /^unsolvable: /);
      const { message: wrong } = await ask(ros, 'get_plan', courier({ start: '(at-plaec p0)' }));
      assert.match(wrong.error_info, /^invalid_input: problem:3:\d+: .*did you mean 'at-place'/);
    });

    it('validates a domain', async () => {
      assert.equal((await ask(ros, 'validate_domain', { domain: COURIER })).message.success, true);
      const { message } = await ask(ros, 'validate_domain', { domain: COURIER.replace('(road ?a ?b))', '(road ?a))') });
      assert.equal(message.success, false);
      assert.match(message.error_info, /^domain:10:\d+: /);
    });

    if (version === '3.0') {
      it('gives an array with the plan, or an empty one', async () => {
        const { message } = await ask(ros, 'get_plan_array', courier());
        assert.deepEqual([message.success, message.plan_array.plan_array.length], [true, 1]);
        assertValid(courier(), message.plan_array.plan_array[0]);
        const { message: none } = await ask(ros, 'get_plan_array', courier({ start: '' }));
        assert.deepEqual([none.success, none.plan_array.plan_array], [false, []]);
      });
    } else {
      it('says that this version has no get_plan_array', () => {
        assert.match(ros.node.output, /INFO.*not serving \/planner\/get_plan_array: .*GetPlanArray/);
      });

      it("answers from the manager's configure on, active or not", async () => {
        const change = (id) =>
          ros.probe.call('lifecycle_msgs/srv/ChangeState', '/planner/change_state', { transition: { id } });
        assert.equal((await change(1)).message.success, true);
        assert.equal((await ask(ros, 'validate_domain', { domain: COURIER })).message.success, true);
        assert.equal((await ask(ros, 'get_plan', courier())).message.success, true);
        await change(2);
        assert.match((await ask(ros, 'get_plan', courier())).message.error_info, /^busy: the planner is unconfigured/);
        await change(1);
      });

      it("gives up before the caller's time-out", async () => {
        await ros.parameters('Set', {
          parameters: [{ name: 'plan_solver_timeout', value: { type: 2, integer_value: 1 } }],
        });
        assert.match((await ask(ros, 'get_plan', ENDLESS)).message.error_info, /^timeout: /);
      });
    }
  });
}

describe('The planning node for PlanSys2 4', () => {
  const ros = new Fixture({ use_sim_time: true, clock_wait: 30, plan_solver_timeout: 40 }, withPlansys2('4'));
  before(() => ros.probe.clock({ at: 500, speed: 0 }));

  it('plans with the clock running, and fills in the stamp, the end and the cost', async () => {
    const { domain, problem } = courier({ deadline: 30 });
    const request = { domain, problem: problem.replace(/\)$/, '(:metric minimize (total-time)))') };
    const { plan } = (await ask(ros, 'get_plan', request)).message;
    assert.equal(seconds(plan.stamp), 500);
    assert.ok(plan.items[0].time >= 0.5, 'it leaves the margin');
    assert.deepEqual([plan.has_end, plan.end, plan.has_cost], [true, plan.items.at(-1).time, true]);
    assertValid(request, plan);
  });

  it('does not hand over a plan that could only have been started at once', async () => {
    const { message } = await ask(ros, 'get_plan_array', courier({ deadline: 20.01 }));
    assert.deepEqual([message.success, message.plan_array.plan_array], [false, []]);
  });
});

describe('Both nodes with a plansys2_msgs that we do not know', () => {
  const ros = new Fixture({}, withPlansys2('unknown'));

  it('have the planner name the definition, and serve its own callers', async () => {
    assert.match(ros.node.output, /plansys2_msgs\/srv\/GetPlan is a version .* response.plan is not a message/);
    await ros.solve();
  });

  it('have the executive name it, and end', async () => {
    const node = ros.network.cli(['executive', '--ros-args', '-p', 'performers:=actions_hub']);
    assert.equal(await node.exited, 3);
    assert.match(node.output, /plansys2_msgs\/msg\/ActionExecution is a version .* no field node_id/);
  });
});

describe('Times in float32', () => {
  const scheduleFor = (options) => solve({ ...courier(options), offline: true, first: true, threads: 1 }).schedule;

  it('keep every action apart from the one that it waits for', () => {
    const check = (step: number) => {
      const steps = inSinglePrecision(scheduleFor({ stops: 3, step, deadline: Infinity })).filter(
        (each) => each.duration,
      );
      for (const { start, duration } of steps)
        assert.deepEqual([Math.fround(start), Math.fround(duration)], [start, duration]);
      const drives = steps.filter(({ name }) => name === 'drive');
      for (const [index, { start }] of drives.slice(1).entries()) {
        assert.ok(start >= drives[index].start + drives[index].duration + 0.0009);
        const delivery = steps.filter(({ name }) => name === 'deliver')[index];
        assert.ok(start >= delivery.start + delivery.duration - 0.0001);
      }
    };
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 1e9 }).map((n) => n / 1000),
        check,
      ),
      { seed: 1, numRuns: 30 },
    );
  });

  it('are refused if they would miss a deadline', () => {
    const step = 100_000.004;
    assert.equal(inSinglePrecision(scheduleFor({ step, deadline: 2 * step + 0.003 })), undefined);
  });
});
