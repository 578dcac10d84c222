/** A player's line to the refbox over UDP. It listens on the team's channel once the game has said which that is. */
import { errorText } from '../../util/wording';
import type { RefboxMessage, TeamMessage } from '../game/messages';
import type { Team } from '../game/vocabulary';
import { Peer, type Credentials } from '../protocol/peer';
import { UdpLink, type Ports } from '../protocol/udp';

/** The environment variable that keeps the key off command lines. */
export const KEY_VARIABLE = 'RCLL_KEY';

export interface ConnectionSettings extends Credentials {
  /** The refbox's address, or the venue's broadcast address. */
  host: string;
  ports: Ports;
}

export interface ConnectionListener {
  /** In seconds. */
  now(): number;
  /** Gives the team's color, if that is known by now. */
  onMessage(message: RefboxMessage): Team | undefined;
  warn(text: string): void;
}

export class Connection {
  private readonly peer: Peer;
  private readonly link: UdpLink;
  private team?: Team;
  private lastWarning?: string;

  constructor(
    private readonly settings: ConnectionSettings,
    private readonly listener: ConnectionListener,
  ) {
    this.peer = new Peer(settings, listener.warn);
    this.link = new UdpLink('team', settings.host, settings.ports, {
      onFault: listener.warn,
      onDatagram: (datagram) => {
        // The channel of a color that we had in an earlier game is now the other team's.
        if (datagram.channel !== 'public' && datagram.channel !== this.team) return;
        const message = this.peer.read(datagram, listener.now());
        if (message) this.follow(message, listener.onMessage(message));
      },
    });
  }

  /** Without this it only sends. Throws an `InputError` if the public port cannot be had. */
  listen(): Promise<void> {
    return this.link.listen('public');
  }

  send(message: TeamMessage, team: Team): void {
    this.link.send(this.peer.write(message, team));
  }

  summary(): string {
    const { inboxes } = this.peer;
    return `public channel: ${inboxes.public.summary()}. Team channel: ${inboxes.team.summary()}`;
  }

  close(): Promise<void> {
    return this.link.close();
  }

  private follow({ topic, message }: RefboxMessage, team: Team | undefined): void {
    if (team && (team !== this.team || topic === 'game_state'))
      this.link.listen(team).catch((error) => this.warnOnce(errorText(error)));
    this.team = team;
    if (team || topic !== 'game_state') return;
    const names = `cyan is '${message.team_cyan}', and magenta is '${message.team_magenta}'`;
    this.warnOnce(`the game has no team '${this.settings.teamName}' yet: ${names}`);
  }

  private warnOnce(text: string): void {
    if (text !== this.lastWarning) this.listener.warn(text);
    this.lastWarning = text;
  }
}
