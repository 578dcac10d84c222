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

describe('the stand-in refbox', () => {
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
    assert.equal(refbox.points, 32);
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
    ['an instruction while READY-AT-OUTPUT', 'c-cs1', (cs, wait) => (bufferCap(cs), wait(22), bufferCap(cs))],
    ['a ring color that it does not have', 'c-rs1', withBase({ type: 'RS', color: 'yellow' })],
    ['a missing payment', 'c-rs1', (rs) => (rs.pay(), withBase({ type: 'RS', color: 'green' })(rs))],
    ['a fourth base in the slide', 'c-rs1', (rs) => [1, 2, 3, 4].forEach(() => rs.pay())],
    ['a second piece on the input', 'c-rs1', (rs) => (rs.put(base()), rs.put(base()))],
    ['a delivery before its window', 'c-ds', withBase({ type: 'DS', order: 1 })],
  ];
  for (const [cause, name, misuse] of misuses) {
    it(`breaks a machine for 30 s on ${cause}`, () => {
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

  it('lets one robot at a time at a side', () => {
    const cs = setUp().station('c-cs1');
    assert.deepEqual([cs.enter('input', 'r1'), cs.enter('input', 'r2'), cs.enter('output', 'r2')], [true, false, true]);
  });

  it('gives nothing for a wrong product, or for one too many', () => {
    const { refbox } = setUp();
    for (const cap of ['black', 'grey', 'grey'] as const) refbox.delivered({ ...base(), cap }, 1);
    assert.equal(refbox.points, 30);
  });

  it('takes 18.75% of the delivery points for each started quarter of the window, and 75% at most', () => {
    const { orders, ringCosts } = gameWith([{ rings: ['blue', 'green', 'yellow'], opens: 100, closes: 200 }]);
    const points = [200, 201, 225, 226, 900].map((time) => pointsForDelivery(orders[0], time, ringCosts) - 45);
    assert.deepEqual(points, [100, 81.25, 81.25, 62.5, 25]);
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
      assert.ok(up.time - down.time >= 29.9 && up.time - down.time <= 60.1);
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
