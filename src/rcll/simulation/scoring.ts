/** The simulated refbox's points. The agenda has its own estimate of them, and neither reads the other's. */
import { regularOrders, type Game, type Order, type RingCosts } from '../game/vocabulary';

export const POINTS = {
  delivery: [20, 30, 50, 100],
  ring: [5, 10, 20],
  basePaid: 2,
  capBuffered: 2,
  capMounted: 10,
  competitive: 10,
  /** For a machine's zone, and again for its rotation. */
  report: 1,
  dropped: -10,
};

/** The delivery's own points, less any penalty, and those for the product's rings and cap. */
export function pointsForDelivery(order: Order, time: number, ringCosts: RingCosts, isFirst = true): number {
  const { rings, opens, closes, competitive } = order;
  const quartersLate = time > closes ? Math.ceil((time - closes) / ((closes - opens) / 4)) : 0;
  const own = POINTS.delivery[rings.length];
  const penalty = Math.floor(own * Math.min(0.1875 * quartersLate, 0.75));
  const ringPoints = rings.reduce((sum, color) => sum + POINTS.ring[ringCosts[color]!], 0);
  const race = competitive ? (isFirst ? 1 : -1) * POINTS.competitive : 0;
  return own - penalty + ringPoints + POINTS.capMounted + race;
}

/** For every regular order delivered on time and first, with the payments and the cap that it needs. */
export function possiblePoints(game: Game): number {
  return regularOrders(game).reduce((sum, order) => {
    const bases = order.rings.reduce((count, color) => count + game.ringCosts[color]!, 0);
    const supplies = bases * POINTS.basePaid + POINTS.capBuffered;
    return sum + order.quantity * (pointsForDelivery(order, order.closes, game.ringCosts) + supplies);
  }, 0);
}
