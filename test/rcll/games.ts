import { randomGame } from '../../src/rcll/game/random-game';
import type { Game } from '../../src/rcll/game/vocabulary';
import { Match, type MatchSettings } from '../../src/rcll/simulation/match';

type Orders = Partial<Game['orders'][number]>[];

/** A game on a fixed field. An order is a red and grey C0, announced and open throughout, unless it says otherwise. */
export function gameWith(orders: Orders, productionSeconds = 600): Game {
  const { machines } = randomGame(1);
  const ringsOn = (name: string) => ({ rs1: ['blue', 'green'], rs2: ['orange', 'yellow'] })[name.slice(2)] ?? [];
  return {
    productionSeconds,
    ringCosts: { blue: 1, green: 2, orange: 0, yellow: 0 },
    machines: machines.map((machine) => ({ ...machine, ringColors: ringsOn(machine.name) })),
    orders: orders.map((order, index) => ({
      id: index + 1,
      base: 'red',
      rings: [],
      cap: 'grey',
      quantity: 1,
      announcedAt: 0,
      opens: 0,
      closes: productionSeconds,
      ...order,
    })),
  };
}

/** On a virtual planning clock, and with no machine going down unless asked. */
export function matchOf(game: Game, { conditions, bridge }: MatchSettings = {}) {
  return new Match(game, {
    conditions: { downTimes: false, ...conditions },
    bridge,
    threads: 1,
    expansionsPerSecond: 1000,
  });
}
