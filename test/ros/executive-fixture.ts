import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXECUTION_CODES, type ExecutionStatus } from '../../src/execution/api/interfaces';
import { CONTROL_EXECUTION, EXECUTE, EXECUTION_PHASES, PERFORM, WORLD_UPDATE } from '../../src/ros/executive/messages';
import { ACTION_REPORT, REPORTED_EVENTS } from '../../src/ros/messages';
import type { Inbox, Probe, Received } from '../support/probe';
import { Fixture } from './fixture';
import { courier } from './problems';

export const textOf = (action) => [action.name, ...action.arguments].join(' ');
export const phaseOf = ({ phase }) => EXECUTION_PHASES[phase];

/** Drive, deliver and sign at each stop, all brief, and with no deadline. */
export const errand = (more = {}) => courier({ step: 0.05, deadline: Infinity, ...more });

export function assertOutcome({ message: result }: Received, status: ExecutionStatus, message = /./) {
  assert.equal(result.status, EXECUTION_CODES[status], `not ${status} but ${result.status}: ${result.message}`);
  assert.match(result.message, message);
  return result;
}

/** An rclpy action server whose goals go on until the test settles them. */
export class Performer {
  private taken = 0;

  private constructor(
    readonly probe: Probe,
    readonly goals: Inbox,
  ) {}

  static async serve(probe: Probe, name: string, options = {}) {
    return new Performer(probe, await probe.serve(PERFORM, name, options));
  }

  /** The next goal, which must be this action. */
  async expect(action: string) {
    const goal = await this.goals.find(() => true, this.taken++);
    assert.equal(textOf(goal.message), action);
    return goal;
  }

  async complete(...actions: string[]) {
    for (const action of actions) await this.probe.settle(await this.expect(action));
  }

  assertNoMoreGoals() {
    assert.deepEqual(this.goals.all.slice(this.taken), []);
  }
}

/** A ROS domain with an executive node, an rclpy client, and one performer for every action. */
export class ExecutiveFixture extends Fixture {
  robot: Performer;
  reports: Inbox;
  journal: string;

  constructor(private readonly settings = {}) {
    super();
    let folder: string;
    before(async () => {
      folder = mkdtempSync(join(tmpdir(), 'situated-planner-'));
      this.journal = join(folder, 'state', 'journal.json');
      this.robot = await Performer.serve(this.probe, '/robot');
      await this.startExecutive();
      this.reports = await this.probe.subscribe(ACTION_REPORT, '/action_reports');
    });
    const showLog = () => console.log(this.node?.output.slice(-4000));
    afterEach(function () {
      if (this.currentTest.state === 'failed') showLog();
    });
    after(() => folder && rmSync(folder, { recursive: true }));
  }

  async startExecutive(more = {}) {
    const usual = { performers: 'robot', performer_wait: 30, journal: this.journal, threads: 1, improve_for: 0 };
    this.node = await this.network.executive({ ...usual, ...this.settings, ...more });
  }

  execute(goal: object, client = this.probe) {
    return client.goal(EXECUTE, '/execute', goal);
  }

  async control(verb: 'pause' | 'resume', request = {}, client = this.probe) {
    return (await client.call(CONTROL_EXECUTION, `/${verb}_execution`, request)).message;
  }

  update(message: object) {
    return this.probe.publish(WORLD_UPDATE, '/world_updates', message);
  }

  set(name: string, value: string | number, client = this.probe) {
    return setOnExecutive(client, name, value);
  }

  /** Waits for a report such as `failed drive p0 p1` in the execution of that id. */
  async reported(id: string, line: string) {
    const fits = (report) =>
      report.schedule_id.startsWith(`${id}-`) && `${REPORTED_EVENTS[report.event]} ${textOf(report)}` === line;
    return (await this.reports.find(fits)).message;
  }
}

export async function setOnExecutive(client, name: string, value: string | number) {
  const typed = typeof value === 'string' ? { type: 4, string_value: value } : { type: 3, double_value: value };
  const request = { parameters: [{ name, value: typed }] };
  const { message } = await client.call('rcl_interfaces/srv/SetParameters', '/executive/set_parameters', request);
  assert.ok(message.results[0].successful, message.results[0].reason);
}
