/** From what the refbox has said and the team is doing, to the agenda's game seconds after time zero. */
import type { GameView } from '../game/game-view';
import { otherTeam } from '../game/vocabulary';
import type { GameSituation } from '../model/problem';
import type { Outlook } from './agenda';
import type { Demand } from './shop';

/** In game seconds: the mean time that a machine is down, the time that it is broken, and the wait for an overdue one. */
const OUTAGE = { DOWN: 45, BROKEN: 30, overdue: 6 };
/** Game seconds to stay clear of a window's opening, for the error of our game clock. */
const WINDOW_MARGIN = 0.5;

/** By machine that is down or broken: the game seconds until it is expected back. */
export function outagesAt(view: GameView, now: number): Map<string, number> {
  return new Map(
    [...view.outages].map(([name, { state, since }]) => [
      name,
      Math.max(OUTAGE[state] - (now - since) * view.clock.speed, OUTAGE.overdue),
    ]),
  );
}

/** Both times are game times. */
export function outlookOf(view: GameView, situation: GameSituation, timeZero: number, gameEnd: number): Outlook {
  const demands = [...view.orders.values()].map((order): Demand => {
    const delivered = Math.max(situation.world.delivered.get(order.id) ?? 0, view.deliveredFor(order.id));
    const isTaken = view.deliveredFor(order.id, otherTeam(view.team!)) > 0;
    return {
      ...order,
      opens: order.opens + WINDOW_MARGIN - timeZero,
      closes: order.closes - timeZero,
      missing: Math.max(order.quantity - delivered, 0),
      rival: isTaken ? 'delivered' : view.hasOpponent ? 'trying' : undefined,
    };
  });
  return { situation, demands, gameEnd: gameEnd - timeZero };
}
