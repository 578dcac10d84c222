import assert from 'node:assert/strict';
import { ONE_ORDER_AT_A_TIME } from '../../src/rcll/agenda/baselines';
import { randomGame } from '../../src/rcll/game/random-game';
import { Match } from '../../src/rcll/simulation/match';
import { finish, gameWith, matchOf, TWO_ORDERS } from './games';

describe('a simulated RCLL game', function () {
  this.timeout(300_000);

  for (const seed of [11, 12]) {
    it(`scores three quarters of what is possible in random game ${seed}, with noise and down times`, () => {
      const summary = finish(matchOf(randomGame(seed), { conditions: { seed, downTimes: true, exploration: 180 } }));
      assert.ok(summary.points >= 0.75 * summary.possible_points, `${summary.points} of ${summary.possible_points}`);
      assert.deepEqual([summary.failed_actions, summary.skipped_actions], [0, 0]);
    });
  }

  it('is won by one magenta robot too', () => {
    const match = matchOf(gameWith(TWO_ORDERS, 900), { conditions: { team: 'magenta' }, player: { robots: ['r1'] } });
    assert.deepEqual(finish(match).orders, [1, 2]);
  });

  it('is played by robots that take longer than the horizon to cross the field', () => {
    assert.deepEqual(finish(matchOf(gameWith([{}], 2000), { player: { speed: 0.03 } })).orders, [1]);
  });

  it('has a C3 made ahead of a window that is too short to make it in', () => {
    const { deliveries } = finish(matchOf(gameWith([{ rings: ['blue', 'orange', 'green'], opens: 520, closes: 560 }])));
    assert.deepEqual(
      deliveries.map(({ late_by, points }) => [late_by, points]),
      [[0, 145]],
    );
  });

  it('has an order delivered late when its window cannot be met', () => {
    const { deliveries } = finish(matchOf(gameWith([{ closes: 20 }], 300)));
    assert.deepEqual(
      deliveries.map(({ points }) => points),
      [15],
    );
  });

  it('has the dearer order made when there is time for only one, and none begun that cannot be finished', () => {
    const orders = [{}, { rings: ['orange' as const] }, { rings: ['green', 'orange', 'blue'] as const }];
    const match = matchOf(gameWith(orders, 330), { player: { robots: ['r1'] } });
    assert.deepEqual(finish(match).orders, [2]);
    assert.ok(!match.commands.some((command) => command.arguments[1]?.startsWith('o3')));
  });

  it('survives grips that fail and pieces that fall', () => {
    const summary = finish(matchOf(gameWith(TWO_ORDERS, 1200), { conditions: { failureRate: 0.15 } }));
    assert.ok(summary.failed_actions > 3);
    assert.deepEqual(summary.orders, [1, 2]);
  });

  for (const name of ['c-bs', 'c-cs2', 'c-rs1', 'c-ds']) {
    it(`survives ${name} being broken at work`, () => {
      const match = matchOf(gameWith(TWO_ORDERS, 800));
      const station = match.refbox.stations.get(name);
      while (station.state !== 'PROCESSING') match.play(match.now + 1);
      station.break('a collision');
      assert.deepEqual(finish(match, 1).orders, [1, 2]);
    });
  }

  it('survives a long pause just before a window opens', () => {
    const match = matchOf(gameWith([{ opens: 250, closes: 290 }], 400)).play(249);
    match.refbox.isPaused = true;
    match.play(400).refbox.isPaused = false;
    assert.deepEqual(
      finish(match).deliveries.map(({ late_by }) => late_by),
      [0],
    );
  });

  it('survives the loss of half the datagrams, and zones that are withheld at first', () => {
    const match = matchOf(gameWith(TWO_ORDERS, 800), { conditions: { exploration: 180, downTimes: true, loss: 0.5 } });
    assert.deepEqual(finish(match).orders, [1, 2]);
  });

  it('keeps the robots working while the planner thinks', () => {
    const settings = { conditions: { downTimes: false }, expansionsPerSecond: 1000, fixedPlanningTime: 8 };
    const match = new Match(gameWith([...TWO_ORDERS, { announcedAt: 40 }]), settings).play(80);
    const { time } = match.replans.find(({ reasons }) => reasons.includes('order 3'));
    assert.ok(match.robots.activities.some(({ start, end, failed }) => start < time && end > time + 1 && !failed));
    assert.equal(match.counts.failedActions, 0);
  });

  it('gives stale schedules if planning takes longer than a fixed planning time allows', () => {
    const match = new Match(gameWith(TWO_ORDERS), { fixedPlanningTime: 1e-6, expansionsPerSecond: 1000 }).play(3);
    assert.ok(match.counts.staleSchedules > 0);
  });

  it('loses the race for a competitive order that the other team is quicker with', () => {
    const game = gameWith([{ competitive: true, closes: 95 }], 300);
    const [alone, opposed] = [{}, { opponent: true, congestion: true }].map((conditions) =>
      finish(matchOf(game, { conditions })),
    );
    assert.equal(opposed.opponent_points, 40);
    assert.ok(alone.deliveries[0].points > 25 && opposed.deliveries[0].points < 20);
  });

  it('goes into overtime on a tie, where the last order is made', () => {
    const match = matchOf(gameWith([{ announcedAt: 10, opens: 10, closes: 310, competitive: true }], 10));
    assert.deepEqual(
      finish(match).deliveries.map(({ points }) => points),
      [40],
    );
    assert.equal(Math.round(match.refbox.time), 310);
  });

  it('has no work on a second order before the first is at the delivery station, in that baseline', () => {
    const match = matchOf(gameWith(TWO_ORDERS, 800), { player: ONE_ORDER_AT_A_TIME });
    assert.deepEqual(finish(match).orders, [1, 2]);
    const orders = match.commands
      .map((command) => /^r/.test(command.arguments[0]) && /^o\d/.exec(command.arguments[1])?.[0])
      .filter(Boolean);
    assert.deepEqual(orders, orders.toSorted());
  });
});
