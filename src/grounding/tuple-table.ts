import type { Term } from '../pddl/model';

export type Binding = number[];

export const NOT_FOUND = -1;

/**
 * Numbers tuples of a symbol and objects in the order in which they are added.
 * Tuples lie end to end in `pool`, and `buckets` is an open-addressed table of their numbers plus one.
 * Look-ups take terms and a binding, so that no tuple is built just to be looked up.
 */
export class TupleTable {
  size = 0;
  private readonly pool: number[] = [];
  private readonly offsets: number[] = [];
  private readonly hashes: number[] = [];
  private buckets = new Int32Array(256);

  symbolOf(id: number): number {
    return this.pool[this.offsets[id]];
  }

  objectOf(id: number, position: number): number {
    return this.pool[this.offsets[id] + 1 + position];
  }

  find(symbol: number, terms: readonly Term[], binding: Binding): number {
    return this.buckets[this.bucketOf(symbol, terms, binding, hashOf(symbol, terms, binding))] - 1;
  }

  /** The tuple's number, which is the old `size` if it is new. */
  add(symbol: number, terms: readonly Term[], binding: Binding): number {
    const hash = hashOf(symbol, terms, binding);
    const bucket = this.bucketOf(symbol, terms, binding, hash);
    if (this.buckets[bucket] > 0) return this.buckets[bucket] - 1;
    this.offsets.push(this.pool.length);
    this.hashes.push(hash);
    this.pool.push(symbol);
    for (let i = 0; i < terms.length; i++) this.pool.push(resolve(terms[i], binding));
    this.buckets[bucket] = ++this.size;
    if (2 * this.size > this.buckets.length) this.grow();
    return this.size - 1;
  }

  private bucketOf(symbol: number, terms: readonly Term[], binding: Binding, hash: number): number {
    const { buckets, pool } = this;
    const mask = buckets.length - 1;
    for (let bucket = hash & mask; ; bucket = (bucket + 1) & mask) {
      const id = buckets[bucket] - 1;
      if (id < 0) return bucket;
      const offset = this.offsets[id];
      if (this.hashes[id] !== hash || pool[offset] !== symbol) continue;
      let same = 0;
      while (same < terms.length && pool[offset + 1 + same] === resolve(terms[same], binding)) same++;
      if (same === terms.length) return bucket;
    }
  }

  private grow(): void {
    const buckets = new Int32Array(4 * this.buckets.length);
    const mask = buckets.length - 1;
    for (let id = 0; id < this.size; id++) {
      let bucket = this.hashes[id] & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = id + 1;
    }
    this.buckets = buckets;
  }
}

export function resolve(term: Term, binding: Binding): number {
  return term >= 0 ? term : binding[~term];
}

function hashOf(symbol: number, terms: readonly Term[], binding: Binding): number {
  let hash = Math.imul(symbol + 1, 0x2c1b3c6d);
  for (let i = 0; i < terms.length; i++) {
    const term = terms[i];
    hash = Math.imul(hash ^ (hash >>> 15) ^ (term >= 0 ? term : binding[~term]), 0x297a2d39);
  }
  return (hash ^ (hash >>> 16)) & 0x3fffffff;
}
