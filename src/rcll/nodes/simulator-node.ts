/** The simulated refbox and robots as one ROS node: for the team node, or with an executive of their own for the bridge. */
import { setTimeout as sleep } from 'node:timers/promises';
import { serveAction } from '../../ros/action-server';
import { PERFORM, type PerformGoal } from '../../ros/executive/messages';
import type { PerformFeedback, PerformResult } from '../../ros/performers/performer';
import { ACTION_REPORT, REPORT_QUALITY, type ActionReportMessage } from '../../ros/messages';
import { fixedAtLaunch, parameter } from '../../ros/parameters';
import { planClient, subscribeToSchedules } from '../../ros/plan-client';
import { RosNode } from '../../ros/ros-node';
import type { RosSession } from '../../ros/session';
import type { RosTime } from '../../ros/time';
import { until } from '../../runtime/clock/until';
import type { Game } from '../game/vocabulary';
import { Arena, DEFAULT_CONDITIONS } from '../simulation/arena';
import { playInRealTime } from '../simulation/real-time';
import { RefboxServer } from '../simulation/refbox-server';
import { ScheduleFollower } from '../simulation/schedule-follower';
import { CONNECTION_PARAMETERS, connectionFrom, TEAM_PARAMETERS, teamFrom } from './parameters';
import {
  MACHINE_SIGHTING,
  performerOfRobot,
  PIECE_LOST,
  ROBOT_NEWS_QUALITY,
  SIGHTINGS_TOPIC,
  skillFromGoal,
} from './skill-messages';
import { asPeerHasIt, REFBOX_TOPICS, reportToMessage, REQUESTER, teamScheduleFrom, toRosTime } from './wire';

export const SIMULATOR_PARAMETERS = {
  ...fixedAtLaunch({
    ...TEAM_PARAMETERS,
    ...CONNECTION_PARAMETERS,
    serves: parameter.choice('bridge', ['bridge', 'team'], 'The node that plays against it.'),
    game: parameter.string('', 'A game file. Empty: a random game.'),
    page: parameter.string('', 'Where to write the game as an HTML page. Empty: nowhere.'),
    seed: parameter.integer(1, [0, 2 ** 32 - 1], 'For the noise, the down times and a random game.'),
    noise: parameter.double(DEFAULT_CONDITIONS.noise, [0, 0.9], 'The share by which a duration may be off.'),
    failure_rate: parameter.double(DEFAULT_CONDITIONS.failureRate, [0, 1], 'The share of grips that fail.'),
    exploration: parameter.double(
      DEFAULT_CONDITIONS.exploration,
      [0, 7200],
      'The game time until which zones are withheld.',
    ),
    opponent: parameter.boolean(false, 'The other team plays too.'),
    congestion: parameter.boolean(false, "The team's robots are in each other's way."),
    loss: parameter.double(DEFAULT_CONDITIONS.loss, [0, 1], 'The share of datagrams that are lost.'),
  }),
  real_time_factor: parameter.double(5, [0.1, 100], 'Simulated seconds to each wall-clock second.'),
  paused: parameter.boolean(false, 'Pause the game, as a referee may. The clock goes on.'),
};

type SimulatorNode = RosNode<typeof SIMULATOR_PARAMETERS>;

/** What the simulator does for the node that plays against it. */
interface Service {
  onTick(tick: ReturnType<Arena['tick']>, isLastOfStep: boolean): void;
  close?(): Promise<void>;
}

/** For the bridge to start and find our topics. */
const DISCOVERY_MS = 2000;

