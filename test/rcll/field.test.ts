import assert from 'node:assert/strict';
import {
  boxOf,
  FULL_FIELD,
  inputOf,
  mirrored,
  outputOf,
  placesOf,
  viewpointsOf,
  wallsOf,
  zoneCentre,
} from '../../src/rcll/game/field';
import { randomGame } from '../../src/rcll/game/random-game';
import { crosses, Roadmap } from '../../src/rcll/game/roadmap';
import { machinesOf, type Machine } from '../../src/rcll/game/vocabulary';

const machine = (name: string, zone: number, rotation: number): Machine => ({
  name,
  type: 'CS',
  zone,
  rotation,
  ringColors: [],
});

describe('the RCLL field', () => {
  it('puts a zone at its centre, and the magenta half at negative x', () => {
    assert.deepEqual(zoneCentre(72), { x: 6.5, y: 1.5 });
    assert.deepEqual(zoneCentre(1018), { x: -0.5, y: 7.5 });
  });

  it('has the input side where the rotation points', () => {
    const places = placesOf('cyan', [machine('c-cs1', 34, 90)], FULL_FIELD);
    assert.ok(places.get('c-cs1-input').y > 3.9);
    assert.ok(places.get('c-cs1-output').y < 3.1);
  });

  it("mirrors a machine into the other team's", () => {
    assert.deepEqual(mirrored(machine('c-cs2', 26, 225)), machine('m-cs2', 1026, 315));
    assert.deepEqual(mirrored(machine('m-cs2', 1026, 90)), machine('c-cs2', 26, 90));
  });

  it("makes a drive longer when the other team's machine is in the way", () => {
    const own = [machine('c-cs1', 14, 0), machine('c-cs2', 74, 180)];
    const distance = (others) => new Roadmap('cyan', own, others).distance('c-cs1-input', 'c-cs2-input');
    assert.ok(Math.abs(distance([]) - 4.9) < 1e-9);
    assert.ok(distance([machine('m-cs1', 44, 0)]) > 5);
  });

  it('lets robots out of the start zones through zone 51 only', () => {
    const path = new Roadmap('cyan', [machine('c-cs1', 73, 270)], []).path('start3', 'c-cs1-input');
    assert.ok(Math.min(...path.map(({ x }) => x)) < 5);
  });

  it('still gives a travel time to a side that faces a wall', () => {
    const roadmap = new Roadmap('cyan', [machine('c-cs1', 74, 0)], []);
    assert.equal(roadmap.isReachable('start1', 'c-cs1-input'), false);
    assert.ok(Number.isFinite(roadmap.distance('start1', 'c-cs1-input')));
  });

  it('has the start zones in the last three columns of a smaller field', () => {
    const places = placesOf('magenta', [], { halfWidth: 5, height: 5, mirrored: false });
    assert.deepEqual(
      [...places.values()].map(({ x }) => x),
      [-2.5, -3.5, -4.5],
    );
  });

  it("has today's orders in every random game", () => {
    for (let seed = 1; seed <= 20; seed++) {
      const { orders, productionSeconds, machines } = randomGame(seed);
      const [regular, overtime] = [orders.slice(0, 10), orders.slice(10)];
      const count = (fits) => regular.filter(fits).length;
      assert.deepEqual(
        [productionSeconds, count(({ rings }) => rings.length >= 2), count((each) => each.competitive)],
        [1200, 5, 1],
      );
      assert.deepEqual(
        regular.slice(0, 2).map(({ rings, opens, closes }) => [rings.length >> 1, opens, closes]),
        [
          [0, 0, 1200],
          [1, 0, 1200],
        ],
      );
      for (const { announcedAt, opens, closes, rings } of regular.slice(2)) {
        assert.ok(announcedAt >= 180 && announcedAt <= Math.min(960, opens) && closes <= 1200);
        assert.ok(closes - opens >= 90 && closes - opens <= 210);
        assert.ok(rings.every((color, place) => color !== rings[place - 1]));
      }
      assert.deepEqual(
        overtime.map(({ rings, opens, closes, competitive }) => [rings, opens, closes, competitive]),
        [[[], 1200, 1500, true]],
      );
      assert.deepEqual(machines.find(({ name }) => name === 'm-rs1').ringColors, ['orange', 'green']);
    }
  });

  for (const seed of [1, 2, 3, 4, 5, 6]) {
    it(`is legal in random game ${seed}, and no path touches a machine or a wall`, () => {
      const game = randomGame(seed);
      assert.deepEqual(game, randomGame(seed));
      assert.equal(new Set(game.machines.map(({ zone }) => zone)).size, 14);
      assert.deepEqual(Object.values(game.ringCosts).sort(), [0, 0, 1, 2]);
      const own = machinesOf(game, 'cyan');
      assert.deepEqual(
        own.filter(({ zone }) => zone > 1000).map(({ type }) => type),
        ['CS', 'RS'],
      );
      const roadmap = new Roadmap('cyan', own, machinesOf(game, 'magenta'));
      const places = [
        'start1',
        ...viewpointsOf(game.field).keys(),
        ...own.flatMap(({ name }) => [inputOf(name), outputOf(name)]),
      ];
      const obstacles = [...wallsOf(game.field), ...game.machines.map(boxOf)];
      for (const path of places.flatMap((from) => places.map((to) => roadmap.path(from, to)))) {
        path.slice(1).forEach((point, index) => assert.ok(!obstacles.some((box) => crosses(path[index], point, box))));
      }
    });
  }
});
