/**
 * The interfaces of other projects, which differ between versions under the same names. We use the definitions that the
 * user has installed, by field name.
 */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../pddl/input-error';
import { errorText } from '../../util/wording';
import type { Field, Fields } from '../cdr';
import type { GeneratedAction, GeneratedService, InterfaceType, Rclnodejs } from '../rclnodejs';
import { prefixesOf } from '../setup/environment';
import { fieldsOf } from '../wire-types';

/**
 * The fields that we use. One whose name ends in `?` is used if it is there. A service has the fields `request` and
 * `response`, and an action `goal`, `result` and `feedback`.
 */
export interface Shape {
  [name: string]: Kind | [Kind];
}
type Kind = 'string' | 'bool' | 'number' | Shape;

export const TIME_SHAPE: Shape = { sec: 'number', nanosec: 'number' };

/** A package is missing, or has a definition that we do not know. */
export class InterfaceError extends InputError {
  constructor(
    message: string,
    /** The package is there, and lacks the definition. */
    readonly isLacking = false,
  ) {
    super('unsupported', message);
  }
}

export function isInstalled(rosPackage: string): boolean {
  return prefixesOf(rosPackage, process.env).length > 0;
}

export class InstalledType {
  private readonly fields: Field[];

  /** Throws an `InterfaceError`. */
  constructor(
    ros: Rclnodejs,
    /** Such as `std_msgs/msg/String`. */
    readonly name: string,
    shape: Shape,
  ) {
    const [rosPackage, kind] = name.split('/');
    const [prefix] = prefixesOf(rosPackage, process.env);
    if (!prefix)
      throw new InterfaceError(`the package ${rosPackage} is not installed, or its workspace is not sourced`);
    // rclnodejs would search every prefix for it, and print an error for each.
    if (!existsSync(join(prefix, 'share', `${name}.${kind}`)))
      throw new InterfaceError(`the ${rosPackage} in ${prefix} has no ${name}`, true);
    try {
      this.fields = partsOf(ros, name);
    } catch (error) {
      throw new InterfaceError(`cannot load the installed ${name}: ${errorText(error)}`);
    }
    const misfit = misfitIn(this.fields, shape);
    if (misfit) throw new InterfaceError(`the installed ${name} is a version that we do not know: ${misfit}`);
  }

  /** Of the field at a path such as `response.plan.stamp`. */
  typeOf(path: string): Field['type'] | undefined {
    return path
      .split('.')
      .reduce<Field['type'] | undefined>(
        (type, name) => (Array.isArray(type) ? type.find((field) => field.name === name)?.type : undefined),
        this.fields,
      );
  }

  has(path: string): boolean {
    return this.typeOf(path) !== undefined;
  }

  /** The message without the fields that this version lacks. `part` is as in a `Shape`. */
  fit<Message extends object>(message: Message, part?: string): Message {
    return onlyFields(part ? this.typeOf(part)! : this.fields, message) as Message;
  }
}

function partsOf(ros: Rclnodejs, name: string): Field[] {
  const generated = ros.library.require(name);
  const part = (name: string, type: InterfaceType): Field => ({ name, type: fieldsOf(ros, type) });
  if (name.includes('/msg/')) return fieldsOf(ros, generated);
  if (name.includes('/srv/')) {
    const { Request, Response } = generated as GeneratedService;
    return [part('request', Request), part('response', Response)];
  }
  const { SendGoalService, GetResultService, FeedbackMessage } = (generated as GeneratedAction).impl;
  return [SendGoalService.Request, GetResultService.Response, FeedbackMessage].flatMap((type) => fieldsOf(ros, type));
}

function kindOf({ type }: Field): string {
  if (typeof type !== 'string') return 'message';
  return type === 'string' || type === 'bool' ? type : 'number';
}

function misfitIn(fields: Field[], shape: Shape, prefix = ''): string | undefined {
  for (const [key, wanted] of Object.entries(shape)) {
    const name = key.replace('?', '');
    const field = fields.find((each) => each.name === name);
    if (!field && key.endsWith('?')) continue;
    if (!field) return `it has no field ${prefix}${name}`;
    const kind = Array.isArray(wanted) ? wanted[0] : wanted;
    const expected = typeof kind === 'string' ? kind : 'message';
    if (kindOf(field) !== expected || Array.isArray(wanted) !== (field.length !== undefined))
      return `its field ${prefix}${name} is not a ${Array.isArray(wanted) ? `list of ${expected}s` : expected}`;
    const inner = typeof kind === 'string' ? undefined : misfitIn(field.type as Field[], kind, `${prefix}${name}.`);
    if (inner) return inner;
  }
  return undefined;
}

function onlyFields(type: Field['type'], value: unknown): unknown {
  if (typeof type === 'string' || value === undefined) return value;
  if (Array.isArray(value)) return value.map((item) => onlyFields(type, item));
  const known = type.filter(({ name }) => name in (value as Fields));
  return Object.fromEntries(known.map((field) => [field.name, onlyFields(field.type, (value as Fields)[field.name])]));
}
