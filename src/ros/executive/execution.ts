/**
 * One execution on ROS, and its record in the journal. It outlives its executive: before one is started on it, as
 * after a restart, it keeps the news for it, and after one has stopped it still follows the actions under way.
 */
import type { ExecutionEvent, ExecutionHandle, ExecutionResult, News } from '../../execution/api/interfaces';
import type { ExecutionRequest } from '../../execution/api/request';
import { startExecutive } from '../../execution/executive';
import { inOrderOfTime } from '../../execution/monitoring/replay';
import type { SavedRun } from '../../execution/monitoring/saved';
import type { WorkerPlanner } from '../../execution/replanning/worker-planner';
import { formatAction } from '../../runtime/api/plan-text';
import type { PerformerOutcome } from '../performers/performer';
import type { Experts } from '../plansys2/experts/experts';
import type { Sparse } from '../ros-node';
import { ExpertFollowing, type ExecutiveEnding, type FollowingHost } from './expert-following';
import type { Dispatch, ExecutionRecord, Journal } from './journal';
import type { ExecuteFeedback, ExecutionPhase, WorldUpdateMessage } from './messages';
import type { ExecutiveRosNode } from './parameters';
import { PerformerRobot } from './performer-robot';
import type { Performers } from './performers';
import { Reporter } from './reporter';
import { resultMessage, type ResultMessage } from './result-message';
import { RosClock } from './ros-clock';
import type { Topics } from './topics';

/** What a node's executions share. */
export interface Facilities {
  node: ExecutiveRosNode;
  topics: Topics;
  performers: Performers;
  planner: WorkerPlanner;
  journal: Journal;
  /** With the parameter of that name. */
  experts?: Experts;
}

type Ending = Omit<ExecutionResult, 'running' | 'replans'>;

export const AFRESH = 'set afresh to start from the problem as it is written';
const CLOCK_WENT_BACK = 'the clock jumped backwards, so this execution is void';
const CLOCK_WATCH_MS = 50;
/** What is not a command is journalled within so long, so that a stream of news costs few writes. */
const JOURNAL_DELAY_MS = 20;
const MOST_UNTOLD = 1000;

export class GoalExecution {
  readonly clock: RosClock;
  readonly robot: PerformerRobot;
  readonly reporter: Reporter;
  /** Called when a performer has given feedback. */
  onProgress?: () => void;
  private handle?: ExecutionHandle;
  private following?: ExpertFollowing;
  /** Why the node stopped the executive, when that is a fault. */
  private fault?: string;
  private journalTimer?: NodeJS.Timeout;
  private superseded = false;
  /** Seconds. At first, the latency. */
  private longestStart = Infinity;

  constructor(
    private readonly facilities: Facilities,
    readonly record: ExecutionRecord,
  ) {
    const { node, topics, performers } = facilities;
    this.clock = new RosClock(node, record.timeZero, record.simulated, record.time);
    this.reporter = new Reporter(node, topics, this.clock, record);
    this.robot = new PerformerRobot(node, performers, this.clock, record.id, {
      originOf: (command) => this.reporter.originOf(command),
      whenInStep: (proceed) => (this.following ? this.following.link.whenInStep(node.guarded(proceed)) : proceed()),
      obstacleTo: ({ id }) => (this.handle ? this.handle.obstacleTo(id) : 'the execution has stopped'),
      isPaused: () => this.isPaused && this.handle !== undefined,
      maySend: () => this.maySend(),
      onStarted: (dispatch, time) => {
        this.reporter.started(dispatch, time);
        this.checkLatency(dispatch, time);
        this.tell({ time, started: dispatch.command.id });
      },
      onProgress: () => this.onProgress?.(),
      onOver: (dispatch, outcome, time) => this.noteOutcome(dispatch, outcome, time),
    });
    for (const dispatch of record.underWay) this.robot.recover(dispatch);
  }

  get isOver(): boolean {
    return this.record.result !== undefined;
  }

  get phase(): ExecutionPhase {
    if (!this.handle) return 'waiting';
    return this.isPaused ? 'paused' : this.reporter.planning ? 'planning' : 'acting';
  }

