import { Random } from '../../util/random';
import type { RefboxMessage } from '../game/messages';
import type { TeamSettings } from '../game/settings';
import type { Game, Sighting } from '../game/vocabulary';
import type { Replan } from '../team/production';
import { Broadcaster } from './broadcaster';
import { Opponent } from './opponent';
import { Refbox, type RefboxConditions } from './refbox';
import { Robots, type RobotConditions } from './robots';

/** The referee takes a robot out between these game times. */
export interface Maintenance {
  robot: string;
  from: number;
  until: number;
}

export interface Conditions extends RefboxConditions, RobotConditions {
  seed: number;
  /** The other team plays too. */
  opponent: boolean;
  /** The team's own robots are in each other's way. */
  congestion: boolean;
  /** The share of datagrams that are lost, each way. */
  loss: number;
  maintenance: Maintenance[];
  teamName?: string;
  /** For the machines, if it is not the robots'. */
  machineNoise?: number;
}

export const DEFAULT_CONDITIONS: Conditions = {
  team: 'cyan',
  seed: 1,
  noise: 0.1,
  downTimes: true,
  exploration: 0,
  failureRate: 0,
  opponent: false,
  congestion: false,
  loss: 0,
  maintenance: [],
};

/** Seconds. */
export const TICK = 0.05;

/** The simulated world: a refbox, the robots, and the clock that they share. */
export class Arena {
  now = 0;
  readonly refbox: Refbox;
  readonly broadcaster: Broadcaster;
  readonly robots: Robots;
  /** Kept by whoever plans and executes, for the record. */
  readonly replans: Replan[] = [];
  readonly counts = { staleSchedules: 0, failedActions: 0, skippedActions: 0 };
  private readonly opponent?: Opponent;

  constructor(
    game: Game,
    readonly team: TeamSettings,
    readonly conditions: Conditions,
  ) {
    const { seed, noise, machineNoise = noise, opponent, teamName } = conditions;
    const random = new Random(seed);
    this.refbox = new Refbox(game, { ...conditions, noise: machineNoise }, team, random);
    this.broadcaster = new Broadcaster(this.refbox, { own: teamName, opponent: opponent ? 'opponent' : '' });
    this.robots = new Robots(this.refbox, team, conditions, random);
    if (opponent) this.opponent = new Opponent(this.refbox, new Random(~seed));
  }

  tick(): { messages: RefboxMessage[]; sightings: Sighting[] } {
    const { refbox, robots, opponent } = this;
    this.now += TICK;
    if (this.broadcaster.isSettingUp) return { messages: this.broadcaster.advance(TICK), sightings: [] };
    refbox.advance(TICK);
    this.keepMaintenance();
    if (refbox.isRunning) opponent?.advance(TICK, robots.vehicles);
    const sightings = robots.advance(TICK, [
      ...(this.conditions.congestion ? robots.vehicles : []),
      ...(opponent?.vehicles ?? []),
    ]);
    return { messages: this.broadcaster.advance(TICK), sightings };
  }

  private keepMaintenance(): void {
    const { time, robotsOut } = this.refbox;
    this.team.robots.forEach((name, index) => {
      const isOut = this.conditions.maintenance.some(
        ({ robot, from, until }) => robot === name && time >= from && time < until,
      );
      if (isOut === robotsOut.has(index + 1)) return;
      robotsOut[isOut ? 'add' : 'delete'](index + 1);
      this.robots.reinsert(name);
    });
  }
}
