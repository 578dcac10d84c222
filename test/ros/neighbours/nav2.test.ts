import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXECUTE, PERFORM } from '../../../src/ros/executive/messages';
import { NavigationMap } from '../../../src/ros/nav2/navigation-map';
import { packageRoot } from '../../../src/util/package-root';
import type { Inbox } from '../../support/probe';
import { assertOutcome } from '../executive-fixture';
import { Fixture, GOAL_STATUS } from '../fixture';
import { withNav2 } from './packages';

const NAVIGATE = 'nav2_msgs/action/NavigateToPose';
const example = (name) => readFileSync(join(packageRoot(), 'examples', 'patrol', name), 'utf8');
const FLEET = `  tow:
    parameters: [?tug, ?to]
    destination: ?to
    server: /{tug}/navigate_to_pose
    behavior_tree: slow.xml
places:
  Shelf: { x: 1, y: 2, frame: hall }`;

describe('The Nav2 performer', () => {
  const ros = new Fixture(undefined, withNav2);
  let folder: string, nav2: Inbox;
  let taken = 0;
  const nextGoal = () => nav2.find(() => true, taken++);
  const perform = (name: string, ...args: string[]) =>
    ros.probe.goal(PERFORM, `/perform/${name}`, { name, arguments: args });

  before(async () => {
    folder = mkdtempSync(join(tmpdir(), 'situated-planner-'));
    writeFileSync(join(folder, 'places.yaml'), example('places.yaml').replace('places:', FLEET));
    nav2 = await ros.probe.serve(NAVIGATE, '/navigate_to_pose');
    ros.node = ros.network.cli([
      'nav2',
      '--ros-args',
      '-p',
      `places:=${folder}/places.yaml`,
      '-p',
      'performer_wait:=4',
    ]);
    await ros.node.waitFor(/ready: serving \/perform\/drive, \/perform\/tow/);
  });
  after(() => rmSync(folder, { recursive: true }));
  afterEach(function () {
    if (this.currentTest.state === 'failed') console.log(ros.node.output);
  });

  it('takes the example robot on its round, with no code', async () => {
    await ros.network.executive({ performer_wait: 30, threads: 1 });
    const goal = ros.probe.goal(EXECUTE, '/execute', {
      domain: example('domain.pddl'),
      problem: example('problem.pddl'),
    });
    const poses = [];
    for (let isOver = false; !isOver;) {
      const drive = await nextGoal();
      poses.push(drive.message.pose);
      await ros.probe.settle(drive);
      isOver = drive.message.pose.pose.position.x === -2 && poses.length >= 3;
    }
    assertOutcome(await goal.result, 'reached');
    const places = poses.map(({ header, pose: { position } }) => `${header.frame_id} ${position.x} ${position.y}`);
    assert.deepEqual([places[0], ...places.slice(-2)], ['map 1.8 0.5', 'map 0.5 -1.8', 'map -2 -0.5']);
    assert.deepEqual(poses[0].pose.orientation, { x: 0, y: 0, z: Math.sin(0.785), w: Math.cos(0.785) });
  });

  it("passes on Nav2's progress and its reason for failing", async () => {
    const goal = perform('drive', 'rover', 'dock', 'gate');
    const drive = await nextGoal();
    for (const distance_remaining of [0, 8, 2]) await ros.probe.progress(drive, { distance_remaining });
    await goal.feedback.find(({ progress, message }) => progress === 0.75 && message === '2.0 m to go');
    await ros.probe.settle(drive, 'abort', { error_code: 208, error_msg: 'no valid path' });
    const { goalStatus, message } = await goal.result;
    assert.equal(goalStatus, GOAL_STATUS.aborted);
    assert.match(message.message, /aborted the goal: error code 208: no valid path/);
  });

  it('does not let a second drive displace the first, and passes a cancel on', async () => {
    const goal = perform('drive', 'rover', 'dock', 'gate');
    await nextGoal();
    assert.match((await perform('drive', 'other', 'dock', 'store').result).message.message, /already driving/);
    await goal.cancel();
    const { goalStatus, message } = await goal.result;
    assert.deepEqual(
      [goalStatus, message.message],
      [GOAL_STATUS.canceled, 'the performer /navigate_to_pose cancelled the goal'],
    );
  });

  it("sends each robot's goals to its own Nav2", async () => {
    const own = await ros.probe.serve(NAVIGATE, '/tug_1/navigate_to_pose');
    const goal = perform('tow', 'tug-1', 'shelf');
    const drive = await own.find();
    assert.deepEqual([drive.message.pose.header.frame_id, drive.message.behavior_tree], ['hall', 'slow.xml']);
    await ros.probe.settle(drive);
    assert.equal((await goal.result).goalStatus, GOAL_STATUS.succeeded);
  });

  for (const [args, complaint] of [
    [['drive', 'rover', 'dock', 'gaet'], /places.yaml: unknown place 'gaet'; did you mean 'gate'/],
    [['drive', 'rover', 'dock'], /gives drive 3 parameters, and it has 2/],
    [['tow', 'ghost', 'dock'], /nothing serves \/ghost\/navigate_to_pose/],
  ] as const) {
    it(`fails (${args.join(' ')}), and says why`, async () => {
      const { goalStatus, message } = await perform(args[0], ...args.slice(1)).result;
      assert.equal(goalStatus, GOAL_STATUS.aborted);
      assert.match(message.message, complaint);
    });
  }

  it('stops the robot when it is shut down', async () => {
    perform('drive', 'rover', 'dock', 'gate');
    await nextGoal();
    assert.equal(await ros.node.stop(), 0);
    assert.match(ros.node.output, /\(drive rover dock gate\): .* cancelled the goal\n$/);
  });
});

