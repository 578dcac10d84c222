/** Makes a node a managed one. rclnodejs's LifecycleNode cannot wait in a transition, and ours wait for workers and robots. */
import { setTimeout as sleep } from 'node:timers/promises';
import { errorText } from '../../util/wording';
import { parameter } from '../parameters';
import type { RosNode } from '../ros-node';
import { FAREWELL_MS } from '../session';
import { nanosecondsOf } from '../time';
import {
  LIFECYCLE_STATES,
  LIFECYCLE_TRANSITIONS,
  transitionsFrom,
  type LifecycleRequest,
  type LifecycleState,
  type LifecycleTransition,
} from './state-machine';

export const LIFECYCLE_PARAMETERS = {
  autostart: parameter.boolean(true, 'Become active without waiting for a lifecycle manager.'),
};

/** A step that throws leaves the node in the state that it was in. */
export interface ManagedNode {
  configure(): void | Promise<void>;
  activate(): void;
  /** `reason` is for the callers whose work this ends. */
  deactivate(reason: string): void | Promise<void>;
  cleanup(reason: string): void;
  /** Whether deactivating would cut some work short. */
  isBusy(): boolean;
}

interface TransitionMessage {
  id: number;
  label: string;
}

const stateMessage = (label: LifecycleState): object => ({ id: LIFECYCLE_STATES[label], label });

function descriptionOf({ id, label, start, goal }: LifecycleTransition): object {
  return { transition: { id, label }, start_state: stateMessage(start), goal_state: stateMessage(goal) };
}

export class Lifecycle {
  state: LifecycleState = 'unconfigured';
  /** Requests are served one after another. */
  private turn: Promise<unknown> = Promise.resolve();
  /** It came up by itself, and no manager has changed its state since. */
  private isUnmanaged = false;
  private readonly publish: (event: object) => void;

  /** `role` names the node in messages: "planner". */
  constructor(
    private readonly node: RosNode<typeof LIFECYCLE_PARAMETERS>,
    private readonly role: string,
    private readonly managed: ManagedNode,
  ) {
    this.publish = node.publisher('lifecycle_msgs/msg/TransitionEvent', `${node.fullName}/transition_event`);
  }

  get isEnding(): boolean {
    return this.state === 'shuttingdown' || this.state === 'finalized';
  }

  /** Why it takes no work now, unless it is active. */
  get refusal(): string | undefined {
    if (this.state === 'active') return undefined;
    return this.isEnding ? `the ${this.role} is shutting down` : `the ${this.role} is ${this.state}: activate it first`;
  }

  /** Serves until it is asked to stop, and gives the exit code. Throws if the node cannot start by itself. */
  async run(stopRequested: Promise<void>): Promise<number> {
    this.advertise();
    try {
      if (this.node.parameters.autostart) await Promise.race([this.inTurn(() => this.start()), stopRequested]);
      else this.node.log.info('unconfigured: waiting for a lifecycle manager');
      await stopRequested;
    } finally {
      await this.inTurn(async () => this.state === 'finalized' || this.perform('shutdown'));
    }
    await sleep(FAREWELL_MS);
    return 0;
  }

  private advertise(): void {
    const { node } = this;
    const answer = (name: string, type: string, response: () => object): void =>
      node.serve(`lifecycle_msgs/srv/${type}`, `${node.fullName}/${name}`, (_, reply) => reply(response()));
    answer('get_state', 'GetState', () => ({ current_state: stateMessage(this.state) }));
    answer('get_available_states', 'GetAvailableStates', () => ({
      available_states: (Object.keys(LIFECYCLE_STATES) as LifecycleState[]).map(stateMessage),
    }));
    answer('get_available_transitions', 'GetAvailableTransitions', () => ({
      available_transitions: transitionsFrom(this.state).map(descriptionOf),
    }));
    answer('get_transition_graph', 'GetAvailableTransitions', () => ({
      available_transitions: LIFECYCLE_TRANSITIONS.map(descriptionOf),
    }));
    node.serve<{ transition: TransitionMessage }, { success: boolean }>(
      'lifecycle_msgs/srv/ChangeState',
      `${node.fullName}/change_state`,
      ({ transition }, reply) =>
        this.inTurn(() => this.change(transition)).then(
          () => reply({ success: true }),
          (error) => {
            node.say('warn', errorText(error));
            reply({ success: false });
          },
        ),
    );
  }

  private inTurn(act: () => Promise<unknown>): Promise<unknown> {
    const done = this.turn.then(act);
    this.turn = done.catch(() => undefined);
    return done;
  }

  private async start(): Promise<void> {
    await this.perform('configure');
    await this.perform('activate');
    this.isUnmanaged = true;
  }

  /** As in rclcpp, a label counts for more than an id. */
  private async change({ id, label }: TransitionMessage): Promise<void> {
    const isMeant = (each: LifecycleTransition): boolean => (label ? each.label === label : each.id === id);
    // A manager begins with `configure`, gives up if that fails, and then expects the node to be inactive.
    const isTakeOver =
      this.isUnmanaged && LIFECYCLE_TRANSITIONS.find(isMeant)?.label === 'configure' && !this.managed.isBusy();
    const transition = transitionsFrom(this.state).find(isTakeOver ? (each) => each.label === 'deactivate' : isMeant);
    if (!transition) throw new Error(`there is no transition ${label || id} from the state ${this.state}`);
    this.isUnmanaged = false;
    await this.perform(transition.label as LifecycleRequest);
    this.node.log.info(`the ${this.role} is ${this.state}`);
  }

  private async perform(request: LifecycleRequest): Promise<void> {
    const from = this.state;
    this.follow(request);
    try {
      if (request === 'shutdown') await this.shutDown(from);
      else
        await this.managed[request](
          `the ${this.role} is being ${request === 'cleanup' ? 'cleaned up' : 'deactivated'}`,
        );
    } catch (error) {
      this.follow('transition_failure');
      throw error;
    }
    this.follow('transition_success');
  }

  private async shutDown(from: LifecycleState): Promise<void> {
    if (from === 'active') await this.managed.deactivate(this.refusal!);
    if (from !== 'unconfigured') this.managed.cleanup(this.refusal!);
  }

  private follow(label: LifecycleTransition['label']): void {
    const transition = transitionsFrom(this.state).find((each) => each.label === label)!;
    this.state = transition.goal;
    this.node.guarded(() =>
      this.publish({ timestamp: nanosecondsOf(this.node.now()), ...descriptionOf(transition) }),
    )();
  }
}
