import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import type { RosProcess } from './ros-process';

export interface Received {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- whatever message the test asked for
  message: any;
  /** Seconds, on the probe's simulated clock if it runs one, and else on the system clock. */
  receivedAt: number;
  /** For a service's answer: the round trip, in seconds. */
  took?: number;
  /** For an action's result: its action_msgs/GoalStatus. */
  goalStatus?: number;
  /** For a goal that the probe serves: what `settle` and `progress` know it by. */
  number?: number;
}

/** The messages of one subscription, or the feedback of one goal. */
export class Inbox {
  readonly all: Received[] = [];
  private readonly arrivals = new EventEmitter().setMaxListeners(0);

  add(received: Received) {
    this.all.push(received);
    this.arrivals.emit('message', received);
  }

  /** For those that have come already, and for all to come. */
  each(listener: (received: Received) => void) {
    this.all.forEach(listener);
    this.arrivals.on('message', listener);
  }

  /** The first that fits, among those from index `from` on, whether it has come already or not. */
  async find(fits: (message) => unknown = () => true, from = 0): Promise<Received> {
    for (let index = from; ; index++) {
      if (index >= this.all.length) await once(this.arrivals, 'message');
      if (fits(this.all[index].message)) return this.all[index];
    }
  }
}

/** Drives probe.py, a real rclpy node. Messages are plain objects, in which any field may be left out. */
export class Probe {
  private keys = 0;
  private readonly pending = new Map<number, (received: Received) => void>();
  private readonly inboxes = new Map<number, Inbox>();

  constructor(readonly process: RosProcess) {
    createInterface(process.child.stdout).on('line', (line) => {
      if (!line.startsWith('{')) return;
      const { key, event, ...received } = JSON.parse(line);
      if (event === 'message') this.inboxes.get(key).add(received);
      else this.pending.get(key)(received);
    });
  }

  /** Waits for the server first. */
  call(type: string, name: string, request: object) {
    return this.send('call', { type, name, request }).done;
  }

  goal(type: string, name: string, goal: object) {
    const { key, done, inbox } = this.send('goal', { type, name, goal });
    const askAgain = () => this.send('result', { goal: key }).done;
    return { result: done, feedback: inbox, askAgain, cancel: () => this.send('cancel', { goal: key }).done };
  }

  /** An action server, whose goals come to the inbox and go on until they are settled or cancelled. */
  async serve(type: string, name: string, { cancellable = true, reject = false, resultTimeout = 900 } = {}) {
    const { done, inbox } = this.send('serve', { type, name, cancellable, reject, result_timeout: resultTimeout });
    await done;
    return inbox;
  }

  settle({ number }: Received, verb: 'succeed' | 'abort' = 'succeed', result = {}) {
    return this.send('settle', { number, verb, result }).done;
  }

  progress({ number }: Received, feedback: object) {
    return this.send('progress', { number, feedback }).done;
  }

  /** A service. Gives its requests. */
  async provide(type: string, name: string, answer: (request) => object | Promise<object>) {
    const { done, inbox } = this.send('provide', { type, name });
    inbox.each(async ({ message, number }) => this.send('respond', { number, response: await answer(message) }));
    await done;
    return inbox;
  }

  /** Waits for a publisher. */
  async subscribe(type: string, topic: string, { latched = false } = {}) {
    const { done, inbox } = this.send('subscribe', { type, topic, latched });
    await done;
    return inbox;
  }

  /** Unless it is latched, waits for a subscriber first. */
  publish(type: string, topic: string, message: object, { latched = false } = {}) {
    return this.send('publish', { type, topic, message, latched }).done;
  }

  /** Publishes /clock, best effort, from `at` or from where it is. Speed 0 repeats one time, and null is silence. */
  clock({ at = null, speed }: { at?: number | null; speed: number | null }) {
    return this.send('clock', { at, speed }).done;
  }

  private send(command: string, parameters: object) {
    const key = ++this.keys;
    const inbox = new Inbox();
    this.inboxes.set(key, inbox);
    const done = new Promise<Received>((resolve, reject) => {
      this.pending.set(key, resolve);
      this.process.exited.then(() => reject(new Error(`the probe ended:\n${this.process.output}`)));
    });
    // A test may end without waiting for every command.
    done.catch(() => {});
    this.process.child.stdin.write(`${JSON.stringify({ command, key, ...parameters })}\n`);
    return { key, done, inbox };
  }
}
