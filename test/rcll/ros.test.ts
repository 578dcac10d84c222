import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeGame } from '../../src/rcll/game/game-file';
import { DEFAULT_TEAM } from '../../src/rcll/game/settings';
import { BRIDGE_PARAMETERS } from '../../src/rcll/nodes/bridge-node';
import { SIMULATOR_PARAMETERS } from '../../src/rcll/nodes/simulator-node';
import { REFBOX_TYPES, reportToMessage, teamScheduleFrom } from '../../src/rcll/nodes/wire';
import { TEAM_NODE_PARAMETERS } from '../../src/rcll/nodes/team-node';
import { Arena, DEFAULT_CONDITIONS, TICK } from '../../src/rcll/simulation/arena';
import { ScheduleFollower } from '../../src/rcll/simulation/schedule-follower';
import { ACTION_REPORT, SCHEDULE } from '../../src/ros/messages';
import { parameterArguments, RosNetwork } from '../support/ros';
import { ROOT, useScratchFolder } from '../support/run-cli';
import { freePorts, gameWith } from './games';

const rosArguments = (parameters: object) => ['--ros-args', ...parameterArguments(parameters)];

async function portParameters() {
  const [public_port, cyan_port, cyan_send_port] = await freePorts(3);
  return { public_port, cyan_port, cyan_send_port };
}

