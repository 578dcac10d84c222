import { LRUCache } from 'lru-cache';

/** The time is ROS's default for an action server. */
export const RESULT_LIMITS = { minutes: 15, count: 10_000, bytes: 64 * 2 ** 20 };

/** The encoded results of an action's goals, by goal id. When a limit is passed, the one longest unused goes. */
export function keptResults(clock: { now(): number } = performance): LRUCache<string, Uint8Array> {
  return new LRUCache({
    ttl: RESULT_LIMITS.minutes * 60_000,
    ttlAutopurge: true,
    ttlResolution: 0,
    perf: clock,
    max: RESULT_LIMITS.count,
    maxSize: RESULT_LIMITS.bytes,
    sizeCalculation: (bytes) => bytes.length,
  });
}
