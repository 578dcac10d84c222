import assert from 'node:assert/strict';
import { mirrored } from '../../src/rcll/game/field';
import { randomGame } from '../../src/rcll/game/random-game';
import type { Match } from '../../src/rcll/simulation/match';
import { finish, gameWith, matchOf, TWO_ORDERS } from './games';

const reasonsOf = (match: Match) => match.replans.flatMap(({ reasons }) => reasons).join('\n');

/** Has `alter` stand between the player and the robots. It gets the way to start a skill as usual. */
function alterSkills(match: Match, alter) {
  const start = match.robots.start.bind(match.robots);
  match.robots.start = (robot, skill, seconds, done) =>
    alter({ robot, skill, done }, () => start(robot, skill, seconds, done));
}

/** Has the refbox ignore the messages that `isIgnored` picks. */
function deafen(match: Match, isIgnored) {
  const hear = match.refbox.hear.bind(match.refbox);
  match.refbox.hear = (message) => isIgnored(message) || hear(message);
}

/** Plays until the player has such a job, and gives it. */
function playUntilJob(match: Match, fits) {
  for (;;) {
    const job = [...match.player['production'].workshop.jobs].find(fits);
    if (job) return job;
    assert.ok(!match.refbox.isOver);
    match.play(match.now + 0.01);
  }
}

const isInstructed = (name: string) => (job) => job.action.name === name && job.sentAt !== undefined;

