/**
 * Simulated annealing on whole plans. A trial changes the skeleton of the current plan a little and mends it, which
 * takes no relaxed graph, so thousands are tried in the time of one search. Windows may be overrun at a price, so the
 * same process makes a late plan punctual and a punctual one better.
 */
import type { Ticks } from '../../grounding/ticks';
import { END, actionOf, partOf, type Step } from '../../temporal/step';
import { objectiveOf } from '../objective';
import { PartialPlan } from '../partial-plan';
import { Random } from '../random';
import type { Situation } from '../situation';
import { Mender } from './mender';
import { Mutations, type Trial } from './mutations';
import { LATENESS_WEIGHT, Regression } from './regression';
import { NO_UNIT, newBone, skeletonOf, type Bone } from './skeleton';

const P = (name: string, value: number): number => Number(process.env[name] ?? value);
const HEAT = P('HEAT', 0.3);
const COOL = P('COOL', 0.05);
const WORK_WEIGHT = P('WW', 0.2);
const END_WEIGHT = P('EW', 0.3);
const CYCLE = P('CYCLE', 10);
const NOISE = P('NOISE', 1);
const LATE_FINISH = P('LF', 0.1);

/** Rough microseconds for a unit of `work`. */
export const WORK_COST = 0.6;

export class Annealing {
  /** On the lenient task. After a trial that returned true, it is a punctual solution. */
  readonly plan: PartialPlan;
  trials = 0;
  private readonly random: Random;
  private readonly regression: Regression;
  private readonly mender: Mender;
  private readonly mutations: Mutations;
  private steps: Step[] = [];
  /** How many of the plan's steps are known to be those of `steps`. */
  private shared = 0;
  private skeleton: Bone[] = [];
  private culprits: Bone[] = [];
  private energy = Infinity;
  private best = { steps: this.steps, energy: Infinity };
  private bestObjective = Infinity;
  /** Energy per tick of finish time and of work, and a typical step's worth of it. */
  private finishWeight = 1;
  private workWeight = 0;
  private stepTime: Ticks = 0;
  private cycleLength = 0;
  private cycleEnd = 0;

  constructor(
    private readonly situation: Situation,
    seed: number,
  ) {
    const { routes, lenience, space } = situation.localSearch();
    this.plan = new PartialPlan(space);
    this.random = new Random(seed);
    this.regression = new Regression(this.plan, routes, lenience, this.random);
    this.mender = new Mender(this.plan, this.regression);
    this.mutations = new Mutations(space.heuristic.relaxed, this.random);
  }

  get work(): number {
    return this.regression.work;
  }

  /** There is no plan to change: it is empty, or a timed event has overtaken it. */
  get isStuck(): boolean {
    return this.skeleton.length === 0;
  }

  /** Builds a first plan by achieving `goals` in turn after `prefix`. It may be late. */
  construct(prefix: Step[], goals: number[], release: Ticks, workLimit: number): boolean {
    const { plan, regression } = this;
    plan.reset(release);
    regression.workLimit = regression.work + workLimit;
    const trial: Trial = {
      number: 0,
      bones: goals.map((goal) => newBone(NO_UNIT, [goal])),
      firstChange: 0,
      insisted: [],
    };
    return plan.pushAll(prefix) && this.mender.mend(trial, () => false) && this.startFrom(plan.steps(), release);
  }

  /** Returns false if the steps are no plan even with the windows left open. */
  startFrom(steps: Step[], release: Ticks): boolean {
    const { plan } = this;
    plan.reset(release);
    if (!plan.pushAll(steps)) return false;
    const span = Math.max(1, plan.timeline.finish - release);
    const work = Math.max(1, this.workOf());
    const isLate = this.tardiness() > 0;
    this.bestObjective = isLate ? Infinity : objectiveOf(plan);
    this.finishWeight = isLate ? LATE_FINISH : 1;
    this.workWeight = (WORK_WEIGHT * span) / work;
    this.stepTime = work / Math.max(1, steps.length);
    this.best = { steps, energy: Infinity };
    this.sortByTime();
    this.accept(this.energyOf());
    this.cycleLength ||= CYCLE * (this.skeleton.length + 10);
    this.cycleEnd = this.trials + this.cycleLength;
    return true;
  }

  get isPunctual(): boolean {
    return this.bestObjective < Infinity;
  }

