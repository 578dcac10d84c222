/** Typed, described and checked node parameters. */
import * as z from 'zod/mini';
import type { Node, Rclnodejs, RclParameter } from './rclnodejs';

/** The codes of rcl_interfaces/ParameterType. */
const TYPES = { bool: 1, integer: 2, double: 3, string: 4 } as const;

const ANY_TEXT = 'text';

export interface ParameterSpec<T = unknown> {
  type: keyof typeof TYPES;
  default: T;
  schema: z.ZodMiniType<T>;
  description: string;
  /** Completes "NAME must be ...". */
  expected: string;
  range?: Range;
  /** Settable at launch only. */
  readOnly?: boolean;
  /** Its value is never logged, nor told to other nodes. */
  isSecret?: boolean;
}

export type ParameterSpecs = Record<string, ParameterSpec>;
export type ParameterValues<Specs extends ParameterSpecs> = { readonly [Name in keyof Specs]: Specs[Name]['default'] };

type Range = [least: number, most: number];

export function fixedAtLaunch<Specs extends ParameterSpecs>(specs: Specs): Specs {
  return Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, { ...spec, readOnly: true }])) as Specs;
}

/** For a command's help. */
export function describeParameters(specs: ParameterSpecs): string {
  const rows = Object.entries(specs).map(
    ([name, spec]) => `  ${`${name}:=${spec.default}`.padEnd(26)}${spec.description}`,
  );
  return [
    'ROS arguments follow --ros-args, as in: --ros-args -r __ns:=/robot1 -p use_sim_time:=true',
    '',
    'Parameters, with their defaults:',
    ...rows,
  ].join('\n');
}

/** The kinds of parameter. */
export const parameter = {
  boolean(fallback: boolean, description: string): ParameterSpec<boolean> {
    return { type: 'bool', default: fallback, description, schema: z.boolean(), expected: 'true or false' };
  },
  double(fallback: number, [least, most]: Range, description: string): ParameterSpec<number> {
    const schema = z.number().check(z.gte(least), z.lte(most));
    const expected = `a number from ${least} to ${most}`;
    return { type: 'double', default: fallback, description, schema, expected, range: [least, most] };
  },
  integer(fallback: number, [least, most]: Range, description: string): ParameterSpec<number> {
    const schema = z.int().check(z.gte(least), z.lte(most));
    const expected = `a whole number from ${least} to ${most}`;
    return { type: 'integer', default: fallback, description, schema, expected, range: [least, most] };
  },
  string(fallback: string, description: string): ParameterSpec<string> {
    return { type: 'string', default: fallback, description, schema: z.string(), expected: ANY_TEXT };
  },
  secret(description: string): ParameterSpec<string> {
    return { ...parameter.string('', description), readOnly: true, isSecret: true };
  },
  choice<const T extends string>(fallback: NoInfer<T>, choices: readonly T[], description: string): ParameterSpec<T> {
    const schema = z.literal(choices);
    return { type: 'string', default: fallback, description, schema, expected: `one of ${choices.join(', ')}` };
  },
};

const USE_SIM_TIME = parameter.boolean(false, 'Take the time from the /clock topic.');

/** Whether a node name in a parameter file, with its wildcards, means this node. A bare name is in the root namespace. */
export function meansNode(pattern: string, namespace: string, name: string): boolean {
  const parts = pattern.split('/').filter(Boolean);
  const expression = parts.map((part) => ({ '**': '(/\\w+)*', '*': '/\\w+' })[part] ?? `/${part.replace(/\W/g, '-')}`);
  return new RegExp(`^${expression.join('')}$`).test(`${namespace.replace(/\/$/, '')}/${name}`);
}

/** What the command line and parameter files give this node. rclnodejs itself misses namespaced names. */
export function launchValues({ addon }: Rclnodejs, node: Node): Map<string, unknown> {
  const sections = addon.getParameterOverrides(node.context.handle) ?? [];
  const ours = sections.filter((section) => meansNode(section.name, node.namespace(), node.name()));
  return new Map(ours.flatMap((section) => section.parameters).map(({ name, value }) => [name, value]));
}

