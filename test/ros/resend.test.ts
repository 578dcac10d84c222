import assert from 'node:assert/strict';
import { join } from 'node:path';
import sinon from 'sinon';
import { CONTROL_EXECUTION, EXECUTE } from '../../src/ros/executive/messages';
import { sendOnceDiscovered } from '../../src/ros/responses/resend';
import { RosNetwork } from '../support/ros';
import { assertOutcome, errand } from './executive-fixture';
import { courier, PLAN } from './problems';

describe('A response to a client that is not yet discovered', () => {
  const undiscovered = new Error('client will not receive response');
  let clock: sinon.SinonFakeTimers;
  beforeEach(() => (clock = sinon.useFakeTimers({ toFake: ['setTimeout'] })));
  afterEach(() => clock.restore());

  it('is given up in the end', async () => {
    const send = sinon.stub().throws(undiscovered);
    await Promise.all([assert.rejects(sendOnceDiscovered(send), undiscovered), clock.runAllAsync()]);
    assert.equal(send.callCount, 12);
  });

  it('is not sent again after another fault', () => {
    assert.throws(() => sendOnceDiscovered(sinon.stub().throws(new Error('invalid'))), /invalid/);
    assert.equal(clock.countTimers(), 0);
  });
});

describe('Nodes that are slow to discover their client', () => {
  let network: RosNetwork;
  let probe;
  before(async () => {
    network = await RosNetwork.open();
    network.env.NODE_OPTIONS = `--require ${JSON.stringify(join(__dirname, '../support/slow-discovery.cjs'))}`;
    probe = network.probe();
  });
  after(() => network?.close());

  it('answer a goal, a service call, a cancel and a request for the result', async () => {
    await network.executive({ performer_wait: 0 });
    const goal = probe.goal(EXECUTE, '/execute', { ...errand(), start_paused: true });
    await goal.feedback.find();
    assert.equal((await probe.call(CONTROL_EXECUTION, '/pause_execution', {})).message.success, true);
    await goal.cancel();
    assertOutcome(await goal.result, 'cancelled');
  });

  it('do not send a schedule late', async () => {
    const planner = await network.planner();
    probe.call(PLAN, '/plan', courier());
    await planner.waitFor(/ERROR.*client will not receive response/);
  });
});
