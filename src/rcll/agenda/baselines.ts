/** A simpler way to play, for the benchmark to compare with. */
import { identify } from '../model/pieces';
import type { World } from '../model/world';
import type { Demand } from './shop';
import type { StrategySettings } from './strategy';

/** The order that is under way, or else the first whose window opens, of those that have not closed. */
function nextOrder(demands: Demand[], world: World): Demand[] {
  const started = [...world.pieces].map(identify).flatMap((piece) => (piece.kind === 'workpiece' ? piece.order : []));
  const unfilled = demands.filter(({ missing }) => missing > 0).sort((first, second) => first.opens - second.opens);
  const next =
    unfilled.find(({ id }) => started.includes(id)) ?? unfilled.find(({ closes }) => closes > 0) ?? unfilled.at(0);
  return next ? [next] : [];
}

export const ONE_ORDER_AT_A_TIME: Partial<StrategySettings> = { narrow: nextOrder };
