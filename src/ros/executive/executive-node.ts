/** The executive node: the action `execute`, its two services and the topic `world_updates`. One goal at a time. */
import { randomBytes } from 'node:crypto';
import { EXECUTION_CODES } from '../../execution/api/interfaces';
import { WorkerPlanner } from '../../execution/replanning/worker-planner';
import { formatAction } from '../../runtime/api/plan-text';
import { until } from '../../runtime/clock/until';
import { serveAction, type GoalChannel } from '../action-server';
import { checked } from '../field-checks';
import { Lifecycle, type ManagedNode } from '../lifecycle/lifecycle';
import { askExperts, isLeftOut, type ExpertsAnswer } from '../plansys2/experts/ask';
import type { ExpertRecord } from '../plansys2/experts/changes';
import type { ExpertFiles } from '../plansys2/experts/expert-link';
import { Experts } from '../plansys2/experts/experts';
import { RosNode, type Sparse } from '../ros-node';
import type { RosSession } from '../session';
import { secondsAfter, type RosTime } from '../time';
import { ClientGoal } from './client-goal';
import { AFRESH, GoalExecution, type Facilities } from './execution';
import { continuesWith } from './expert-following';
import { checkGoal, identityOfGoal, type CheckedGoal, type GoalIdentity } from './goal-message';
import { Journal, JOURNAL_VERSION, journalPath } from './journal';
import {
  CONTROL_EXECUTION,
  controlSchema,
  EXECUTE,
  WORLD_UPDATE,
  type ControlRequest,
  type ControlResponse,
  type ExecuteFeedback,
  type ExecuteGoal,
  type ExecuteResult,
  type WorldUpdateMessage,
} from './messages';
import { EXECUTIVE_PARAMETERS, type ExecutiveRosNode } from './parameters';
import { Performers } from './performers';
import { refusal, refusalFor, type ResultMessage } from './result-message';
import { Topics } from './topics';

/** The most wall-clock seconds that deactivating waits for the performers. `ros2 launch` allows a shutdown five in all. */
const STOPPING_WAIT = 2;

/** Serves until it is asked to stop. */
export function runExecutiveNode(ros: RosSession): Promise<number> {
  return new ExecutiveNode(new RosNode(ros, 'executive', EXECUTIVE_PARAMETERS)).lifecycle.run(ros.stopRequested);
}

class ExecutiveNode implements ManagedNode {
  readonly lifecycle: Lifecycle;
  /** From the first `configure` on, as an action may outlast a `cleanup`. */
  private facilities!: Facilities;
  /** The execution that the journal holds, whether it is over or not. */
  private last?: GoalExecution;
  /** Why what the last process did is unknown. */
  private journalFault?: string;
  private goal?: ClientGoal;

  constructor(private readonly node: ExecutiveRosNode) {
    this.lifecycle = new Lifecycle(node, 'executive', this);
  }

  configure(): void {
    if (this.facilities) return;
    const { node } = this;
    const performers = new Performers(node);
    performers.listenToHubs();
    const experts = node.parameters.experts ? new Experts(node) : undefined;
    const journal = new Journal(journalPath(node.parameters.journal, node.fullName));
    this.facilities = { node, journal, performers, experts, topics: new Topics(node), planner: new WorkerPlanner() };
    try {
      const record = journal.read();
      this.last = record && new GoalExecution(this.facilities, record);
      if (record && !record.result) node.log.warn(`${record.id} is unfinished: send the same goal again to go on`);
    } catch (error) {
      node.log.error((this.journalFault = (error as Error).message));
    }
    this.advertise();
  }

  activate(): void {
    const { node } = this;
    const clock = node.clock.simulated ? 'simulated' : 'system';
    const journal = this.facilities.journal.path;
    node.log.info(`ready: serving ${node.absolute('execute')} on ${clock} time, with ${journal ?? 'no journal'}`);
  }

  async deactivate(reason: string): Promise<void> {
    const when = this.lifecycle.isEnding ? 'to the next one' : 'when it is active';
    this.goal?.suspend(`${reason}: send the same goal ${when} to go on`);
    await until(() => !this.goal, 2 * STOPPING_WAIT);
  }

  cleanup(): void {
    this.last?.journalOrLog();
    this.facilities.topics.flush();
    this.facilities.planner.close();
  }