describe('the RCLL nodes on ROS 2', function () {
  this.timeout(600_000);
  const scratch = useScratchFolder();
  let network: RosNetwork;
  beforeEach(async () => (network = await RosNetwork.open()));
  afterEach(() => network.close());

  it("go from a refbox peer's sparse messages, published by rclpy, to a delivered order", async () => {
    // As with a real refbox in a sped-up game: the system clock, and no word of the speed or of the team's color.
    const gameSpeed = 15;
    const game = gameWith([{ rings: ['blue'], opens: 200 }], 1200);
    const arena = new Arena(game, DEFAULT_TEAM, { ...DEFAULT_CONDITIONS, team: 'magenta', downTimes: false });
    const follower = new ScheduleFollower(arena);
    const bridge = network.cli(['rcll', 'bridge', ...rosArguments({ time_limit: 10 })]);
    await Promise.all([network.planner({ threads: 1 }), bridge.waitFor(/found the planner/)]);
    const peer = network.probe();
    const schedules = await peer.subscribe(SCHEDULE, 'schedule', { latched: true });
    // Each first message waits until the bridge has been found.
    await Promise.all(Object.entries(REFBOX_TYPES).map(([topic, type]) => peer.publish(type, `rcll/${topic}`, {})));
    await peer.publish(ACTION_REPORT, 'action_reports', { name: 'dance' });
    await bridge.waitFor(/ignoring a report on \(dance\)/);

    const isDelivered = () => arena.refbox.awards.some(({ order }) => order === 1);
    let [now, received] = [Date.now() / 1000, 0];
    while (!isDelivered() && !arena.refbox.isOver) {
      await sleep(5);
      for (const { message } of schedules.all.slice(received)) follower.receive(teamScheduleFrom(message), now);
      received = schedules.all.length;
      for (; now < Date.now() / 1000; now += TICK / gameSpeed) {
        for (const { topic, message } of arena.tick().messages)
          peer.publish(REFBOX_TYPES[topic], `rcll/${topic}`, message);
        for (const report of follower.act(now)) peer.publish(ACTION_REPORT, 'action_reports', reportToMessage(report));
      }
    }
    assert.ok(isDelivered(), bridge.output);
    assert.deepEqual(arena.refbox.breakages, []);
    const [first, second] = schedules.all.map(({ message }) => message);
    assert.deepEqual([first.requester, second.replaces], ['rcll_bridge', first.id]);
    assert.equal(await bridge.stop(), 0);
  });

  it('play a game on the clock of the simulator', async () => {
    scratch.write({ 'game.json': writeGame(gameWith([{}], 600)) });
    const bridge = network.cli(['rcll', 'bridge', ...rosArguments({ use_sim_time: true, time_limit: 10 })]);
    await Promise.all([network.planner({ use_sim_time: true, threads: 1 }), bridge.waitFor(/found the planner/)]);
    const parameters = { game: scratch.path('game.json'), page: scratch.path('game.html'), real_time_factor: 15 };
    const simulator = network.cli(['rcll', 'simulator', ...rosArguments(parameters)]);
    await simulator.waitFor(/order 1 delivered/);
    assert.equal(await simulator.stop(), 0);
    assert.match(simulator.stdout, /^broken machines: 0$/m);
    assert.match(scratch.read('game.html'), /order 1 C0/);
  });

  it('have the simulator publish a whole random game, competitive order and all', async () => {
    const simulator = network.cli(['rcll', 'simulator', ...rosArguments({ opponent: true, real_time_factor: 100 })]);
    const orders = await network.probe().subscribe(REFBOX_TYPES.order_info, 'rcll/order_info');
    await network.planner({ threads: 1 });
    assert.equal(await simulator.exited, 0, simulator.output);
    await orders.find(({ orders }) => orders.length >= 10);
  });

  for (const source of ['udp', 'topics']) {
    it(`play a game by the team node, which hears it by ${source}, explores, and never shows its key`, async () => {
      scratch.write({ 'game.json': writeGame(gameWith([{}], 900)) });
      const shared = { ...(await portParameters()), key: 'open-sesame', team_name: 'Ours' };
      const team = network.cli([
        'rcll',
        'team',
        ...rosArguments({ ...shared, source, time_limit: 10 }),
        '--log-level',
        'rcll_team:=debug',
      ]);
      await team.waitFor(/waiting for r3\/perform/);
      const own = { serves: 'team', game: scratch.path('game.json'), exploration: 800, real_time_factor: 10 };
      const simulator = network.cli(['rcll', 'simulator', ...rosArguments({ ...shared, ...own })]);
      await simulator.waitFor(/order 1 delivered/);
      const { message } = await network
        .probe()
        .call('rcl_interfaces/srv/GetParameters', 'rcll_team/get_parameters', { names: ['key'] });
      assert.equal(message.values[0].string_value, '(hidden)');
      assert.deepEqual([await team.stop(), await simulator.stop()], [0, 0]);
      assert.match(simulator.stdout, /^broken machines: 0$/m);
      assert.doesNotMatch(team.output + simulator.output, /sesame/);
    });
  }

  it('have the example robot drive, and stop when it is taken out, and refuse news that cannot be true', async () => {
    const ports = await portParameters();
    const team = network.cli(['rcll', 'team', ...rosArguments({ ...ports, robots: 1, time_limit: 10 })]);
    const robot = network.python(join(ROOT, 'examples', 'rcll_robot.py'));
    await team.waitFor(/found r1\/perform/);
    const flags = [
      '--public-port',
      ports.public_port,
      '--team-port',
      ports.cyan_port,
      '--send-port',
      ports.cyan_send_port,
    ];
    network.cli([
      'rcll',
      'refbox',
      ...flags.map(String),
      '--controller-port',
      String((await freePorts(1))[0]),
      '--exploration',
      '0',
    ]);
    await robot.waitFor(/driving to c-/);
    const probe = network.probe();
    await probe.publish('situated_planner/msg/RobotStatus', 'robot_status', { robot: 'r1', out: true });
    await robot.waitFor(/stopped/);
    await probe.publish('situated_planner/msg/MachineSighting', 'machine_sightings', { name: 'C-RS1', zone: 99 });
    await team.waitFor(/ignoring a sighting of 'C-RS1' in zone 99/);
    const seen = robot.output.length;
    await probe.publish('situated_planner/msg/RobotStatus', 'robot_status', { robot: 'r1', out: false });
    await robot.waitFor(/driving to c-/, seen);
  });

  it('refuse a key that is no text without showing it', async () => {
    const team = network.cli(['rcll', 'team', ...rosArguments({ key: 987654 })]);
    assert.notEqual(await team.exited, 0);
    assert.match(team.output, /the parameter key must be text$/m);
  });

  it('are started by team.launch.py, with the simulator if asked', async function () {
    if (spawnSync('ros2', ['launch', '--help'], { env: network.env }).status !== 0) this.skip();
    const parameters = { ...(await portParameters()), exploration: '180.0' };
    const lines = Object.entries(parameters).map(([name, value]) => `    ${name}: ${value}\n`);
    scratch.write({
      'game.json': writeGame(gameWith([{}], 400)),
      'team.yaml': `/**:\n  ros__parameters:\n${lines.join('')}`,
    });
    const settings = [
      'simulate:=true',
      `game:=${scratch.path('game.json')}`,
      'real_time_factor:=10',
      `params_file:=${scratch.path('team.yaml')}`,
    ];
    const launch = network.start('ros2', ['launch', join(ROOT, 'launch', 'team.launch.py'), ...settings]);
    assert.equal(await launch.exited, 0);
    assert.match(launch.output, /rcll_simulator\]: order 1 delivered/);
  });

  it('are all started by simulation.launch.py, which ends with the game', async function () {
    if (spawnSync('ros2', ['launch', '--help'], { env: network.env }).status !== 0) this.skip();
    scratch.write({ 'game.json': writeGame(gameWith([{}], 400)) });
    const settings = [
      `game:=${scratch.path('game.json')}`,
      'real_time_factor:=10',
      'namespace:=team',
      'team_color:=magenta',
    ];
    const launch = network.start('ros2', ['launch', join(ROOT, 'launch', 'simulation.launch.py'), ...settings]);
    assert.equal(await launch.exited, 0);
    assert.match(launch.output, /team\.rcll_simulator\]: order 1 delivered/);
  });

  it('have every parameter in config/rcll.yaml, with its default', () => {
    const lines = readFileSync(join(ROOT, 'config', 'rcll.yaml'), 'utf8').matchAll(/^ {4}(\w+): (.*)$/gm);
    const inFile = Object.fromEntries(
      [...lines].map(([, name, value]) => [name, value.replace(/^''$|(?<=^\d+)\.0$/, '')]),
    );
    const specs = Object.entries({ ...TEAM_NODE_PARAMETERS, ...BRIDGE_PARAMETERS, ...SIMULATOR_PARAMETERS });
    assert.deepEqual(inFile, Object.fromEntries(specs.map(([name, spec]) => [name, String(spec.default)])));
  });
});
