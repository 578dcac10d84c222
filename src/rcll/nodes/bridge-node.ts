/** The bridge as a ROS node: the refbox peer's topics and the executive's reports in, calls of the planner out. */
import { ACTION_REPORT, REPORT_QUALITY, type ActionReportMessage } from '../../ros/messages';
import { fixedAtLaunch, parameter } from '../../ros/parameters';
import { planClient, statusOf } from '../../ros/plan-client';
import { RosNode } from '../../ros/ros-node';
import type { RosSession } from '../../ros/session';
import { formatAction } from '../../runtime/api/plan-text';
import { Bridge, DEFAULT_BRIDGE, type PlanCall } from '../bridge/bridge';
import type { TeamSchedule } from '../bridge/team-progress';
import { readDomain } from '../model/problem';
import { STRATEGY_PARAMETERS, strategyFrom, TEAM_PARAMETERS } from './parameters';
import { reportFrom, REQUESTER, subscribeToPeer, teamScheduleFrom, toRosTime, wireSeconds } from './wire';

export const BRIDGE_PARAMETERS = fixedAtLaunch({
  ...TEAM_PARAMETERS,
  ...STRATEGY_PARAMETERS,
  hand_over_delay: parameter.double(
    DEFAULT_BRIDGE.handOverDelay,
    [0.1, 60],
    'The least ROS time from the decision to replan until the new schedule takes over.',
  ),
});

const POLL_MS = 20;
/** Beyond the time limit, before we take the planner to have died. */
const GRACE_SECONDS = 5;

class BridgeNode {
  private readonly node: RosNode<typeof BRIDGE_PARAMETERS>;
  private readonly planner: ReturnType<typeof planClient>;
  private readonly domain = readDomain();
  private bridge: Bridge;
  private lastTime = -Infinity;
  private hadPlanner?: boolean;

  constructor(session: RosSession) {
    const node = (this.node = new RosNode(session, 'rcll_bridge', BRIDGE_PARAMETERS));
    this.planner = planClient(node);
    this.bridge = this.newBridge();
    subscribeToPeer(node, (message) => {
      const now = this.now();
      if (now !== undefined) this.bridge.receive(message, now);
    });
    node.subscribe<ActionReportMessage>(
      ACTION_REPORT,
      'action_reports',
      (message) => this.report(message),
      REPORT_QUALITY,
    );
  }

  async runUntil(stop: Promise<void>): Promise<void> {
    const timer = setInterval(
      this.node.guarded(() => this.poll()),
      POLL_MS,
    );
    this.node.log.info('ready: waiting for the refbox peer on rcll/game_state');
    await stop;
    clearInterval(timer);
  }

  private newBridge(): Bridge {
    const { parameters } = this.node;
    return new Bridge({ ...strategyFrom(parameters), handOverDelay: parameters.hand_over_delay });
  }

  /** Undefined until simulated time has begun. When it starts over, so does the simulated world. */
  private now(): number | undefined {
    const now = wireSeconds(this.node.now());
    if (this.node.clock.now() === undefined) return undefined;
    if (now < this.lastTime && this.node.clock.simulated) {
      this.node.log.warn('simulated time went back: starting afresh');
      this.bridge = this.newBridge();
    }
    return (this.lastTime = now);
  }

  private report(message: ActionReportMessage): void {
    const report = reportFrom(message, this.now() ?? 0);
    if (!report || !this.bridge.report(report)) {
      this.node.log.warn(`ignoring a report on ${formatAction(message)}: no such action or event`);
    }
  }

  private poll(): void {
    const [now, hasPlanner] = [this.now(), this.planner.isAvailable()];
    if (hasPlanner !== this.hadPlanner)
      this.node.log.info(hasPlanner ? 'found the planner' : 'waiting for the planner');
    this.hadPlanner = hasPlanner;
    const { bridge } = this;
    const call = now !== undefined && hasPlanner ? bridge.poll(now) : undefined;
    if (call) void this.plan(call).then((schedule) => bridge.answer(schedule, this.now() ?? now!));
  }

  private async plan({ problem, timeZero, replaces, reasons }: PlanCall): Promise<TeamSchedule | undefined> {
    const { log, parameters } = this.node;
    const why = `replanning (${reasons.join(', ')})`;
    log.debug(problem);
    try {
      const response = await this.planner.call(
        {
          domain: this.domain,
          problem,
          time_zero: toRosTime(timeZero),
          time_zero_is_set: true,
          time_limit: parameters.time_limit,
          strategy: 'auto',
          requester: REQUESTER,
          replaces,
          options: { improve_for: parameters.improve_for },
        },
        AbortSignal.timeout(Math.ceil(1000 * (parameters.time_limit + GRACE_SECONDS))),
      );
      if (statusOf(response) === 'solved') {
        log.info(`${why}: ${response.schedule.actions.length} actions in schedule ${response.schedule.id}`);
        return teamScheduleFrom(response.schedule);
      }
      log.warn(`${why}: ${statusOf(response)}: ${response.message}`);
    } catch {
      log.warn(`${why}: the planner did not answer`);
    }
    return undefined;
  }
}

export async function runBridge(session: RosSession): Promise<number> {
  await new BridgeNode(session).runUntil(session.stopRequested);
  return 0;
}
