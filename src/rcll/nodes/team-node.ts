/** The player as a ROS node: the refbox on one side, directly or through a peer's topics, and the robots' skills on the other. */
import { setTimeout as sleep } from 'node:timers/promises';
import { WorkerPlanner } from '../../execution/replanning/worker-planner';
import { PERFORMER_PARAMETERS } from '../../ros/performers/performer';
import { fixedAtLaunch, parameter } from '../../ros/parameters';
import { RosNode } from '../../ros/ros-node';
import { FAREWELL_MS, type RosSession } from '../../ros/session';
import { wallSeconds } from '../../runtime/clock/world-clock';
import type { RefboxMessage } from '../game/messages';
import type { Team } from '../game/vocabulary';
import { Connection } from '../team/connection';
import { Player, type RobotStatus } from '../team/player';
import {
  CONNECTION_PARAMETERS,
  connectionFrom,
  STRATEGY_PARAMETERS,
  strategyFrom,
  TEAM_PARAMETERS,
} from './parameters';
import { PerformerSkills } from './performer-skills';
import {
  MACHINE_SIGHTING,
  performerOfRobot,
  ROBOT_NEWS_QUALITY,
  ROBOT_STATUS,
  sightingSchema,
  SIGHTINGS_TOPIC,
  STATUS_TOPIC,
  statusSchema,
} from './skill-messages';
import { subscribeToPeer } from './wire';

export const TEAM_NODE_PARAMETERS = fixedAtLaunch({
  ...TEAM_PARAMETERS,
  ...STRATEGY_PARAMETERS,
  ...CONNECTION_PARAMETERS,
  ...PERFORMER_PARAMETERS,
  source: parameter.choice('udp', ['udp', 'topics'], 'Where the game is heard. What the team says always goes by UDP.'),
});

const POLL_MS = 20;

/** The refbox lives by the wall clock, and its speed is measured against that, so ROS time plays no part. */
class TeamNode {
  private readonly node: RosNode<typeof TEAM_NODE_PARAMETERS>;
  private readonly planner = new WorkerPlanner();
  private readonly skills: PerformerSkills;
  private readonly connection: Connection;
  private readonly player: Player;
  private readonly robots: string[];
  private readonly statuses = new Map<string, RobotStatus>();
  /** By robot: whether its performer has been found. */
  private readonly found = new Map<string, boolean>();
  private told = { points: 0, isOver: false };

  constructor(session: RosSession) {
    const node = (this.node = new RosNode(session, 'rcll_team', TEAM_NODE_PARAMETERS));
    const { parameters } = node;
    const [strategy, connection] = [strategyFrom(parameters), connectionFrom(parameters)];
    this.robots = strategy.robots;
    this.skills = new PerformerSkills(node, strategy.robots, () => this.player.view.clock.speed);
    this.connection = new Connection(connection, {
      now: wallSeconds,
      onMessage: (message) => this.receive(message),
      warn: (text) => node.say('warn', text),
    });
    this.player = new Player(
      {
        ...strategy,
        teamName: connection.teamName,
        timeLimit: parameters.time_limit,
        improveFor: parameters.improve_for,
      },
      {
        skills: this.skills,
        planner: this.planner,
        send: (message, team) => this.connection.send(message, team),
        onFailure: (text) => node.say('warn', text),
        onReplan: ({ reasons, status, steps }, problem) => {
          node.log.debug(problem);
          const why = `replanning (${reasons.join(', ')})`;
          if (status === 'solved') node.say('info', `${why}: ${steps} actions`);
          else node.say('warn', `${why}: ${status}`);
        },
      },
    );
    node.subscribe(MACHINE_SIGHTING, SIGHTINGS_TOPIC, (message) => this.sight(message), ROBOT_NEWS_QUALITY);
    node.subscribe(ROBOT_STATUS, STATUS_TOPIC, (message) => this.noteStatus(message), ROBOT_NEWS_QUALITY);
  }

  async runUntil(stop: Promise<void>): Promise<void> {
    const { node, connection } = this;
    const { source, refbox_host, public_port } = node.parameters;
    if (source === 'udp') await connection.listen();
    else subscribeToPeer(node, (message) => this.receive(message));
    const timer = setInterval(
      node.guarded(() => this.poll()),
      POLL_MS,
    );
    node.log.info(
      `ready: waiting for the refbox ${source === 'udp' ? `at ${refbox_host}, on port ${public_port}` : 'peer on rcll/game_state'}`,
    );
    await stop;
    clearInterval(timer);
    this.player.stop();
    this.planner.close();
    if (source === 'udp') node.log.info(connection.summary());
    await Promise.all([connection.close(), sleep(FAREWELL_MS)]);
  }

  private receive(message: RefboxMessage): Team | undefined {
    const { node, player, told } = this;
    player.receive(message, wallSeconds());
    const { points, isOver, team } = player.view;
    if (isOver && !told.isOver) node.log.info(`the game is over: ${points} points`);
    else if (points !== told.points) node.log.info(`${points} points`);
    this.told = { points, isOver };
    return team;
  }

  private sight(message: unknown): void {
    const { data } = sightingSchema.safeParse(message);
    if (data && this.player.sight(data)) return;
    const { name, zone, rotation } = message as Record<string, unknown>;
    this.node.say(
      'warn',
      `ignoring a sighting of '${name}' in zone ${zone} at ${rotation} degrees: there can be no such machine`,
    );
  }

  private noteStatus(message: unknown): void {
    const { data } = statusSchema.safeParse(message);
    if (!data || !this.robots.includes(data.robot))
      return this.node.log.warn(
        `ignoring a robot's status: it needs one of ${this.robots.join(', ')}, and finite numbers`,
      );
    this.statuses.set(data.robot, { isOut: data.out, pose: data.has_pose ? data : undefined });
  }

  /** A robot is out until its performer is first found. One that goes missing later keeps its piece, and is tried again. */
  private poll(): void {
    for (const robot of this.robots) {
      const isFound = this.found.get(robot) === true || this.skills.isAvailable(robot);
      if (isFound !== this.found.get(robot))
        this.node.log.info(`${isFound ? 'found' : 'waiting for'} ${performerOfRobot(robot)}`);
      this.found.set(robot, isFound);
      this.player.setStatus(robot, isFound ? (this.statuses.get(robot) ?? {}) : { isOut: true });
    }
    this.player.poll(wallSeconds());
  }
}

export async function runTeam(session: RosSession): Promise<number> {
  await new TeamNode(session).runUntil(session.stopRequested);
  return 0;
}
