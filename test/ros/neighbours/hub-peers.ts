/** PlanSys2's side of the protocols, as its source has them, on an rclpy node. */
import type { Probe } from '../../support/probe';
import { Inbox } from '../../support/probe';
import { HUB_TYPES } from '../../../src/ros/plansys2/hub/hub-goal';

export const HUB = ['plansys2_msgs/msg/ActionExecution', '/actions_hub'] as const;
const STATUS = ['plansys2_msgs/msg/ActionPerformerStatus', '/performers_status'] as const;

/** Its actions go on until the test ends them, unless `work` does. */
export class HubPerformer {
  /** Each CONFIRM that it has obeyed. */
  readonly confirmed = new Inbox();
  current;
  isReserved = false;
  /** The state that it reports, if not the true one. Null is no status at all. */
  state?: number | null;
  work?: (confirm) => void;
  private heartbeat: NodeJS.Timeout;

  constructor(
    private readonly probe: Probe,
    readonly name: string,
    private readonly action: string,
    private readonly specialized: string[] = [],
  ) {}

  async start() {
    (await this.probe.subscribe(...HUB)).each(({ message }) => this.heartbeat && this.hear(message));
    const status = { action: this.action, specialized_arguments: this.specialized, node_name: this.name };
    const report = () => this.probe.publish(...STATUS, { ...status, state: this.state ?? (this.current ? 2 : 1) });
    this.heartbeat = setInterval(() => this.state === null || report(), 400);
    return this;
  }

  stop() {
    clearInterval(this.heartbeat);
    this.heartbeat = undefined;
  }

  feedback(completion: number, status: string) {
    return this.probe.publish(...HUB, { ...this.current, type: HUB_TYPES.feedback, completion, status });
  }

  /** An executive that has just started hears nothing until it is discovered. */
  async reportUntilHeard(executeFeedback: Inbox) {
    const timer = setInterval(() => this.feedback(0.1, 'heard'), 100);
    await executeFeedback.find(({ running }) => running.some(({ message }) => message === 'heard'));
    clearInterval(timer);
  }

  finish(success = true, status = '') {
    const { current } = this;
    this.current = undefined;
    return this.probe.publish(...HUB, { ...current, type: HUB_TYPES.finish, success, status });
  }

  private hear(message) {
    const isMine = message.node_id === this.name;
    const fits =
      message.action === this.action && this.specialized.every((each, i) => !each || each === message.arguments[i]);
    if (message.type === HUB_TYPES.request && fits && !this.current && !this.isReserved) {
      this.isReserved = true;
      this.probe.publish(...HUB, { ...message, type: HUB_TYPES.response, node_id: this.name });
    } else if (message.type === HUB_TYPES.confirm && isMine && this.isReserved) {
      [this.current, this.isReserved] = [message, false];
      this.confirmed.add({ message, receivedAt: 0 });
      this.work?.(message);
    } else if (message.type === HUB_TYPES.reject && isMine) {
      this.isReserved = false;
    } else if (message.type === HUB_TYPES.cancel && isMine) {
      this.current = undefined;
    }
  }
}

/** The two experts. A fact is its words with spaces between. */
export class MockExperts {
  domain = '';
  objects = '';
  facts = new Set<string>();
  values = new Map<string, number>();
  timed = '';
  goal = '';
  /** It refuses to change a fact that matches. */
  refuses = /^$/;
  /** So many requests for the domain or the problem get no answer, as when discovery loses them. */
  losses = { domain: 0, problem: 0 };
  /** Each change that it has been asked for, such as `- at r1 a`. */
  changes = new Inbox();

  constructor(private readonly probe: Probe) {}

  async start(hasStamp: boolean) {
    const provide = (type, name, answer) => this.probe.provide(`plansys2_msgs/srv/${type}`, name, answer);
    const give = (file: 'domain' | 'problem', more = {}) =>
      this.losses[file]-- > 0 ? new Promise(() => {}) : { success: true, [file]: this[file], ...more };
    await provide('GetDomain', '/domain_expert/get_domain', () => give('domain'));
    await provide('GetProblem', '/problem_expert/get_problem', () =>
      give('problem', hasStamp && { stamp: { sec: Math.floor(Date.now() / 1000) } }),
    );
    const changes = {
      add_problem_predicate: ['+', 5, (fact) => this.facts.add(fact)],
      remove_problem_predicate: ['-', 5, (fact) => this.facts.delete(fact) || true],
      update_problem_function: ['=', 6, (term, value) => this.values.has(term) && this.values.set(term, value)],
      add_problem_function: ['=', 6, (term, value) => this.values.set(term, value)],
    } as const;
    for (const [name, [sign, nodeType, change]] of Object.entries(changes)) {
      await provide('AffectNode', `/problem_expert/${name}`, ({ node }) => {
        const words = [node.name, ...node.parameters.map((each) => each.name)].join(' ');
        const success = node.node_type === nodeType && !this.refuses.test(words) && Boolean(change(words, node.value));
        if (success) this.changes.add({ message: `${sign} ${words}`, receivedAt: 0 });
        if (success) this.notify();
        return { success, error_info: success ? '' : 'not valid' };
      });
    }
  }

  notify() {
    return this.probe.publish('std_msgs/msg/Empty', '/problem_expert/update_notify', {});
  }

  private get problem() {
    const facts = [...this.facts].map((fact) => `( ${fact} )`);
    const values = [...this.values].map(([term, value]) => `( = ( ${term} ) ${value.toPrecision(6)} )`);
    return `( define ( problem problem_1 ) ( :domain rooms ) ( :objects ${this.objects} )
      ( :init ${[...facts, ...values, this.timed].join('\n')} ) ( :goal ( and ${this.goal} ) ) )`;
  }
}
