import assert from 'node:assert/strict';
import { createCipheriv, createHash } from 'node:crypto';
import fc from 'fast-check';
import { describeMessage, encodeMessage } from '../../src/rcll/protocol/codec';
import { keyFrom } from '../../src/rcll/protocol/frames';
import { Inbox } from '../../src/rcll/protocol/inbox';
import { Peer } from '../../src/rcll/protocol/peer';
import { teamMessageFrom } from '../../src/rcll/protocol/translation';

const bytes = (hex: string) => Buffer.from(hex.replace(/\s/g, ''), 'hex');
/** Worked out from the field numbers, with garbage in the spare bytes and a field that we do not know. */
const GAME_STATE = bytes('02 00 beef 00000017  07d0 0014  0a04 0807 1000  1802 201e 2803 3202 4f55 c80101');

const stateAt = (sec: number, phase = 30, key?: Buffer) =>
  encodeMessage({ type: 'GameState', fields: { game_time: { sec, nsec: 0 }, state: 2, phase } }, key);

function inboxWith(settings = {}) {
  const warnings = [];
  const inbox = new Inbox({ ...settings, warn: (text) => warnings.push(text) });
  let now = 0;
  const hears = (datagram: Buffer, after = 1) => inbox.receive(datagram, (now += after)) !== undefined;
  return { inbox, warnings, hears, dropped: () => Object.fromEntries(inbox.dropped) };
}

