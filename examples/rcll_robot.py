#!/usr/bin/env python3
"""All that an RCLL robot needs: three skills, and a word on each machine that it sees. `rcll team` does the rest.

Its motors are make-believe and it has no camera. Start one for each robot: rcll_robot.py --ros-args -p robot:=r2
"""

import time
from contextlib import suppress

import rclpy
from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.duration import Duration
from rclpy.executors import ExternalShutdownException, MultiThreadedExecutor
from rclpy.node import Node
from situated_planner.action import Perform
from situated_planner.msg import MachineSighting

PIECE_LOST = "(piece-lost)"


class Failure(Exception):
    """Why the skill failed, and then PIECE_LOST if the piece has fallen or was not there."""


class Robot(Node):
    def __init__(self):
        super().__init__("rcll_robot")
        self.name = self.declare_parameter("robot", "r1").value
        self.sightings = self.create_publisher(MachineSighting, "machine_sightings", 100)
        ActionServer(
            self,
            Perform,
            f"{self.name}/perform",
            self.perform,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            callback_group=ReentrantCallbackGroup(),
        )

    def drive(self, goal, place, x, y, heading):
        self.work(goal, f"driving to {place} at ({x}, {y}), facing {heading} degrees")

    def get(self, goal, place, slot):
        self.work(goal, f"getting a piece from the {slot} at {place}")

    def put(self, goal, place, slot):
        self.work(goal, f"putting the piece on the {slot} at {place}")

    def on_machine_seen(self, name, zone, rotation):
        """For your camera to call, with a machine of either team."""
        self.sightings.publish(MachineSighting(robot=self.name, name=name, zone=zone, rotation=float(rotation)))

    def work(self, goal, what):
        self.get_logger().info(what)
        end = self.get_clock().now() + Duration.from_msg(goal.request.duration)
        while self.get_clock().now() < end:
            if goal.is_cancel_requested or not rclpy.ok():
                raise Failure("stopped")
            time.sleep(0.02)

    def perform(self, goal):
        skills = {"drive": self.drive, "get": self.get, "put": self.put}
        try:
            skills[goal.request.name](goal, *goal.request.arguments)
        except Failure as failure:
            message, *facts = failure.args
            if rclpy.ok():
                self.get_logger().warn(message)
                (goal.canceled if goal.is_cancel_requested else goal.abort)()
            return Perform.Result(message=message, facts=facts)
        goal.succeed()
        return Perform.Result()


if __name__ == "__main__":
    rclpy.init()
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(Robot(), MultiThreadedExecutor(num_threads=3))
