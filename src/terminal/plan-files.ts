/** Plans in this process, whose launch is the start of the clock and of the time limit. */
import type { SourceText } from '../pddl/syntax/source';
import type { PlanResult } from '../runtime/api/result';
import { solveChecked } from '../runtime/solve-checked';
import { Interruptions } from './interruptions';
import { holdBackOptimiser } from './optimiser';
import { checkedSettings, clockOf, DEFAULT_TIME_LIMIT, type PlanOptions } from './plan-options';

/** A time limit that start-up has already used up is still a `timeout`, not a bad request. */
const SHORTEST_TIME_LIMIT = 1e-6;

/** `read` gives the domain and the problem, and is called once the options have passed. */
export function planFiles(read: () => SourceText[], options: PlanOptions): PlanResult {
  const settings = checkedSettings(options);
  const releaseOptimiser = holdBackOptimiser();
  const [domain, problem] = read();

  const elapsed = options.offline ? 0 : (options.elapsed ?? 0);
  // A virtual clock repeats itself only if start-up time stays out of it.
  const now = clockOf(options) === 'running' ? () => elapsed + process.uptime() : () => elapsed;
  const timeLimit = Math.max(SHORTEST_TIME_LIMIT, (options['time-limit'] ?? DEFAULT_TIME_LIMIT) - process.uptime());
  const interruptions = new Interruptions();
  const isCancelled = (): boolean => {
    releaseOptimiser();
    return interruptions.poll();
  };
  const result = solveChecked({ ...settings, domain, problem, timeLimit }, { now, began: elapsed, isCancelled });
  if (result.status !== 'cancelled' || !interruptions.isHeapFull) return result;
  const message = 'the JavaScript heap is full; NODE_OPTIONS=--max-old-space-size=MB allows a larger one';
  return { ...result, status: 'out_of_memory', message };
}
