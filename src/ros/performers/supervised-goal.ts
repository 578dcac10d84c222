/** One goal at one action server, from its sending to exactly one outcome, whatever becomes of the performer. */
import { wallSeconds } from '../../runtime/clock/world-clock';
import { newGoalId, type ActionClient, type GoalId, type GoalStatus } from '../action-client';
import type { Sparse } from '../ros-node';
import type { GoalListener, PerformerOutcome, PerformersClient } from './performer';

const SUPERVISION_MS = 50;
/** Wall-clock seconds: between repeats of a question, between pings, and for a latched status to arrive. */
const REPEAT = 1;
const PING_PERIOD = 0.25;
const STATUS_DELAY = 0.5;

/**
 * `unsent` and `absent` have not reached the performer; `absent` found none. `sought` is the goal of an earlier
 * process, until its performer is found, and `forgotten` is one whose result that performer does not have.
 */
type State = 'unsent' | 'absent' | 'sent' | 'sought' | 'asked' | 'forgotten' | 'accepted' | 'over';

export class SupervisedGoal<Goal, Result extends object, Feedback> {
  feedback?: Feedback;
  private state: State = 'unsent';
  private cancelled = false;
  /** Wall-clock seconds. */
  private enteredAt = wallSeconds();
  private askedAt = -Infinity;
  private ping?: { id: GoalId; sentAt: number; answered: boolean };
  /** One is forgiven, as it may be this process that stalled, with the answer waiting to be read. */
  private missedPulses = 0;
  private readonly supervision: NodeJS.Timeout;

  constructor(
    private readonly node: PerformersClient,
    private readonly performer: ActionClient<Goal, Result, Feedback>,
    private readonly id: GoalId,
    private readonly goal: Sparse<Goal>,
    private readonly listener: GoalListener<Result>,
  ) {
    this.supervision = setInterval(
      node.guarded(() => this.supervise()),
      SUPERVISION_MS,
    );
    performer.onFeedback(id, (feedback) => {
      this.feedback = feedback;
      listener.onFeedback();
    });
  }

  get isInDoubt(): boolean {
    return this.state === 'sought' || this.state === 'asked' || this.state === 'forgotten';
  }

  send(): void {
    if (this.state !== 'unsent') return;
    if (!this.performer.isAvailable()) return this.enter('absent');
    this.enter('sent');
    this.performer.sendGoal(this.id, this.goal, (accepted) => {
      if (!accepted) this.fail(`${this.who} rejected the goal`);
      else if (this.state === 'over') this.performer.cancelGoal(this.id);
      else this.accept();
    });
  }

  recover(): void {
    this.enter('sought');
  }

  cancel(): void {
    this.cancelled = true;
    if (this.state === 'unsent') this.fail('it was cancelled before it was sent');
    else if (this.state === 'absent') this.fail(this.absence);
    // Otherwise this waits for the acceptance, as a cancel may overtake its goal.
    else if (this.state === 'accepted') this.performer.cancelGoal(this.id);
  }

  private get who(): string {
    return `the performer ${this.performer.name}`;
  }

  private get absence(): string {
    return `no performer serves ${this.performer.name}`;
  }

  private enter(state: State): void {
    this.state = state;
    this.enteredAt = wallSeconds();
  }

  private accept(): void {
    if (this.state === 'accepted' || this.state === 'over') return;
    this.enter('accepted');
    this.askForResult();
    if (this.cancelled) this.performer.cancelGoal(this.id);
    this.listener.onAccepted();
  }

  private askForResult(): void {
    this.askedAt = wallSeconds();
    this.performer.requestResult(this.id, (status, result) => {
      if (status !== 'unknown') this.conclude(status, result);
      else if (this.isInDoubt) this.enter('forgotten');
      else this.abandon(`${this.who} does not know the goal: it may have been restarted`);
    });
  }

  private supervise(): void {
    const { performer, state } = this;
    const waited = wallSeconds() - this.enteredAt;
    const outwaited = waited >= this.node.parameters.performer_wait;
    if (state === 'absent') {
      // The moment for this command has passed, so it is for the executive to say whether the action still fits.
      if (performer.isAvailable()) this.fail(`${this.who} was not there yet`);
      else if (outwaited) this.fail(this.absence);
    } else if (state === 'sought') {
      if (performer.isAvailable()) this.enter('asked');
      else if (outwaited) this.fail(`${this.absence}, so what became of the action is unknown`);
    } else if (state === 'forgotten') {
      if (waited >= STATUS_DELAY) this.concludeFromStatus();
    } else if (state !== 'unsent') {
      this.watch(outwaited);
    }
  }

  private watch(outwaited: boolean): void {
    const { performer, state } = this;
    // A server that is being discovered or dropped beside ours makes the name unavailable for a moment.
    const servers = performer.serverCount();
    if (servers === 0 && !performer.isAvailable()) return this.abandon(`${this.who} has died`);
    if (state !== 'accepted' && ['executing', 'canceling'].includes(performer.statusOf(this.id))) return this.accept();
    // A second server is most likely the successor of one that was killed, and has not heard the question.
    const inDoubt = state === 'asked' || (state === 'sent' ? outwaited : servers > 1);
    if (inDoubt && wallSeconds() - this.askedAt >= REPEAT) {
      this.askForResult();
      if (this.cancelled) performer.cancelGoal(this.id);
    }
    this.checkPulse();
  }

  /** A server answers at once for a goal that does not exist, unless it is dead or its one thread is busy. */
  private checkPulse(): void {
    const timeout = this.node.parameters.performer_timeout;
    if (timeout === 0) return;
    const age = wallSeconds() - (this.ping?.sentAt ?? -Infinity);
    if (!this.ping || this.ping.answered) {
      if (age < PING_PERIOD) return;
      const ping = { id: newGoalId(), sentAt: wallSeconds(), answered: false };
      this.ping = ping;
      this.performer.requestResult(ping.id, () => {
        ping.answered = true;
        this.missedPulses = 0;
      });
    } else if (age > timeout && ++this.missedPulses > 1) {
      this.abandon(`${this.who} has not answered for ${timeout} s, and is taken for dead`);
    }
  }

  /** A server drops a result after a while, but its last status message may still say how the goal ended. */
  private concludeFromStatus(): void {
    const status = this.performer.statusOf(this.id);
    if (status === 'succeeded' || status === 'aborted' || status === 'canceled') this.conclude(status);
    else this.abandon(`${this.who} does not know the goal that was under way before the restart`);
  }

  private conclude(status: GoalStatus, result?: Result & { message?: string }): void {
    const succeeded = status === 'succeeded';
    const lost = result ? '' : 'the performer no longer has the result, so any facts in it are lost';
    const fallback = succeeded ? lost : `${this.who} ${status === 'canceled' ? 'cancelled' : 'aborted'} the goal`;
    this.finish(succeeded, result?.message || fallback, result);
  }

  /** If the performer is alive after all, it must not go on with an action that counts as failed. */
  private abandon(message: string): void {
    this.performer.cancelGoal(this.id);
    this.fail(message);
  }

  private fail(message: string): void {
    this.finish(false, message);
  }

  private finish(succeeded: boolean, message: string, result?: Result): void {
    if (this.state === 'over') return;
    this.enter('over');
    clearInterval(this.supervision);
    this.performer.forget(this.id);
    if (this.ping) this.performer.forget(this.ping.id);
    this.listener.onOutcome({ ...result, succeeded, message } as PerformerOutcome<Result>);
  }
}
