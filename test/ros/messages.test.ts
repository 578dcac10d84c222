import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EXECUTION_CODES } from '../../src/execution/api/interfaces';
import { EXECUTION_PHASES } from '../../src/ros/executive/messages';
import { EXECUTIVE_PARAMETERS } from '../../src/ros/executive/parameters';
import { parsePerformers, performerName } from '../../src/ros/performers/performer-names';
import { EVENT_KINDS, PHASES, REPORTED_EVENTS } from '../../src/ros/messages';
import { meansNode } from '../../src/ros/parameters';
import { PLANNER_PARAMETERS } from '../../src/ros/planner/parameters';
import { responseFrom } from '../../src/ros/planner/response-message';
import { scheduleFromMessage, scheduleToMessage } from '../../src/ros/schedule-message';
import { splitRosArguments } from '../../src/ros/session';
import { LARGEST, LEAST, nanosecondsOf, plusSeconds, rosTimeOf, ZERO } from '../../src/ros/time';
import { STATUS_CODES } from '../../src/runtime/api/result';
import { packageRoot } from '../../src/util/package-root';

const read = (file) => readFileSync(join(packageRoot(), file), 'utf8');
const constantsIn = (text) =>
  Object.fromEntries([...text.matchAll(/^uint8 (\w+)=(\d+)$/gm)].map(([, name, code]) => [name.toLowerCase(), +code]));
const numbered = (names) => Object.fromEntries(names.map((name, code) => [name, code]));

describe('The ROS interfaces', () => {
  it('give the action the fields of the service', () => {
    assert.ok(read('action/ComputePlan.action').includes(read('srv/Plan.srv')));
  });

  it('have the constants that the code uses', () => {
    assert.deepEqual(constantsIn(read('srv/Plan.srv')), STATUS_CODES);
    assert.deepEqual(constantsIn(read('action/ComputePlan.action').split('---')[2]), numbered(PHASES));
    assert.deepEqual(constantsIn(read('msg/ScheduleEvent.msg')), numbered(EVENT_KINDS));
    assert.deepEqual(constantsIn(read('msg/ActionReport.msg')), numbered(REPORTED_EVENTS));
    const [, result, feedback] = read('action/Execute.action').split('---').map(constantsIn);
    assert.deepEqual([result, feedback], [EXECUTION_CODES, numbered(EXECUTION_PHASES)]);
  });

  it('carry a schedule there and back, missing bounds and negative ones included', () => {
    const [start, end] = [
      { kind: 'start', step: 0 },
      { kind: 'end', step: 0 },
    ] as const;
    const schedule = {
      steps: [
        { name: 'charge', arguments: ['r1'], start: 0.000001, latestStart: 7.5, duration: 2.25 },
        { name: 'beep', arguments: [], start: 3, latestStart: Infinity },
      ],
      constraints: [
        { from: { kind: 'origin' as const }, to: start, lower: 0.000001, upper: 7.5 },
        { from: start, to: end, lower: 2.25, upper: Infinity },
        { from: end, to: { kind: 'start' as const, step: 1 }, lower: -0.75, upper: 4 },
        { from: start, to: { kind: 'start' as const, step: 1 }, lower: -Infinity, upper: 9 },
      ],
      latestStart: 7.5,
      finish: 3,
    };
    const labels = {
      id: 'a',
      requester: '',
      replaces: '',
      running: [],
      time_zero: { sec: 1_800_000_000, nanosec: 999_999_999 },
    };
    const message = scheduleToMessage(schedule, labels, ZERO);
    assert.deepEqual(scheduleFromMessage(message), schedule);
    assert.deepEqual(message.constraints[2].lower, { sec: -1, nanosec: 250_000_000 });
    assert.deepEqual(
      [message.actions[0].min_duration, message.actions[0].has_max_duration],
      [plusSeconds(ZERO, 2.25), false],
    );
  });
});

