import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loopbackOnly } from '../../scripts/loopback.mjs';
import { keptResults, RESULT_LIMITS } from '../../src/ros/responses/kept-results';
import { MOST_REQUESTERS, type ScheduleMessage } from '../../src/ros/messages';
import { ScheduleTopic } from '../../src/ros/planner/schedule-topic';
import { prefixesOf } from '../../src/ros/setup/environment';
import { packageRoot } from '../../src/util/package-root';
import { assertStatus, Fixture, GOAL_STATUS } from './fixture';
import { COMPUTE_PLAN, courier } from './problems';

/** Each node's name, its command, and one of its parameters that is a double, with the range. */
const NODES = [
  ['planner', ['node'], 'margin', [0, 3600]],
  ['executive', ['executive', '--ros-args', '-p', 'journal:=none'], 'latency', [0, 3600]],
  ['rcll_bridge', ['rcll', 'bridge'], 'speed', [0.01, 10]],
  ['rcll_simulator', ['rcll', 'simulator'], 'speed', [0.01, 10]],
] as const;

for (const [node, command, double, [least, most]] of NODES) {
  describe(`The standard services of ${node}`, () => {
    const ros = new Fixture();
    before(() => void ros.network.cli([...command]));
    const call = async (type, name, request) => (await ros.probe.call(type, `/${node}/${name}`, request)).message;

    it('say what a parameter must be when it is given another type', async () => {
      const values = [
        [{ type: 4, string_value: '5' }, '"5"'],
        [{ type: 1, bool_value: true }, 'true'],
        [{ type: 7, integer_array_value: [5] }, '[5]'],
        [{ type: 0 }, 'unset'],
        [{ type: 42 }, 'unset'],
      ] as const;
      const parameters = values.map(([value]) => ({ name: double, value }));
      parameters.push(
        { name: 'use_sim_time', value: values[0][0] } as never,
        { name: '', value: values[0][0] } as never,
      );
      const { results } = await call('rcl_interfaces/srv/SetParameters', 'set_parameters', { parameters });
      // The RCLL nodes' are fixed at launch.
      const reasonFor = (shown) =>
        node.startsWith('rcll')
          ? `Parameter ${double} is readonly`
          : `the parameter ${double} must be a number from ${least} to ${most}, not ${shown}`;
      assert.deepEqual(
        results.map(({ successful, reason }) => successful || reason),
        [
          ...values.map(([, shown]) => reasonFor(shown)),
          'the parameter use_sim_time must be true or false, not "5"',
          'Invalid ',
        ],
      );
    });

    it('give the range of every number', async () => {
      const { names } = (await call('rcl_interfaces/srv/ListParameters', 'list_parameters', {})).result;
      const { descriptors } = await call('rcl_interfaces/srv/DescribeParameters', 'describe_parameters', { names });
      for (const { name, type, integer_range, floating_point_range } of descriptors) {
        assert.deepEqual([integer_range.length, floating_point_range.length], [+(type === 2), +(type === 3)], name);
      }
      const described = (name) => descriptors[names.indexOf(name)];
      assert.deepEqual(described(double).floating_point_range, [{ from_value: least, to_value: most, step: 0 }]);
      const [integer, from_value, to_value] = node.startsWith('rcll') ? ['robots', 1, 3] : ['threads', 0, 64];
      assert.deepEqual(described(integer).integer_range, [{ from_value, to_value, step: 1 }]);
      if (node === 'planner') assert.match(described('strategy').additional_constraints, /^one of .*auto/);
    });

    it('give a type for every name, NOT_SET for an unknown one', async () => {
      const names = ['nonsense', double, 'more', 'use_sim_time'];
      const { types } = await call('rcl_interfaces/srv/GetParameterTypes', 'get_parameter_types', { names });
      assert.deepEqual(types, [0, 3, 0, 1]);
    });

    it('describe a type with its sources, every time', async function () {
      const { env } = ros.network;
      if (env.ROS_DISTRO === 'humble') this.skip();
      const file = join(prefixesOf('situated_planner', env)[0], 'share/situated_planner/msg/ActionReport.json');
      const schedule = file.replace('ActionReport', 'Schedule');
      const { type_hashes } = JSON.parse(readFileSync(node === 'rcll_bridge' ? file : schedule, 'utf8'));
      const [{ type_name, hash_string }] = type_hashes;
      const ask = (type_hash) =>
        call('type_description_interfaces/srv/GetTypeDescription', 'get_type_description', {
          type_name,
          type_hash,
          include_type_sources: true,
        });
      for (let i = 0; i < 30; i++) {
        const { successful, type_description, type_sources } = await ask(hash_string);
        assert.ok(successful);
        assert.equal(type_description.type_description.type_name, type_name);
        assert.equal(type_sources.length, type_hashes.length);
        assert.match(type_sources[0].raw_file_contents, /Header header/);
      }
      assert.equal((await ask(`RIHS01_${'0'.repeat(64)}`)).successful, false);
    });
  });
}

