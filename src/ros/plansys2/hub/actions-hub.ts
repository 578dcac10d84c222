/** PlanSys2's performers, which all talk on one topic. This is the executive's side: it takes an offer, and rejects the rest. */
import { LRUCache } from 'lru-cache';
import { wallSeconds } from '../../../runtime/clock/world-clock';
import type {
  PerformerTask,
  GoalListener,
  Performer,
  PerformerGoal,
  PerformersClient,
} from '../../performers/performer';
import { plansys2Type } from '../definitions';
import { HUB_TYPES, HubGoal, type HubLine, type HubMessage } from './hub-goal';
import { PerformerRoll, STATUS_PERIOD, type StatusMessage } from './roll';

const HUB_NAME = /(^|\/)actions_hub$/;
/** We hear our own messages too, and with many performers each round of requests brings a burst of offers. */
const HUB_QUALITY = { depth: 5000 };
const ROUND_MS = 5;
/** Wall-clock seconds in which every performer that publishes a status has been heard. */
const LISTENING_TIME = 1.5 * STATUS_PERIOD;
const REQUESTS_REMEMBERED = 1000;

export function isHubName(name: string): boolean {
  return HUB_NAME.test(name);
}

/** What an offer repeats of its request. */
function subjectOf({ request_id, action, arguments: args }: HubMessage): string {
  return request_id || [action, ...args].join(' ').toLowerCase();
}

export class ActionsHub implements Performer, HubLine {
  readonly roll: PerformerRoll;
  readonly hasRequestIds: boolean;
  readonly goals = new Set<HubGoal>();
  private readonly send: (message: HubMessage) => void;
  /** The subjects that we were the last to ask about. Offers for any other are some other executive's to answer. */
  private readonly asked = new LRUCache<string, true>({ max: REQUESTS_REMEMBERED });
  /** When each performer last offered or finished. */
  private readonly activeAt = new LRUCache<string, number>({ max: REQUESTS_REMEMBERED });
  private readonly listeningSince = wallSeconds();
  private nextRound?: NodeJS.Timeout;

  /** Throws an `InterfaceError`. */
  constructor(
    readonly node: PerformersClient,
    readonly name: string,
  ) {
    const type = plansys2Type(node.ros, 'msg/ActionExecution');
    const statusType = plansys2Type(node.ros, 'msg/ActionPerformerStatus');
    const publish = node.publisher<HubMessage>(type.name, name, HUB_QUALITY);
    this.send = (message) => publish(type.fit(message));
    this.hasRequestIds = type.has('request_id');
    this.roll = new PerformerRoll(node);
    node.subscribe<HubMessage>(type.name, name, (message) => this.receive(message), HUB_QUALITY);
    const statusTopic = name.replace(HUB_NAME, '$1performers_status');
    node.subscribe<StatusMessage>(statusType.name, statusTopic, (status) => this.roll.note(status), HUB_QUALITY);
  }

  /** Not every performer publishes a status, and a request waits for one that is late. */
  isReadyFor(action: string): boolean {
    return (
      wallSeconds() - this.listeningSince >= LISTENING_TIME ||
      this.roll.ableTo({ name: action, arguments: [] }).length > 0
    );
  }

  absenceFor(action: string): string {
    return `${action} on ${this.name}`;
  }

  goalFor(task: PerformerTask, listener: GoalListener): PerformerGoal {
    return new HubGoal(this, task, listener);
  }

  publish(message: HubMessage): void {
    if (message.type === HUB_TYPES.request) {
      this.asked.set(subjectOf({ ...message, request_id: undefined }), true);
      if (this.hasRequestIds) this.asked.set(subjectOf(message), true);
    }
    this.send(message);
  }

  mayFree(node: string): boolean {
    const isOurs = [...this.goals].some(({ performer }) => performer === node);
    return !isOurs && wallSeconds() - (this.activeAt.get(node) ?? -Infinity) >= STATUS_PERIOD;
  }

  private receive(message: HubMessage): void {
    const { type, node_id: sender } = message;
    const goals = [...this.goals];
    if (type === HUB_TYPES.request && sender !== this.node.raw.name()) this.asked.delete(subjectOf(message));
    if (type === HUB_TYPES.response || type === HUB_TYPES.finish) this.activeAt.set(sender, wallSeconds());
    if (type === HUB_TYPES.feedback || type === HUB_TYPES.finish) goals.some((goal) => goal.takeReport(message));
    const isSurplus =
      type === HUB_TYPES.response &&
      !goals.some((goal) => goal.takeOffer(message)) &&
      this.asked.has(subjectOf(message));
    if (isSurplus) this.send({ ...message, type: HUB_TYPES.reject });
    // The sender is free now, and has ignored the requests that came while it was not.
    if (isSurplus || type === HUB_TYPES.finish)
      this.nextRound ??= setTimeout(
        this.node.guarded(() => this.requestAgain()),
        ROUND_MS,
      );
  }

  private requestAgain(): void {
    this.nextRound = undefined;
    for (const goal of this.goals) goal.requestAgain();
  }
}
