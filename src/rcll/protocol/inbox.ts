/** Decodes the datagrams of one channel, and counts and drops those that are not to be believed. */
import { LRUCache } from 'lru-cache';
import { gameTimeOf } from '../game/messages';
import { decodeMessage, type WireMessage } from './codec';
import { identityOf, readFrame, type FrameFault } from './frames';
import { refboxMessageFrom } from './translation';

export type DropReason = FrameFault | 'repeated' | 'stale' | 'unknown';

export interface InboxSettings {
  key?: Buffer;
  /** Drop what is plain. */
  requiresEncryption?: boolean;
  /** Drop these types, which belong on a channel that is encrypted. */
  privateTypes?: string[];
  /** Told of the first drop for each reason, and again as their number passes each power of ten. */
  warn?: (text: string) => void;
}

const REMEMBERED = 1000;
/** Seconds. The refbox says the same again no sooner than twice this, and never under the same IV. */
const PLAIN_ECHO = 0.2;
/** So many in a row that are behind, each after the last, are no stragglers: the game or the sender has started over. */
const RESTART_EVIDENCE = 3;
/** More game seconds than a phase has. */
const PHASE_SPAN = 1e6;

/** For a message that says when it was sent: who sent it, and a number that rises. */
function stampOf(wire: WireMessage): [sender: string, stamp: number] | undefined {
  const { type, fields } = wire;
  if (type === 'BeaconSignal') return [`${fields.team_name} ${fields.peer_name} ${fields.number}`, Number(fields.seq)];
  const state = type === 'GameState' ? refboxMessageFrom(wire) : undefined;
  return state?.topic === 'game_state'
    ? [type, PHASE_SPAN * state.message.phase + gameTimeOf(state.message)]
    : undefined;
}

export class Inbox {
  accepted = 0;
  readonly dropped = new Map<DropReason, number>();
  private readonly heardAt = new LRUCache<string, number>({ max: REMEMBERED });
  private readonly stamps = new LRUCache<string, { latest: number; behind: number[] }>({ max: REMEMBERED });

  constructor(private readonly settings: InboxSettings = {}) {}

  /** `now` is in seconds. */
  receive(datagram: Buffer, now: number): WireMessage | undefined {
    const { key, requiresEncryption } = this.settings;
    const frame = readFrame(datagram, key);
    if (frame === 'wrongly encrypted')
      return this.drop(frame, key ? 'the likely cause is a wrong key' : 'the likely cause is a missing key');
    if (typeof frame === 'string') return this.drop(frame);
    if (requiresEncryption && !frame.isEncrypted)
      return this.drop(
        'wrongly encrypted',
        "it is plain, so the likely cause is that its sender has no key for the team's name",
      );
    const message = decodeMessage(frame);
    if (typeof message === 'string') return this.drop(message, `its message type is ${frame.type}`);
    if (this.settings.privateTypes?.includes(message.type))
      return this.drop('wrongly encrypted', `${message.type} belongs on the team's channel`);
    const identity = identityOf(datagram);
    if (now - (this.heardAt.get(identity) ?? -Infinity) < (frame.isEncrypted ? Infinity : PLAIN_ECHO))
      return this.drop('repeated');
    this.heardAt.set(identity, now);
    if (this.isStale(message)) return this.drop('stale');
    this.accepted++;
    return message;
  }

  /** Such as "90 messages; dropped 2 cut, 1 stale". */
  summary(): string {
    const drops = [...this.dropped].map(([reason, count]) => `${count} ${reason}`).join(', ');
    return `${this.accepted} messages; dropped ${drops || 'none'}`;
  }

  private isStale(message: WireMessage): boolean {
    const [sender, stamp = 0] = stampOf(message) ?? [];
    if (sender === undefined) return false;
    const known = this.stamps.get(sender);
    if (known && stamp < known.latest) {
      known.behind = stamp >= (known.behind.at(-1) ?? stamp) ? [...known.behind, stamp] : [stamp];
      if (known.behind.length < RESTART_EVIDENCE) return true;
    }
    this.stamps.set(sender, { latest: stamp, behind: [] });
    return false;
  }

  private drop(reason: DropReason, explanation?: string): undefined {
    const count = (this.dropped.get(reason) ?? 0) + 1;
    this.dropped.set(reason, count);
    if (!Number.isInteger(Math.log10(count))) return undefined;
    const what = count === 1 ? `a datagram that is ${reason}` : `${count} datagrams that are ${reason}`;
    this.settings.warn?.(`dropped ${what}${explanation ? `: ${explanation}` : ''}`);
    return undefined;
  }
}