describe('ROS times', () => {
  const now = { sec: 1_800_000_000, nanosec: 5 };

  it('stop at the extremes that a message can hold', () => {
    for (const seconds of [1e9, 9999999999, 1e300, Infinity]) assert.deepEqual(plusSeconds(now, seconds), LARGEST);
    for (const seconds of [-4e9, -1e300, -Infinity]) assert.deepEqual(plusSeconds(now, seconds), LEAST);
    assert.deepEqual([rosTimeOf(2n ** 70n), rosTimeOf(-(2n ** 70n))], [LARGEST, LEAST]);
    assert.deepEqual(plusSeconds(now, 347_483_646), { sec: 2 ** 31 - 2, nanosec: 5 });
  });

  it('do so in a schedule', () => {
    const step = { name: 'wait', arguments: [], start: 1e9, latestStart: 1e9, duration: 3e9 };
    const schedule = { steps: [step], constraints: [], latestStart: 1e9, finish: 4e9 };
    const labels = { id: 'a', requester: '', replaces: '', running: [], time_zero: now };
    const { actions, finish, has_latest_start } = scheduleToMessage(schedule, labels, now);
    const [{ start, duration, min_duration }] = actions;
    assert.deepEqual(
      [start, duration, min_duration, finish, has_latest_start],
      [LARGEST, LARGEST, LARGEST, LARGEST, false],
    );
  });

  it('do so in a report, where a deadline too far off counts as none', () => {
    for (const time of [1e9, 9999999999, 1e300]) {
      const explanation = { deadline: { fact: '(open)', time } };
      const result = {
        status: 'too_late',
        statistics: {},
        explanation,
        windows: [{ fact: '(open)', open: time, close: time }],
      };
      const { report } = responseFrom({ result, timeZero: nanosecondsOf(now) } as never);
      assert.deepEqual(report.windows, [{ fact: '(open)', open: LARGEST, has_close: false, close: LARGEST }]);
      assert.deepEqual([report.explanation.has_deadline, report.explanation.deadline], [false, LARGEST]);
    }
  });
});

describe('Node parameters', () => {
  for (const [file, specs] of Object.entries({ planner: PLANNER_PARAMETERS, executive: EXECUTIVE_PARAMETERS })) {
    it(`stand in config/${file}.yaml with their defaults and descriptions`, () => {
      const found = [...read(`config/${file}.yaml`).matchAll(/^ +# (.*)\n +(\w+): (.*)$/gm)];
      assert.deepEqual(
        found.map(([, description, name, value]) => [name, value.replace(/\.0$|^''$/, ''), description]),
        Object.entries(specs).map(([name, spec]) => [name, String(spec.default), spec.description]),
      );
    });
  }

  it('name the performer of each action', () => {
    const names = (text) => ['Pick-Up', 'go--on', '2nd'].map((action) => performerName(action, parsePerformers(text)));
    assert.deepEqual(names(''), ['perform/pick_up', 'perform/go_on', 'perform/_2nd']);
    assert.deepEqual(names('pick-UP = /arm/pick, robot'), ['/arm/pick', 'robot', 'robot']);
    for (const bad of ['a=b-c', 'a=', 'a, b', 'a=b c', 'a=b//c']) assert.equal(parsePerformers(bad), undefined, bad);
  });

  it('reach a node by its full name or a wildcard, and by its bare name only in the root namespace', () => {
    const means = (pattern) => meansNode(pattern, '/fleet/r1', 'planner');
    const ours = ['/**', '/fleet/r1/planner', 'fleet/r1/planner', '/**/planner', '/fleet/*/planner', '/fleet/**'];
    const others = ['planner', '/planner', '/*', '/*/planner', '/fleet/r2/planner', '/**/plan.er', 'bridge'];
    assert.deepEqual([...ours, ...others].filter(means), ours);
    for (const pattern of ['planner', '/planner', '/*']) assert.ok(meansNode(pattern, '/', 'planner'), pattern);
  });

  it("are split from a command's own arguments", () => {
    assert.deepEqual(splitRosArguments(['a', '--ros-args', '-p', 'x:=1', '--', 'b', '--ros-args', '-r', 'y']), {
      own: ['a', 'b'],
      ros: ['--ros-args', '-p', 'x:=1', '--', '--ros-args', '-r', 'y'],
    });
  });
});
