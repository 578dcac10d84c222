"""An rclpy node that a test drives: commands come in on stdin and events go out on stdout, one JSON object a line."""

import contextlib
import importlib
import json
import queue
import sys
import threading
import time

import rclpy
from rclpy.action import ActionClient, ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import ExternalShutdownException, SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.task import Future
from rosgraph_msgs.msg import Clock


def interface(name):
    package, kind, type_name = name.split("/")
    return getattr(importlib.import_module(f"{package}.{kind}"), type_name)


def fill(message, values):
    for name, value in values.items():
        declared = message.get_fields_and_field_types()[name]
        if isinstance(value, dict):
            fill(getattr(message, name), value)
        elif isinstance(value, list) and "/" in declared:
            item = interface(declared.removeprefix("sequence<").removesuffix(">").replace("/", "/msg/"))
            setattr(message, name, [fill(item(), each) for each in value])
        else:
            setattr(message, name, float(value) if declared in ("double", "float") else value)
    return message


def plain(value):
    if hasattr(value, "get_fields_and_field_types"):
        return {name: plain(getattr(value, name)) for name in value.get_fields_and_field_types()}
    if isinstance(value, bytes):
        return value[0]
    if isinstance(value, float) and value in (float("inf"), float("-inf")):
        return None
    if isinstance(value, (str, bool, int, float)):
        return value
    return value.item() if hasattr(value, "item") and value.ndim == 0 else [plain(each) for each in value]


def quality(latched=False, best_effort=False):
    return QoSProfile(
        depth=1000,
        durability=DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE,
        reliability=ReliabilityPolicy.BEST_EFFORT if best_effort else ReliabilityPolicy.RELIABLE,
    )


class SimulatedClock:
    """Publishes /clock a hundred times a second, at any speed. Speed 0 repeats one time, and None is silence."""

    def __init__(self, publisher):
        self.publisher = publisher
        self.lock = threading.Lock()
        self.time, self.speed, self.ticked = 0.0, None, time.monotonic()
        threading.Thread(target=self.run, daemon=True).start()

    def set(self, at, speed):
        with self.lock:
            self.time, self.speed, self.ticked = self.time if at is None else at, speed, time.monotonic()
            self.publish()

    def publish(self):
        self.publisher.publish(fill(Clock(), {"clock": {"sec": int(self.time), "nanosec": int(self.time % 1 * 1e9)}}))

    def run(self):
        while rclpy.ok():
            time.sleep(0.01)
            with self.lock:
                if self.speed is not None:
                    now = time.monotonic()
                    self.time += self.speed * (now - self.ticked)
                    self.ticked = now
                    self.publish()