/** Declares the parameters, and gives an object that always holds their present values. Throws on a bad one. */
export function declareParameters<Specs extends ParameterSpecs>(
  ros: Rclnodejs,
  node: Node,
  specs: Specs,
): ParameterValues<Specs> {
  const given = launchValues(ros, node);
  const values: Record<string, unknown> = {};
  for (const [name, spec] of Object.entries(specs)) {
    values[name] = given.get(name) ?? spec.default;
    node.declareParameter(checkedParameter(ros, name, spec, values[name]), descriptorOf(ros, name, spec));
  }
  const unknown = [...given.keys()].filter((name) => !node.hasParameter(name));
  if (unknown.length > 0) node.getLogger().warn(`ignoring parameters that this node lacks: ${unknown.join(', ')}`);

  const specOf = (name: string): ParameterSpec | undefined =>
    name === 'use_sim_time' ? USE_SIM_TIME : Object.hasOwn(specs, name) ? specs[name] : undefined;
  let refusal = '';
  node.addPreSetParametersCallback((changes) => {
    refusal = '';
    return changes.map((change) => {
      const spec = specOf(change.name);
      try {
        return spec ? checkedParameter(ros, change.name, spec, change.value) : change;
      } catch (error) {
        // Passing the present value gets us past rclnodejs's own check, whose reasons mislead, to give ours.
        refusal = (error as Error).message;
        return node.getParameter(change.name);
      }
    });
  });
  node.addOnSetParametersCallback(() => ({ successful: refusal === '', reason: refusal }));
  node.addPostSetParametersCallback((changes) => {
    for (const { name, value } of changes) if (name in values) values[name] = withoutBigInt(value);
  });
  return values as ParameterValues<Specs>;
}

/** rclnodejs's own ranges never reach the message. */
function descriptorOf({ library }: Rclnodejs, name: string, spec: ParameterSpec): object {
  const descriptor = new library.ParameterDescriptor(name, TYPES[spec.type], spec.description, !!spec.readOnly);
  const message = { ...descriptor.toMessage(), ...constraintsOf(spec) };
  return Object.assign(descriptor, { toMessage: () => message });
}

function constraintsOf({ type, range, expected }: ParameterSpec): object {
  if (!range) return type === 'string' && expected !== ANY_TEXT ? { additional_constraints: expected } : {};
  const [least, most] = range;
  return type === 'integer'
    ? { integer_range: [{ from_value: BigInt(least), to_value: BigInt(most), step: 1n }] }
    : { floating_point_range: [{ from_value: least, to_value: most, step: 0 }] };
}

/** rclnodejs declares use_sim_time itself, from the overrides that a node reports. */
export function simTimeOverride(ros: Rclnodejs, node: Node): Map<string, RclParameter> {
  const value = launchValues(ros, node).get('use_sim_time') ?? false;
  return new Map([['use_sim_time', checkedParameter(ros, 'use_sim_time', USE_SIM_TIME, value)]]);
}

/** `9` will do for a double, and `2.0` for an integer. */
function checkedParameter({ library }: Rclnodejs, name: string, spec: ParameterSpec, given: unknown): RclParameter {
  const { success, data } = spec.schema.safeParse(withoutBigInt(given));
  if (!success)
    throw new Error(`the parameter ${name} must be ${spec.expected}${spec.isSecret ? '' : `, not ${shown(given)}`}`);
  return new library.Parameter(name, TYPES[spec.type], spec.isSecret && data ? '(hidden)' : data);
}

/** So that the text "5" and the list [5] do not look like the number. */
function shown(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(shown).join(', ')}]`;
  return typeof value === 'string' ? JSON.stringify(value) : String(value ?? 'unset');
}

function withoutBigInt(value: unknown): unknown {
  return typeof value === 'bigint' ? Number(value) : value;
}
