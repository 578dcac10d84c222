import { EPSILON, type Ticks } from '../grounding/ticks';
import { greedySearch } from './greedy-search';
import { Annealing } from './local/annealing';
import { objectiveOf, onlyGrows } from './objective';
import type { PartialPlan } from './partial-plan';
import { ReleaseTime, type Run } from './searcher';
import { solutionOf, type Situation, type Solution } from './situation';

const RELEASE_LEAD = 0.2;
const RELEASE_STRIDE: Ticks = 40 * EPSILON;
/** A finish that is sooner by less than this is not searched for. */
const LEAST_GAIN: Ticks = 5 * EPSILON;
/** Annealing's effort for each unit of the bounded search's. */
const ANNEALING_SHARE = 4;

/**
 * Looks for better plans than the one in hand, in two ways: annealing, which finds most of them, and a search below
 * the best objective, which finds those that are far from it and tells when there are none.
 */
export class Improvement {
  private objective = Infinity;
  private readonly releaseTime: ReleaseTime;
  private release: Ticks = NaN;
  private annealing: Annealing | undefined;
  private bounded: Run | undefined;

  constructor(
    private readonly situation: Situation,
    private best: Solution,
    private readonly seed: number,
  ) {
    this.releaseTime = new ReleaseTime(situation, RELEASE_LEAD, RELEASE_STRIDE);
    this.followClock();
    if (best.compression !== 'optimistic' || !situation.uses('annealing')) return;
    this.annealing = new Annealing(situation, seed);
    this.annealing.startFrom(best.steps, this.release);
  }

  get bytes(): number {
    return this.bounded?.bytes ?? 0;
  }

  /** Goes on from a plan found elsewhere if that is better, and returns whether it is. */
  offer(solution: Solution): boolean {
    const plan = this.situation.replay(solution, this.release);
    if (!plan || !this.improves(plan)) return false;
    if (solution.compression === 'optimistic') this.annealing?.startFrom(solution.steps, this.release);
    return true;
  }

  /** A better solution, or word that there is none, or nothing yet. */
  advance(): Solution | 'exhausted' | undefined {
    this.followClock();
    const { annealing } = this;
    if (
      annealing &&
      !annealing.isStuck &&
      annealing.effort <= ANNEALING_SHARE * (this.bounded?.effort ?? this.headStart)
    ) {
      return annealing.try(this.release) && this.improves(annealing.plan) ? this.best : undefined;
    }
    const bounded = (this.bounded ??= this.boundedSearch());
    if (!this.situation.task.cost) bounded.engine.plan.timeline.horizon = this.objective - LEAST_GAIN;
    const outcome = bounded.advance();
    if (typeof outcome !== 'object') return outcome && 'exhausted';
    return this.offer(solutionOf(outcome)) ? this.best : undefined;
  }

  private get headStart(): number {
    return 20 * this.situation.outset.full.heuristic.cost;
  }

  private followClock(): void {
    if (this.release === this.releaseTime.current) return;
    this.release = this.releaseTime.current;
    const plan = this.situation.replay(this.best, this.release);
    if (plan) this.objective = objectiveOf(plan);
  }

  private improves(plan: PartialPlan): boolean {
    const objective = objectiveOf(plan);
    if (!(objective < this.objective)) return false;
    this.objective = objective;
    this.best = solutionOf(plan);
    return true;
  }

  private boundedSearch(): Run {
    const { situation, best, seed } = this;
    const { task, outset } = situation;
    // A plan that only snap actions could find is improved with snap actions.
    const isFast = best.compression !== 'none';
    return greedySearch(situation, {
      space: isFast ? outset.full : situation.space('none'),
      prefix: isFast ? outset.prefix : [],
      novelty: true,
      lookahead: seed % 2 === 0,
      urgency: seed % 2 === 0 ? 1 : 0,
      horizon: task.cost ? Infinity : this.objective,
      isHopeless: task.cost && onlyGrows(task) ? (plan) => objectiveOf(plan) >= this.objective : undefined,
    });
  }
}
