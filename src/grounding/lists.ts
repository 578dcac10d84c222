/**
 * Grounding mostly runs before the JIT has warmed up, where allocation and iterators are most of the cost.
 * So its loops over the task are indexed, and its many short lists are gathered here and copied at their exact size.
 */

/** The one empty list, which nothing may push to. */
export const NONE: never[] = [];

export function appended<Item>(list: Item[], item: Item): Item[] {
  if (list === NONE) return [item];
  list.push(item);
  return list;
}

/** A reusable set of small integers of either sign, in the order of their first adding. */
export class NumberSet {
  size = 0;
  readonly items: number[] = [];
  /** By member, interleaving the signs: the round in which it was last added. */
  private rounds = new Int32Array(1024);
  private round = 1;

  clear(): void {
    this.size = 0;
    this.round++;
  }

  has(member: number): boolean {
    const place = member < 0 ? -2 * member - 1 : 2 * member;
    return place < this.rounds.length && this.rounds[place] === this.round;
  }

  add(member: number): void {
    const place = member < 0 ? -2 * member - 1 : 2 * member;
    if (place >= this.rounds.length) this.rounds = enlarged(this.rounds, 2 * place);
    if (this.rounds[place] === this.round) return;
    this.rounds[place] = this.round;
    this.items[this.size++] = member;
  }

  toArray(from = 0): number[] {
    return this.size === from ? NONE : this.items.slice(from, this.size);
  }
}

export const END_OF_LIST = -1;

/** A list of numbers for each key, newest first. Walk one with `first` and `next`, and read it through `values`. */
export class LinkedLists {
  readonly first: Int32Array;
  next: Int32Array;
  values: Int32Array;
  private size = 0;

  constructor(keyCount: number, capacity: number) {
    this.first = new Int32Array(keyCount).fill(END_OF_LIST);
    this.next = new Int32Array(capacity + 1);
    this.values = new Int32Array(capacity + 1);
  }

  add(key: number, value: number): void {
    if (this.size === this.next.length) {
      this.next = enlarged(this.next, 2 * this.size);
      this.values = enlarged(this.values, 2 * this.size);
    }
    this.next[this.size] = this.first[key];
    this.values[this.size] = value;
    this.first[key] = this.size++;
  }
}

export function enlarged(array: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(length);
  larger.set(array);
  return larger;
}
