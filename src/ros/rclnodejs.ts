/** Loads the rclnodejs that setup built, and declares the part of it that we use. Its version is pinned. */
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { ActionResponders } from './responses/resend';
import { ADDON } from './setup/prebuilt';

/** A generated message, service or action class. */
export interface InterfaceType {
  type(): { pkgName: string; subFolder: string; interfaceName: string };
}

export interface GeneratedMessage extends InterfaceType {
  refObjectType: { size: number };
  ROSMessageDef: {
    fields: {
      name: string;
      default_value: unknown;
      type: {
        pkgName: string | null;
        type: string;
        isArray: boolean;
        isFixedSizeArray: boolean;
        arraySize: number | null;
      };
    }[];
  };
}

export interface GeneratedService extends InterfaceType {
  Request: GeneratedMessage;
  Response: GeneratedMessage;
}

export interface GeneratedAction extends InterfaceType {
  impl: {
    SendGoalService: GeneratedService;
    GetResultService: GeneratedService;
    CancelGoal: GeneratedService;
    FeedbackMessage: GeneratedMessage;
    GoalStatusArray: GeneratedMessage;
  };
}

export interface RclParameter {
  name: string;
  type: number;
  value: unknown;
}

export type Logger = Record<'debug' | 'info' | 'warn' | 'error', (text: string) => void>;

export interface Subscription {
  handle: unknown;
}

export interface Client {
  isServiceServerAvailable(): boolean;
  sendRequestAsync(request: object, options: { signal?: AbortSignal }): Promise<unknown>;
}

export interface RclReply {
  _header: unknown;
  send(response: object): void;
}

export interface GoalUuid {
  uuid: Uint8Array;
}

export interface RawActionServer {
  handle: object;
  /** The goals that rcl still lists, by their ids' bytes with commas between. */
  _goalHandles: Map<string, GoalHandle>;
  processResultRequest(header: unknown, request: { goal_id: GoalUuid }): void;
  _sendResultResponse(header: unknown, response: { serialize(): Buffer }): void;
}

export interface GoalHandle {
  goalId: GoalUuid;
  /** An action_msgs/GoalStatus. */
  status: number;
  request: { toPlainObject(): unknown };
  publishFeedback(feedback: object): void;
  succeed(): void;
  abort(): void;
  canceled(): void;
}

/** The node calls the `process` methods with what arrives. */
export interface RawActionClient {
  handle: unknown;
  isActionServerAvailable(): boolean;
  processGoalResponse(sequence: number, response: never): void;
  processResultResponse(sequence: number, response: never): void;
  processCancelResponse(sequence: number, response: never): void;
  processFeedbackMessage(message: never): void;
  processStatusMessage(message: never): void;
}

export interface EntityOptions {
  qos: object;
  isRaw?: boolean;
}

export declare class Node {
  constructor(name: string);
  handle: unknown;
  context: { handle: unknown };
  name(): string;
  namespace(): string;
  getLogger(): Logger;
  spin(): void;
  getNodeNames(): string[];
  countPublishers(topic: string): number;
  execute(ready: unknown[]): void;
  getParameter(name: string): RclParameter;
  getParameterTypes(names: string[]): number[];
  hasParameter(name: string): boolean;
  declareParameter(parameter: RclParameter, descriptor: object): void;
  addPreSetParametersCallback(callback: (parameters: RclParameter[]) => RclParameter[]): void;
  addOnSetParametersCallback(callback: (parameters: RclParameter[]) => { successful: boolean; reason: string }): void;
  addPostSetParametersCallback(callback: (parameters: RclParameter[]) => void): void;
  createPublisher(type: InterfaceType, topic: string, options: EntityOptions): { publish(bytes: Buffer): void };
  createSubscription(type: unknown, topic: string, options: unknown, callback?: (bytes: Buffer) => void): Subscription;
  createClient(type: InterfaceType, name: string, options: EntityOptions): Client;
  createService(
    type: InterfaceType,
    name: string,
    options: EntityOptions,
    serve: (request: never, reply: RclReply) => void,
  ): void;
  _getNativeParameterOverrides(): Map<string, RclParameter>;
  _typeDescriptionService: {
    _typeDescriptionService: { handle: unknown; _callback(request: object, reply: RclReply): void } | null;
  } | null;
  _addActionServer(server: unknown): void;
  _actionServers: unknown[];
  _destroyEntity(entity: unknown, among: unknown[]): void;
}