/** Drives /clock, follows the bridge's schedules, and reports. */
async function serveBridge(
  node: SimulatorNode,
  arena: Arena,
  stop: Promise<void>,
  isStopped: () => boolean,
): Promise<Service> {
  const follower = new ScheduleFollower(arena);
  const publishClock = node.publisher<{ clock: RosTime }>('rosgraph_msgs/msg/Clock', '/clock');
  const publishReport = node.publisher<ActionReportMessage>(ACTION_REPORT, 'action_reports', REPORT_QUALITY);
  subscribeToSchedules(node, (message) => {
    if (message.requester !== REQUESTER || arena.now === 0) return;
    follower.receive(teamScheduleFrom(message), arena.now);
    arena.replans.push({ time: arena.refbox.time, reasons: [], status: 'solved', steps: message.actions.length });
  });
  node.log.info('waiting for the planner');
  const planner = planClient(node);
  await until(() => isStopped() || planner.isAvailable(), Infinity);
  await Promise.race([sleep(DISCOVERY_MS), stop]);
  return {
    onTick({ messages }, isLastOfStep) {
      if (messages.length > 0 || isLastOfStep) publishClock({ clock: toRosTime(arena.now) });
      for (const report of follower.act(arena.now)) publishReport(reportToMessage(report));
    },
  };
}

/** Speaks the refbox's protocol, performs the robots' skills, and tells what they see. */
async function serveTeam(node: SimulatorNode, arena: Arena): Promise<Service> {
  const server = new RefboxServer(arena, connectionFrom(node.parameters), (text) => node.say('warn', text));
  await server.listen();
  const publishSighting = node.publisher<object>(MACHINE_SIGHTING, SIGHTINGS_TOPIC, ROBOT_NEWS_QUALITY);
  for (const robot of arena.team.robots) {
    serveAction<PerformGoal, PerformResult, PerformFeedback>(
      node,
      PERFORM,
      performerOfRobot(robot),
      (goal, { finish }) => {
        const skill = skillFromGoal(goal);
        if (!skill) finish('abort', { message: 'that is no skill' });
        if (!skill) return () => undefined;
        return arena.robots.start(robot, skill, 0, ({ succeeded, message, pieceLost }) =>
          finish(succeeded ? 'succeed' : 'canceled', { message, facts: pieceLost ? [PIECE_LOST] : [] }),
        );
      },
    );
  }
  node.log.info("waiting for the team's beacon");
  return {
    onTick({ messages, sightings }) {
      server.broadcast(messages);
      for (const sighting of sightings) publishSighting({ ...sighting, name: sighting.name.toUpperCase() });
    },
    close: () => server.close(),
  };
}

/** Plays until the game is over or the node is stopped. `loadGame` gets the `game` and `seed` parameters. */
export async function runSimulator(
  session: RosSession,
  loadGame: (file: string, seed: number) => Game,
): Promise<{ arena: Arena; page: string }> {
  const node = new RosNode(session, 'rcll_simulator', SIMULATOR_PARAMETERS);
  const { parameters, log } = node;
  const { seed, noise, exploration, opponent, congestion, loss } = parameters;
  const arena = new Arena(loadGame(parameters.game, seed), teamFrom(parameters), {
    ...DEFAULT_CONDITIONS,
    ...{ seed, noise, exploration, opponent, congestion, loss },
    team: parameters.team_color === 'auto' ? 'cyan' : parameters.team_color,
    teamName: parameters.team_name || undefined,
    failureRate: parameters.failure_rate,
  });
  const { refbox } = arena;
  const publishers = new Map<string, (message: object) => void>(
    REFBOX_TOPICS.map(([topic, type]) => [topic, node.publisher<object>(type, `rcll/${topic}`)]),
  );
  let isStopped = false;
  void session.stopRequested.then(() => (isStopped = true));
  const service = await (parameters.serves === 'team'
    ? serveTeam(node, arena)
    : serveBridge(node, arena, session.stopRequested, () => isStopped));
  log.info(`playing ${refbox.game.productionSeconds} s as ${refbox.conditions.team}`);
  await playInRealTime(arena, {
    isStopped: () => isStopped,
    speed: () => parameters.real_time_factor,
    say: (text) => log.info(text),
    onTick(tick, isLastOfStep) {
      refbox.isPaused = parameters.paused;
      service.onTick(tick, isLastOfStep);
      for (const message of tick.messages) publishers.get(message.topic)?.(asPeerHasIt(message));
    },
  });
  await service.close?.();
  return { arena, page: parameters.page };
}
