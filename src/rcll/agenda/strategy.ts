/** Turns each outlook into the next problem for the planner, and asks for less when the last one got no plan. */
import { Random } from '../../util/random';
import type { GameView, TeamIdentity } from '../game/game-view';
import { DEFAULT_TEAM, type TeamSettings } from '../game/settings';
import { Factory } from '../model/factory';
import type { GameProblem } from '../model/problem';
import type { World } from '../model/world';
import { chooseAgenda, type Agenda, type Outlook } from './agenda';
import { firstPartOf, fittedHorizon } from './first-part';
import type { Demand } from './shop';

export interface StrategySettings extends TeamSettings, TeamIdentity {
  /** Game seconds. */
  productionSeconds: number;
  /** Game seconds of work to put in one problem. */
  horizon: number;
  /** Game seconds by which a step may be behind before we replan. */
  tolerance: number;
  /** For a baseline: the orders to consider. */
  narrow?: (demands: Demand[], world: World) => Demand[];
}

export const DEFAULT_STRATEGY: StrategySettings = {
  ...DEFAULT_TEAM,
  productionSeconds: 1200,
  horizon: 140,
  tolerance: 6,
};

/** Wall-clock seconds for each problem. */
export const DEFAULT_EFFORT = { timeLimit: 0.9, improveFor: 0.3 };

/** The share of the horizon that is executed. The end of a plan is its worst part, since nothing follows it. */
const EXECUTED_SHARE = 0.5;
/** After each problem that gets no plan we ask for less, in this order. */
const RETREATS = [
  { share: 1, leeway: 3 },
  { share: 0.7, leeway: 25 },
  { share: 0.4, leeway: Infinity },
];
/** Seconds to wait once the last retreat has failed too. */
const RETRY_DELAY = 3;

export class GameStrategy {
  private agenda?: Agenda;
  private known?: { key: string; factory: Factory };
  private failures = 0;
  private readonly random = new Random(1);

  constructor(private readonly settings: StrategySettings) {}

  /** As far as the refbox has told it. */
  factoryIn({ team, machines, ringCosts, field }: GameView): Factory {
    const key = JSON.stringify([team, machines, ringCosts, field]);
    if (this.known?.key !== key)
      this.known = { key, factory: new Factory(team!, machines, ringCosts, this.settings, field) };
    return this.known.factory;
  }

  /** `lasts` is the game seconds after which the next one is due. */
  nextProblem(outlook: Outlook): { problem: Omit<GameProblem, 'name'>; lasts: number } {
    const { narrow, horizon: wanted } = this.settings;
    const { factory, world } = outlook.situation;
    if (narrow) outlook = { ...outlook, demands: narrow(outlook.demands, world) };
    this.agenda = chooseAgenda(outlook, this.agenda, this.random);
    const { share, leeway } = RETREATS[Math.min(this.failures, RETREATS.length - 1)];
    const horizon = share * fittedHorizon(this.agenda, factory, wanted);
    return { problem: firstPartOf(this.agenda, outlook, { horizon, leeway }), lasts: EXECUTED_SHARE * horizon };
  }

  noteSuccess(): void {
    this.failures = 0;
  }

  /** Gives the seconds to wait before the next try. */
  noteFailure(): number {
    return ++this.failures >= RETREATS.length ? RETRY_DELAY : 0;
  }
}
