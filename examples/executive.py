#!/usr/bin/env python3
"""A minimal executive: follows each schedule on `schedule`, and says what it does on `action_reports`.

Its actions only take their time. A robot would begin the real thing in `Executive.report`, and execute an END
when the real thing is over.
"""

from math import inf

import rclpy
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from situated_planner.msg import ActionReport, Schedule, ScheduleEvent

ORIGIN, START, END = (ScheduleEvent.ORIGIN, 0), ScheduleEvent.START, ScheduleEvent.END


def nanoseconds(time):
    return time.sec * 10**9 + time.nanosec


class Dispatch:
    """One schedule under way. It is dispatchable, so an event's time need only reach that event's neighbours."""

    def __init__(self, schedule, now):
        self.schedule = schedule
        starts = [(START, index) for index in range(len(schedule.actions))]
        ends = [(END, index) for index, action in enumerate(schedule.actions) if not action.instant]
        self.windows = {event: [now, inf] for event in starts + ends}
        # (a, b, most) says that time(b) - time(a) <= most.
        self.edges = []
        for constraint in schedule.constraints:
            a, b = ((event.kind, event.action) for event in (constraint.from_event, constraint.to_event))
            if constraint.has_upper:
                self.edges.append((a, b, nanoseconds(constraint.upper)))
            if constraint.has_lower:
                self.edges.append((b, a, -nanoseconds(constraint.lower)))
        self.execute(ORIGIN, nanoseconds(schedule.time_zero))

    def execute(self, event, time):
        self.windows.pop(event, None)
        for a, b, most in self.edges:
            if a == event and b in self.windows:
                self.windows[b][1] = min(self.windows[b][1], time + most)
            if b == event and a in self.windows:
                self.windows[a][0] = max(self.windows[a][0], time - most)

    def next(self):
        """The soonest event that waits for no other, with its earliest time."""
        waiting = {a for a, b, most in self.edges if most < 0 and b in self.windows}
        waiting |= {(END, index) for kind, index in self.windows if kind == START}
        return min(((low, event) for event, (low, _) in self.windows.items() if event not in waiting), default=None)

    def is_lost(self):
        return any(earliest > latest for earliest, latest in self.windows.values())

    def abandon(self):
        """Drops the actions that have not begun, and gives their indices."""
        dropped = [index for kind, index in self.windows if kind == START]
        self.windows = {event: window for event, window in self.windows.items() if event[1] not in dropped}
        return dropped


class Executive(Node):
    def __init__(self):
        super().__init__("executive")
        self.dispatches = []
        self.reports = self.create_publisher(ActionReport, "action_reports", 100)
        latched = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self.create_subscription(Schedule, "schedule", self.receive, latched)
        self.create_timer(0.01, self.advance)

    def receive(self, schedule):
        new = Dispatch(schedule, self.get_clock().now().nanoseconds)
        self.dispatches = [dispatch for dispatch in self.dispatches if dispatch.windows] + [new]
        for dispatch in self.dispatches:
            if dispatch.schedule.id == schedule.replaces or dispatch.is_lost():
                for index in dispatch.abandon():
                    self.report(dispatch.schedule, index, "SKIPPED")

    def advance(self):
        now = self.get_clock().now().nanoseconds
        for dispatch in self.dispatches:
            while (due := dispatch.next()) and due[0] <= now:
                time, (kind, index) = due
                # The time that was due, and not the timer's, so that the timer's jitter does not add up.
                dispatch.execute((kind, index), time)
                if kind == START:
                    self.report(dispatch.schedule, index, "STARTED")
                if kind == END or dispatch.schedule.actions[index].instant:
                    self.report(dispatch.schedule, index, "ENDED")

    def report(self, schedule, index, event):
        action = schedule.actions[index]
        report = ActionReport(schedule_id=schedule.id, action=index, name=action.name, arguments=action.arguments)
        report.header.stamp = self.get_clock().now().to_msg()
        report.event, report.reporter = getattr(ActionReport, event), self.get_name()
        self.reports.publish(report)
        self.get_logger().info(f"{event.lower()} ({' '.join([action.name, *action.arguments])})")


if __name__ == "__main__":
    rclpy.init()
    try:
        rclpy.spin(Executive())
    except (KeyboardInterrupt, ExternalShutdownException):
        rclpy.try_shutdown()
