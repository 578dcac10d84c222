/** The referee's connection to a refbox: plain frames that follow each other over TCP. A team may not use it in a match. */
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { InputError } from '../../pddl/input-error';
import { decodeMessage, encodeMessage, type WireMessage } from './codec';
import { frameLength, readFrame } from './frames';
import { networkProblem } from './udp';

export const DEFAULT_CONTROLLER_PORT = 4444;
/** More than this is no frame of ours, and would be waited for without end. */
const LONGEST_FRAME = 1 << 20;

export class ControllerConnection {
  private unread = Buffer.alloc(0);

  constructor(
    private readonly socket: Socket,
    receive: (message: WireMessage) => void,
  ) {
    socket.setNoDelay();
    // `isOpen` tells of it.
    socket.on('error', () => undefined);
    socket.on('data', (bytes) => {
      this.unread = Buffer.concat([this.unread, bytes]);
      for (let length; (length = frameLength(this.unread)) !== undefined;) {
        if (length > LONGEST_FRAME) return this.close();
        if (length > this.unread.length) return;
        const frame = readFrame(this.unread.subarray(0, length));
        this.unread = this.unread.subarray(length);
        const message = typeof frame === 'string' ? frame : decodeMessage(frame);
        if (typeof message !== 'string') receive(message);
      }
    });
  }

  /** Throws an `InputError` if there is no refbox. */
  static async open(
    host: string,
    port: number,
    receive: (message: WireMessage) => void,
  ): Promise<ControllerConnection> {
    const socket = connect({ host, port, family: 4 });
    await once(socket, 'connect').catch((error) => {
      throw new InputError('invalid_input', `cannot reach a refbox at ${host}:${port}: ${networkProblem(error)}`);
    });
    return new ControllerConnection(socket, receive);
  }

  get isOpen(): boolean {
    return !this.socket.destroyed;
  }

  send(message: WireMessage): void {
    if (this.isOpen) this.socket.write(encodeMessage(message));
  }

  close(): void {
    this.socket.destroy();
  }
}
