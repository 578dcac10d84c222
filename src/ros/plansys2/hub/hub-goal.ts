/** One command on an `actions_hub`, from its request to exactly one outcome, whatever becomes of its performer. */
import { formatAction } from '../../../runtime/api/plan-text';
import { wallSeconds } from '../../../runtime/clock/world-clock';
import type {
  PerformerTask,
  GoalListener,
  PerformerGoal,
  PerformersClient,
  PerformFeedback,
} from '../../performers/performer';
import { sameName, STATUS_PERIOD, type PerformerRoll } from './roll';

/** The constants of ActionExecution. */
export const HUB_TYPES = { request: 1, response: 2, confirm: 3, reject: 4, feedback: 5, finish: 6, cancel: 7 };

export interface HubMessage {
  type: number;
  node_id: string;
  /** From version 4 on. */
  request_id?: string;
  planned_duration?: number;
  action: string;
  arguments: string[];
  success?: boolean;
  completion?: number;
  status?: string;
}

export interface HubLine {
  readonly name: string;
  readonly node: PerformersClient;
  readonly roll: PerformerRoll;
  readonly hasRequestIds: boolean;
  /** Those that have been sent or recovered, and are not over, the oldest first. */
  readonly goals: Set<HubGoal>;
  publish(message: HubMessage): void;
  /** Whether a REJECT now can only free this performer from an offer that nobody is going to answer. */
  mayFree(node: string): boolean;
}

const SUPERVISION_MS = 50;
/** In wall-clock seconds. */
const REQUEST_PERIOD = 0.25;
/** For a FINISH that is on its way, as nothing keeps two topics in order. */
const CROSSING = 0.2;

/** `sought` is the goal of an earlier process, until something is heard of it. */
type State = 'unsent' | 'requested' | 'sought' | 'running' | 'over';

export class HubGoal implements PerformerGoal {
  feedback?: Partial<PerformFeedback>;
  private state: State = 'unsent';
  /** The node that does it. */
  performer?: string;
  private call: Pick<HubMessage, 'action' | 'arguments'>;
  private supervision?: NodeJS.Timeout;
  private requests = 0;
  private wasInGraph = false;
  /** In wall-clock seconds. */
  private enteredAt = 0;
  private askedAt = -Infinity;
  private freedAt = 0;
  private busyAt = 0;
  private heardAt = 0;
  private cancelledAt?: number;
  /** When the performer first said that it was idle, since it last said otherwise. */
  private idleAt?: number;

  constructor(
    private readonly hub: HubLine,
    private readonly task: PerformerTask,
    private readonly listener: GoalListener,
  ) {
    this.performer = task.node;
    this.call = this.spelledForPerformers();
  }

  get isInDoubt(): boolean {
    return this.state === 'sought';
  }

  send(): void {
    if (this.state !== 'unsent') return;
    this.enter('requested');
    this.requestAgain();
  }

  recover(): void {
    this.enter('sought');
  }

  cancel(): void {
    if (this.state === 'unsent') return this.fail('it was cancelled before it was sent');
    if (this.state === 'requested') return this.fail(`${this.absence} before it was cancelled`);
    if (this.state === 'over' || this.cancelledAt !== undefined) return;
    this.cancelledAt = wallSeconds();
    if (this.performer) this.askToStop();
  }

  withdraw(reason: string): void {
    if (this.state === 'unsent' || this.state === 'requested') this.fail(reason);
  }

  /** Does nothing unless it is still waiting for an offer. */
  requestAgain(): void {
    if (this.state !== 'requested' || this.task.isHeld()) return;
    this.askedAt = wallSeconds();
    this.call = this.spelledForPerformers();
    this.requests++;
    this.say('request', this.hub.node.raw.name());
  }

  /** Whether it takes the offer. */
  takeOffer(offer: HubMessage): boolean {
    if (this.state !== 'requested' || !this.isAbout(offer) || this.task.isHeld()) return false;
    const obstacle = this.task.obstacle();
    if (obstacle) this.fail(`it no longer fitted when ${offer.node_id} offered to do it: ${obstacle}`);
    if (obstacle) return false;
    this.call = { action: offer.action, arguments: offer.arguments };
    this.say('confirm', offer.node_id);
    this.accept(offer.node_id);
    return true;
  }

  /** Whether this FEEDBACK or FINISH is about it. */
  takeReport(report: HubMessage): boolean {
    const { node_id: node, success = false, completion = 0, status = '' } = report;
    if (this.state === 'requested' || (this.performer ?? node) !== node || !this.isAbout(report)) return false;
    if (this.state === 'sought') this.accept(node);
    this.heardAt = wallSeconds();
    this.idleAt = undefined;
    if (report.type === HUB_TYPES.finish) {
      this.finish(success, status || (success ? '' : `${this.who} says that it failed`));
    } else {
      this.feedback = { progress: Math.min(1, Math.max(0, completion || 0)), message: status };
      this.listener.onFeedback();
    }
    return true;
  }

  private get who(): string {
    return `the performer ${this.performer}`;
  }

  private get absence(): string {
    return `no performer on ${this.hub.name} offered to do ${formatAction(this.task.command)}`;
  }

  /**
   * PDDL ignores case, and performers before version 4 do not. For one that has not said how it spells its action, we
   * try PlanSys2's lower case and the domain's spelling in turn.
   */
  private spelledForPerformers(): Pick<HubMessage, 'action' | 'arguments'> {
    const { command } = this.task;
    const able = this.hub.roll.ableTo(command);
    const model = able.find(({ isRunning }) => !isRunning) ?? able[0];
    const action = model?.action ?? (this.requests % 2 === 0 ? command.name.toLowerCase() : command.name);
    const args = command.arguments.map((argument, place) => model?.specialized[place] || argument);
    // That is what PlanSys2's executor gives them, up to 3.0.
    return { action, arguments: args.length === 0 && !this.hub.hasRequestIds ? [action] : args };
  }

