import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { randomGame } from '../../src/rcll/game/random-game';
import type { Game } from '../../src/rcll/game/vocabulary';
import { Match, type MatchSettings } from '../../src/rcll/simulation/match';
import { summaryOf } from '../../src/rcll/simulation/summary';

type Orders = Partial<Game['orders'][number]>[];

/** A game on a fixed field. An order is a red and grey C0, announced and open throughout, unless it says otherwise. */
export function gameWith(orders: Orders, productionSeconds = 600): Game {
  const { machines, field } = randomGame(1);
  const ringsOn = (name: string) => ({ rs1: ['blue', 'green'], rs2: ['orange', 'yellow'] })[name.slice(2)] ?? [];
  return {
    productionSeconds,
    field,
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
export function matchOf(game: Game, { conditions, player }: MatchSettings = {}) {
  return new Match(game, {
    conditions: { downTimes: false, ...conditions },
    player: { threads: 1, ...player },
    expansionsPerSecond: 1000,
  });
}

/** Plays on to the end. No schedule may be stale, and only a test may break a machine. */
export function finish(match: Match, breakages = 0) {
  const summary = summaryOf(match.play());
  assert.deepEqual(
    [summary.broken_machines, summary.stale_schedules],
    [breakages, 0],
    JSON.stringify(match.refbox.breakages),
  );
  return { ...summary, orders: summary.deliveries.map(({ order }) => order).sort() };
}

export const TWO_ORDERS = [{}, { rings: ['green' as const], cap: 'black' as const }];

/** Ports on loopback that were free a moment ago, for UDP and TCP alike. */
export async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
