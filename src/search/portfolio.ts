import type { PartialPlan } from './partial-plan';
import type { Searcher, Verdict } from './searcher';

export interface Member {
  /** Undefined if the task gives this search nothing to do. */
  make: () => Searcher | undefined;
  /** Its part of the thread, against the other members'. */
  share: number;
  /** It joins once the others have made this much effort, or have all ended. */
  after?: number;
  /** Its share is multiplied by this once the portfolio is no longer young. */
  fadesTo?: number;
  /** It never runs dry, so it does not keep waiting members out once the systematic searches have. */
  endless?: boolean;
}

/** Effort in one turn: enough for the cost of changing searches not to show. */
const TURN = 500;
const YOUTH = 100_000;

/** Shares one thread between searches by their effort, and not by time, so that a run can be repeated. */
export class Portfolio implements Searcher {
  effort = 0;
  private readonly waiting: Member[];
  private readonly running: (Member & { searcher: Searcher; due: number })[] = [];
  private current = 0;
  private turnEnds = 0;

  constructor(members: Member[]) {
    this.waiting = members.toSorted((a, b) => (a.after ?? 0) - (b.after ?? 0));
  }

  get bytes(): number {
    return this.running.reduce((sum, { searcher }) => sum + searcher.bytes, 0);
  }

  advance(): PartialPlan | Verdict | undefined {
    if (this.effort >= this.turnEnds && !this.nextTurn()) return 'exhausted';
    const member = this.running[this.current];
    const before = member.searcher.effort;
    const outcome = member.searcher.advance();
    this.effort += member.searcher.effort - before;
    member.due +=
      (member.searcher.effort - before) / (member.share * (this.effort > YOUTH ? (member.fadesTo ?? 1) : 1));
    if (outcome !== 'exhausted') return outcome;
    this.running.splice(this.current, 1);
    this.turnEnds = 0;
    return undefined;
  }

  private nextTurn(): boolean {
    const { running, waiting } = this;
    while (waiting.length > 0 && (running.every(({ endless }) => endless) || (waiting[0].after ?? 0) <= this.effort)) {
      const [member] = waiting.splice(0, 1);
      // Systematic searches have found nothing in the same steps, so the endless ones are unlikely to.
      if (waiting.length === 0 && (member.after ?? 0) > this.effort) for (const other of running) other.share /= 100;
      const searcher = member.make();
      if (searcher) running.push({ ...member, searcher, due: running[0]?.due ?? 0 });
    }
    this.current = 0;
    for (let i = 1; i < running.length; i++) if (running[i].due < running[this.current].due) this.current = i;
    this.turnEnds = this.effort + TURN;
    return running.length > 0;
  }
}
