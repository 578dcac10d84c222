/** One description of a command gives its parser, its checks and its help. */
import { writeOutput } from './output';
import { didYouMean } from './suggest';
import { UsageError } from './usage-error';

export interface Option<Value> {
  help: string;
  /** What the help calls its value. A switch has none. */
  placeholder?: string;
  /** No message repeats a stray word, which may be the rest of this option's value. */
  isSecret?: boolean;
  /** From the values given, in order. A switch that is given has an empty one. */
  read(flag: string, given: string[]): Value;
}

type Options = Record<string, Option<unknown>>;

export interface CommandSpec<Known extends Options = Options> {
  name: string;
  summary: string;
  operands: string[];
  /** By flag, without its dashes. */
  options: Known;
  /** Printed at the end of the help. */
  notes?: string;
}

export interface CommandLine<Known extends Options> {
  operands: string[];
  options: { [Flag in keyof Known]: ReturnType<Known[Flag]['read']> };
}

/** A kind of value. `parse` gives `undefined` for text that is not one. */
export interface ValueKind<Value> {
  expected: string;
  parse(text: string): Value | undefined;
  choices?: readonly string[];
}

export const TEXT: ValueKind<string> = { expected: 'a value', parse: (text) => text || undefined };

export function numberKind(expected: string, fits: (value: number) => boolean): ValueKind<number> {
  const isOne = (text: string): boolean => text.trim() !== '' && Number.isFinite(Number(text)) && fits(Number(text));
  return { expected, parse: (text) => (isOne(text) ? Number(text) : undefined) };
}

export function rangeKind(low: number, high: number): ValueKind<number> {
  return numberKind(`a number from ${low} to ${high}`, (n) => n >= low && n <= high);
}

export function wholeKind(low: number, high: number): ValueKind<number> {
  return numberKind(`a whole number from ${low} to ${high}`, (n) => Number.isInteger(n) && n >= low && n <= high);
}

export const SECONDS = { ...rangeKind(0, 1e9), expected: 'a number of seconds, from 0 to 1e9' };
export const POSITIVE = numberKind('a number above 0', (n) => n > 0);
export const COUNT = { ...wholeKind(1, Number.MAX_SAFE_INTEGER), expected: 'a whole number above 0' };

export function oneOf<const Choice extends string>(choices: readonly Choice[]): ValueKind<Choice> {
  return {
    expected: `one of ${choices.join(', ')}`,
    choices,
    parse: (text) => choices.find((choice) => choice === text),
  };
}

export function readValue<Value>(flag: string, kind: ValueKind<Value>, text: string): Value {
  const value = kind.parse(text);
  if (value !== undefined) return value;
  throw new UsageError(`${flag} needs ${kind.expected}, not '${text}'${didYouMean(text, kind.choices ?? [])}`);
}

export function switchOption(help: string): Option<boolean> {
  return { help, read: (_, given) => given.length > 0 };
}

/** Each use adds a value. */
export function repeatedOption<Value>(placeholder: string, kind: ValueKind<Value>, help: string): Option<Value[]> {
  return { help, placeholder, read: (flag, given) => given.map((text) => readValue(flag, kind, text)) };
}

/** The last use wins. */
export function valueOption<Value>(
  placeholder: string,
  kind: ValueKind<Value>,
  help: string,
): Option<Value | undefined> {
  const { read } = repeatedOption(placeholder, kind, help);
  return { help, placeholder, read: (flag, given) => read(flag, given).at(-1) };
}

/** Values are separated by commas, or given by repeating the flag. */
export function listOption<Value>(placeholder: string, kind: ValueKind<Value>, help: string): Option<Value[]> {
  const { read } = repeatedOption(placeholder, kind, help);
  const split = (text: string): string[] => text.split(',').map((part) => part.trim());
  return { help, placeholder, read: (flag, given) => read(flag, given.flatMap(split)) };
}

function helpFor(command: CommandSpec): string {
  const rows = Object.entries(command.options).map(([flag, { placeholder, help }]) => [
    `--${flag} ${placeholder ?? ''}`,
    help,
  ]);
  rows.push(['-h, --help', 'print this help']);
  const width = Math.max(...rows.map(([usage]) => usage.length));
  return [
    `Usage: situated-planner ${[command.name, ...command.operands].join(' ')} [options]\n`,
    `${command.summary}\n`,
    'Options:',
    ...rows.map(([usage, help]) => `  ${usage.padEnd(width)}  ${help}`),
    command.notes ? `\n${command.notes}\n` : '',
  ].join('\n');
}

function splitWords(command: CommandSpec, args: string[]): { operands: string[]; given: Map<string, string[]> } {
  const operands: string[] = [];
  const given = new Map<string, string[]>(Object.keys(command.options).map((name) => [`--${name}`, []]));
  // Node's `parseArgs` takes longer to load than a small problem to read, and its messages suggest no spelling.
  for (let index = 0; index < args.length; index++) {
    const word = args[index];
    if (word === '--') return { operands: operands.concat(args.slice(index + 1)), given };
    if (word === '-' || !word.startsWith('-')) {
      operands.push(word);
      continue;
    }
    const [flag] = word.split('=');
    const values = given.get(flag);
    if (!values) throw new UsageError(`unknown option ${flag}${didYouMean(flag, [...given.keys(), '--help'])}`);
    const { placeholder } = command.options[flag.slice(2)];
    const isInline = flag !== word;
    if (!placeholder && isInline) throw new UsageError(`${flag} takes no value`);
    if (placeholder && !isInline && (args[index + 1] ?? '--').startsWith('--'))
      throw new UsageError(`${flag} needs a value: ${flag} ${placeholder}`);
    values.push(placeholder && !isInline ? args[++index] : word.slice(flag.length + 1));
  }
  return { operands, given };
}

/** Throws a `UsageError`. If help is asked for, prints it and gives `undefined`. */
export function parseCommandLine<Known extends Options>(
  command: CommandSpec<Known>,
  args: string[],
): CommandLine<Known> | undefined {
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  if (flags.includes('--help') || flags.includes('-h')) {
    writeOutput(helpFor(command));
    return undefined;
  }
  const { operands, given } = splitWords(command, args);
  const missing = command.operands.slice(operands.length);
  if (missing.length > 0) throw new UsageError(`missing ${missing.join(' and ')}`);
  if (operands.length > command.operands.length) {
    const [secret] =
      Object.entries(command.options).find(([name, each]) => each.isSecret && given.get(`--${name}`)!.length > 0) ?? [];
    if (secret) throw new UsageError(`unexpected argument: if --${secret} has spaces in it, put it in quotes`);
    throw new UsageError(`unexpected argument '${operands[command.operands.length]}'`);
  }
  const options = Object.entries(command.options).map(([name, { read }]) => [
    name,
    read(`--${name}`, given.get(`--${name}`)!),
  ]);
  return { operands, options: Object.fromEntries(options) };
}

/** A command's `run`, which gives its exit code. `main` is not called if help is asked for. */
export function defineCommand<Known extends Options>(
  command: CommandSpec<Known>,
  main: (line: CommandLine<Known>, args: string[]) => number | Promise<number>,
): (args: string[]) => Promise<number> {
  return async (args) => {
    const line = parseCommandLine(command, args);
    return line ? main(line, args) : 0;
  };
}
