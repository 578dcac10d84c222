import assert from 'node:assert/strict';
import { DEFAULT_TEAM } from '../../src/rcll/game/settings';
import { Arena, DEFAULT_CONDITIONS } from '../../src/rcll/simulation/arena';
import { pointsForDelivery, possiblePoints } from '../../src/rcll/simulation/scoring';
import type { Station, Workpiece } from '../../src/rcll/simulation/stations';
import { gameWith } from './games';

const base = (): Workpiece => ({ base: 'red', rings: [] });

function setUp(orders = [{}], conditions = {}) {
  const arena = new Arena(gameWith(orders), DEFAULT_TEAM, {
    ...DEFAULT_CONDITIONS,
    noise: 0,
    downTimes: false,
    ...conditions,
  });
  const wait = (seconds: number) =>
    Array.from({ length: Math.round(20 * seconds) }, () => arena.tick().messages).flat();
  return { refbox: arena.refbox, wait, station: (name: string) => arena.refbox.stations.get(name) };
}

describe('the simulated refbox', () => {
  it('takes a base through a cap station to a delivery, in the times and for the points of the rules', () => {
    const { refbox, wait, station } = setUp();
    const [bs, cs, ds] = ['c-bs', 'c-cs1', 'c-ds'].map(station);
    cs.put(cs.takeFromShelf());
    cs.instruct({ type: 'CS', operation: 'retrieve' });
    bs.instruct({ type: 'BS', color: 'red', side: 'input' });
    wait(21.6);
    assert.equal(cs.state, 'PROCESSING');
    wait(0.1);
    assert.deepEqual(cs.take('output'), { base: 'clear', rings: [], cap: undefined });
    wait(4.9);
    assert.equal(cs.state, 'WAIT-IDLE');
    wait(0.1);
    assert.equal(bs.take('output'), undefined);
    cs.put(bs.take('input'));
    cs.instruct({ type: 'CS', operation: 'mount' });
    wait(21.7);
    assert.equal(refbox.points, 2);
    ds.put(cs.take('output'));
    ds.instruct({ type: 'DS', order: 1 });
    wait(4.7);
    assert.deepEqual([ds.state, refbox.points], ['WAIT-IDLE', 2]);
    wait(4.6);
    assert.deepEqual([ds.state, refbox.points], ['IDLE', 32]);
    assert.deepEqual(refbox.breakages, []);
  });

  const withBase = (instruction) => (station: Station) => (station.put(base()), station.instruct(instruction));
  const bufferCap = (station: Station) => (
    station.put(station.takeFromShelf()),
    station.instruct({ type: 'CS', operation: 'retrieve' })
  );
  const misuses: [string, string, (station: Station, wait) => unknown][] = [
    ['mounting with no cap', 'c-cs1', withBase({ type: 'CS', operation: 'mount' })],
    [
      'buffering a second cap',
      'c-cs1',
      (cs, wait) => (bufferCap(cs), wait(22), cs.take('output'), wait(5), bufferCap(cs)),
    ],
    ['a ring color that it does not have', 'c-rs1', withBase({ type: 'RS', color: 'yellow' })],
    ['a missing payment', 'c-rs1', (rs) => (rs.pay(), withBase({ type: 'RS', color: 'green' })(rs))],
    ['a fourth base in the slide', 'c-rs1', (rs) => [1, 2, 3, 4].forEach(() => rs.pay())],
    ['a second piece on the input', 'c-rs1', (rs) => (rs.put(base()), rs.put(base()))],
    ['an unknown order', 'c-ds', withBase({ type: 'DS', order: 7 })],
    [
      'over 20 s of waiting for a piece or a window',
      'c-ds',
      (ds, wait) => (withBase({ type: 'DS', order: 1 })(ds), wait(20)),
    ],
    [
      'over 20 s of waiting for a piece or a window',
      'c-rs2',
      (rs, wait) => (rs.instruct({ type: 'RS', color: 'yellow' }), wait(20)),
    ],
  ];
  for (const [cause, name, misuse] of misuses) {
    it(`breaks ${name} for 30 s on ${cause}`, () => {
      const { refbox, wait, station } = setUp([{ opens: 100 }]);
      misuse(station(name), wait);
      assert.deepEqual(
        refbox.breakages.map((breakage) => breakage.cause),
        [cause],
      );
      wait(29.9);
      assert.equal(station(name).state, 'BROKEN');
      wait(0.1);
      assert.equal(station(name).state, 'IDLE');
    });
  }

  it('has a busy machine ignore an instruction', () => {
    const { refbox, wait, station } = setUp();
    const bs = station('c-bs');
    const obeyed = ['red', 'black'].map((color) => (wait(4), bs.instruct({ type: 'BS', color, side: 'input' })));
    assert.deepEqual([obeyed, bs.take('input'), refbox.breakages], [[true, false], base(), []]);
  });

  it('has the delivery station wait for a window, and times the delivery when it is processed', () => {
    const { refbox, wait, station } = setUp([{ opens: 19, closes: 24 }]);
    station('c-ds').put({ ...base(), cap: 'grey' });
    station('c-ds').instruct({ type: 'DS', order: 1 });
    wait(18.9);
    assert.equal(station('c-ds').state, 'PREPARED');
    wait(10);
    assert.deepEqual(
      refbox.awards.map(({ time, points }) => [Math.round(time), points]),
      [[23, 30]],
    );
  });

  it('takes back the points for a slide and a cap when their machines break', () => {
    const { refbox, wait, station } = setUp();
    [1, 2, 3].forEach(() => station('c-rs1').pay());
    withBase({ type: 'RS', color: 'blue' })(station('c-rs1'));
    bufferCap(station('c-cs1'));
    wait(22);
    assert.equal(refbox.points, 8);
    for (const machine of ['c-rs1', 'c-cs1']) refbox.hear({ kind: 'reset', machine });
    assert.equal(refbox.points, 2);
  });

  it('gives 10 more to the first team with a competitive order, and 10 less to the second', () => {
    const { refbox } = setUp([{ competitive: true }, { competitive: true }]);
    refbox.opponentDelivered(refbox.game.orders[1]);
    for (const id of [1, 2]) refbox.delivered({ ...base(), cap: 'grey' }, id, 0);
    assert.deepEqual(
      [...refbox.awards, ...refbox.opponentAwards].map(({ points }) => points),
      [40, 20, 40],
    );
  });

  it('counts only the first report of a machine, which obeys only if that was right', () => {
    const { refbox, station } = setUp([{}], { exploration: 180 });
    const [bs, ds, cs] = ['c-bs', 'c-ds', 'c-cs1'].map((name) => station(name).machine);
    refbox.hear({
      kind: 'report',
      sightings: [bs, { ...ds, rotation: ds.rotation + 45 }, { ...cs, zone: bs.zone }, ds, bs],
    });
    assert.deepEqual(
      refbox.awards.map(({ points }) => points),
      [1, 1, 1, -1, -1],
    );
    refbox.hear({ kind: 'instruction', machine: 'c-bs', instruction: { type: 'BS', color: 'red', side: 'input' } });
    refbox.hear({ kind: 'instruction', machine: 'c-ds', instruction: { type: 'DS', order: 0 } });
    assert.deepEqual([station('c-bs').state, station('c-ds').state], ['PROCESSING', 'IDLE']);
  });

  it('adds overtime to a tie, once', () => {
    const { refbox, wait } = setUp();
    wait(899);
    assert.equal(refbox.isOver, false);
    wait(1);
    assert.equal(refbox.isOver, true);
  });

  it('has mock-ups assume a piece, a payment and a pickup', () => {
    const { refbox, wait, station } = setUp([{}], { mockUps: true });
    station('c-rs1').instruct({ type: 'RS', color: 'green' });
    const states = [21, 1, 15, 5].map((seconds) => (wait(seconds), station('c-rs1').state));
    assert.deepEqual([states, refbox.points], [['PROCESSING', 'READY-AT-OUTPUT', 'WAIT-IDLE', 'IDLE'], 4]);
  });

  it('has robots slow each other down only with congestion', () => {
    const secondsOf = (conditions) => {
      const arena = new Arena(gameWith([{}]), DEFAULT_TEAM, { ...DEFAULT_CONDITIONS, noise: 0, ...conditions });
      let hasArrived = false;
      arena.robots.start('r3', { name: 'drive', place: 'corner-c43', pose: undefined }, 0, () => (hasArrived = true));
      while (!hasArrived) arena.tick();
      return arena.now;
    };
    assert.ok(secondsOf({ congestion: true }) > secondsOf({}) + 3);
  });

  it('lets one robot at a time at a side', () => {
    const cs = setUp().station('c-cs1');
    assert.deepEqual(
      [cs.occupy('input', 'r1'), cs.occupy('input', 'r2'), cs.occupy('output', 'r2')],
      [true, false, true],
    );
  });

  it('gives nothing for a wrong product, or for one too many', () => {
    const { refbox } = setUp();
    for (const cap of ['black', 'grey', 'grey'] as const) refbox.delivered({ ...base(), cap }, 1, 0);
    assert.equal(refbox.points, 30);
  });

  it('takes 18.75% of the delivery points for each started quarter of the window, rounded down, and 75% at most', () => {
    const { orders, ringCosts } = gameWith([{ rings: ['blue', 'green', 'yellow'], opens: 100, closes: 200 }]);
    const points = [200, 201, 225, 226, 900].map((time) => pointsForDelivery(orders[0], time, ringCosts) - 45);
    assert.deepEqual(points, [100, 82, 82, 63, 25]);
  });

  it('counts every regular order, with its steps, as possible', () => {
    const game = gameWith([{ quantity: 2 }, { rings: ['green', 'orange'] }, { announcedAt: 600 }]);
    assert.equal(possiblePoints(game), 2 * 32 + (50 + 20 + 4 + 5 + 12));
  });

  it('has one ring station and one cap station down once, for 30 to 60 s', () => {
    const { refbox, wait } = setUp([{}], { downTimes: true });
    wait(600);
    const downs = refbox.stateChanges.filter(({ state }) => state === 'DOWN');
    assert.deepEqual(downs.map(({ machine }) => machine.slice(2, 4)).sort(), ['cs', 'rs']);
    for (const down of downs) {
      const up = refbox.stateChanges.find(({ machine, time }) => machine === down.machine && time > down.time);
      assert.ok(down.time >= 180 && up.time - down.time >= 29.9 && up.time - down.time <= 60.1);
    }
  });

  it('sends the game state each second and the rest every two, with no order before it is announced', () => {
    const messages = setUp([{}, { announcedAt: 5 }]).wait(9.5);
    const on = (topic: string) => messages.filter((sent) => sent.topic === topic).map(({ message }) => message);
    assert.equal(on('game_state').length, 10);
    assert.deepEqual(
      on('order_info').map(({ orders }) => orders.length),
      [1, 1, 1, 2, 2],
    );
  });
});