describe('nav2.launch.py', () => {
  const ros = new Fixture(undefined, withNav2);

  it('starts the performer and the executive, in one namespace', async function () {
    if (spawnSync('ros2', ['launch', '--help'], { env: ros.network.env }).status !== 0) this.skip();
    const args = ['places:=examples/patrol/places.yaml', 'namespace:=r1', 'journal:=none'];
    const launch = ros.network.start('ros2', ['launch', join(packageRoot(), 'launch', 'nav2.launch.py'), ...args]);
    await Promise.all([
      launch.waitFor(/serving \/r1\/perform\/drive/),
      launch.waitFor(/serving \/r1\/execute .* no journal/),
    ]);
    assert.equal(await launch.stop(), 0);
  });
});

describe("The Nav2 performer's file", () => {
  const read = (text: string) => new NavigationMap({ file: 'f.yaml', text });

  it('is read whatever its line ends and spaces', () => {
    const pasted = example('places.yaml').replaceAll('\n', '\r').replaceAll(': ', ':\u00a0');
    const gate = { x: 1.8, y: 0.5, yaw: 1.57, frame: 'map', server: 'navigate_to_pose', behaviorTree: '' };
    assert.deepEqual(read(pasted).destinationOf('drive', ['rover', 'dock', 'GATE']), gate);
  });

  for (const [from, to, complaint] of [
    [
      'destination: to',
      'destination: too',
      /^f.yaml:4:5: actions.drive.destination: unknown parameter 'too'; did you mean 'to'/,
    ],
    ['destination', 'destinaton', /^f.yaml:4:5: .*"destinaton"/],
    ['x: 1.8', 'x: east', /^f.yaml:7:11: places.gate.x: .*number/],
    ['x: 1.8', 'x: .nan', /^f.yaml:7:11: /],
    ['x: 1.8, ', '', /^f.yaml:7:3: places.gate.x: /],
    ['store:', 'gate:', /^f.yaml:8:3: .*unique/],
    ['store:', 'GATE:', /^f.yaml:8:3: .*cannot be told from 'gate'/],
    ['destination: to', 'destination: to\n    server: /{who}/go', /^f.yaml:5:5: .*unknown parameter 'who'/],
    ['destination: to', 'destination: to\n    server: go there', /^f.yaml:5:5: .*not a ROS name/],
    ['-0.5 }', '-0.5', /^f.yaml:7:\d+: /],
    ['actions:', 'version: 2\nactions:', /^f.yaml:1:1: version: /],
    [/^[^]*$/, '', /^f.yaml:1:1: the file: /],
  ] as const) {
    it(`is refused at the place of ${JSON.stringify(to)} for ${from}`, () => {
      assert.throws(() => read(example('places.yaml').replace(from, to)), { name: 'InputError', message: complaint });
    });
  }
});
