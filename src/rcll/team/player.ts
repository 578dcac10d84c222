/**
 * A whole team but for its skills. It knows nothing of ROS or sockets, and has no clock: its owner passes on what the
 * refbox and the robots say, and polls it many times a second. `now` is seconds on any clock that does not go back.
 */
import { DEFAULT_EFFORT, DEFAULT_STRATEGY } from '../agenda/strategy';
import type { Pose } from '../game/field';
import { GameView } from '../game/game-view';
import type { RefboxMessage, TeamMessage } from '../game/messages';
import type { Sighting, Team } from '../game/vocabulary';
import { Production, type PlayerSettings, type ProductionSurroundings } from './production';

export const DEFAULT_PLAYER: PlayerSettings = { ...DEFAULT_STRATEGY, ...DEFAULT_EFFORT };

export interface PlayerSurroundings extends Omit<ProductionSurroundings, 'send'> {
  send(message: TeamMessage, team: Team): void;
}

export interface RobotStatus {
  /** The team has taken it out. The referee may too. */
  isOut?: boolean;
  pose?: Pose;
}

/** In seconds. */
const BEACON_PERIOD = 1;
const REPORT_PERIOD = 0.25;

export class Player {
  view!: GameView;
  private production!: Production;
  private readonly statuses = new Map<string, RobotStatus>();
  private nextBeacon = -Infinity;
  private nextReport = -Infinity;

  constructor(
    private readonly settings: PlayerSettings,
    private readonly surroundings: PlayerSurroundings,
  ) {
    this.beginGame();
  }

  receive(received: RefboxMessage, now: number): void {
    if (received.topic === 'game_state' && this.view.isOverBy(received.message)) {
      this.stop();
      this.beginGame();
    }
    for (const reason of this.view.read(received, now)) this.production.reasons.add(reason);
  }

  /** A machine of either team. False if there can be no such machine. */
  sight(sighting: Sighting): boolean {
    return this.production.exploration.note(sighting);
  }

  /** False if the team has no such robot. */
  setStatus(robot: string, status: RobotStatus): boolean {
    const isKnown = this.settings.robots.includes(robot);
    if (isKnown) this.statuses.set(robot, status);
    return isKnown;
  }

  poll(now: number): void {
    const { view, production } = this;
    this.followRobots();
    if (now >= this.nextBeacon) this.sendBeacons(now);
    if (!view.isPlayable(now)) return production.halt();
    const sightings = now >= this.nextReport ? production.exploration.unconfirmed : [];
    if (sightings.length > 0) {
      this.nextReport = now + REPORT_PERIOD;
      this.send({ kind: 'report', sightings });
    }
    production.advance(now);
  }

  /** Asks the robots to stop. */
  stop(): void {
    this.production.halt();
  }

  private beginGame(): void {
    this.view = new GameView(this.settings);
    this.production = new Production(this.view, this.settings, {
      ...this.surroundings,
      send: (each) => this.send(each),
    });
  }

  private send(message: TeamMessage): void {
    const { team } = this.view;
    if (team) this.surroundings.send(message, team);
  }

  /** The refbox loses a team's first datagram, which is then one of these. */
  private sendBeacons(now: number): void {
    this.nextBeacon = now + BEACON_PERIOD;
    this.settings.robots.forEach((robot, index) =>
      this.send({ kind: 'beacon', robot, number: index + 1, pose: this.statuses.get(robot)?.pose }),
    );
  }

  private followRobots(): void {
    const { workshop, reasons, clock } = this.production;
    this.settings.robots.forEach((robot, index) => {
      const isOut = this.statuses.get(robot)?.isOut === true || this.view.robotsOut.includes(index + 1);
      const news = workshop.setInPlay(robot, !isOut, clock.now());
      if (news) reasons.add(news);
    });
  }
}
