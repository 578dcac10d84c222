import type { Demand } from '../agenda/shop';
import { DEFAULT_TEAM, type TeamSettings } from '../game/settings';
import type { World } from '../model/world';
import type { TeamIdentity } from './game-view';

export interface BridgeSettings extends TeamSettings, TeamIdentity {
  /** Game seconds. */
  productionSeconds: number;
  /** Game seconds of work to put in one call. */
  horizon: number;
  /** Game seconds by which a step may be behind before we replan. */
  tolerance: number;
  /** The least clock time from the decision to replan until the new schedule takes over. */
  handOverDelay: number;
  /** For a baseline: the orders to consider. */
  narrow?: (demands: Demand[], world: World) => Demand[];
  /** For a baseline: keep to `handOverDelay`, however long planning has been taking. */
  fixedDelay?: boolean;
}

export const DEFAULT_BRIDGE: BridgeSettings = {
  ...DEFAULT_TEAM,
  productionSeconds: 1200,
  horizon: 140,
  tolerance: 6,
  handOverDelay: 3,
};

/** Wall-clock seconds for one call. */
export const DEFAULT_EFFORT = { timeLimit: 0.9, improveFor: 0.3 };