  isBusy(): boolean {
    return this.goal !== undefined;
  }

  private advertise(): void {
    const { node } = this;
    // Volatile, so that no update that a publisher has latched is taken for news.
    node.subscribe<WorldUpdateMessage>(WORLD_UPDATE, 'world_updates', (update) => this.update(update), { depth: 1000 });
    for (const verb of ['pause', 'resume']) {
      node.serve<ControlRequest, ControlResponse>(CONTROL_EXECUTION, `${verb}_execution`, (request, reply) =>
        reply(this.setPaused(request, verb === 'pause')),
      );
    }
    serveAction<ExecuteGoal, ExecuteResult, ExecuteFeedback>(node, EXECUTE, 'execute', (goal, channel) =>
      this.receive(goal, channel),
    );
  }

  /** Gives the function that cancels the goal. */
  private receive(message: ExecuteGoal, channel: GoalChannel<ExecuteResult, ExecuteFeedback>): () => void {
    const goal = new ClientGoal(channel);
    const obstacle = this.lifecycle.refusal ?? (this.goal && 'another goal is being executed');
    if (obstacle) {
      this.answer(goal, refusal('busy', obstacle));
      return () => {};
    }
    this.goal = goal;
    void this.serve(goal, message)
      .catch(refusalFor)
      .then((result) => {
        this.goal = undefined;
        this.answer(goal, result);
      });
    return () => goal.cancel('cancelled by the client');
  }

  private answer(goal: ClientGoal, result: ResultMessage): void {
    this.facilities.topics.flush();
    goal.finish(result);
    const [status] = Object.entries(EXECUTION_CODES).find(([, code]) => code === result.status)!;
    const level = status === 'internal_error' ? 'error' : ['reached', 'cancelled'].includes(status) ? 'info' : 'warn';
    this.node.say(level, `${result.id || 'goal'}: ${status}: ${result.message}`);
  }

  private async serve(goal: ClientGoal, message: ExecuteGoal): Promise<ResultMessage> {
    const { node, last } = this;
    const receipt = node.clock.now() === undefined ? undefined : node.now();
    const identity = identityOfGoal(message);
    const { experts } = this.facilities;
    const ask = (): Promise<ExpertsAnswer> =>
      askExperts(experts!, message, node.parameters.performer_wait, goal.stopped);
    const check = (files: Partial<ExpertFiles> = {}): CheckedGoal =>
      checkGoal({ ...message, ...files }, node.parameters);
    // The expert's problem is not asked for until the last execution's effects are in it.
    const isFollowing = experts && isLeftOut(message.problem);
    const given = isFollowing ? undefined : check(experts && isLeftOut(message.domain) ? await ask() : undefined);
    if (this.journalFault && !identity.afresh) return refusal('internal_error', `${this.journalFault}: ${AFRESH}`);
    const same = last?.record.digest === identity.digest && !identity.afresh;
    if (same && last.record.result && identity.id === last.record.id) return last.resultMessage(last.record.result);

    const hasClock = await until(() => node.clock.now() !== undefined, node.parameters.clock_wait, goal.stopped);
    if (goal.stopped.aborted) return refusal('cancelled', goal.stopped.reason);
    if (!hasClock) return refusal('busy', 'use_sim_time is set, and no /clock message has come yet');

    let resumes = same && !last.isOver && ['', last.record.id].includes(identity.id);
    if (resumes && isFollowing && identity.id === '') {
      const now = await ask();
      resumes = continuesWith(last!.record, now.problem, check(now).request.selfOverlap);
    }
    if (resumes && last) {
      if (last.clock.wentBack()) {
        return refusal(
          'invalid_input',
          `${last.record.id} is unfinished, but the clock has gone back since: ${AFRESH}`,
        );
      }
      const order = given ?? check(last.record.experts);
      goal.attach(last, true);
      last.reporter.say('info', 'going on from the journal');
      return this.execute(goal, last, order);
    }
    const arrival = receipt ?? node.now();
    const obstacle = last && (await this.windUp(last, identity.afresh, goal.stopped));
    if (obstacle) return obstacle;
    const answer = given ? undefined : await ask();
    const order = given ?? check(answer);
    if (goal.stopped.aborted) return refusal('cancelled', goal.stopped.reason);
    goal.attach(this.begin(identity, order.timeZero ?? answer?.stamp ?? arrival, answer?.record), false);
    return this.execute(goal, goal.execution!, order);
  }