  private isAbout({ request_id, action, arguments: args }: HubMessage): boolean {
    if (request_id) return request_id === this.task.goalId;
    const expected = this.call.arguments;
    return (
      sameName(action, this.call.action) &&
      args.length === expected.length &&
      args.every((argument, place) => sameName(argument, expected[place]))
    );
  }

  private say(type: keyof typeof HUB_TYPES, node: string): void {
    const { goalId, command } = this.task;
    const labels = { request_id: goalId, planned_duration: command.duration };
    this.hub.publish({ type: HUB_TYPES[type], node_id: node, ...this.call, ...labels });
  }

  private enter(state: State): void {
    this.state = state;
    this.enteredAt = this.freedAt = this.busyAt = this.heardAt = wallSeconds();
    this.hub.goals.add(this);
    this.supervision ??= setInterval(
      this.hub.node.guarded(() => this.supervise()),
      SUPERVISION_MS,
    );
  }

  private accept(node: string): void {
    this.performer = node;
    this.enter('running');
    this.listener.onAccepted(node);
    if (this.cancelledAt !== undefined) this.askToStop();
  }

  private askToStop(): void {
    this.askedAt = wallSeconds();
    this.say('cancel', this.performer!);
  }

  private supervise(): void {
    if (this.state === 'requested') this.awaitOffer();
    else if (this.state === 'sought') this.seek();
    else this.watch();
  }

  /** A performer does one action at a time, so one that is busy is waited for. */
  private awaitOffer(): void {
    const now = wallSeconds();
    const { name } = this.task.command;
    const able = this.hub.roll.ableTo(this.task.command);
    const isTakenByUs = [...this.hub.goals].some(
      (other) => other.state === 'running' && sameName(other.task.command.name, name),
    );
    if (this.task.isHeld() || isTakenByUs || able.some(({ isRunning }) => isRunning)) this.busyAt = now;
    if (now - this.busyAt >= Math.max(this.hub.node.parameters.performer_wait, STATUS_PERIOD))
      return this.fail(this.absence);
    if (this.task.isHeld()) this.freedAt = now;
    if (now - this.freedAt >= STATUS_PERIOD) {
      // Before version 4, a performer whose offer was lost, or was made to an executive that died, waits for ever.
      this.freedAt = now;
      for (const { node, isRunning } of able) if (!isRunning && this.hub.mayFree(node)) this.say('reject', node);
    }
    if (now - this.askedAt >= REQUEST_PERIOD) this.requestAgain();
  }

  /** The hub keeps no results, so only an action that is still going on can be taken over. */
  private seek(): void {
    const { roll, node } = this.hub;
    const candidates = roll.ableTo(this.task.command).filter((each) => (this.performer ?? each.node) === each.node);
    const running = candidates.find(({ isRunning }) => isRunning);
    if (running && this.performer) return this.accept(this.performer);
    if (running) this.busyAt = wallSeconds();
    const patience = candidates.length > 0 ? STATUS_PERIOD + CROSSING : node.parameters.performer_wait;
    if (wallSeconds() - this.busyAt >= patience)
      this.abandon('no performer is at it since the restart, so what became of the action is unknown');
  }

  private watch(): void {
    const { roll, node } = this.hub;
    const now = wallSeconds();
    const status = roll.statusOf(this.performer!);
    if (status && status.heardAt > this.heardAt) {
      this.heardAt = status.heardAt;
      // The status that was sent just before CONFIRM arrived says nothing about this action.
      const isTelling = status.heardAt > this.enteredAt + CROSSING;
      this.idleAt = status.isRunning || !isTelling ? undefined : (this.idleAt ?? status.heardAt);
    }
    const isInGraph = roll.isInGraph(this.performer!);
    const { performer_timeout: timeout } = node.parameters;
    this.wasInGraph ||= isInGraph;
    if (this.wasInGraph && !isInGraph && now - this.heardAt >= CROSSING) this.abandon(`${this.who} has died`);
    else if (timeout > 0 && now - this.heardAt > timeout + STATUS_PERIOD)
      this.abandon(`${this.who} has not been heard for ${timeout} s, and is taken for dead`);
    else if (this.cancelledAt !== undefined) this.awaitStop(this.cancelledAt, status !== undefined);
    else if (this.idleAt !== undefined && this.heardAt >= this.idleAt + STATUS_PERIOD / 2)
      this.abandon(`${this.who} is no longer running, and has not said how the action ended`);
  }

  /** A performer does not answer a CANCEL, but its status shows that it has stopped. */
  private awaitStop(cancelledAt: number, hasStatus: boolean): void {
    const now = wallSeconds();
    const stoppedAt = hasStatus ? this.idleAt : cancelledAt;
    if (stoppedAt !== undefined && now >= Math.max(stoppedAt, cancelledAt) + CROSSING) this.fail('it was cancelled');
    else if (now - this.askedAt >= STATUS_PERIOD) this.askToStop();
  }

  /** If the performer is at it after all, it must not go on with an action that counts as failed. */
  private abandon(message: string): void {
    if (this.performer) this.askToStop();
    this.fail(message);
  }

  private fail(message: string): void {
    this.finish(false, message);
  }

  private finish(succeeded: boolean, message: string): void {
    if (this.state === 'over') return;
    this.state = 'over';
    clearInterval(this.supervision);
    this.hub.goals.delete(this);
    this.listener.onOutcome({ succeeded, message });
  }
}