describe("An action's result", () => {
  const ros = new Fixture({});

  it('can still be had from either node when rcl has forgotten the goal', async () => {
    await ros.network.executive();
    const goals = [ros.goal(courier()), ros.probe.goal('situated_planner/action/Execute', 'execute', { domain: '(' })];
    const first = await Promise.all(goals.map(({ result }) => result));
    assertStatus(first[0].message, 'solved');
    assert.deepEqual([first[0].goalStatus, first[1].goalStatus], [GOAL_STATUS.succeeded, GOAL_STATUS.aborted]);
    // rcl counts its 10 s on the system clock, which a test cannot move.
    await sleep(12_000);
    for (const [index, goal] of goals.entries()) {
      const { message, goalStatus } = await goal.askAgain();
      assert.deepEqual([goalStatus, message], [first[index].goalStatus, first[index].message]);
    }
    assertStatus((await ros.probe.goal(COMPUTE_PLAN, '/compute_plan', courier()).result).message, 'solved');
  });

  it('is kept for 15 minutes after the goal has ended', () => {
    let now = 1;
    const results = keptResults({ now: () => now }).set('a', new Uint8Array(8));
    now += 899_999;
    assert.ok(results.get('a'));
    now += 2;
    assert.equal(results.get('a'), undefined);
  });

  it('gives way to newer ones at the limits on count and size', () => {
    for (const [size, room] of [
      [1, RESULT_LIMITS.count],
      [2 ** 20, 64],
    ]) {
      const [results, bytes] = [keptResults(), new Uint8Array(size)];
      for (let i = 0; i <= room; i++) results.set(String(i), bytes);
      assert.deepEqual([results.size, results.has('0'), results.has('1')], [room, false, true]);
      results.clear();
    }
  });
});

describe('The topic schedule', () => {
  const ros = new Fixture({});

  it('gives a late subscriber the latest of each requester, and an early one each schedule once', async () => {
    const early = await ros.schedules();
    const requesters = ['', ...Array.from({ length: 11 }, (_, i) => `robot${i}`), ...Array(12).fill('robot1')];
    const sent = [];
    for (const requester of requesters)
      sent.push(await ros.solve({ ...courier(), requester, options: { first: true } }));
    const latest = [...new Map(sent.map((schedule) => [schedule.requester, schedule])).values()];
    for (const [inbox, expected] of [
      [early, sent],
      [await ros.schedules(), latest],
    ] as const) {
      const ids = expected.map(({ id }) => id).sort();
      for (const id of ids) await inbox.find((schedule) => schedule.id === id);
      assert.deepEqual(inbox.all.map(({ message }) => message.id).sort(), ids);
    }
  });

  it('forgets the requester longest silent when there are too many', () => {
    const kept: string[] = [];
    const topic = new ScheduleTopic(() => {
      const index = kept.push('') - 1;
      return ({ requester }) => (kept[index] = requester);
    });
    const requesters = Array.from({ length: MOST_REQUESTERS }, (_, i) => `r${i}`);
    for (const requester of [...requesters, 'r0', 'new']) topic.publish({ requester } as ScheduleMessage);
    assert.deepEqual(kept, requesters.with(1, 'new'));
  });
});

describe('A bare section of a parameter file', () => {
  const ros = new Fixture();

  it('reaches the node in the root namespace, and no other', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'situated-planner-'));
    const file = join(folder, 'bare.yaml');
    writeFileSync(file, 'planner:\n  ros__parameters:\n    time_limit: 7.0\n');
    const limits = [];
    for (const namespace of ['', '/robot1']) {
      await ros.startNode({}, { args: ['--params-file', file, '-r', `__ns:=${namespace || '/'}`] });
      ros.namespace = namespace;
      limits.push((await ros.parameters('Get', { names: ['time_limit'] })).values[0].double_value);
    }
    rmSync(folder, { recursive: true });
    assert.deepEqual(limits, [7, 10]);
  });
});

describe('The ROS package', () => {
  it('declares what its actions, examples and launch files use', () => {
    const read = (...path) => readFileSync(join(packageRoot(), ...path), 'utf8');
    const scripts = ['examples', 'launch'].flatMap((folder) =>
      readdirSync(join(packageRoot(), folder))
        .filter((name) => name.endsWith('.py'))
        .map((name) => read(folder, name)),
    );
    const imported = [...scripts.join('\n').matchAll(/^(?:from|import) (rclpy|launch\w*|\w+_msgs)\b/gm)];
    for (const name of ['action_msgs', 'rclpy', ...imported.map((match) => match[1])]) {
      assert.match(read('package.xml'), new RegExp(`<(exec_)?depend>${name}<`));
    }
  });

  it('keeps its tests on loopback, on Humble too', () => {
    assert.equal(loopbackOnly({ ROS_DISTRO: 'humble' }).ROS_LOCALHOST_ONLY, '1');
    assert.deepEqual(loopbackOnly({ ROS_DISTRO: 'jazzy' }), {
      ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST',
      ROS_STATIC_PEERS: '',
    });
  });
});
