/** A ROS node whose messages are plain objects, with rclnodejs's traps worked around. */
import { WorldClock } from '../runtime/clock/world-clock';
import { errorText } from '../util/wording';
import { decode, encode } from './cdr';
import { declareParameters, simTimeOverride, type ParameterSpecs, type ParameterValues } from './parameters';
import {
  CALLS,
  qualityOfService,
  type Logger,
  type Node,
  type Quality,
  type Rclnodejs,
  type Subscription,
} from './rclnodejs';
import { sendOnceDiscovered } from './responses/resend';
import { nanosecondsOf, rosTimeOf, secondsAfter, type RosTime } from './time';
import { serveTypeDescriptions } from './type-descriptions';
import { fieldsOf, serviceType } from './wire-types';

/** A message in which any field may be left out, to get its default. */
export type Sparse<T> = T extends (infer Item)[]
  ? Sparse<Item>[]
  : T extends object
    ? { [Name in keyof T]?: Sparse<T[Name]> }
    : T;

export interface ServiceClient<Request, Response> {
  isAvailable(): boolean;
  /** Never settles if the server dies meanwhile, so give it a signal such as `AbortSignal.timeout(ms)`. */
  call(request: Sparse<Request>, signal?: AbortSignal): Promise<Response>;
}

const LONGEST_ALARM_MS = 100;
const PARAMETER_NOT_SET = 0;

export interface ResponseOptions {
  /** It may hold a schedule, which is better lost than late. */
  expires?: boolean;
}

export class RosNode<Specs extends ParameterSpecs = ParameterSpecs> {
  readonly clock = new WorldClock();
  readonly log: Logger;
  /** Always the present values. */
  readonly parameters: ParameterValues<Specs>;
  /** For the rest of src/ros only. */
  readonly raw: Node;
  private readonly tickListeners = new Set<() => void>();
  private takeTick?: () => void;

  /** `name` is the default, which `-r __node:=` and `-r __ns:=` override. Throws on a bad parameter. */
  constructor(
    readonly ros: Rclnodejs,
    name: string,
    parameters: Specs = {} as Specs,
  ) {
    const subscribeToClock = (node: Node): Subscription => this.subscribeToClock(node);
    this.raw = new (class extends ros.library.Node {
      override _getNativeParameterOverrides(): ReturnType<typeof simTimeOverride> {
        return simTimeOverride(ros, this);
      }

      // rclnodejs leaves out unknown names, which shifts the types of the rest.
      override getParameterTypes(names: string[]): number[] {
        return names.map((each) => super.getParameterTypes([each])[0] ?? PARAMETER_NOT_SET);
      }

      // An exception that left this would abort the process.
      override execute(ready: unknown[]): void {
        try {
          super.execute(ready);
        } catch (error) {
          this.getLogger().error(String(error));
        }
        // The addon calls this outside a callback scope, so on Node 26 the promises that were settled here would wait for
        // some other event.
        setImmediate(() => {});
      }

      // With use_sim_time, rclnodejs asks for /clock by this name.
      override createSubscription(...args: Parameters<Node['createSubscription']>): Subscription {
        return args[0] === 'rosgraph_msgs/msg/Clock' ? subscribeToClock(this) : super.createSubscription(...args);
      }
    })(name);
    this.log = this.raw.getLogger();
    serveTypeDescriptions(ros, this.raw);
    this.parameters = declareParameters(ros, this.raw, parameters);
    const followParameter = (): void => {
      this.clock.simulated = this.raw.getParameter('use_sim_time').value === true;
      if (!this.clock.simulated) this.takeTick = undefined;
    };
    followParameter();
    this.raw.addPostSetParametersCallback(followParameter);
    this.raw.spin();
  }

  get fullName(): string {
    return this.absolute(this.raw.name());
  }

  /** A relative name with this node's namespace in front. */
  absolute(name: string): string {
    return name.startsWith('/') ? name : `${this.raw.namespace().replace(/\/$/, '')}/${name}`;
  }

  /** ROS time. Simulated time is 0 until the first /clock message, and `clock.now()` is undefined until then. */
  now(): RosTime {
    this.catchUpWithClock();
    return rosTimeOf(this.clock.now() ?? 0n);
  }

  /** Takes a /clock message that has arrived but whose turn has not yet come. */
  catchUpWithClock(): void {
    this.takeTick?.();
  }

