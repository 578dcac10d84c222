import { quote, type Node } from './syntax';

/** Declared things of one kind, found by name in any letter case. */
export class Names<T extends { name: string }> {
  private readonly byKey = new Map<string, T>();

  /** `kind` is for messages: "predicate". */
  constructor(readonly kind: string) {}

  get size(): number {
    return this.byKey.size;
  }

  /** In the order of declaration. */
  all(): T[] {
    return [...this.byKey.values()];
  }

  add(entry: T): T {
    this.byKey.set(entry.name.toLowerCase(), entry);
    return entry;
  }

  find(key: string): T | undefined {
    return this.byKey.get(key);
  }

  resolve(word: Node): T {
    const entry = this.byKey.get(word.key);
    if (entry) return entry;
    if (word.isList) throw word.expected(`the name of ${/^[aeiou]/.test(this.kind) ? 'an' : 'a'} ${this.kind}`);
    const names = this.all().map(({ name }) => name);
    throw word.error(unknownName(this.kind, word.text, names));
  }
}

/** Characters that would be misread in a printed plan, or that show a slip such as a list with commas. */
const NOT_A_NAME = /^[-?:#<>=*/]|[,"`[\]{}\\]|^$/;

/** The text of a word that declares something. `what` is for messages: "an object name". */
export function declaredName(word: Node, what: string): string {
  if (NOT_A_NAME.test(word.text)) throw word.expected(what);
  return word.text;
}

export function unknownName(kind: string, name: string, known: Iterable<string>): string {
  const near = nearestName(name, known);
  return `unknown ${kind} ${quote(name)}${near === undefined ? '' : `; did you mean ${quote(near)}?`}`;
}

const LONGEST_COMPARED = 100;

/** The known name that is fewest slips of the keyboard away, if any is close. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  let nearest: string | undefined;
  let bound = Math.min(3, Math.max(1, Math.floor(name.length / 3))) + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) >= bound) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < bound) [nearest, bound] = [candidate, distance];
  }
  return nearest;
}

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}
