import assert from 'node:assert/strict';
import { Bridge, DEFAULT_BRIDGE, type PlanCall } from '../../src/rcll/bridge/bridge';
import { GameClock } from '../../src/rcll/game/game-clock';
import { readDomain } from '../../src/rcll/model/problem';
import { Arena, DEFAULT_CONDITIONS } from '../../src/rcll/simulation/arena';
import { ScheduleFollower } from '../../src/rcll/simulation/schedule-follower';
import { solve } from '../../src/runtime/solve';
import { gameWith } from './games';

/** A bridge in a world whose parts a test can reach. The bridge's clock is `OFFSET` ahead of the game's. */
const OFFSET = 5000;

class Bench {
  now = OFFSET;
  arena: Arena;
  follower: ScheduleFollower;
  readonly bridge: Bridge;
  readonly calls: (PlanCall & { steps: number })[] = [];
  hasRobots = true;
  hasPlanner = true;
  gameSpeed = 1;
  alter = (received) => [received];

  constructor(orders, conditions = {}, settings = {}) {
    this.bridge = new Bridge({ ...DEFAULT_BRIDGE, productionSeconds: 600, ...settings });
    this.newGame(orders, conditions);
  }

  newGame(orders, conditions = {}) {
    this.arena = new Arena(gameWith(orders), DEFAULT_BRIDGE, {
      ...DEFAULT_CONDITIONS,
      noise: 0,
      downTimes: false,
      ...conditions,
    });
    this.follower = new ScheduleFollower(this.arena);
  }

  /** Gives the calls made in so many game seconds. */
  run(seconds: number) {
    const [{ bridge, arena }, before] = [this, this.calls.length];
    for (let tick = 0; tick < 20 * seconds; tick++) {
      this.now += 0.05 / this.gameSpeed;
      for (const message of arena.tick().messages.flatMap(this.alter)) bridge.receive(message, this.now);
      if (this.hasRobots) for (const report of this.follower.act(this.now)) bridge.report(report);
      const call = bridge.poll(this.now);
      if (call) this.answer(call);
    }
    return this.calls.slice(before);
  }

  private answer(call: PlanCall) {
    const { schedule, message } = solve({
      domain: readDomain(),
      problem: call.problem,
      offline: true,
      first: true,
      threads: 1,
    });
    assert.ok(schedule, message);
    const id = String(this.calls.push({ ...call, steps: schedule.steps.length }));
    const answer = this.hasPlanner ? { id, timeZero: call.timeZero, steps: schedule.steps } : undefined;
    if (answer) this.follower.receive(answer, this.now);
    this.bridge.answer(answer, this.now);
  }
}