  /** Plans and acts, from the start or from where the record leaves off, until it is over or `stopped`. */
  async run(request: ExecutionRequest, stopped: AbortSignal): Promise<ExecutionResult | undefined> {
    if (stopped.aborted) return undefined;
    if (this.record.experts) this.following ??= this.followExperts(request);
    const ending = await (this.following?.run(request, stopped) ?? this.runExecutive(request));
    if (ending?.isFinal && !this.isOver) this.conclude(ending.result);
    return ending?.result;
  }

  /** Writes what is left to write to the problem expert, for at most so many seconds. Says what is amiss afterwards. */
  async flushToExperts(seconds: number): Promise<string | undefined> {
    return this.following?.link.flush(seconds);
  }

  /** It begins no write: what could not be written in its time may be wrong by now. */
  async awaitWrites(): Promise<void> {
    await this.following?.link.settled();
  }

  /** Ends it for good, and asks the performers to stop. */
  cancel(message: string): void {
    if (this.handle) this.handle.cancel(message);
    else if (!this.isOver) this.conclude({ status: 'cancelled', message, time: this.clock.now(), steps: [] });
    this.robot.cancelAll();
  }

  /** Stops it as `cancel` does, but leaves it unfinished in the journal, for the next process. */
  suspend(message: string): void {
    this.detach()?.cancel(message);
    this.robot.cancelAll();
  }

  /** Another execution has the journal from now on. */
  supersede(): void {
    this.superseded = true;
  }

  setPaused(paused: boolean): void {
    if (paused === this.record.paused) return;
    this.record.paused = paused;
    this.reporter.say('info', paused ? 'paused' : 'resumed');
    this.applyPause();
    this.journalOrLog();
  }

  update({ header, facts, goal }: WorldUpdateMessage): void {
    if (this.record.untold.length >= MOST_UNTOLD) {
      return this.reporter.say('warn', `ignoring a world update: ${MOST_UNTOLD} are waiting for the goal to be sent`);
    }
    if (goal.trim() !== '') this.robot.withdrawWaiting();
    this.tell({ time: this.clock.timeOf(header.stamp), facts, ...(goal.trim() !== '' && { goal }) });
  }

  feedback(): Sparse<ExecuteFeedback> {
    const { id, timeZero } = this.record;
    const running = this.robot.progress();
    return { ...this.reporter.progress(), id, time_zero: timeZero, now: this.clock.now(), running };
  }

  /** With what the performers have done since `result`, if it is over. */
  resultMessage(result: Ending): ResultMessage {
    const { record, clock, reporter, robot } = this;
    const whole = { ...result, steps: record.result?.steps ?? result.steps, replans: reporter.replans };
    return { ...resultMessage(whole, clock), id: record.id, running: robot.progress() };
  }

  journalOrLog(): void {
    const { node } = this.facilities;
    node.guarded(() => this.journal())();
  }

  private async runExecutive(request: ExecutionRequest): Promise<ExecutiveEnding> {
    const { record, clock } = this;
    const handle: ExecutionHandle = startExecutive(
      { ...request, saved: record.saved },
      {
        clock,
        planner: this.facilities.planner,
        // One that has been replaced has no say over the actions under way.
        robot: {
          start: (command) => this.robot.start(command),
          cancel: (id) => this.handle === handle && this.robot.cancel(id),
        },
        onEvent: (event) => this.noteEvent(event),
      },
    );
    // An executive that refused its input must not cost the record its state.
    if (handle.save() === undefined) {
      const refused = await handle.result;
      const message = record.saved === undefined ? refused.message : `${refused.message}: ${AFRESH}`;
      return { result: { ...refused, message }, isFinal: false };
    }
    this.handle = handle;
    this.longestStart = request.latency ?? Infinity;
    this.applyPause();
    for (const news of inOrderOfTime(record.untold.splice(0))) handle.tell(news);
    this.journalSoon();
    const watch = setInterval(() => clock.wentBack() && handle.cancel(CLOCK_WENT_BACK), CLOCK_WATCH_MS);
    const result = await handle.result;
    clearInterval(watch);
    if (this.handle !== handle) return { result, isFinal: false };
    this.detach();
    return { result: this.fault ? { ...result, status: 'internal_error' } : result, isFinal: true };
  }

