import assert from 'node:assert/strict';
import { assertStatus, Fixture } from './fixture';
import { COMPUTE_PLAN, courier, ENDLESS, PLAN, withFault } from './problems';

describe('A planning node whose workers fail', () => {
  const ros = new Fixture({ workers: 2, memory_limit_mb: 200, hang_timeout: 50, time_limit: 50, threads: 1 });

  for (const [what, request, status, message] of [
    ['throws', withFault('throw'), 'internal_error', /crashed: injected/],
    ['exits in mid-search', withFault('exit', ENDLESS), 'internal_error', /exited with code 3/],
    ['ignores the time limit', { ...withFault('hang'), time_limit: 1 }, 'timeout', /time limit/],
    ['fills its heap', withFault('fill-heap'), 'out_of_memory', /200 MB/],
    ['fills typed arrays', withFault('fill-typed-arrays'), 'out_of_memory', /200 MB/],
  ] as const) {
    it(`gives an error to the request whose worker ${what}, and serves the next`, async () => {
      // A short time limit must not run out while a replacement is still warming up.
      await ros.diagnostics(({ workers_idle }) => workers_idle !== '0');
      assertStatus(await ros.answer(request), status, message);
      await ros.solve();
    });
  }

  it('has replaced them all, and says so in its diagnostics', async () => {
    const report = await ros.diagnostics(({ workers_idle }) => workers_idle === '2');
    assert.deepEqual([report.worker_faults, report.out_of_memory, report.solved], ['5', '2', '5']);
  });

  it('leaves the other requests alone', async () => {
    const bystander = await ros.endlessGoal();
    assertStatus(await ros.answer(withFault('throw')), 'internal_error');
    await bystander.cancel();
    assertStatus((await bystander.result).message, 'cancelled', /by the caller/);
  });

  it('puts off a schedule that was slow to leave its worker', () => ros.solve(withFault('delay-result 1')));

  it('is not harmed by a client that goes away', async () => {
    const client = ros.network.probe();
    const request = { ...ENDLESS, time_limit: 2, requester: 'deserter' };
    assertStatus((await client.call(PLAN, '/plan', courier())).message, 'solved');
    client.call(PLAN, '/plan', request);
    await client.goal(COMPUTE_PLAN, '/compute_plan', request).feedback.find();
    await client.process.stop('SIGKILL');
    await ros.node.waitFor(/for deserter: timeout[^]*for deserter: timeout/);
    await ros.solve();
  });
});

// Apart from the others, because on a busy machine a worker that fills its heap is silent for seconds too.
describe('A planning node whose worker hangs', () => {
  const ros = new Fixture({ hang_timeout: 3, time_limit: 50, threads: 1 });

  it('gives that request an error, and serves the next', async () => {
    assertStatus(await ros.answer(withFault('hang')), 'internal_error', /hung/);
    await ros.solve();
  });
});

describe('A planning node that is told to stop', () => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGKILL'] as const) {
    describe(`by ${signal} to the command that launched it`, () => {
      const ros = new Fixture();

      it('answers the calls that are running and waiting, and exits', async () => {
        const node = await ros.startNode({}, { env: ros.network.plainEnv });
        await ros.solve();
        const running = await ros.endlessGoal();
        const waiting = ros.call(courier());
        await ros.diagnostics((report) => report.waiting === '1');
        node.child.kill(signal);
        for (const { message } of await Promise.all([running.result, waiting])) {
          assertStatus(message, 'cancelled', /shutting down/);
        }
        assert.equal(await node.exited, signal === 'SIGKILL' ? signal : 0);
      });
    });
  }
});
