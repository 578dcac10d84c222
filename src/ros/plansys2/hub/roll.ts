/** Who the performers of a hub are, from the status that each publishes once a second and from the ROS graph. */
import type { Command } from '../../../execution/api/interfaces';
import { wallSeconds } from '../../../runtime/clock/world-clock';
import type { RosNode } from '../../ros-node';

const STATES = { ready: 1, running: 2 };
/** Wall-clock seconds between a performer's statuses. */
export const STATUS_PERIOD = 1;
/** Wall-clock seconds after which a status is out of date, and for which a look at the graph is good. */
const STATUS_LIFE = 3;
const GRAPH_LIFE = 0.25;

export interface StatusMessage {
  state: number;
  action: string;
  specialized_arguments: string[];
  node_name: string;
}

export interface PerformerStatus {
  node: string;
  action: string;
  /** By position. An empty one stands for any. */
  specialized: string[];
  isRunning: boolean;
  /** It is neither in failure nor waiting to be configured. */
  isFit: boolean;
  heardAt: number;
}

export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export class PerformerRoll {
  private readonly statuses = new Map<string, PerformerStatus>();
  private graph = { names: new Set<string>(), readAt: -Infinity };

  constructor(private readonly node: RosNode) {}

  note({ state, action, specialized_arguments: specialized, node_name: node }: StatusMessage): void {
    const isRunning = state === STATES.running;
    const isFit = isRunning || state === STATES.ready;
    this.statuses.set(node, { node, action, specialized, isRunning, isFit, heardAt: wallSeconds() });
  }

  /** The last one, however old. */
  statusOf(node: string): PerformerStatus | undefined {
    return this.statuses.get(node);
  }

  /** Those that have lately said that they do this action, with these arguments. */
  ableTo({ name, arguments: args }: Pick<Command, 'name' | 'arguments'>): PerformerStatus[] {
    return [...this.statuses.values()].filter(
      ({ action, specialized, isFit, heardAt }) =>
        isFit &&
        wallSeconds() - heardAt < STATUS_LIFE &&
        sameName(action, name) &&
        args.every((argument, place) => !specialized[place] || sameName(specialized[place], argument)),
    );
  }

  /** The hub names a node without its namespace. */
  isInGraph(node: string): boolean {
    if (wallSeconds() - this.graph.readAt >= GRAPH_LIFE)
      this.graph = { names: new Set(this.node.raw.getNodeNames()), readAt: wallSeconds() };
    return this.graph.names.has(node);
  }
}