describe("an RCLL team's player", function () {
  this.timeout(300_000);

  describe('with machines', () => {
    it('repeats an instruction until it is obeyed, and no longer', () => {
      const match = matchOf(gameWith([{}], 300));
      let [tries, whileBusy] = [0, 0];
      deafen(match, ({ kind, machine }) => {
        if (kind === 'instruction' && match.refbox.stations.get(machine).state !== 'IDLE') whileBusy++;
        return kind === 'instruction' && ++tries % 4 !== 0;
      });
      assert.deepEqual([finish(match).orders, whileBusy], [[1], 0]);
    });

    it('never instructs twice for one piece, however long it hears nothing after an instruction', () => {
      const match = matchOf(gameWith(TWO_ORDERS, 900));
      let silentUntil = 0;
      deafen(
        match,
        ({ kind }) => void (kind === 'instruction' && silentUntil < match.now && (silentUntil = match.now + 14)),
      );
      match.isHeard = (_, from) => from === 'team' || match.now > silentUntil;
      assert.deepEqual(finish(match).orders, [1, 2]);
    });

    it('does not deliver again when the machines are heard of before the orders', () => {
      const match = matchOf(gameWith([{}], 250));
      playUntilJob(match, isInstructed('deliver'));
      const [from, receive] = [match.now, match.player.receive.bind(match.player)];
      const silence = { machine_info: 8.5, order_info: 11.5 };
      match.player.receive = (message, now) => now < from + (silence[message.topic] ?? 0) || receive(message, now);
      assert.deepEqual(finish(match).orders, [1]);
    });

    it('does not discard again when the whole job has gone unheard', () => {
      const match = matchOf(gameWith(Array(6).fill({}), 900));
      playUntilJob(match, isInstructed('discard'));
      const from = match.now;
      match.isHeard = (_, sender) => sender === 'team' || match.now > from + 10;
      assert.deepEqual(match.play(from + 45).refbox.breakages, []);
    });

    it('does not take a late message about the last job for the end of the next', () => {
      const match = matchOf(gameWith([{}], 300));
      const job = playUntilJob(match, isInstructed('mount-cap'));
      const state = match.player.view.states.get('c-cs1');
      match.player.view.states.set('c-cs1', { ...state, state: 'WAIT-IDLE' });
      match.player.poll(match.now);
      assert.equal(playUntilJob(match, isInstructed('mount-cap')), job);
      assert.deepEqual(finish(match).orders, [1]);
    });

    it('gives up a machine that does not obey, goes on with the others, and comes back to it', () => {
      const match = matchOf(gameWith([{}, { cap: 'black' }], 700));
      deafen(match, ({ machine }) => machine === 'c-cs1' && match.now < 200);
      const { deliveries } = finish(match);
      assert.match(reasonsOf(match), /\(buffer-cap c-cs1 .*\) given up: c-cs1 does not obey/);
      assert.deepEqual(
        deliveries.map(({ order }) => order),
        [2, 1],
      );
    });

    it('resets a machine that stays full of a piece which it does not know', () => {
      const match = matchOf(gameWith([{}], 300));
      match.refbox.stations.get('c-bs').instruct({ type: 'BS', color: 'black', side: 'input' });
      assert.deepEqual(finish(match, 1).orders, [1]);
      assert.equal(match.refbox.breakages[0].cause, 'a reset by the team');
    });
  });

  describe('with robots', () => {
    it('stops a skill that makes no progress, and tries it again', () => {
      const match = matchOf(gameWith([{}], 500), { player: { robots: ['r1'] } });
      const stuck = [];
      alterSkills(match, ({ skill, done }, start) =>
        skill.name === 'put' && stuck.length === 0
          ? (stuck.push('started'), () => (stuck.push('stopped'), done({ succeeded: false })))
          : start(),
      );
      assert.deepEqual([finish(match).orders, stuck], [[1], ['started', 'stopped']]);
    });

    it('gives up a robot that never answers, and has the others do its work', () => {
      const match = matchOf(gameWith(TWO_ORDERS, 900));
      alterSkills(match, ({ robot }, start) => (robot === 'r1' ? () => undefined : start()));
      assert.deepEqual(finish(match).orders, [1, 2]);
      assert.match(reasonsOf(match), /r1 .* given up: the robot does not answer/);
    });

    it('has a robot drive up again when its grips keep failing', () => {
      const match = matchOf(gameWith([{}], 400), { player: { robots: ['r1'] } });
      playUntilJob(match, ({ action }) => action.name === 'put');
      const body = match.robots['bodies'].get('r1');
      body.task.outcome = { succeeded: false, message: 'not aligned' };
      body.vehicle.pose.x += 0.3;
      assert.deepEqual(finish(match).orders, [1]);
    });

    it('soon tries a robot again, however long it has failed', () => {
      const match = matchOf(gameWith([{}], 700), { player: { robots: ['r1'] } });
      alterSkills(match, ({ done }, start) =>
        match.now < 340
          ? (match.player['production'].clock.at(0, () => done({ succeeded: false })), () => {})
          : start(),
      );
      assert.ok(match.play(430).robots.activities.length > 0);
    });

    for (const [when, interrupt] of Object.entries({
      'a pause': (match) => {
        match.refbox.isPaused = true;
        match.play(match.now + 10).refbox.isPaused = false;
      },
      'its maintenance': (match, robot) => {
        match.player.setStatus(robot, { isOut: true });
        match.play(match.now + 20).robots.reinsert(robot);
        match.player.setStatus(robot, {});
      },
    })) {
      it(`counts a grip that a robot finishes in spite of ${when}`, () => {
        const match = matchOf(gameWith([{}], 300));
        alterSkills(match, ({ skill }, start) => (skill.name === 'drive' ? start() : (start(), () => {})));
        const { action } = playUntilJob(match, ({ action }) => action.name === 'put');
        interrupt(match.play(match.now + 1), action['robot']);
        assert.deepEqual(finish(match).orders, [1]);
      });
    }

    it('takes 10 points off for each piece that falls', () => {
      const match = matchOf(gameWith(TWO_ORDERS, 900), { conditions: { failureRate: 0.3 } });
      const { points, dropped_pieces, payment_points, cap_points, deliveries } = finish(match);
      const gained = deliveries.reduce((sum, delivery) => sum + delivery.points, payment_points + cap_points);
      assert.ok(dropped_pieces > 0);
      assert.equal(points, gained - 10 * dropped_pieces);
    });

    it('does without a robot that the referee takes out with a piece, and uses it again when it is back', () => {
      const match = matchOf(gameWith(TWO_ORDERS, 900), { player: { robots: ['r1'] } });
      while (!match.commands.some(({ name, arguments: [, piece] }) => name === 'move-to-put' && /^o/.test(piece)))
        match.play(match.now + 1);
      const from = match.now;
      match.conditions.maintenance = [{ robot: 'r1', from, until: from + 60 }];
      assert.deepEqual(finish(match).orders, [1, 2]);
      assert.ok(!match.robots.activities.some(({ start }) => start > from + 3 && start < from + 60));
      assert.match(reasonsOf(match), /r1 out[^]*r1 back|r1 back/);
    });

    it('leaves out a robot that its team takes out', () => {
      const match = matchOf(gameWith(TWO_ORDERS, 700));
      match.player.setStatus('r2', { isOut: true });
      assert.deepEqual(finish(match).orders, [1, 2]);
      assert.ok(!match.robots.activities.some(({ robot }) => robot === 'r2'));
    });

    it('stops its robots in a pause', () => {
      const match = matchOf(gameWith(TWO_ORDERS, 700)).play(8);
      match.refbox.isPaused = true;
      match.play(11);
      assert.ok(match.robots.vehicles.every(({ isDriving }) => !isDriving));
      match.play(100).refbox.isPaused = false;
      assert.deepEqual(finish(match).orders, [1, 2]);
    });
  });

  describe('while the zones are withheld', () => {
    for (const [seed, team, robots] of [
      [2, 'cyan', ['r1']],
      [3, 'magenta', ['r1', 'r2', 'r3']],
      [4, 'cyan', ['r1', 'r2']],
    ] as const) {
      it(`finds and reports all seven machines of field ${seed} with ${robots}, and begins to make things`, () => {
        const match = matchOf(randomGame(seed), { conditions: { team, exploration: 180 }, player: { robots } }).play(
          179,
        );
        assert.deepEqual(
          match.refbox.awards.filter((award) => award.for === 'report').map(({ points }) => points),
          Array(14).fill(1),
        );
        assert.ok(match.robots.activities.some(({ skill, failed }) => skill.name === 'put' && !failed));
      });
    }

    it('looks for itself at a station by a wall, whose twin may be turned round', () => {
      const game = gameWith([{}]);
      const station = { ...game.machines.find(({ name }) => name === 'c-rs1'), zone: 1011, rotation: 0 };
      const twins = [station, { ...mirrored(station), rotation: 0 }];
      game.machines = [
        ...game.machines.filter(({ name, zone }) => !name.endsWith('rs1') && zone % 1000 !== 11),
        ...twins,
      ];
      const match = matchOf(game, { conditions: { exploration: 180 }, player: { sightRange: 1.2 } });
      match.player.sight(twins[1]);
      match.play(179);
      assert.deepEqual(
        match.refbox.awards
          .filter(({ machine, for: kind }) => machine === 'c-rs1' && kind === 'report')
          .map(({ points }) => points),
        [1, 1],
      );
    });

    it('keeps to its own half of a small field that is not mirrored', () => {
      const game = { ...gameWith([{}], 300), field: { halfWidth: 5, height: 5, mirrored: false } };
      const zones = { 'c-bs': 12, 'c-cs1': 24, 'c-ds': 44 };
      game.machines = game.machines.flatMap((each) =>
        each.name in zones ? { ...each, zone: zones[each.name], rotation: 90 } : [],
      );
      const match = matchOf(game, { conditions: { exploration: 300 } });
      assert.deepEqual(finish(match).orders, [1]);
      assert.ok(match.robots.activities.flatMap(({ trail }) => trail).every(({ x, y }) => x >= 0 && x < 5 && y < 5));
    });

    it('uses a machine that it has reported wrongly once the refbox reveals it', () => {
      const match = matchOf(gameWith([{}], 500), { conditions: { exploration: 180 } });
      assert.ok(
        match.player.sight({ name: 'c-bs', zone: 1011, rotation: 0 }) &&
          !match.player.sight({ name: 'c-xs', zone: 11, rotation: 0 }),
      );
      const { orders, report_points } = finish(match);
      assert.deepEqual([orders, report_points], [[1], 11]);
    });
  });
});
