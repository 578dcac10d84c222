import type { Performer } from '../performers/performer';
import { ActionsHub, isHubName } from '../plansys2/hub/actions-hub';
import { ActionPerformer } from './action-performer';
import type { ExecutiveRosNode } from './parameters';
import { parsePerformers, performerName } from '../performers/performer-names';

/** Each performer by name. They are kept from one execution to the next, as discovery takes time. */
export class Performers {
  private readonly known = new Map<string, Performer>();
  /** Performers and their actions. */
  private givenUp = new Set<string>();

  constructor(private readonly node: ExecutiveRosNode) {}

  /** Throws an `InterfaceError` if it needs a package that is missing. So do the others. */
  of(action: string): Performer {
    return this.named(this.node.absolute(performerName(action, this.servers)));
  }

  named(name: string): Performer {
    if (!this.known.has(name))
      this.known.set(name, isHubName(name) ? new ActionsHub(this.node, name) : new ActionPerformer(this.node, name));
    return this.known.get(name)!;
  }

  /** A hub's performers make themselves known only once a second, so it pays to listen before any goal. */
  listenToHubs(): void {
    for (const name of this.servers.values()) if (isHubName(name)) this.named(this.node.absolute(name));
  }

  /** Whether the performers of these actions have all answered, apart from any that an earlier goal waited for in vain. */
  areReady(actions: string[]): boolean {
    return this.unready(actions).every((action) => this.givenUp.has(this.keyOf(action)));
  }

  /** A domain may have an action that this robot lacks, which must not delay every goal. Gives the missing names. */
  stopWaiting(actions: string[]): string[] {
    const unready = this.unready(actions);
    this.givenUp = new Set(unready.map((action) => this.keyOf(action)));
    return [...new Set(unready.flatMap((action) => this.of(action).absenceFor(action) ?? []))];
  }

  private get servers(): Map<string, string> {
    return parsePerformers(this.node.parameters.performers)!;
  }

  private unready(actions: string[]): string[] {
    return actions.filter((action) => !this.of(action).isReadyFor(action));
  }

  private keyOf(action: string): string {
    return `${this.of(action).name} ${action}`;
  }
}