  /** Keeps the executive's state in the record, and gives the executive. */
  private detach(): ExecutionHandle | undefined {
    const { handle } = this;
    if (handle) this.record.saved = handle.save();
    this.handle = undefined;
    return handle;
  }

  private get isPaused(): boolean {
    return this.record.paused || this.following?.heldFor !== undefined;
  }

  private applyPause(): void {
    this.handle?.[this.isPaused ? 'pause' : 'resume']();
  }

  private followExperts({ selfOverlap }: ExecutionRequest): ExpertFollowing {
    const { record, clock, reporter } = this;
    const host: FollowingHost = {
      record,
      clock,
      reporter,
      robot: this.robot,
      runExecutive: (request) => this.runExecutive(request),
      save: () => this.handle?.save() as SavedRun | undefined,
      retire: () => this.detach()?.cancel(),
      journal: () => this.journalOrLog(),
      applyPause: () => this.applyPause(),
      tell: (news) => this.tell(news),
    };
    return new ExpertFollowing(this.facilities.experts!, host, selfOverlap);
  }

  private journal(): void {
    if (!this.superseded) this.facilities.journal.write(this.entry());
  }

  private journalSoon(): void {
    const { journal, node } = this.facilities;
    this.journalTimer ??= setTimeout(() => {
      if (!this.superseded) journal.writeInBackground(this.entry()).catch((error) => node.log.error(error.message));
    }, JOURNAL_DELAY_MS);
  }

  /** The record as of now, which a write that was waiting has nothing to add to. */
  private entry(): ExecutionRecord {
    clearTimeout(this.journalTimer);
    this.journalTimer = undefined;
    const { record, handle } = this;
    if (handle) record.saved = handle.save();
    return { ...record, time: this.clock.now(), underWay: this.robot.underWay };
  }

  /** A command that the journal lacks would be given again after a crash, so it is not given at all. */
  private maySend(): boolean {
    if (!this.handle || this.clock.wentBack()) return false;
    try {
      this.journal();
      return true;
    } catch (error) {
      this.fault = (error as Error).message;
      this.cancel(this.fault);
      return false;
    }
  }

  private conclude({ status, message, time, steps }: Ending): void {
    const { record } = this;
    record.result = { status, message, time, steps: [...steps] };
    if (this.following) this.following.aftermath = { saved: record.saved, untold: record.untold };
    record.saved = undefined;
    record.untold = [];
    this.reporter.skipTheRest(message);
    this.journalOrLog();
  }

  /** A guarantee rests on the latency, so each new worst excess is told. */
  private checkLatency({ command, dispatchedAt }: Dispatch, startedAt: number): void {
    const taken = startedAt - dispatchedAt;
    if (taken <= this.longestStart) return;
    this.longestStart = taken;
    this.reporter.say(
      'warn',
      `${formatAction(command)} took ${taken.toFixed(3)} s to start, which is more than latency allows`,
    );
  }

  private noteEvent(event: ExecutionEvent): void {
    this.reporter.note(event);
    if (event.kind !== 'overrun') return;
    const dispatch = this.robot.underWay.find(({ command }) => command.id === event.command.id);
    if (dispatch) this.reporter.overran(dispatch, event.time);
  }

  private noteOutcome(dispatch: Dispatch, outcome: PerformerOutcome, time: number): void {
    const { id, ...action } = dispatch.command;
    const { succeeded, message, facts = [] } = outcome;
    this.reporter.over(dispatch, outcome, time);
    if (succeeded) {
      const start = dispatch.startedAt!;
      this.record.result?.steps.push({
        ...action,
        start,
        ...(action.duration !== undefined && { duration: time - start }),
      });
    }
    this.tell({ time, ...(succeeded ? { ended: id } : { failed: id, message }), ...(facts.length > 0 && { facts }) });
  }

  private tell(news: News): void {
    if (this.handle) this.handle.tell(news);
    else if (!this.isOver) this.record.untold.push(news);
    else this.following?.aftermath?.untold.push(news);
    void this.following?.link.sync();
    this.journalSoon();
  }
}
