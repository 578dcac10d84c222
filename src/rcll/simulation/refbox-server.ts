/** The simulated refbox on the network, speaking the real protocol. Its owner moves the arena on, and passes on its messages. */
import { once } from 'node:events';
import { createServer, type Server } from 'node:net';
import { InputError } from '../../pddl/input-error';
import type { RefboxMessage } from '../game/messages';
import type { WireMessage } from '../protocol/codec';
import { ControllerConnection } from '../protocol/controller';
import { wireFromRefbox } from '../protocol/translation';
import { localAddressFor, networkProblem, UdpLink, type Ports } from '../protocol/udp';
import type { Arena } from './arena';
import { RefboxPeer } from './refbox-peer';

export interface ServerSettings {
  /** Where the team is, or the broadcast address. */
  host: string;
  ports: Ports;
  key?: string;
  /** Without it there is no referee's connection. */
  controllerPort?: number;
}

export class RefboxServer {
  private readonly peer: RefboxPeer;
  private readonly link: UdpLink;
  private readonly referees = new Set<ControllerConnection>();
  private server?: Server;

  /** The game stays in its set-up phase until a beacon has come. */
  constructor(
    private readonly arena: Arena,
    private readonly settings: ServerSettings,
    warn: (text: string) => void,
  ) {
    arena.broadcaster.isSettingUp = true;
    this.peer = new RefboxPeer(arena.conditions, settings.key, warn);
    this.link = new UdpLink('refbox', settings.host, settings.ports, {
      onFault: warn,
      onDatagram: (datagram) => {
        const message = this.peer.read(datagram, arena.now);
        if (message) arena.refbox.hear(message);
        if (message?.kind === 'beacon') arena.broadcaster.isSettingUp = false;
      },
    });
  }

  /** Throws an `InputError` if a port cannot be had. */
  async listen(): Promise<void> {
    const { host, controllerPort: port } = this.settings;
    await this.link.listen(this.arena.conditions.team);
    if (port === undefined) return;
    const address = localAddressFor(host);
    this.server = createServer((socket) =>
      this.referees.add(new ControllerConnection(socket, (each) => this.obey(each))),
    );
    await once(this.server.listen(port, address), 'listening').catch((error) => {
      throw new InputError('invalid_input', `cannot listen on ${address}:${port} (TCP): ${networkProblem(error)}`);
    });
  }

  broadcast(messages: RefboxMessage[]): void {
    for (const datagram of this.peer.write(messages)) this.link.send(datagram);
    if (messages.length === 0) return;
    const forReferees = [
      ...messages.filter(({ topic }) => topic !== 'machine_info'),
      this.arena.broadcaster.machineInfo('referee'),
    ];
    for (const referee of this.referees) {
      if (referee.isOpen) for (const message of forReferees) referee.send(wireFromRefbox(message));
      else this.referees.delete(referee);
    }
  }

  close(): Promise<void> {
    for (const referee of this.referees) referee.close();
    this.server?.close();
    return this.link.close();
  }

  private obey({ type, fields }: WireMessage): void {
    if (type === 'MachineAddBase') this.arena.refbox.stations.get(String(fields.machine).toLowerCase())?.pay();
  }
}