interface Library {
  init(context: undefined, argv: string[]): Promise<void>;
  shutdown(): void;
  removeSignalHandlers(): void;
  require(name: string): InterfaceType;
  Node: typeof Node;
  Clock: new () => unknown;
  QoS: new (history: number, depth: number, reliability: number, durability: number) => object;
  Parameter: {
    new (name: string, type: number, value: unknown): RclParameter;
    fromParameterMessage(message: {
      name: string;
      value: { type: number; integer_array_value: Iterable<unknown> };
    }): RclParameter;
  };
  ParameterDescriptor: new (
    name: string,
    type: number,
    description: string,
    readOnly: boolean,
  ) => { toMessage(): object };
  CancelResponse: { ACCEPT: number; REJECT: number };
  ActionClient: new (node: Node, type: InterfaceType, name: string, options: object) => RawActionClient;
  ActionServer: new (
    node: object,
    type: InterfaceType,
    name: string,
    execute: (goal: GoalHandle) => Promise<object>,
    onGoal: undefined,
    onAccepted: undefined,
    onCancel: (goal: GoalHandle) => number,
    options: object,
  ) => RawActionServer;
}

interface Addon extends ActionResponders {
  serialize(rosPackage: string, folder: string, name: string, struct: Buffer): Buffer;
  deserialize(rosPackage: string, folder: string, name: string, bytes: Buffer, struct: Buffer): void;
  /** Fills in the answer to a request for a type description. */
  handleRequest(node: unknown, request: Buffer, response: Buffer): void;
  sendResponse(service: unknown, struct: Buffer, header: unknown): void;
  rclTakeRaw(subscription: unknown): Buffer | undefined;
  /** Each gives the sequence number that the response will bear. */
  actionSendGoalRequest(client: unknown, struct: Buffer): number;
  actionSendResultRequest(client: unknown, struct: Buffer): number;
  actionSendCancelRequest(client: unknown, struct: Buffer): number;
  getParameterOverrides(context: unknown): { name: string; parameters: RclParameter[] }[] | undefined;
}

export interface Rclnodejs {
  library: Library;
  addon: Addon;
}

export function loadRclnodejs(folder: string): Rclnodejs {
  const load = createRequire(join(folder, 'package.json'));
  // The addon comes first: if it fails to load, importing rclnodejs deletes it and starts a compile.
  const addon = load(join(folder, ADDON));
  const library = load('./index.js').default;
  library.removeSignalHandlers();
  deferParameterErrors(library);
  return { library, addon };
}

/**
 * rclnodejs throws on reading a list of integers, an unknown type or an empty name, and the caller gets no answer.
 * Put off until the parameter is validated, the error becomes a refusal.
 */
function deferParameterErrors({ Parameter }: Library): void {
  const read = Parameter.fromParameterMessage;
  Parameter.fromParameterMessage = (message) => {
    try {
      return read(message);
    } catch (error) {
      const { type, integer_array_value } = message.value;
      const integers = Array.from(integer_array_value);
      const validate = (): never => {
        throw error;
      };
      return { name: message.name, type, value: integers.length > 0 ? integers : undefined, validate };
    }
  };
}

/** rclnodejs's own default for a new QoS has depth 0. */
export function qualityOfService({ library }: Rclnodejs, { depth = 10, bestEffort, latched }: Quality): object {
  const [KEEP_LAST, RELIABLE, BEST_EFFORT, TRANSIENT_LOCAL, VOLATILE] = [1, 1, 2, 1, 2];
  return new library.QoS(KEEP_LAST, depth, bestEffort ? BEST_EFFORT : RELIABLE, latched ? TRANSIENT_LOCAL : VOLATILE);
}

/** The default is ROS's: reliable and volatile, with the last 10 messages kept. */
export interface Quality {
  depth?: number;
  bestEffort?: boolean;
  /** Transient local: a late subscriber gets what was kept. */
  latched?: boolean;
}

/** Deep enough that a burst of calls is answered rather than overwritten. */
export const CALLS: Quality = { depth: 1000 };

export function actionQualities(ros: Rclnodejs): object {
  const calls = qualityOfService(ros, CALLS);
  return { goalServiceQosProfile: calls, resultServiceQosProfile: calls, cancelServiceQosProfile: calls };
}
