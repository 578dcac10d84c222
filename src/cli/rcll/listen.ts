import { once } from 'node:events';
import { describeMessage } from '../../rcll/protocol/codec';
import { keyFrom } from '../../rcll/protocol/frames';
import { Inbox } from '../../rcll/protocol/inbox';
import { DEFAULT_PORTS, listenOn } from '../../rcll/protocol/udp';
import { wallSeconds } from '../../runtime/clock/world-clock';
import { defineCommand, valueOption } from '../../terminal/command-line';
import { writeError, writeOutput, writeWarnings } from '../../terminal/output';
import { stopSignal } from '../../terminal/stop-signal';
import { HOST_AND_KEY, hostAndKey, PORT } from './network-options';

const { public: open, cyan, magenta } = DEFAULT_PORTS;

const LISTEN_COMMAND = {
  name: 'rcll listen',
  summary:
    "Prints each message on one of the refbox's channels as a line of JSON, until it is stopped. It sends nothing.",
  operands: [],
  options: {
    ...HOST_AND_KEY,
    port: valueOption(
      'P',
      PORT,
      `${open.toTeam} (default) is public, ${cyan.toTeam} is cyan's, and ${magenta.toTeam} is magenta's`,
    ),
  },
  notes: 'What is dropped, and why, goes to standard error.',
};

export const run = defineCommand(LISTEN_COMMAND, async ({ options }) => {
  const { host, key } = hostAndKey(options);
  const inbox = new Inbox({ key: key === undefined ? undefined : keyFrom(key), warn: (text) => writeWarnings([text]) });
  const stop = stopSignal();
  const readerGone = new AbortController();
  const socket = await listenOn(host, options.port ?? open.toTeam, (bytes) => {
    const message = inbox.receive(bytes, wallSeconds());
    if (message && !writeOutput(`${JSON.stringify(describeMessage(message))}\n`)) readerGone.abort();
  });
  const { address, port } = socket.address();
  writeError(`listening on ${address}:${port}\n`);
  if (!stop.aborted) await Promise.race([once(stop, 'abort'), once(readerGone.signal, 'abort')]);
  socket.close();
  writeError(`${inbox.summary()}\n`);
  return 0;
});
