/** Between ROS messages and what the bridge and the robots work with. Their clock counts seconds of ROS time. */
import { REPORTED_EVENTS, type ActionReportMessage, type ScheduleMessage } from '../../ros/messages';
import type { RosNode, Sparse } from '../../ros/ros-node';
import { scheduleFromMessage } from '../../ros/schedule-message';
import { plusSeconds, secondsAfter, ZERO, type RosTime } from '../../ros/time';
import type { StepReport, TeamSchedule } from '../bridge/team-progress';
import { REFBOX_MESSAGES, type RefboxMessage, type RefboxTopic } from '../game/messages';

type PeerTopic = Exclude<RefboxTopic, 'robot_info'>;

export const REFBOX_TYPES: Record<PeerTopic, string> = {
  game_state: 'refbox_msgs/msg/GameState',
  order_info: 'refbox_msgs/msg/OrderInfo',
  machine_info: 'refbox_msgs/msg/MachineInfo',
  ring_info: 'refbox_msgs/msg/RingInfo',
};
export const REFBOX_TOPICS = Object.entries(REFBOX_TYPES) as [topic: PeerTopic, type: string][];

export function subscribeToPeer(node: RosNode, receive: (message: RefboxMessage) => void): void {
  for (const [topic, type] of REFBOX_TOPICS)
    node.subscribe(type, `rcll/${topic}`, (raw) =>
      receive({ topic, message: REFBOX_MESSAGES[topic].parse(raw) } as RefboxMessage),
    );
}

/** Less what only the refbox's own protocol tells. */
export function asPeerHasIt({ topic, message }: RefboxMessage): object {
  if (topic !== 'order_info') return message;
  const orders = message.orders.map((order) => {
    const copy = { ...order };
    delete copy.competitive;
    return copy;
  });
  return { orders };
}

/** What the bridge's schedules carry as `requester`. */
export const REQUESTER = 'rcll_bridge';

export const wireSeconds = (time: RosTime): number => secondsAfter(ZERO, time);
export const toRosTime = (seconds: number): RosTime => plusSeconds(ZERO, seconds);

export function teamScheduleFrom(message: ScheduleMessage): TeamSchedule {
  return { id: message.id, timeZero: wireSeconds(message.time_zero), steps: scheduleFromMessage(message).steps };
}

/** One without a stamp has just happened. Undefined for an unknown kind of event. */
export function reportFrom(message: ActionReportMessage, now: number): StepReport | undefined {
  const event = REPORTED_EVENTS.at(message.event);
  return (
    event && {
      scheduleId: message.schedule_id,
      index: message.action,
      name: message.name,
      arguments: message.arguments,
      event,
      time: Math.min(wireSeconds(message.header.stamp) || now, now),
      expectedEnd: message.has_expected_end ? wireSeconds(message.expected_end) : undefined,
      pieceLost: message.object_lost,
    }
  );
}

export function reportToMessage(report: StepReport): Sparse<ActionReportMessage> {
  return {
    header: { stamp: toRosTime(report.time) },
    schedule_id: report.scheduleId,
    action: report.index,
    name: report.name,
    arguments: report.arguments,
    event: REPORTED_EVENTS.indexOf(report.event),
    object_lost: report.pieceLost ?? false,
  };
}