  /** A new problem does not know of the actions that the last execution has under way, so they must be over first. */
  private async windUp(last: GoalExecution, afresh: boolean, stopped: AbortSignal): Promise<ResultMessage | undefined> {
    const { robot } = last;
    if (afresh) robot.cancelAll();
    // A performer that has gone takes `performer_wait` to be given up on.
    const settled = await until(() => robot.underWay.length === 0, this.node.parameters.performer_wait + 1, stopped);
    if (stopped.aborted) return refusal('cancelled', stopped.reason);
    await last.awaitWrites();
    if (settled || afresh) return undefined;
    const actions = robot.underWay.map(({ command }) => formatAction(command)).join(' ');
    return refusal('busy', `the last execution still has ${actions} under way: try again, or set afresh to cancel it`);
  }

  private begin({ id, digest }: GoalIdentity, timeZero: RosTime, experts?: ExpertRecord): GoalExecution {
    const { node, last } = this;
    if (last && !last.isOver) node.log.warn(`dropping ${last.record.id}, which is unfinished`);
    last?.supersede();
    this.journalFault = undefined;
    return (this.last = new GoalExecution(this.facilities, {
      version: JOURNAL_VERSION,
      id: id || randomBytes(4).toString('hex'),
      digest,
      timeZero,
      simulated: node.clock.simulated,
      time: secondsAfter(timeZero, node.now()),
      paused: false,
      counts: { performed: 0, schedules: 0, searches: 0 },
      underWay: [],
      untold: [],
      experts,
    }));
  }

  private async execute(goal: ClientGoal, execution: GoalExecution, order: CheckedGoal): Promise<ResultMessage> {
    const { clock, parameters } = this.node;
    const { robot } = execution;
    if (order.startPaused) execution.setPaused(true);
    await this.discover(execution, order.actions, goal.stopped);
    // A fast clock runs on by more while a command is on its way.
    const latency = clock.simulated ? clock.lead(order.request.latency) : order.request.latency;
    const result = await execution.run({ ...order.request, latency }, goal.stopped);
    if (!result) {
      const message = String(goal.stopped.reason);
      return execution.resultMessage({ status: 'cancelled', message, time: execution.clock.now(), steps: [] });
    }
    if (result.status === 'cancelled') {
      const wait = Math.min(parameters.performer_wait, this.lifecycle.refusal ? STOPPING_WAIT : Infinity);
      await until(() => robot.underWay.length === 0, wait);
    }
    const amiss = await execution.flushToExperts(this.lifecycle.refusal ? STOPPING_WAIT / 4 : Infinity);
    return execution.resultMessage({ ...result, message: amiss ? `${result.message}; ${amiss}` : result.message });
  }

  /** Finds the performers before the first command is due, and learns what they did while the node was down. */
  private async discover(execution: GoalExecution, actions: string[], stopped: AbortSignal): Promise<void> {
    const { performers } = this.facilities;
    const ready = (): boolean => performers.areReady(actions) && !execution.robot.isInDoubt;
    await until(ready, this.node.parameters.performer_wait, stopped);
    if (stopped.aborted) return;
    const missing = performers.stopWaiting(actions);
    if (missing.length > 0) execution.reporter.say('warn', `no performer serves ${missing.join(', ')}`);
  }

  /** The unfinished execution that a message means. */
  private addressee(id: string): GoalExecution | string {
    const { last } = this;
    if (!last || last.isOver) return 'no execution is under way';
    return id === '' || id === last.record.id ? last : `the execution under way is ${last.record.id}, not ${id}`;
  }

  private update(update: WorldUpdateMessage): void {
    const execution = this.addressee(update.execution_id);
    if (typeof execution === 'string') this.node.log.warn(`ignoring a world update: ${execution}`);
    else execution.update(update);
  }

  private setPaused(request: ControlRequest, paused: boolean): Sparse<ControlResponse> {
    try {
      const execution = this.addressee(checked(controlSchema, request).execution_id);
      if (typeof execution === 'string') return { message: execution };
      execution.setPaused(paused);
      return { success: true, message: `${execution.record.id} is ${paused ? 'paused' : 'going on'}` };
    } catch (error) {
      return { message: (error as Error).message };
    }
  }
}