  /** Calls back once, when ROS time has reached `time`. Gives a function that cancels that. */
  at(time: RosTime, callback: () => void): () => void {
    let timer: NodeJS.Timeout;
    const cancel = (): void => {
      clearTimeout(timer);
      this.tickListeners.delete(check);
    };
    const check = (): void => {
      clearTimeout(timer);
      const now = this.clock.now();
      const left = now === undefined ? Infinity : secondsAfter(rosTimeOf(now), time);
      if (left > 0) {
        timer = setTimeout(check, Math.min(left * 1000, LONGEST_ALARM_MS));
      } else {
        cancel();
        this.guarded(callback)();
      }
    };
    this.tickListeners.add(check);
    timer = setTimeout(check);
    return cancel;
  }

  /** `type` is a name such as `std_msgs/msg/String`. Gives the function that publishes. */
  publisher<Message>(type: string, topic: string, quality: Quality = {}): (message: Sparse<Message>) => void {
    const generated = this.ros.library.require(type);
    const fields = fieldsOf(this.ros, generated);
    const publisher = this.raw.createPublisher(generated, topic, { qos: qualityOfService(this.ros, quality) });
    return (message) => publisher.publish(encode(fields, message as object));
  }

  subscribe<Message>(type: string, topic: string, receive: (message: Message) => void, quality: Quality = {}): void {
    const generated = this.ros.library.require(type);
    const fields = fieldsOf(this.ros, generated);
    const options = { qos: qualityOfService(this.ros, quality), isRaw: true };
    const receiveBytes = this.guarded((bytes: Buffer) => receive(decode(fields, bytes) as Message));
    this.raw.createSubscription(generated, topic, options, receiveBytes);
  }

  /** `reply` sends at once if it can, and logs rather than throws if the caller has gone. */
  serve<Request, Response>(
    type: string,
    name: string,
    handle: (request: Request, reply: (response: Sparse<Response>) => void) => void,
    { expires }: ResponseOptions = {},
  ): void {
    const options = { qos: qualityOfService(this.ros, CALLS) };
    this.raw.createService(serviceType(this.ros, type), name, options, (request, reply) => {
      const send = (response: Sparse<Response>): void =>
        this.respond(() => reply.send(response as object), { expires });
      this.guarded(handle)(request, send);
    });
  }

  /** Sends a response, again if need be, and logs a failure. */
  respond(send: () => void, { expires }: ResponseOptions): void {
    const report = (error: unknown): void => this.log.error(errorText(error));
    this.guarded(expires ? send : () => void sendOnceDiscovered(send)?.catch(report))();
  }

  client<Request, Response>(type: string, name: string): ServiceClient<Request, Response> {
    const client = this.raw.createClient(serviceType(this.ros, type), name, { qos: qualityOfService(this.ros, CALLS) });
    return {
      isAvailable: () => client.isServiceServerAvailable(),
      call: (request, signal) => client.sendRequestAsync(request as object, { signal }) as Promise<Response>,
    };
  }

  /** Logs text that may hold a client's words, on one line whatever they are. */
  say(level: keyof Logger, text: string): void {
    this.log[level](text.replace(/\p{Cc}/gu, ' '));
  }

  /** The callback, with its exceptions logged rather than thrown. */
  guarded<Args extends unknown[]>(callback: (...args: Args) => void): (...args: Args) => void {
    return (...args) => {
      try {
        callback(...args);
      } catch (error) {
        this.log.error(errorText(error));
      }
    };
  }

  /** Best effort, which hears either kind of publisher, and only the newest. */
  private subscribeToClock(node: Node): Subscription {
    const generated = this.ros.library.require('rosgraph_msgs/msg/Clock');
    const fields = fieldsOf(this.ros, generated);
    const tick = (bytes: Buffer): void => {
      this.clock.tick(nanosecondsOf(decode(fields, bytes).clock as RosTime));
      // Later, because whoever asked for the time does not expect alarms to go off in that call.
      queueMicrotask(() => this.tickListeners.forEach((check) => check()));
    };
    const options = { qos: qualityOfService(this.ros, { depth: 1, bestEffort: true }), isRaw: true };
    const subscription = node.createSubscription(generated, '/clock', options, tick);
    this.takeTick = () => {
      const bytes = this.ros.addon.rclTakeRaw(subscription.handle);
      if (bytes) tick(bytes);
    };
    return subscription;
  }
}
