/** Many lists of integers in two arrays: list i is `items[from[i]]` up to `items[from[i + 1]]`. */
export interface Lists {
  from: Int32Array;
  items: Int32Array;
}

export class ListsBuilder {
  private readonly from: number[] = [0];
  private readonly items: number[] = [];

  add(item: number): void {
    this.items.push(item);
  }

  endList(): void {
    this.from.push(this.items.length);
  }

  build(): Lists {
    return { from: Int32Array.from(this.from), items: Int32Array.from(this.items) };
  }
}

/** For each of `count` values, the lists that hold it. Items are read as `item >> shift`. */
export function invert({ from, items }: Lists, count: number, shift = 0): Lists {
  const starts = new Int32Array(count + 2);
  for (let i = 0; i < items.length; i++) starts[(items[i] >> shift) + 2]++;
  for (let value = 2; value < starts.length; value++) starts[value] += starts[value - 1];
  const holders = new Int32Array(items.length);
  for (let list = 0; list + 1 < from.length; list++) {
    for (let i = from[list]; i < from[list + 1]; i++) holders[starts[(items[i] >> shift) + 1]++] = list;
  }
  return { from: starts.subarray(0, count + 1), items: holders };
}

export function listAt({ from, items }: Lists, index: number): Int32Array {
  return items.subarray(from[index], from[index + 1]);
}
