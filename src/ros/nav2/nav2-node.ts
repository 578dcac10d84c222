/** A performer for the actions that are drives: each becomes a goal for Nav2. */
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../pddl/input-error';
import { formatAction } from '../../runtime/api/plan-text';
import { until } from '../../runtime/clock/until';
import { readSource } from '../../terminal/read-source';
import { errorText } from '../../util/wording';
import { serveAction, type GoalChannel } from '../action-server';
import { PERFORM, type PerformGoal } from '../executive/messages';
import type { InstalledType } from '../optional/installed-type';
import { fixedAtLaunch, parameter } from '../parameters';
import { PERFORMER_PARAMETERS, type PerformFeedback, type PerformResult } from '../performers/performer';
import { performerName } from '../performers/performer-names';
import { RosNode } from '../ros-node';
import { FAREWELL_MS, type RosSession } from '../session';
import { NavigationMap } from './navigation-map';
import { navigateToPoseType, Navigator, type DriveOutcome } from './navigator';

export const NAV2_PARAMETERS = {
  ...fixedAtLaunch({
    places: parameter.string('', 'The YAML file with the actions that are drives, and their places.'),
  }),
  ...PERFORMER_PARAMETERS,
};

/** The most wall-clock seconds that a shutdown waits for the robots to stop. */
const STOPPING_WAIT = 2;

/** Serves until it is asked to stop. */
export async function runNav2Node(ros: RosSession): Promise<number> {
  const node = new RosNode(ros, 'nav2_performer', NAV2_PARAMETERS);
  const { places } = node.parameters;
  if (!places) throw new InputError('invalid_input', 'the parameter places is needed: --ros-args -p places:=FILE.yaml');
  const performer = new Nav2Performer(node, new NavigationMap(readSource(places)));
  await ros.stopRequested;
  await performer.close();
  await sleep(FAREWELL_MS);
  return 0;
}

class Nav2Performer {
  private readonly type: InstalledType;
  private readonly navigators = new Map<string, Navigator>();
  /** Each with the function that ends its goal. */
  private readonly drives = new Map<AbortController, (outcome: DriveOutcome) => void>();
  private isClosing = false;

  constructor(
    private readonly node: RosNode<typeof NAV2_PARAMETERS>,
    private readonly map: NavigationMap,
  ) {
    this.type = navigateToPoseType(node.ros);
    // Discovery takes time, which the first drive should not have to.
    for (const server of map.fixedServers) this.navigatorAt(server);
    const names = map.actions.map((action) => {
      const name = node.absolute(performerName(action, new Map()));
      serveAction<PerformGoal, PerformResult, PerformFeedback>(node, PERFORM, name, (goal, channel) =>
        this.perform(action, goal, channel),
      );
      return name;
    });
    node.log.info(`ready: serving ${names.join(', ')}`);
  }

  /** A robot must not drive on with nobody to stop it. */
  async close(): Promise<void> {
    this.isClosing = true;
    for (const drive of this.drives.keys()) drive.abort();
    await until(() => this.drives.size === 0, STOPPING_WAIT);
    for (const end of this.drives.values())
      end({ succeeded: false, message: 'the performer is shutting down, and Nav2 has not said that it has stopped' });
  }

  private navigatorAt(server: string): Navigator {
    const name = this.node.absolute(server);
    if (!this.navigators.has(name)) this.navigators.set(name, new Navigator(this.node, this.type, name));
    return this.navigators.get(name)!;
  }

  /** Gives the function that cancels it. */
  private perform(action: string, goal: PerformGoal, channel: GoalChannel<PerformResult, PerformFeedback>): () => void {
    const drive = new AbortController();
    const outcome = async (): Promise<DriveOutcome> => {
      const destination = this.isClosing
        ? 'the performer is shutting down'
        : this.map.destinationOf(action, goal.arguments);
      if (typeof destination === 'string') return { succeeded: false, message: destination };
      return this.navigatorAt(destination.server).drive(destination, channel.feedback, drive.signal);
    };
    const end = ({ succeeded, message }: DriveOutcome): void => {
      if (!this.drives.delete(drive)) return;
      this.node.say(succeeded ? 'info' : 'warn', `${formatAction(goal)}: ${succeeded ? 'arrived' : message}`);
      channel.finish(succeeded ? 'succeed' : drive.signal.aborted ? 'canceled' : 'abort', { message });
    };
    this.drives.set(drive, end);
    outcome().then(end, (error) => end({ succeeded: false, message: errorText(error) }));
    return () => drive.abort();
  }
}
