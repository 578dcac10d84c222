/** What the agenda maximises: expected points, less a price on whatever would be in the way of orders yet to come. */
import { SETTLE_TIME, type Factory } from '../model/factory';
import type { Lot } from './shop';

const DELIVERY_POINTS = [20, 30, 50, 100];
/** By the ring's cost in bases. */
const RING_POINTS = [5, 10, 20];
const CAP_MOUNT_POINTS = 10;
const COMPETITIVE_POINTS = 10;
/** That the other team delivers a competitive order at all, at any time in its window. */
const RIVAL_CHANCE = 0.5;
const LOSS_PER_LATE_QUARTER = 0.1875;
const LATE_QUARTERS = 4;

/** For a base in a slide, or a cap buffered. */
const SUPPLY_POINTS = 2;

/** Points per second. */
export const PRICES = {
  robotWorking: 0.01,
  robotHolding: 0.02,
  capStationBlocked: 0.02,
  ringStationBlocked: 0.002,
  deliveryStationBlocked: 0.02,
  /** For each step of a product: work that is done early leaves the robots free later. */
  stepDelay: 0.002,
};

/** Per second, for a team that has time for every order, and the most that is added for one that has not. */
const DISCOUNT = { base: 0.0001, scarcity: 0.001 };
/** A team that takes longer than this for each transport, all robots together, cannot make all of a game's orders. */
const SUFFICIENT_SECONDS = 17;

/** The rate at which later points are worth less. The slower a team, the likelier that orders to come will crowd them out. */
export function discountFor({ typicalTransportTime, settings }: Factory): number {
  const shortfall = typicalTransportTime / settings.robots.length / SUFFICIENT_SECONDS - 1;
  return DISCOUNT.base + DISCOUNT.scarcity * Math.min(Math.max(shortfall, 0), 1);
}

const USUAL_SLIP = { seconds: 5, perSecondAhead: 0.04 };
/** How late a step may turn out to be, in units of the usual slip, each as likely. */
const SLIPS = [0.2, 1, 2];

function lateQuarters({ opens, closes }: Lot['order'], time: number): number {
  return time <= closes ? 0 : Math.min(Math.ceil((4 * (time - closes)) / (closes - opens)), LATE_QUARTERS);
}

function competitiveWorth({ competitive, rival, opens, closes }: Lot['order'], time: number): number {
  if (!competitive) return 0;
  const share = Math.min(Math.max((time - opens) / (closes - opens + 1), 0), 1);
  const chanceOfSecond = rival === 'delivered' ? 1 : rival ? RIVAL_CHANCE * share : 0;
  return COMPETITIVE_POINTS * (1 - 2 * chanceOfSecond);
}

/** A delivery is booked once its station is idle again. */
const lastDelivery = (gameEnd: number): number => gameEnd - SETTLE_TIME;

/** The last moment at which a delivery scores as much as it does at `time`. */
export function deadlineFor(order: Lot['order'], time: number, gameEnd: number): number {
  const quarters = lateQuarters(order, time);
  return quarters < LATE_QUARTERS
    ? Math.min(order.closes + (quarters * (order.closes - order.opens)) / 4, lastDelivery(gameEnd))
    : lastDelivery(gameEnd);
}

export function supplyWorth(time: number, gameEnd: number, discount: number): number {
  return time < gameEnd ? SUPPLY_POINTS * Math.exp(-discount * time) : 0;
}

export function deliveryWorth(
  { order, costs, isSurplus }: Lot,
  time: number,
  gameEnd: number,
  discount: number,
): number {
  if (isSurplus) return 0;
  let stepPoints = CAP_MOUNT_POINTS + competitiveWorth(order, time);
  for (let ring = 0; ring < order.rings.length; ring++) stepPoints += RING_POINTS[costs[ring]];
  let total = 0;
  for (const slip of SLIPS) {
    const end = time + slip * (USUAL_SLIP.seconds + USUAL_SLIP.perSecondAhead * time);
    if (end > lastDelivery(gameEnd)) break;
    total += stepPoints + DELIVERY_POINTS[order.rings.length] * (1 - LOSS_PER_LATE_QUARTER * lateQuarters(order, end));
  }
  return (total / SLIPS.length) * Math.exp(-discount * time);
}
