/** The refbox's channels as UDP sockets. */
import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { isIPv6 } from 'node:net';
import { InputError } from '../../pddl/input-error';
import type { Channel, Datagram } from './peer';

export const LOOPBACK = '127.0.0.1';

/** A venue may use one port for both directions. */
export type Ports = Record<Channel, { toTeam: number; toRefbox: number }>;

export const DEFAULT_PORTS: Ports = {
  public: { toTeam: 4444, toRefbox: 4445 },
  cyan: { toTeam: 4441, toRefbox: 4446 },
  magenta: { toTeam: 4442, toRefbox: 4447 },
};

const REASONS: Record<string, string> = {
  EADDRINUSE: 'another program listens there',
  EACCES: 'permission denied',
  EADDRNOTAVAIL: 'that is no address of this computer',
  ECONNREFUSED: 'nothing listens there',
  ENOTFOUND: 'no such host',
  EAI_AGAIN: 'no such host',
};

export function networkProblem(error: NodeJS.ErrnoException): string {
  return REASONS[error.code ?? ''] ?? error.message;
}

/** Where to listen for what `host` sends, or is sent as a broadcast. With a loopback host, nothing else can reach us. */
export function localAddressFor(host: string): string {
  return host === 'localhost' ? LOOPBACK : host.startsWith('127.') ? host : '0.0.0.0';
}

async function addressOf(host: string): Promise<string> {
  if (isIPv6(host)) throw new InputError('invalid_input', `cannot use the host ${host}: the refbox speaks IPv4 only`);
  try {
    return (await lookup(host, 4)).address;
  } catch (error) {
    throw new InputError('invalid_input', `cannot use the host ${host}: ${networkProblem(error as Error)}`);
  }
}

/** Port 0 is any that is free. Throws an `InputError` if the port cannot be had. */
export async function listenOn(host: string, port: number, receive: (bytes: Buffer) => void): Promise<Socket> {
  const address = localAddressFor(await addressOf(host));
  // Of two sockets on one port, both hear a broadcast, but only one would hear anything else.
  const socket = createSocket({ type: 'udp4', reuseAddr: address === '0.0.0.0' || address.endsWith('.255') });
  let isBound = false;
  return new Promise((resolve, reject) => {
    socket.on('error', (error) => {
      reject(new InputError('invalid_input', `cannot listen on ${address}:${port}: ${networkProblem(error)}`));
      if (!isBound) socket.close();
    });
    socket.on('message', receive);
    socket.bind(port, address, () => {
      isBound = true;
      socket.setBroadcast(true);
      resolve(socket);
    });
  });
}

export interface LinkListener {
  onDatagram(datagram: Datagram): void;
  /** Told once of each fault. */
  onFault(text: string): void;
}

/** One end of the channels. It sends from a port of its own, so that it can do so beside another program that listens. */
export class UdpLink {
  private readonly sockets = new Map<Channel | 'sender', Promise<Socket>>();
  private readonly faults = new Set<string>();

  constructor(
    private readonly end: 'team' | 'refbox',
    private readonly host: string,
    private readonly ports: Ports,
    private readonly listener: LinkListener,
  ) {}

  /** It may be called again, also to try again. */
  async listen(channel: Channel): Promise<void> {
    const port = this.ports[channel][this.end === 'team' ? 'toTeam' : 'toRefbox'];
    try {
      await this.socket(channel, port, (bytes) => this.listener.onDatagram({ channel, bytes }));
    } catch (error) {
      this.sockets.delete(channel);
      throw error;
    }
  }

  send({ channel, bytes }: Datagram): void {
    const port = this.ports[channel][this.end === 'team' ? 'toRefbox' : 'toTeam'];
    const fail = (error: Error | null): void => {
      const text = error && `cannot send to ${this.host}:${port}: ${networkProblem(error)}`;
      if (!text || this.faults.has(text)) return;
      this.faults.add(text);
      this.listener.onFault(text);
    };
    this.socket('sender', 0, () => undefined)
      .then((socket) => socket.send(bytes, port, this.host, fail))
      .catch(fail);
  }

  async close(): Promise<void> {
    const opened = await Promise.allSettled(this.sockets.values());
    this.sockets.clear();
    for (const each of opened) if (each.status === 'fulfilled') each.value.close();
  }

  private socket(name: Channel | 'sender', port: number, receive: (bytes: Buffer) => void): Promise<Socket> {
    if (!this.sockets.has(name)) this.sockets.set(name, listenOn(this.host, port, receive));
    return this.sockets.get(name)!;
  }
}
