/** Which action server performs which PDDL action. */

export const PERFORMERS_SYNTAX = 'a list such as "drive=base/drive, pick-up=arm/pick, robot"';

const ANY_ACTION = '*';
export const ROS_NAME = /^\/?(?!.*__)[a-z_]\w*(\/[a-z_]\w*)*$/i;

/** Servers by action, in lower case. A server that stands alone is for all the others. Undefined for bad syntax. */
export function parsePerformers(text: string): Map<string, string> | undefined {
  const servers = new Map<string, string>();
  for (const entry of text.split(',').filter((each) => each.trim() !== '')) {
    const [, action = ANY_ACTION, server = ''] = /^\s*(?:([^\s=]+)\s*=)?\s*(\S+)\s*$/.exec(entry) ?? [];
    if (!ROS_NAME.test(server) || servers.has(action.toLowerCase())) return undefined;
    servers.set(action.toLowerCase(), server);
  }
  return servers;
}

/** It never depends on which servers happen to have been discovered, so an action cannot go to the wrong one. */
export function performerName(action: string, servers: Map<string, string>): string {
  const name = action.toLowerCase();
  return servers.get(name) ?? servers.get(ANY_ACTION) ?? `perform/${rosToken(name)}`;
}

/** A PDDL name as a part of a ROS name. */
export function rosToken(name: string): string {
  return name.replace(/[^a-z0-9]+/gi, '_').replace(/^\d/, '_$&');
}
