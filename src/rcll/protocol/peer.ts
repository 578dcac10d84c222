/** A team's end of the refbox's protocol. It has no socket and no clock. */
import type { RefboxMessage, TeamMessage } from '../game/messages';
import type { Team } from '../game/vocabulary';
import { encodeMessage } from './codec';
import { keyFrom } from './frames';
import { Inbox } from './inbox';
import { refboxMessageFrom, wireFromTeam } from './translation';

export type Channel = 'public' | Team;

export interface Credentials {
  teamName: string;
  /** The team's pass phrase, if the refbox has one for its name. */
  key?: string;
}

export interface Datagram {
  channel: Channel;
  bytes: Buffer;
}

export class Peer {
  readonly inboxes: Record<'public' | 'team', Inbox>;
  private readonly key: Buffer | undefined;
  private sequence = 0;

  constructor(
    private readonly credentials: Credentials,
    warn: (text: string) => void = () => undefined,
  ) {
    const key = (this.key = credentials.key ? keyFrom(credentials.key) : undefined);
    this.inboxes = {
      public: new Inbox({
        privateTypes: key && ['MachineInfo', 'RingInfo'],
        warn: (text) => warn(`public channel: ${text}`),
      }),
      team: new Inbox({ key, requiresEncryption: key !== undefined, warn: (text) => warn(`team channel: ${text}`) }),
    };
  }

  /** Undefined if it is dropped, or says nothing about the game, as when it is one of our own. */
  read({ channel, bytes }: Datagram, now: number): RefboxMessage | undefined {
    const wire = this.inboxes[channel === 'public' ? channel : 'team'].receive(bytes, now);
    return wire && refboxMessageFrom(wire);
  }

  write(message: TeamMessage, team: Team): Datagram {
    if (message.kind === 'beacon') this.sequence++;
    const wire = wireFromTeam(message, { team, teamName: this.credentials.teamName, sequence: this.sequence });
    return { channel: team, bytes: encodeMessage(wire, this.key) };
  }
}
