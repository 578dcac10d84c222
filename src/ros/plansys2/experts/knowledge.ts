/** A problem as the problem expert keeps it: instances, facts and a goal. It is read without a domain. */
import { formatCall } from '../../../pddl/ground-action';
import { Definition } from '../../../pddl/parser/definition';
import { readTypedList } from '../../../pddl/parser/typed-list';
import { Node } from '../../../pddl/syntax/node';

/** A predicate with the value 0 or 1, or a function with its value. */
export interface KnowledgeEntry {
  isFunction: boolean;
  name: string;
  arguments: string[];
  value: number;
  /** For a timed literal. */
  time?: number;
}

/** By `entryKey`. A predicate that is absent is false. */
export type Entries = Map<string, KnowledgeEntry>;

export interface Knowledge {
  /** In lower case, each with its type. */
  objects: Map<string, string>;
  facts: Entries;
  timed: KnowledgeEntry[];
  /** Absent if it asks for nothing. */
  goal?: string;
}

export function entryKey({ isFunction, name, arguments: args }: KnowledgeEntry): string {
  return [isFunction ? '=' : '', name, ...args].join(' ').toLowerCase();
}

export function printEntry({ isFunction, name, arguments: args, value, time }: KnowledgeEntry): string {
  const call = formatCall(name, args);
  const text = isFunction ? `(= ${call} ${value})` : value === 1 ? call : `(not ${call})`;
  return time === undefined ? text : `(at ${time} ${text})`;
}

export function parseEntry(text: string): KnowledgeEntry {
  return readEntry(Node.parse({ file: 'fact', text })[0]);
}

export function entriesOf(list: KnowledgeEntry[]): Entries {
  return new Map(list.map((entry) => [entryKey(entry), entry]));
}

/** Throws an `InputError`. */
export function readKnowledge(text: string): Knowledge {
  const problem = new Definition({ file: 'problem', text }, 'problem');
  const objects = problem
    .all(':objects')
    .flatMap(({ body }) => readTypedList(body))
    .flatMap(({ members, types }) => members.map(({ key }) => [key, types.map((type) => type.key).join()] as const));
  const entries = problem.contents(':init').map(readEntry);
  const [goal] = problem.contents(':goal');
  return {
    objects: new Map(objects),
    facts: entriesOf(
      entries.filter(({ time, isFunction, value }) => time === undefined && (isFunction || value === 1)),
    ),
    timed: entries.filter(({ time }) => time !== undefined),
    goal: goal && !isVacuous(goal) ? printNode(goal) : undefined,
  };
}

/** The expert prints a number with fewer digits than it was given. */
export function isSameValue(known: KnowledgeEntry | undefined, seen: KnowledgeEntry | undefined): boolean {
  if (!known || !seen) return !(known ?? seen)?.isFunction && !(known ?? seen)?.value;
  const { value } = known;
  return [value, value.toPrecision(6), value.toFixed(6), value.toFixed(10)].map(Number).includes(seen.value);
}

function readEntry(node: Node): KnowledgeEntry {
  const [head, ...rest] = node.items('a fact in brackets');
  if (!head) throw node.expected('a fact');
  const [first, second] = rest;
  if (head.key === 'at' && second?.isList) return { ...readEntry(second), time: first.number() };
  if (head.key === 'not' && first?.isList) return { ...readEntry(first), value: 0 };
  if (head.key !== '=' || !second)
    return { isFunction: false, name: head.text, arguments: rest.map(({ text }) => text), value: 1 };
  const call = first.isList ? readEntry(first) : { name: first.text, arguments: [] };
  return { ...call, isFunction: true, value: second.number() };
}

function isVacuous(goal: Node): boolean {
  if (!goal.isList) return false;
  const [head, ...parts] = goal.items('');
  return !head || (head.key === 'and' && parts.every(isVacuous));
}

function printNode(node: Node): string {
  return node.isList ? `(${node.items('').map(printNode).join(' ')})` : node.text;
}
