import type { PartialPlan } from './partial-plan';
import { scramble } from './world';

const TABLE_BITS = 23;
/** Beyond this many changed literals, pairs cost more than the heuristic. */
const MAX_PAIRED = 100;

/**
 * How new a state is among those of its partition: 0 if it is the first with some literal, 1 if the first with
 * some pair of literals, and 2 otherwise. Only literals that differ from the initial state count.
 * What has been seen is kept in one table of bits, whose rare collisions only make a state look older.
 */
export class Novelty {
  private readonly seen = new Int32Array(1 << (TABLE_BITS - 5));
  private readonly held: number[] = [];

  get bytes(): number {
    return this.seen.byteLength;
  }

  measure({ world, task, space }: PartialPlan, partition: number): number {
    const { held } = this;
    const { literals } = space.heuristic.relaxed;
    const salt = scramble(partition, 0x51ed270b);
    let count = 0;
    let novelty = 2;
    for (let i = 0; i < literals.length; i++) {
      if (!world.literals[literals[i]] || task.initialLiterals[literals[i]]) continue;
      held[count] = scramble(literals[i], salt);
      if (this.isFirst(held[count++])) novelty = 0;
    }
    for (let i = 1; i < count && count <= MAX_PAIRED; i++) {
      for (let j = 0; j < i; j++) if (this.isFirst(held[i] ^ held[j]) && novelty === 2) novelty = 1;
    }
    return novelty;
  }

  private isFirst(hash: number): boolean {
    const word = hash >>> (37 - TABLE_BITS);
    const bit = 1 << (hash & 31);
    if (this.seen[word] & bit) return false;
    this.seen[word] |= bit;
    return true;
  }
}