const reasonsOf = (calls: PlanCall[]) => calls.map(({ reasons }) => reasons.join());
const opening = ({ problem, timeZero }: PlanCall) =>
  timeZero + Number(/\(at ([\d.]+) \(window-open o1/.exec(problem)[1]);

describe('the RCLL bridge', () => {
  it('plans once, however often the same messages come', () => {
    const bench = new Bench([{}]);
    bench.alter = (received) => [received, received];
    assert.equal(bench.run(60).length, 1);
  });

  it('does not replan for want of an executive', () => {
    const bench = new Bench([{}]);
    bench.hasRobots = false;
    assert.equal(bench.run(60).length, 1);
  });

  it('replans for a new order, from the work that is under way', () => {
    const bench = new Bench([{}, { announcedAt: 20 }]);
    const [, call, ...others] = bench.run(30);
    assert.deepEqual([call.reasons, call.replaces, others], [['order 2'], '1', []]);
    assert.match(call.problem, /\(at [\d.]+ \((waiting|holding|bringing) r\d/);
  });

  it("puts a window on the team's clock", () => {
    const calls = new Bench([{ opens: 200 }]).run(160);
    assert.ok(Math.abs(opening(calls.at(-1)) - (OFFSET + 200.5)) < 0.1);
  });

  it('measures a game that runs fast, and scales durations to it', () => {
    const bench = new Bench([{}]);
    [bench.gameSpeed, bench.hasRobots] = [4, false];
    const call = bench.run(60).at(-1);
    assert.match(call.problem, /\(= \(grip-time\) 2\.5\)/);
  });

  it('replans when a machine goes down, and again when it is back', () => {
    const bench = new Bench([{}]);
    bench.run(5);
    bench.arena.refbox.stations.get('c-cs1').goDown(30);
    const calls = bench.run(35);
    assert.deepEqual(reasonsOf(calls), ['c-cs1 down', 'c-cs1 up']);
    assert.match(calls[0].problem, /\(at 42 \(up c-cs1\)\)/);
  });

  it('replans when the executive falls behind', () => {
    const bench = new Bench([{}]);
    bench.run(5);
    bench.hasRobots = false;
    assert.match(reasonsOf(bench.run(25))[0], /\) late$/);
  });

  it('gives up a step that has started and never ends, and plans it again', () => {
    const bench = new Bench([{}]);
    const station = bench.arena.refbox.stations.get('c-bs');
    station.instruct = () => false;
    const calls = bench.run(60);
    const call = calls.find(({ reasons }) => /\(dispense .*\) never ended/.test(reasons.join()));
    assert.match(call.problem, /\(in-stock o1-1-base\)/);
  });

  it('has a game played to the end by an executive that follows its schedules', () => {
    const bench = new Bench([{}, { rings: ['blue'] }, { cap: 'black' }]);
    bench.run(600);
    const { awards, breakages } = bench.arena.refbox;
    assert.deepEqual([awards.flatMap(({ order }) => order ?? []).sort(), breakages], [[1, 2, 3], []]);
  });

  it('calls off the schedule in a pause, and replans after it', () => {
    const bench = new Bench([{}]);
    bench.run(10);
    bench.arena.refbox.isPaused = true;
    assert.deepEqual(
      bench.run(100).map(({ steps }) => steps),
      [0],
    );
    bench.arena.refbox.isPaused = false;
    const [call, ...others] = bench.run(20);
    assert.deepEqual([call.reasons[0], others], ['game resumed', []]);
  });

  it('notices a pause of which it heard nothing', () => {
    const bench = new Bench([{}]);
    bench.run(10);
    [bench.arena.refbox.isPaused, bench.alter] = [true, () => []];
    bench.run(4);
    [bench.arena.refbox.isPaused, bench.alter] = [false, (received) => [received]];
    assert.match(reasonsOf(bench.run(3)).join(), /game clock/);
  });

  it('waits for the zones, and uses the machines that it knows', () => {
    const bench = new Bench([{}], { exploration: 20 });
    assert.deepEqual(bench.run(19), []);
    bench.alter = (received) => {
      for (const machine of received.message.machines ?? []) if (!/CS1|RS1/.test(machine.name)) machine.zone = 0;
      return [received];
    };
    const [{ problem }] = bench.run(5);
    assert.match(problem, /\(made carrier1-emptied\)/);
    assert.doesNotMatch(problem, /c-bs/);
    bench.alter = (received) => [received];
    assert.match(bench.run(3)[0].problem, /o1-1-base/);
  });

  it('starts afresh in a new game with the same order ids, even if it missed the end of the last', () => {
    const bench = new Bench([{}]);
    bench.run(100);
    bench.newGame([{ base: 'silver' }]);
    const { problem } = bench.run(5).at(-1);
    assert.match(problem, /\(base-color o1-1-base silver\)/);
    assert.match(problem, /\(waiting r1 start1\)/);
  });

  it("finds its team by name when it is sent both teams' machines", () => {
    const bench = new Bench([{}], { team: 'magenta' }, { teamName: 'situated-planner' });
    bench.alter = (received) => {
      const { machines } = received.message;
      machines?.push(...machines.map((machine) => ({ ...machine, name: machine.name.replace('M-', 'C-') })));
      return [received];
    };
    const { problem } = bench.run(5).at(-1);
    assert.match(problem, /m-bs/);
    assert.doesNotMatch(problem, /c-bs/);
  });

  it('takes the cap colors from its settings', () => {
    const [{ problem }] = new Bench([{ cap: 'grey' }], {}, { capColors: ['black', 'grey'] }).run(5);
    assert.match(problem, /\(goes-into o1-1-base c-cs2\)/);
  });

  it('makes nothing for an order that the refbox counts as delivered, or whose colors it does not know', () => {
    const bench = new Bench([{}, {}]);
    bench.alter = (received) => {
      const { orders } = received.message;
      if (orders) [orders[0].quantity_delivered_cyan, orders[1].base_color] = [1, 9];
      return [received];
    };
    assert.doesNotMatch(bench.run(5)[0].problem, /o\d-1-base/);
  });

  it('picks up a game after a restart, from an executive that repeats its reports', () => {
    const bench = new Bench([{}]);
    const call = (name: string, objects: string) => ({ name, arguments: objects.split(' ') });
    [call('dispense', 'c-bs o1-1-base c-bs-input red'), call('get', 'r2 o1-1-base c-bs-input c-bs')].forEach(
      (action, index) =>
        bench.bridge.report({ ...action, scheduleId: 'old', index, event: 'ended', time: OFFSET - 20 }),
    );
    bench.hasRobots = false;
    assert.match(bench.run(5)[0].problem, /\(holding r2 o1-1-base\)/);
  });

  it('plays on when the game goes into overtime', () => {
    const calls = new Bench([{}], {}, { productionSeconds: 10 }).run(15);
    assert.deepEqual(reasonsOf(calls).at(-1), 'overtime');
    assert.match(calls.at(-1).problem, /\(placed o1-1-base\)/);
  });

  it('asks for less when the planner gives no plan, and then tries again from time to time', () => {
    const bench = new Bench([{}, { rings: ['blue'] }]);
    bench.hasPlanner = false;
    const calls = bench.run(9);
    assert.equal(calls.length, 5);
    assert.ok(calls[2].steps < calls[0].steps);
  });
});

describe('the game clock', () => {
  it('keeps a speed of 1 through jitter and lost messages', () => {
    const clock = new GameClock();
    for (const [time, gameTime] of [
      [10.1, 0],
      [11, 1],
      [15.2, 5],
      [16, 6],
    ])
      clock.observe(time, gameTime);
    assert.deepEqual([clock.speed, clock.gameTimeAt(18)], [1, 8]);
  });

  it('follows a change of speed', () => {
    const clock = new GameClock();
    for (let time = 0; time < 15; time++) clock.observe(time, time < 10 ? time : 9 + 5 * (time - 9));
    assert.equal(clock.speed, 5);
  });
});