class Probe:
    """Each public method is a command. `key` names the command in the events that it causes."""

    def __init__(self, name=None):
        self.node = rclpy.create_node(name or f"probe_{time.time_ns()}")
        self.entities, self.goals, self.waiting = {}, {}, []
        self.simulated = None
        self.served, self.asked = [], []

    def _emit(self, key, event, message=None, **rest):
        at = self.simulated.time if self.simulated else time.time()
        body = None if message is None else plain(message)
        print(json.dumps({"key": key, "event": event, "receivedAt": at, "message": body, **rest}), flush=True)

    def _entity(self, name, create):
        if name not in self.entities:
            self.entities[name] = create()
        return self.entities[name]

    def _when(self, condition, action):
        self.waiting.append((condition, action))

    def _poll(self):
        waiting, self.waiting = self.waiting, []
        for condition, action in waiting:
            if condition():
                action()
            else:
                self.waiting.append((condition, action))

    def call(self, key, type, name, request):
        client = self._entity(name, lambda: self.node.create_client(interface(type), name, qos_profile=quality()))

        def send():
            message, sent = fill(interface(type).Request(), request), time.monotonic()
            future = client.call_async(message)
            future.add_done_callback(lambda done: self._emit(key, "done", done.result(), took=time.monotonic() - sent))

        self._when(client.service_is_ready, send)

    def goal(self, key, type, name, goal):
        client = self._entity(name, lambda: ActionClient(self.node, interface(type), name))

        def finished(future):
            self._emit(key, "done", future.result().result, goalStatus=future.result().status)

        def accepted(future):
            self.goals[key] = future.result()
            future.result().get_result_async().add_done_callback(finished)

        def send():
            message = fill(interface(type).Goal(), goal)
            future = client.send_goal_async(message, lambda each: self._emit(key, "message", each.feedback))
            future.add_done_callback(accepted)

        self._when(client.server_is_ready, send)

    def result(self, key, goal):
        future = self.goals[goal].get_result_async()
        future.add_done_callback(
            lambda _: self._emit(key, "done", future.result().result, goalStatus=future.result().status)
        )

    def cancel(self, key, goal):
        def send():
            self._emit(key, "done")
            self.goals.pop(goal).cancel_goal_async()

        self._when(lambda: goal in self.goals, send)

    def serve(self, key, type, name, cancellable, reject, result_timeout):
        """Each goal goes on until `settle` is given its number, or until it is cancelled."""
        action = interface(type)

        async def execute(handle):
            outcome = Future(executor=self.node.executor)
            self.served.append((handle, outcome, action))
            self._emit(key, "message", handle.request, number=len(self.served) - 1)
            self._when(
                lambda: outcome.done() or handle.is_cancel_requested,
                lambda: outcome.done() or outcome.set_result(("canceled", {})),
            )
            verb, result = await outcome
            getattr(handle, verb)()
            return fill(action.Result(), result)

        self.entities[f"server {name}"] = ActionServer(
            self.node,
            action,
            name,
            execute,
            callback_group=ReentrantCallbackGroup(),
            goal_callback=lambda _: GoalResponse.REJECT if reject else GoalResponse.ACCEPT,
            cancel_callback=lambda _: CancelResponse.ACCEPT if cancellable else CancelResponse.REJECT,
            result_timeout=result_timeout,
        )
        self._emit(key, "done")

    def settle(self, key, number, verb, result):
        handle, outcome, _ = self.served[number]
        if not outcome.done():
            outcome.set_result((verb, result))
        self._when(lambda: not handle.is_active, lambda: self._emit(key, "done"))

    def progress(self, key, number, feedback):
        handle, _, action = self.served[number]
        handle.publish_feedback(fill(action.Feedback(), feedback))
        self._emit(key, "done")

    def provide(self, key, type, name):
        """A service, each of whose requests waits until `respond` is given its number."""

        async def answer(request, response):
            self.asked.append(Future(executor=self.node.executor))
            self._emit(key, "message", request, number=len(self.asked) - 1)
            return fill(response, await self.asked[-1])

        self.node.create_service(interface(type), name, answer, callback_group=ReentrantCallbackGroup())
        self._emit(key, "done")

    def respond(self, key, number, response):
        self.asked[number].set_result(response)
        self._emit(key, "done")

    def subscribe(self, key, type, topic, latched):
        def receive(message):
            self._emit(key, "message", message)

        self.node.create_subscription(interface(type), topic, receive, quality(latched))
        self._when(lambda: self.node.count_publishers(topic) > 0, lambda: self._emit(key, "done"))

    def publish(self, key, type, topic, message, latched):
        publisher = self._entity(topic, lambda: self.node.create_publisher(interface(type), topic, quality(latched)))

        def send():
            publisher.publish(fill(interface(type)(), message))
            self._emit(key, "done")

        self._when(lambda: latched or publisher.get_subscription_count() > 0, send)

    def clock(self, key, at, speed):
        if self.simulated is None:
            self.simulated = SimulatedClock(self.node.create_publisher(Clock, "/clock", quality(best_effort=True)))

        def start():
            self.simulated.set(at, speed)
            self._emit(key, "done")

        self._when(lambda: self.simulated.publisher.get_subscription_count() > 0, start)


def main():
    rclpy.init()
    probe = Probe(*sys.argv[1:])
    commands = queue.SimpleQueue()
    wake = probe.node.create_guard_condition(lambda: None)
    executor = SingleThreadedExecutor()
    executor.add_node(probe.node)

    def read():
        for line in sys.stdin:
            commands.put(json.loads(line))
            wake.trigger()
        commands.put(None)

    threading.Thread(target=read, daemon=True).start()
    while True:
        while not commands.empty():
            command = commands.get()
            if command is None:
                return
            getattr(probe, command.pop("command"))(**command)
        probe._poll()
        executor.spin_once(timeout_sec=0.01 if probe.waiting else 0.2)


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        main()
