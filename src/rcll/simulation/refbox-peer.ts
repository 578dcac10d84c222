/** The simulated refbox's end of the protocol. It has no socket and no clock. */
import { Random } from '../../util/random';
import type { RefboxMessage, TeamMessage } from '../game/messages';
import { encodeMessage } from '../protocol/codec';
import { keyFrom } from '../protocol/frames';
import { Inbox } from '../protocol/inbox';
import type { Datagram } from '../protocol/peer';
import { teamMessageFrom, wireFromRefbox } from '../protocol/translation';
import type { Conditions } from './arena';

export class RefboxPeer {
  private readonly key: Buffer | undefined;
  private readonly inbox: Inbox;
  private readonly random: Random;
  /** The real one loses the first datagram after encryption is switched on. */
  private losesNext: boolean;

  constructor(
    private readonly conditions: Pick<Conditions, 'team' | 'loss' | 'seed'>,
    phrase?: string,
    warn?: (text: string) => void,
  ) {
    const key = (this.key = phrase ? keyFrom(phrase) : undefined);
    this.losesNext = key !== undefined;
    this.inbox = new Inbox({ key, requiresEncryption: key !== undefined, warn });
    this.random = new Random(conditions.seed ^ 0x5bd1e995);
  }

  /** Those that are not lost. */
  write(messages: RefboxMessage[]): Datagram[] {
    return messages
      .filter(() => !this.random.chance(this.conditions.loss))
      .map((message) => {
        const isPrivate = message.topic === 'machine_info' || message.topic === 'ring_info';
        const bytes = encodeMessage(wireFromRefbox(message), isPrivate ? this.key : undefined);
        return { channel: isPrivate ? this.conditions.team : 'public', bytes };
      });
  }

  read({ channel, bytes }: Datagram, now: number): TeamMessage | undefined {
    if (channel !== this.conditions.team || this.random.chance(this.conditions.loss)) return undefined;
    if (this.losesNext) return void (this.losesNext = false);
    const wire = this.inbox.receive(bytes, now);
    return wire && teamMessageFrom(wire);
  }
}
