import assert from 'node:assert/strict';
import { PHASES } from '../../src/ros/messages';
import { STATUS_CODES } from '../../src/runtime/api/result';
import type { Probe } from '../support/probe';
import { RosNetwork } from '../support/ros';
import type { RosProcess } from '../support/ros-process';
import { assertExecutable, COMPUTE_PLAN, courier, ENDLESS, PLAN, SCHEDULE } from './problems';

/** Building ROS from nothing, if these tests are the first to need it. */
export const SETUP_TIMEOUT = 30 * 60_000;

/** A test machine may be slow to schedule the client, which the default margin does not have to allow for. */
export const MARGIN = 0.5;

export const GOAL_STATUS = { succeeded: 4, canceled: 5, aborted: 6 };

export function assertStatus(response, status: keyof typeof STATUS_CODES, message = /./) {
  assert.equal(response.status, STATUS_CODES[status], `not ${status} but ${response.status}: ${response.message}`);
  if (status !== 'solved') assert.match(response.message, message);
  if (status !== 'solved') assert.deepEqual(response.schedule.actions, []);
}

/** A ROS domain with an rclpy client in it, for the tests of one `describe`. */
export class Fixture {
  network: RosNetwork;
  probe: Probe;
  node: RosProcess;
  namespace = '';

  /** With `parameters`, a planning node runs throughout. `sourced` gives the user's environment. */
  constructor(parameters?: Record<string, unknown>, sourced = async () => process.env) {
    const open = async () => {
      this.network = await RosNetwork.open(await sourced());
      this.probe = this.network.probe();
      if (parameters) await this.startNode(parameters);
    };
    before(function () {
      this.timeout(SETUP_TIMEOUT);
      return open();
    });
    after(() => this.network?.close());
  }

  async startNode(parameters = {}, { args = [], env = this.network.faultyEnv } = {}) {
    return (this.node = await this.network.planner({ margin: MARGIN, ...parameters }, { args, env }));
  }

  call(request) {
    return this.probe.call(PLAN, `${this.namespace}/plan`, request);
  }

  async answer(request) {
    return (await this.call(request)).message;
  }

  /** Asserts that the request gets an executable schedule, and gives it. */
  async solve(request = courier() as object) {
    const { message, receivedAt } = await this.call(request);
    assertStatus(message, 'solved');
    assertExecutable(request, message.schedule, receivedAt);
    return message.schedule;
  }

  goal(request) {
    return this.probe.goal(COMPUTE_PLAN, `${this.namespace}/compute_plan`, request);
  }

  /** A goal whose search has begun, and will not end by itself. */
  async endlessGoal(more = {}) {
    const goal = this.goal({ ...ENDLESS, time_limit: 50, ...more });
    await goal.feedback.find(({ phase }) => PHASES[phase] === 'searching');
    return goal;
  }

  schedules() {
    return this.probe.subscribe(SCHEDULE, `${this.namespace}/schedule`, { latched: true });
  }

  async diagnostics(fits) {
    const inbox = await this.probe.subscribe('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics');
    const flat = ({ status: [status] }) => ({
      ...status,
      ...Object.fromEntries(status.values.map(({ key, value }) => [key, value])),
    });
    return flat((await inbox.find((message) => fits(flat(message)))).message);
  }

  /** Calls one of the node's parameter services. */
  async parameters(service: 'Get' | 'Set' | 'Describe' | 'List', request) {
    const name = `${this.namespace}/planner/${service.toLowerCase()}_parameters`;
    return (await this.probe.call(`rcl_interfaces/srv/${service}Parameters`, name, request)).message;
  }
}
