/** Tells the outside what an execution does: on `schedule`, on `action_reports`, in the log and as feedback. */
import type { Command, ExecutionEvent, ScheduleInForce } from '../../execution/api/interfaces';
import { formatAction } from '../../runtime/api/plan-text';
import { withMinimalNetwork } from '../../runtime/queue/orderings';
import { prospectsToExtra, toExtra } from '../extra';
import { REPORTED_EVENTS, type ActionReportMessage } from '../messages';
import type { PerformerOutcome } from '../performers/performer';
import type { RosNode, Sparse } from '../ros-node';
import { scheduleToMessage } from '../schedule-message';
import { boundAfter, plusSeconds, ZERO } from '../time';
import type { Dispatch, ExecutionRecord } from './journal';
import type { ExecuteFeedback } from './messages';
import type { RosClock } from './ros-clock';
import type { Topics } from './topics';

type Origin = Pick<Dispatch, 'scheduleId' | 'step'>;
type Reported = Origin & { command: Omit<Command, 'id'> };

export class Reporter {
  /** A search for a plan that reaches the goal is going on. */
  planning = true;
  /** Gets each line of the log, while a client listens. */
  onLine?: (line: string) => void;
  private inForce?: ScheduleInForce & { id: string; unstarted: Set<number> };
  private readonly origins = new Map<number, Origin>();

  constructor(
    private readonly node: RosNode,
    private readonly topics: Topics,
    private readonly clock: RosClock,
    private readonly record: ExecutionRecord,
  ) {}

  /** Those before a restart included. */
  get replans(): number {
    return Math.max(0, this.record.counts.searches - 1);
  }

  /** Each command is asked about once, just after its `dispatched` event. */
  originOf({ id }: Command): Origin {
    const origin = this.origins.get(id) ?? { scheduleId: '', step: 0 };
    this.origins.delete(id);
    return origin;
  }

  /** Starts, ends and failures come from the robot instead, which also sees those after the executive has stopped. */
  note(event: ExecutionEvent): void {
    if (event.kind === 'planning') {
      this.planning = true;
      this.record.counts.searches++;
      this.say('info', `planning: ${event.reason}`);
    } else if (event.kind === 'schedule') {
      this.adopt(event);
    } else if (event.kind === 'dispatched') {
      this.origins.set(event.command.id, { scheduleId: this.inForce?.id ?? '', step: event.step });
      this.inForce?.unstarted.delete(event.step);
    } else if (event.kind === 'news') {
      this.say('info', `news: ${[...event.facts, ...(event.goal ? [`the goal is ${event.goal}`] : [])].join(' ')}`);
    } else if (event.kind === 'warning') {
      this.say('warn', event.message);
    }
  }

  started(dispatch: Dispatch, time: number): void {
    const [has_expected_end, expected_end] = boundAfter(this.clock.timeZero, time + (dispatch.command.duration ?? 0));
    this.report(dispatch, 'started', time, { has_expected_end, expected_end });
    this.say('info', `started ${formatAction(dispatch.command)}`);
  }

  overran(dispatch: Dispatch, time: number): void {
    this.report(dispatch, 'delayed', time, { message: 'it has overrun' });
    this.say('warn', `${formatAction(dispatch.command)} has overrun`);
  }

  over(dispatch: Dispatch, { succeeded, message, extra }: PerformerOutcome, time: number): void {
    const event = succeeded ? 'ended' : 'failed';
    if (succeeded) this.record.counts.performed++;
    this.report(dispatch, event, time, { message, extra });
    this.say(succeeded ? 'info' : 'warn', `${event} ${formatAction(dispatch.command)}${message && `: ${message}`}`);
  }

  /** No schedule will follow the one in force. */
  skipTheRest(message: string): void {
    if (!this.inForce) return;
    const { id: scheduleId, schedule, unstarted } = this.inForce;
    const now = this.clock.now();
    for (const step of unstarted) {
      this.report({ scheduleId, step, command: schedule.steps[step] }, 'skipped', now, { message });
    }
    unstarted.clear();
  }

  say(level: 'info' | 'warn' | 'error', line: string): void {
    this.topics.later(() => {
      this.node.say(level, `${this.record.id}: ${line}`);
      this.onLine?.(line);
    });
  }

  progress(): Sparse<ExecuteFeedback> {
    const counts = { performed: this.record.counts.performed, replans: this.replans };
    if (!this.inForce) return counts;
    const { id, schedule, guaranteed, chance, risk, unstarted } = this.inForce;
    return {
      ...counts,
      schedule_id: id,
      expected_finish: boundAfter(this.clock.timeZero, schedule.finish)[1],
      guaranteed,
      chance,
      risk: risk?.message,
      remaining: unstarted.size,
    };
  }

  private adopt(event: ScheduleInForce & { time: number }): void {
    const { clock, record } = this;
    const { schedule, partial, reason } = event;
    const replaces = record.counts.schedules > 0 ? `${record.id}-${record.counts.schedules}` : '';
    const id = `${record.id}-${++record.counts.schedules}`;
    this.inForce = { ...event, id, unstarted: new Set(schedule.steps.keys()) };
    this.planning = partial;
    this.topics.later(() => {
      const running = event.running.map(({ end, duration = 0, name, arguments: args }) => ({
        name,
        arguments: args,
        expected_end: boundAfter(clock.timeZero, end)[1],
        duration: plusSeconds(ZERO, duration),
      }));
      const labels = { id, replaces, running, requester: this.node.fullName, time_zero: clock.timeZero };
      const message = scheduleToMessage(withMinimalNetwork(schedule), labels, clock.toRosTime(event.time));
      message.extra.push(...prospectsToExtra(event), ...toExtra({ execution_id: record.id, reason, partial }));
      this.topics.schedule(message);
    });
    const outlook = partial ? 'while planning' : event.guaranteed ? 'guaranteed' : 'not guaranteed';
    const risk = event.risk && !partial ? `: ${event.risk.message}` : '';
    this.say('info', `schedule ${id}: ${schedule.steps.length} actions, ${outlook}${risk}`);
  }

  private report(
    { scheduleId, step, command }: Reported,
    event: (typeof REPORTED_EVENTS)[number],
    time: number,
    more: Sparse<ActionReportMessage>,
  ): void {
    const stamp = this.clock.wentBack() ? this.node.now() : this.clock.toRosTime(time);
    this.topics.later(() =>
      this.topics.report({
        header: { stamp },
        schedule_id: scheduleId,
        action: step,
        name: command.name,
        arguments: command.arguments,
        event: REPORTED_EVENTS.indexOf(event),
        reporter: this.node.fullName,
        ...more,
      }),
    );
  }
}
