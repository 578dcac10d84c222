/** A client of PlanSys2's domain expert and problem expert. */
import { until } from '../../../runtime/clock/until';
import type { InstalledType } from '../../optional/installed-type';
import type { RosNode, ServiceClient } from '../../ros-node';
import { nanosecondsOf, type RosTime } from '../../time';
import { plansys2Type, type ServiceVerdict } from '../definitions';
import type { KnowledgeEntry } from './knowledge';

/** Constants of plansys2_msgs/Node, which are the same in every version. */
const NODE_TYPES = { predicate: 5, function: 6 };
const CALL_TIMEOUT_MS = 2000;

/** An expert is not there, does not answer, or has nothing to give. */
export class ExpertError extends Error {}

export class NoAnswerError extends ExpertError {}

export interface ExpertProblem {
  text: string;
  /** From version 3 on. */
  stamp?: RosTime;
}

class ExpertService<Response> {
  private readonly name: string;
  private readonly client: ServiceClient<object, Response & ServiceVerdict>;

  constructor(node: RosNode, type: InstalledType, name: string) {
    this.name = node.absolute(name);
    this.client = node.client(type.name, this.name);
  }

  isAvailable(): boolean {
    return this.client.isAvailable();
  }

  async call(request: object): Promise<Response & ServiceVerdict> {
    if (!this.isAvailable()) throw new ExpertError(`nothing serves ${this.name}`);
    return this.client.call(request, AbortSignal.timeout(CALL_TIMEOUT_MS)).catch((cause) => {
      throw new NoAnswerError(`${this.name} does not answer`, { cause });
    });
  }

  async get(): Promise<Response> {
    const response = await this.call({});
    if (!response.success) throw new ExpertError(`${this.name} refuses: ${response.error_info}`);
    return response;
  }
}

/** Each call throws an `ExpertError`. */
export class Experts {
  /** Called when the problem expert says that something has changed, also through us. */
  onUpdate?: () => void;
  private readonly getDomain: ExpertService<{ domain: string }>;
  private readonly getProblem: ExpertService<{ problem: string; stamp?: RosTime }>;
  private readonly writers: Record<'add' | 'remove' | 'update' | 'define', ExpertService<object>>;

  /** Throws an `InterfaceError`. */
  constructor(node: RosNode) {
    this.getDomain = new ExpertService(node, plansys2Type(node.ros, 'srv/GetDomain'), 'domain_expert/get_domain');
    this.getProblem = new ExpertService(node, plansys2Type(node.ros, 'srv/GetProblem'), 'problem_expert/get_problem');
    const type = plansys2Type(node.ros, 'srv/AffectNode');
    const writer = (name: string): ExpertService<object> => new ExpertService(node, type, `problem_expert/${name}`);
    this.writers = {
      add: writer('add_problem_predicate'),
      remove: writer('remove_problem_predicate'),
      update: writer('update_problem_function'),
      define: writer('add_problem_function'),
    };
    node.subscribe('std_msgs/msg/Empty', 'problem_expert/update_notify', () => this.onUpdate?.(), { depth: 100 });
  }

  /** Gives the experts that are needed so many wall-clock seconds to be discovered. */
  async discover(needed: { domain: boolean; problem: boolean }, seconds: number, signal: AbortSignal): Promise<void> {
    const { add, remove, update } = this.writers;
    const services = [
      needed.domain ? [this.getDomain] : [],
      needed.problem ? [this.getProblem, add, remove, update] : [],
    ];
    await until(() => services.flat().every((service) => service.isAvailable()), seconds, signal);
  }

  async domain(): Promise<string> {
    return (await this.getDomain.get()).domain;
  }

  async problem(): Promise<ExpertProblem> {
    const { problem: text, stamp } = await this.getProblem.get();
    return { text, ...(stamp && nanosecondsOf(stamp) > 0n && { stamp }) };
  }

  /** Gives the expert's reason if it refuses. */
  async write({ isFunction, name, arguments: args, value }: KnowledgeEntry): Promise<string | undefined> {
    const { add, remove, update, define } = this.writers;
    const node = {
      node_type: isFunction ? NODE_TYPES.function : NODE_TYPES.predicate,
      name,
      parameters: args.map((argument) => ({ name: argument })),
      value: isFunction ? value : 0,
    };
    let verdict = await (isFunction ? update : value === 1 ? add : remove).call({ node });
    // It updates only a function that has a value.
    if (isFunction && !verdict.success && define.isAvailable()) verdict = await define.call({ node });
    return verdict.success ? undefined : verdict.error_info;
  }
}
