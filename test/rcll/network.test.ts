import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { InlinePlanner } from '../../src/execution/replanning/inline-planner';
import { DEFAULT_TEAM } from '../../src/rcll/game/settings';
import { encodeMessage } from '../../src/rcll/protocol/codec';
import { keyFrom } from '../../src/rcll/protocol/frames';
import { DEFAULT_PORTS, listenOn, UdpLink } from '../../src/rcll/protocol/udp';
import { Arena, DEFAULT_CONDITIONS } from '../../src/rcll/simulation/arena';
import { Practice } from '../../src/rcll/simulation/practice';
import { RefboxServer } from '../../src/rcll/simulation/refbox-server';
import { DEFAULT_PLAYER } from '../../src/rcll/team/player';
import { RosProcess } from '../support/ros-process';
import { CLI, useScratchFolder } from '../support/run-cli';
import { freePorts, gameWith, TWO_ORDERS } from './games';

const host = '127.0.0.1';

/** A refbox with mock-ups and a team, over real sockets, on the refbox's simulated clock. */
async function playOverLoopback({ team = 'cyan', teamKey = 'k', seconds = Infinity }) {
  const [toAll, toTeam, toRefbox, controllerPort] = await freePorts(4);
  const ports = { ...DEFAULT_PORTS, public: { toTeam: toAll, toRefbox: 0 }, [team]: { toTeam, toRefbox } };
  const conditions = { ...DEFAULT_CONDITIONS, team, exploration: 180, teamName: 'Ours' };
  const arena = new Arena(gameWith(TWO_ORDERS, 500), DEFAULT_TEAM, { ...conditions, mockUps: true, machineNoise: 0 });
  const said = [];
  const server = new RefboxServer(arena, { host, ports, key: 'k', controllerPort }, (text) => said.push(text));
  const player = { ...DEFAULT_PLAYER, productionSeconds: 500, timeLimit: 100, threads: 1 };
  const practice = new Practice(
    { connection: { host, ports, teamName: 'Ours', key: teamKey }, controllerPort, player, conditions },
    { now: () => arena.now, planner: new InlinePlanner({ expansionsPerSecond: 1000 }), say: (text) => said.push(text) },
  );
  try {
    await server.listen();
    await practice.connect();
    while (!practice.isOver && arena.now < Math.min(seconds, 600)) {
      server.broadcast(arena.tick().messages);
      await turn();
      await turn();
      practice.poll();
    }
  } finally {
    await Promise.all([practice.close(), server.close()]);
  }
  return { arena, practice, said };
}

describe('RCLL over UDP on loopback', function () {
  this.timeout(120_000);
  const scratch = useScratchFolder();

  for (const team of ['cyan', 'magenta']) {
    it(`plays a whole game as ${team}, encrypted and with exploration, which both ends score alike`, async () => {
      const { arena, practice } = await playOverLoopback({ team });
      const { awards, points, breakages } = arena.refbox;
      assert.deepEqual([awards.flatMap(({ order }) => order ?? []).sort(), breakages], [[1, 2], []]);
      assert.equal(awards.filter((award) => award.for === 'report' && award.points > 0).length, 14);
      assert.deepEqual(
        [practice.points, practice.copy.refbox.points, practice.copy.refbox.breakages],
        [points, points, []],
      );
    });
  }

  it('has the refbox say that the key is wrong, and start no game', async () => {
    const { arena, said } = await playOverLoopback({ teamKey: 'other', seconds: 5 });
    assert.match(said.join('\n'), /the likely cause is a wrong key/);
    assert.equal(arena.refbox.time, 0);
  });

  it('has `rcll listen` print what it decodes, and count the rest', async () => {
    const [port] = await freePorts(1);
    const listener = new RosProcess(
      process.execPath,
      [CLI, 'rcll', 'listen', '--host', host, '--port', `${port}`, '--key', 'sesame'],
      {},
    );
    const socket = createSocket('udp4');
    try {
      await listener.waitFor(/listening on 127\.0\.0\.1/);
      const rings = (raw_material, key) =>
        encodeMessage({ type: 'RingInfo', fields: { rings: [{ ring_color: 2, raw_material }] } }, key);
      const good = rings(1, keyFrom('sesame'));
      for (const datagram of [good, good, Buffer.from('hello'), rings(2, keyFrom('other')), rings(0, undefined)])
        socket.send(datagram, port, host);
      await listener.waitFor(/"raw_material":0/);
      const second = scratch.run('rcll', 'listen', '--port', `${port}`);
      assert.deepEqual(
        [second.code, second.stderr],
        [2, `cannot listen on ${host}:${port}: another program listens there\n`],
      );
    } finally {
      await once(socket.close(), 'close');
      assert.equal(await listener.stop(), 0);
    }
    assert.deepEqual(
      listener.stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
      [1, 0].map((raw_material) => ({ type: 'RingInfo', rings: [{ ring_color: 'RING_GREEN', raw_material }] })),
    );
    assert.match(listener.output, /wrong key[^]*2 messages; dropped 1 repeated, 1 bad, 1 wrongly encrypted/);
    assert.doesNotMatch(listener.output, /sesame/);
  });

  it('listens on a port that was taken at first, once it is free', async () => {
    const [port] = await freePorts(1);
    const other = await listenOn(host, port, () => {});
    const ports = { ...DEFAULT_PORTS, cyan: { toTeam: port, toRefbox: 0 } };
    const link = new UdpLink('team', host, ports, { onDatagram: () => {}, onFault: assert.fail });
    await assert.rejects(link.listen('cyan'), /another program listens there/);
    await once(other.close(), 'close');
    await link.listen('cyan');
    await assert.rejects(listenOn(host, port, assert.fail), /another program listens there/);
    await link.close();
  });

  for (const [args, complaint] of [
    [['--key', 'open', 'sesame'], /if --key has spaces in it, put it in quotes/],
    [['--host', '::1'], /IPv4 only/],
  ] as const) {
    it(`has \`rcll listen\` refuse ${args.join(' ')}`, async () => {
      const listener = new RosProcess(process.execPath, [CLI, 'rcll', 'listen', ...args], {});
      assert.equal(await listener.exited, 2);
      assert.match(listener.output, complaint);
      assert.doesNotMatch(listener.output, /sesame/);
    });
  }

  it('has `rcll practice` say so if there is no refbox', async () => {
    const [port] = await freePorts(1);
    const { code, stderr } = scratch.run('rcll', 'practice', '--controller-port', `${port}`);
    assert.deepEqual([code, stderr], [2, `cannot reach a refbox at ${host}:${port}: nothing listens there\n`]);
  });
});
