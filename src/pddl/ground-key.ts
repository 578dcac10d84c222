import type { Term } from './model';

/** Identifies a ground atom, or a ground function term, in a `Map`. */
export type GroundKey = number | string;

const NO_BINDING: readonly number[] = [];

/** Makes keys that are numbers wherever those are exact, because a string for each of a million facts is slow. */
export class GroundKeys {
  constructor(
    private readonly relationCount: number,
    private readonly objectCount: number,
  ) {}

  of(relation: number, terms: readonly Term[], binding = NO_BINDING): GroundKey {
    let key = 0;
    for (const term of terms) key = key * this.objectCount + (term < 0 ? binding[~term] : term);
    key = key * this.relationCount + relation;
    return key <= Number.MAX_SAFE_INTEGER ? key : `${relation} ${objectsOf(terms, binding).join(' ')}`;
  }
}

export function objectsOf(terms: readonly Term[], binding: readonly number[]): number[] {
  return terms.map((term) => (term < 0 ? binding[~term] : term));
}