  /** Makes one trial. Returns true if the plan is then punctual, and better than any before it. */
  try(release: Ticks): boolean {
    const { plan, regression, random } = this;
    if (release !== plan.timeline.release || this.trials >= this.cycleEnd) this.restart(release);
    this.trials++;
    this.situation.counters.expanded++;
    regression.work += 10;
    if (this.skeleton.length === 0) return false;
    const trial = this.mutations.next(this.skeleton, this.culprits);
    const cooled = 1 - (this.cycleEnd - this.trials) / this.cycleLength;
    const threshold = this.energy - this.stepTime * HEAT * COOL ** cooled * Math.log(1 - random.next());
    regression.noise = random.chance(0.5) ? 0 : NOISE * this.stepTime * 4 * random.next();
    regression.workLimit = regression.work + 500 + 10 * this.steps.length;
    this.rewindTo(trial.firstChange === 0 ? 0 : this.skeleton[trial.firstChange - 1].depth);
    const { tardiness } = this.progress(threshold);
    if (!this.mender.mend(trial, tardiness)) return false;
    const energy = this.energyOf();
    const objective = objectiveOf(plan);
    const isBest = objective < this.bestObjective && this.tardiness() === 0;
    if (isBest) this.bestObjective = objective;
    if (isBest || (energy <= threshold && !this.isUnchanged())) this.accept(energy);
    return isBest;
  }

  /** A test of whether the part of the plan made so far already rules the trial out. */
  private progress(threshold: number): { tardiness: (finish: Ticks) => boolean } {
    const { timeline, task } = this.plan;
    const { lenience } = this.situation.localSearch();
    let counted = 0;
    let tardiness = 0;
    return {
      tardiness: (finish) => {
        if (task.hasDeadlines) tardiness += lenience.tardiness(timeline, counted);
        counted = timeline.depth;
        return !task.cost && this.finishWeight * finish + LATENESS_WEIGHT * tardiness > threshold - this.rest;
      },
    };
  }

  private rest = 0;

  private restart(release: Ticks): void {
    const cycleIsOver = this.trials >= this.cycleEnd;
    const { bestObjective, cycleEnd } = this;
    const delay = release - this.plan.timeline.release;
    if (cycleIsOver) this.cycleLength = Math.ceil(1.5 * this.cycleLength);
    const best = this.best.steps;
    if (!this.startFrom(cycleIsOver ? best : this.steps, release)) this.skeleton = [];
    if (!cycleIsOver) this.cycleEnd = cycleEnd;
    this.bestObjective = Math.min(this.bestObjective, bestObjective + (this.plan.task.cost ? 0 : delay));
  }

  private rewindTo(depth: number): void {
    const { plan, steps } = this;
    plan.truncate(Math.min(depth, this.shared));
    while (plan.depth < depth && plan.push(steps[plan.depth]));
    this.shared = plan.depth;
  }

  private isUnchanged(): boolean {
    const { placements, depth } = this.plan.timeline;
    return depth === this.steps.length && this.steps.every((step, index) => placements[index].step === step);
  }

  private accept(energy: number): void {
    const { plan } = this;
    const { routes, lenience } = this.situation.localSearch();
    this.energy = energy;
    this.steps = plan.steps();
    this.shared = plan.depth;
    this.skeleton = skeletonOf(plan, routes);
    this.regression.work += 2 * plan.depth;
    const { placements, finish } = plan.timeline;
    const tardiness = this.tardiness();
    this.rest = 0.8 * (energy - this.finishWeight * finish - LATENESS_WEIGHT * tardiness);
    this.culprits = this.skeleton.filter(({ depth }) => {
      const { step, start, end } = placements[depth - 1];
      return tardiness > 0 ? lenience.lateness(actionOf(step), start, end) > 0 : end > finish - this.stepTime;
    });
    if (energy < this.best.energy) this.best = { steps: this.steps, energy };
  }

  /** In order of time, neighbours in the sequence are the steps that compete with each other. */
  private sortByTime(): void {
    const { plan } = this;
    const steps = plan.steps();
    const energy = this.energyOf();
    const starts = plan.timeline.placements.map(({ start }) => start);
    const sorted = [...steps.keys()].sort((a, b) => starts[a] - starts[b]).map((index) => steps[index]);
    plan.truncate(0);
    for (let next = 0; next >= 0 && sorted.length > 0;) {
      next = sorted.findIndex((step, index) => index < 20 && plan.push(step));
      if (next >= 0) sorted.splice(next, 1);
    }
    if (sorted.length === 0 && plan.complete() && this.energyOf() <= energy + 1) return;
    plan.truncate(0);
    plan.pushAll(steps);
  }

  private tardiness(): Ticks {
    return this.plan.task.hasDeadlines ? this.situation.localSearch().lenience.tardiness(this.plan.timeline) : 0;
  }

  private workOf(): Ticks {
    const { placements, depth } = this.plan.timeline;
    let work = 0;
    for (let i = 0; i < depth; i++)
      if (partOf(placements[i].step) !== END) work += placements[i].end - placements[i].start + 1000;
    return work;
  }

  /** The objective alone is flat almost everywhere, so less work and earlier steps count for something too. */
  private energyOf(): number {
    const { placements, depth, release, finish } = this.plan.timeline;
    let squares = 0;
    for (let i = 0; i < depth; i++) squares += (Math.min(placements[i].end, finish) - release) ** 2;
    const spread = END_WEIGHT * Math.sqrt(squares / Math.max(1, depth));
    return (
      this.finishWeight * objectiveOf(this.plan) +
      LATENESS_WEIGHT * this.tardiness() +
      this.workWeight * this.workOf() +
      spread
    );
  }
}