describe("the refbox's protocol", () => {
  it('reads a plain frame', () => {
    assert.deepEqual(describeMessage(new Inbox().receive(GAME_STATE, 0)), {
      type: 'GameState',
      game_time: { sec: 7, nsec: 0 },
      state: 'RUNNING',
      phase: 'PRODUCTION',
      points_cyan: 3,
      team_cyan: 'OU',
    });
  });

  it('reads a frame that is encrypted with eight rounds of SHA-256 of the phrase', () => {
    let key = Buffer.from('randomkey');
    for (let round = 0; round < 8; round++) key = createHash('sha256').update(key).digest();
    const iv = Buffer.alloc(16, 7);
    const cipher = createCipheriv('aes-128-cbc', key.subarray(0, 16), iv);
    const datagram = Buffer.concat([
      bytes('02 02 0000 00000030'),
      iv,
      cipher.update(GAME_STATE.subarray(8)),
      cipher.final(),
    ]);
    const { message } = new Peer({ teamName: 'OU', key: 'randomkey' }).read({ channel: 'cyan', bytes: datagram }, 0);
    assert.deepEqual([message.team_cyan, message.points_magenta], ['OU', 0]);
  });

  it('writes required fields that are zero, and repeated ones unpacked', () => {
    const instruction = { kind: 'instruction', machine: 'c-ds', instruction: { type: 'DS', order: 0 } } as const;
    assert.deepEqual(
      new Peer({ teamName: '' }).write(instruction, 'cyan').bytes,
      bytes('02 00 0000 00000010 07d0 0065 0800 1204 432d4453 2a02 1000'),
    );
    const machines = [{ name: 'R', ring_colors: [3, 2] }];
    assert.deepEqual(
      encodeMessage({ type: 'MachineInfo', fields: { machines } }).subarray(12),
      bytes('0a07 0a0152 7003 7002'),
    );
  });

  it("carries each of a team's messages", () => {
    const messages = [
      { kind: 'instruction', machine: 'm-bs', instruction: { type: 'BS', color: 'silver', side: 'output' } },
      { kind: 'instruction', machine: 'm-cs2', instruction: { type: 'CS', operation: 'mount' } },
      { kind: 'instruction', machine: 'm-rs1', instruction: { type: 'RS', color: 'orange' } },
      { kind: 'instruction', machine: 'm-ds', instruction: { type: 'DS', order: 11 } },
      { kind: 'reset', machine: 'm-rs2' },
      { kind: 'report', sightings: [{ name: 'm-ss', zone: 1034, rotation: 0 }] },
      { kind: 'beacon', robot: 'r2', number: 2 },
    ];
    const [peer, inbox] = [new Peer({ teamName: 'T', key: 'k' }), new Inbox({ key: keyFrom('k') })];
    assert.deepEqual(
      messages.map((each) => teamMessageFrom(inbox.receive(peer.write(each, 'magenta').bytes, 0))),
      messages,
    );
  });

  it('counts and drops what is cut, bad or unknown, and goes on', () => {
    const { hears, dropped } = inboxWith();
    for (let length = 0; length < GAME_STATE.length; length++) assert.ok(!hears(GAME_STATE.subarray(0, length)));
    const bad = [
      Buffer.concat([GAME_STATE, bytes('00')]),
      bytes('01 00 0000 00000004 07d0 0014'),
      bytes('02 01 0000 00000004 07d0 0014'),
      bytes('02 00 0000 00000004 0001 0014'),
      bytes('02 00 0000 00000006 07d0 0014 1802'),
      bytes('02 00 0000 00000007 07d0 0014 0a7f08'),
    ];
    assert.ok(![...bad, bytes('02 00 0000 00000004 07d0 0fff')].some((each) => hears(each)));
    assert.deepEqual(dropped(), { cut: GAME_STATE.length, bad: bad.length, unknown: 1 });
    assert.ok(hears(GAME_STATE));
  });

  it('drops an echo, and an encrypted datagram whenever it comes again, but not the same news said anew', () => {
    const key = keyFrom('k');
    const { hears, dropped } = inboxWith({ key });
    const secret = stateAt(9, 30, key);
    assert.deepEqual([hears(GAME_STATE), hears(GAME_STATE, 0.01), hears(GAME_STATE)], [true, false, true]);
    assert.deepEqual([hears(secret), hears(secret, 60), hears(stateAt(9, 30, key))], [true, false, true]);
    assert.deepEqual(dropped(), { repeated: 2 });
  });

  it('drops a game state that is behind, unless the game goes on from there', () => {
    const { hears } = inboxWith();
    const heard = [[500], [100], [501], [5, 10], [502], [0], [1], [2], [3]].map(([sec, phase]) =>
      hears(stateAt(sec, phase)),
    );
    assert.deepEqual(heard, [true, false, true, false, true, false, false, true, true]);
  });

  it('names the key as the likely cause, a few times only, and never shows it', () => {
    const { hears, warnings, dropped } = inboxWith({ key: keyFrom('sesame') });
    for (let sec = 0; sec < 999; sec++) assert.ok(!hears(stateAt(sec, 30, keyFrom('other'))));
    assert.deepEqual([dropped(), warnings.length], [{ 'wrongly encrypted': 999 }, 3]);
    assert.equal(warnings[0], 'dropped a datagram that is wrongly encrypted: the likely cause is a wrong key');
    const keyless = inboxWith();
    keyless.hears(stateAt(0, 30, keyFrom('other')));
    assert.match(keyless.warnings[0], /a missing key/);
  });

  it('believes nothing plain on the channel of a team that has a key', () => {
    const warnings = [];
    const peer = new Peer({ teamName: 'OU', key: 'k' }, (text) => warnings.push(text));
    assert.equal(peer.read({ channel: 'cyan', bytes: GAME_STATE }, 0), undefined);
    assert.match(warnings[0], /^team channel: .* no key for the team's name/);
    assert.equal(peer.read({ channel: 'public', bytes: GAME_STATE }, 0).topic, 'game_state');
    const machines = encodeMessage({ type: 'MachineInfo', fields: { machines: [{ name: 'C-BS' }] } });
    assert.equal(peer.read({ channel: 'public', bytes: machines }, 0), undefined);
    assert.match(warnings[1], /^public channel: .* MachineInfo belongs on the team's channel/);
  });

  it('never throws, whatever a frame holds', () => {
    const frames = fc.tuple(fc.constantFrom(1, 13, 20, 30, 41, 61, 101, 110), fc.uint8Array({ maxLength: 40 }));
    const check = ([type, payload]) => {
      const datagram = Buffer.concat([
        Buffer.from([2, 0, 0, 0, 0, 0, 0, payload.length + 4, 7, 0xd0, 0, type]),
        payload,
      ]);
      const inbox = new Inbox();
      const wire = inbox.receive(datagram, 0);
      if (wire) [describeMessage, teamMessageFrom].forEach((read) => read(wire));
      new Peer({ teamName: '' }).read({ channel: 'public', bytes: datagram }, 0);
      return inbox.accepted + inbox.dropped.size === 1;
    };
    fc.assert(fc.property(frames, check), { seed: 15, numRuns: 3000 });
  });
});
