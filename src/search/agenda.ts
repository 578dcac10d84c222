import type { Step } from '../temporal/step';
import { greedySearch } from './greedy-search';
import { PartialPlan } from './partial-plan';
import { Random } from './random';
import type { SearchSpace } from './search-space';
import type { Run, Searcher, Verdict } from './searcher';
import type { Situation } from './situation';

/** Expansions for one goal at first. It grows when no goal yields, and from one pass to the next. */
const FIRST_ALLOWANCE = Number(process.env.AL ?? 4);
const ALLOWANCE_GROWTH = 6;
const ESCALATIONS = Number(process.env.ESC ?? 2);

/**
 * Reaches the goals one at a time, each by a small search of its own that keeps the earlier ones. The timeline still
 * runs the results side by side. A goal that does not yield quickly is put off, since another may clear its way.
 * When none yields, it begins again in another order, with those that were left nearer the front.
 */
export class Agenda implements Searcher {
  effort = 0;
  private readonly random: Random;
  private readonly plan: PartialPlan;
  private readonly priorities = new Map<number, number>();
  private readonly work = this.passes();
  private run: Run | undefined;

  constructor(
    private readonly situation: Situation,
    private readonly space: SearchSpace,
    seed: number,
  ) {
    this.random = new Random(seed);
    this.plan = new PartialPlan(space);
  }

  get bytes(): number {
    return this.run?.bytes ?? 0;
  }

  advance(): PartialPlan | Verdict | undefined {
    const { done, value } = this.work.next();
    return done ? 'exhausted' : value;
  }

  private *passes(): Generator<PartialPlan | undefined> {
    const { plan, situation, priorities, random } = this;
    const estimate = this.space.heuristic;
    for (let pass = 0; this.goTo(situation.outset.prefix); pass++) {
      for (const goal of estimate.relaxed.goals) {
        const soonest =
          (estimate.graph.time[goal] - plan.timeline.release) / (estimate.finish - plan.timeline.release + 1);
        priorities.set(goal, pass === 0 ? Math.max(0, soonest) : (priorities.get(goal) ?? 0) + 0.5 * random.next());
      }
      const waiting = [...priorities.keys()].sort((a, b) => (priorities.get(a) ?? 0) - (priorities.get(b) ?? 0));
      yield* this.pass(waiting, pass);
      for (const goal of waiting) priorities.set(goal, (priorities.get(goal) ?? 0) - random.next());
      if (waiting.length === 0 && plan.complete()) yield plan;
      this.effort += estimate.cost;
      yield undefined;
    }
  }

  /** Takes the goals that it reaches out of `waiting`. */
  private *pass(waiting: number[], number: number): Generator<undefined> {
    const reached: number[] = [];
    let steps = this.situation.outset.prefix;
    for (let next = 0, escalations = 0; waiting.length > 0 && escalations <= ESCALATIONS;) {
      const allowance = FIRST_ALLOWANCE * ALLOWANCE_GROWTH ** escalations * (1 + number / 4);
      const longer = yield* this.reach([...reached, waiting[next]], steps, allowance, number);
      if (longer) {
        steps = longer;
        reached.push(...waiting.splice(next, 1));
        next = escalations = 0;
      } else if (++next === waiting.length) {
        next = 0;
        escalations++;
      }
    }
  }

  private *reach(
    goals: number[],
    prefix: Step[],
    allowance: number,
    pass: number,
  ): Generator<undefined, Step[] | undefined> {
    const { situation, space, random } = this;
    const run = (this.run = greedySearch(situation, {
      space,
      prefix,
      goals,
      lookahead: true,
      novelty: allowance > 100,
      fewestSteps: pass % 2 === 1,
      noise: pass > 0 ? () => random.next() : undefined,
    }));
    this.effort += prefix.length + space.heuristic.cost;
    for (let left = allowance; left > 0; left--) {
      const before = run.effort;
      const outcome = run.advance();
      this.effort += run.effort - before;
      if (typeof outcome === 'string') break;
      if (outcome && this.goTo(outcome.steps())) return outcome.steps();
      yield undefined;
    }
    return undefined;
  }

  /** Returns whether the whole goal is still within relaxed reach after the steps. */
  private goTo(steps: Step[]): boolean {
    const { plan } = this;
    const estimate = this.space.heuristic;
    plan.reset(this.situation.earliestStart);
    this.effort += steps.length + estimate.cost;
    estimate.graph.effortWeight = 0;
    return plan.pushAll(steps) && estimate.evaluate(plan.world, plan.timeline);
  }
}
