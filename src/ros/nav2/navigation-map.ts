/** The file that says which PDDL actions are drives, and where their places are. docs/nav2.md describes it. */
import * as z from 'zod/mini';
import type { SourceText } from '../../pddl/syntax/source';
import { readYaml } from '../../terminal/read-yaml';
import { plural, unknownName } from '../../util/wording';
import { performerName, ROS_NAME, rosToken } from '../performers/performer-names';

const PLACEHOLDER = /\{\??([^{}]*)\}/g;

const text = z.string().check(z.minLength(1));
/** With or without PDDL's question mark. */
const variable = z.pipe(
  text,
  z.transform((name) => name.replace(/^\?/, '').toLowerCase()),
);

const placeSchema = z.strictObject({
  x: z.number(),
  y: z.number(),
  yaw: z._default(z.number(), 0),
  frame: z.optional(text),
});

const driveSchema = z
  .strictObject({
    parameters: z.array(variable),
    destination: variable,
    server: z._default(text, 'navigate_to_pose'),
    behavior_tree: z._default(z.string(), ''),
  })
  .check(
    z.superRefine(({ parameters, destination, server }, context) => {
      const complain = (field: string, message: string): void =>
        context.addIssue({ code: 'custom', path: [field], message });
      const stranger = [...server.matchAll(PLACEHOLDER)].find(([, name]) => !parameters.includes(name.toLowerCase()));
      if (new Set(parameters).size < parameters.length) complain('parameters', 'two have the same name');
      if (!parameters.includes(destination)) complain('destination', unknownName('parameter', destination, parameters));
      if (stranger) complain('server', unknownName('parameter', stranger[1], parameters));
      if (!ROS_NAME.test(server.replace(PLACEHOLDER, 'name'))) complain('server', 'this is not a ROS name');
    }),
  );

/** At least one entry, and no two whose names `identify` takes for the same. */
function byName<Value>(
  value: z.ZodMiniType<Value>,
  identify: (name: string) => string,
): z.ZodMiniType<Record<string, Value>> {
  return z.record(z.string(), value).check(
    z.superRefine((entries, context) => {
      const names = new Map<string, string>();
      for (const name of Object.keys(entries)) {
        const twin = names.get(identify(name));
        if (twin) context.addIssue({ code: 'custom', path: [name], message: `this cannot be told from '${twin}'` });
        names.set(identify(name), name);
      }
      if (names.size === 0) context.addIssue({ code: 'custom', message: 'expected at least one' });
    }),
  );
}

const mapSchema = z.strictObject({
  version: z.optional(z.literal(1)),
  frame: z._default(text, 'map'),
  actions: byName(driveSchema, (name) => performerName(name, new Map())),
  places: byName(placeSchema, (name) => name.toLowerCase()),
});

/** In metres, and radians from +x. */
export interface Destination {
  server: string;
  behaviorTree: string;
  frame: string;
  x: number;
  y: number;
  yaw: number;
}

export class NavigationMap {
  private readonly map: z.output<typeof mapSchema>;

  /** Throws an `InputError`. */
  constructor(private readonly source: SourceText) {
    this.map = readYaml(source, mapSchema);
  }

  get actions(): string[] {
    return Object.keys(this.map.actions);
  }

  /** Those that do not depend on an action's arguments. */
  get fixedServers(): string[] {
    return Object.values(this.map.actions).flatMap(({ server }) => (server.includes('{') ? [] : server));
  }

  /** Where one of `actions` goes with these arguments, or why that cannot be said. */
  destinationOf(action: string, args: string[]): Destination | string {
    const { frame, actions, places } = this.map;
    const { parameters, destination, server, behavior_tree: behaviorTree } = actions[action];
    if (args.length !== parameters.length)
      return `${this.source.file} gives ${action} ${plural(parameters.length, 'parameter')}, and it has ${args.length}`;
    const argumentFor = (parameter: string): string => args[parameters.indexOf(parameter.toLowerCase())];
    const name = argumentFor(destination);
    const [, place] = Object.entries(places).find(([known]) => known.toLowerCase() === name.toLowerCase()) ?? [];
    if (!place) return `${this.source.file}: ${unknownName('place', name, Object.keys(places))}`;
    const filled = server.replace(PLACEHOLDER, (_, parameter) => rosToken(argumentFor(parameter)));
    return { ...place, frame: place.frame ?? frame, server: filled, behaviorTree };
  }
}
