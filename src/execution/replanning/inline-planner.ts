import { wallSeconds } from '../../runtime/clock/world-clock';
import type { Clock } from '../api/interfaces';
import type { Planner, Query, Reply } from './planner';
import { QuerySolver } from './query-solver';

/** For virtual clocks: searches at once on the calling thread, and replies when that much thinking would be over. */
export class InlinePlanner implements Planner {
  private readonly solver: QuerySolver;

  /** Without a rate, thinking takes the time that it really does. */
  constructor(private readonly pace: { expansionsPerSecond?: number; thinkingLimit?: number }) {
    this.solver = new QuerySolver(pace.expansionsPerSecond, pace.thinkingLimit);
  }

  search(query: Query, clock: Clock, reply: (reply: Reply) => void): () => void {
    const [began, wallStart] = [clock.now(), wallSeconds()];
    const now = (): number => began + (this.pace.expansionsPerSecond ? 0 : wallSeconds() - wallStart);
    const answer = this.solver.answer(query, { now });
    return clock.at(began + this.solver.thinkingTime, () => reply(answer));
  }
}
