/** Plays one game in rounds: whenever there is a reason, it chooses what to do next, and has the executive do it. */
import type { ExecutionEvent, ExecutionResult } from '../../execution/api/interfaces';
import type { Planner, Reply } from '../../execution/replanning/planner';
import { VirtualClock } from '../../execution/robots/clocks';
import { formatAction } from '../../runtime/api/plan-text';
import type { Status } from '../../runtime/api/result';
import { outagesAt, outlookOf } from '../agenda/outlook';
import { GameStrategy, type StrategySettings } from '../agenda/strategy';
import type { GameView } from '../game/game-view';
import type { TeamMessage } from '../game/messages';
import { callOf } from '../model/actions';
import { readDomain, type Errand, type GameProblem, type GameSituation } from '../model/problem';
import { Exploration } from './exploration';
import type { TeamJob } from './job';
import { performerOf } from './roster';
import { Round } from './round';
import type { Skills } from './skills';
import { Workshop } from './workshop';

export interface PlayerSettings extends StrategySettings {
  /** Wall-clock seconds for each search, and for improving its first plan. */
  timeLimit: number;
  improveFor: number;
  threads?: number;
}

export interface Replan {
  /** Game time. */
  time: number;
  reasons: string[];
  status: Status;
  steps: number;
  /** In game time, until the answer came. */
  seconds?: number;
}

export interface ProductionSurroundings {
  skills: Skills;
  planner: Planner;
  send(message: TeamMessage): void;
  /** Told of each answer of the planner, with the problem of its round. */
  onReplan?(replan: Replan, problem: string): void;
  onEvent?(event: ExecutionEvent): void;
  onFailure?(text: string): void;
}

/** Game seconds that starting an action may take. */
const LATENCY = 0.1;
/** Game seconds by which an action may overrun before it is stopped and tried again, unless the team is slow. */
const LEAST_OVERRUN_LIMIT = 25;

export class Production {
  readonly exploration: Exploration;
  readonly workshop: Workshop;
  /** Why the next round is due. */
  readonly reasons = new Set<string>();
  /** Game time, which stands still in a pause. */
  readonly clock = new VirtualClock();
  private readonly strategy: GameStrategy;
  private readonly domain = readDomain();
  private round?: Round;
  private explorers: string[] = [];
  private assumed = { renewAt: Infinity, gameEnd: Infinity };
  private retryAt = -Infinity;
  /** By robot: the steps of the schedule that it has yet to start. */
  private stepsLeft = new Map<string, number>();
  /** When each job is next late enough to matter. */
  private readonly lateAt = new WeakMap<TeamJob, number>();
  /** On the owner's clock. */
  private now = 0;

  constructor(
    private readonly view: GameView,
    private readonly settings: PlayerSettings,
    private readonly surroundings: ProductionSurroundings,
  ) {
    this.strategy = new GameStrategy(settings);
    this.exploration = new Exploration(view);
    this.workshop = new Workshop(settings.robots, surroundings.skills, {
      view,
      send: (message) => surroundings.send(message),
      silenceOf: (machine) => (this.now - (view.states.get(machine)?.heardAt ?? -Infinity)) * view.clock.speed,
      silenceOfOrders: () => (this.now - view.ordersHeardAt) * view.clock.speed,
    });
  }

  /** While the game runs. `now` is on the owner's clock. */
  advance(now: number): void {
    const { clock, view } = this;
    this.now = now;
    const time = Math.max(clock.now(), view.clock.gameTimeAt(now));
    if (this.reasons.size > 0 && time >= this.retryAt) this.endRound();
    clock.runUntil(time);
    this.collectEndings(time);
    this.watch(time);
    if (this.reasons.size > 0 && time >= this.retryAt) this.beginRound(time);
    clock.runUntil(time);
    // An instruction goes out in the tick in which it is started.
    this.collectEndings(time);
  }

  /** When the game does not. The machines stand still by themselves. */
  halt(): void {
    this.endRound();
    this.workshop.stopRobots(this.clock.now());
  }

  private endRound(): void {
    this.round?.retire();
    this.round = undefined;
  }

  private collectEndings(time: number): void {
    for (const ending of this.workshop.update(time)) {
      const { action } = ending.job;
      if (!ending.succeeded) this.surroundings.onFailure?.(`${formatAction(callOf(action))} failed: ${ending.message}`);
      const isExplorer = this.explorers.includes(performerOf(action));
      let reason = ending.surprise ?? (isExplorer ? 'exploring' : undefined);
      if (!reason && this.round?.tell(ending) === false) reason = `${formatAction(callOf(action))} failed`;
      if (!reason) continue;
      this.reasons.add(reason);
      this.endRound();
    }
  }

  /** Looks for reasons that come from the passing of time. */
  private watch(time: number): void {
    const { tolerance, productionSeconds } = this.settings;
    if (time >= this.assumed.renewAt) this.reasons.add('horizon');
    if (this.view.endAt(this.now, productionSeconds) > this.assumed.gameEnd) this.reasons.add('overtime');
    for (const job of this.workshop.jobs) {
      const overdue = time - job.start - job.duration;
      if (overdue < (this.lateAt.get(job) ?? tolerance) || this.view.outages.has(performerOf(job.action))) continue;
      this.lateAt.set(job, 2 * overdue);
      this.reasons.add(`${formatAction(callOf(job.action))} late`);
    }
  }

  private beginRound(time: number): void {
    const { view, workshop, settings, clock } = this;
    const reasons = [...this.reasons];
    this.reasons.clear();
    this.endRound();
    const outages = outagesAt(view, this.now);
    const problem = this.nextProblem(workshop.situationAt(time, this.strategy.factoryIn(view), outages), time);
    const underWay = workshop.underWay(time, outages);
    if (problem.goals.length + (problem.errands?.length ?? 0) + underWay.length === 0)
      return this.strategy.noteSuccess();
    const request = {
      domain: this.domain,
      latency: LATENCY,
      timeLimit: settings.timeLimit,
      improveFirst: problem.goals.length > 0 ? settings.improveFor : 0,
      improveFor: 0,
      overrunLimit: Math.max(LEAST_OVERRUN_LIMIT, problem.situation.factory.typicalTransportTime / 2),
      threads: settings.threads,
    };
    this.round = new Round(problem, underWay, request, {
      clock,
      workshop,
      planner: this.plannerFor(reasons),
      onEvent: (event) => this.observe(event),
      onEnd: (result) => this.conclude(result),
    });
  }

  private nextProblem(situation: GameSituation, time: number): Omit<GameProblem, 'name'> {
    const { view, exploration } = this;
    const gameEnd = view.endAt(this.now, this.settings.productionSeconds);
    const freeAt = (robot: string): number => situation.busyUntil.get(robot) ?? 0;
    const candidates = [...situation.world.robots]
      .flatMap(([robot, { piece }]) => (piece || (freeAt(robot) > 0 && !situation.awaited?.has(robot)) ? [] : robot))
      .sort((a, b) => Number(this.explorers.includes(b)) - Number(this.explorers.includes(a)) || freeAt(a) - freeAt(b));
    const without = (explorers: string[]): ReturnType<GameStrategy['nextProblem']> => {
      const world = situation.world.copy();
      for (const robot of (this.explorers = explorers)) world.robots.delete(robot);
      return this.strategy.nextProblem(outlookOf(view, { ...situation, world }, time, gameEnd));
    };
    let chosen = without(candidates.slice(0, exploration.explorersWanted));
    const hasIdlers = chosen.problem.goals.length === 0 && this.explorers.length < candidates.length;
    if (hasIdlers && exploration.explorersWanted > 0) chosen = without(candidates);
    this.assumed = { renewAt: time + chosen.lasts, gameEnd };
    const errands = this.explorers.flatMap((robot): Errand[] => {
      const { place } = situation.world.robots.get(robot)!;
      const to = freeAt(robot) > 0 ? undefined : exploration.nextViewpoint(place, situation.factory);
      return to ? [{ robot, to, seconds: situation.factory.travelTime(place, to) }] : [];
    });
    return { ...chosen.problem, errands };
  }

  /** The planner, with its answers noted. The round's own reasons are those of its first search. */
  private plannerFor(reasons: string[]): Planner {
    return {
      search: (query, clock, reply) => {
        const time = clock.now();
        const why = reasons.length > 0 ? reasons.splice(0) : ['repair'];
        return this.surroundings.planner.search(query, clock, (answer) => {
          this.noteAnswer(answer, { time, reasons: why, seconds: clock.now() - time });
          if (this.round) reply(answer);
        });
      },
    };
  }

  private noteAnswer(answer: Reply, replan: Omit<Replan, 'status' | 'steps'>): void {
    const outcome =
      'plan' in answer
        ? { status: 'solved' as const, steps: answer.plan.steps.length }
        : { status: answer.status, steps: 0 };
    this.surroundings.onReplan?.({ ...replan, ...outcome }, this.round!.problem);
    if ('plan' in answer) return this.strategy.noteSuccess();
    this.retry(...replan.reasons);
    this.endRound();
  }

  private retry(...reasons: string[]): void {
    for (const reason of [...reasons, 'retry']) this.reasons.add(reason);
    this.retryAt = this.clock.now() + this.strategy.noteFailure();
  }

  private observe(event: ExecutionEvent): void {
    this.surroundings.onEvent?.(event);
    const count = (robot: string, change: number): void =>
      void this.stepsLeft.set(robot, (this.stepsLeft.get(robot) ?? 0) + change);
    if (event.kind === 'schedule') {
      this.stepsLeft = new Map();
      for (const step of event.schedule.steps) count(step.arguments[0], 1);
    }
    if (event.kind !== 'dispatched') return;
    const [robot] = event.command.arguments;
    count(robot, -1);
    const isProducer = this.workshop.world.robots.has(robot) && !this.explorers.includes(robot);
    if (isProducer && this.stepsLeft.get(robot) === 0)
      this.assumed.renewAt = Math.min(this.assumed.renewAt, event.time + (event.command.duration ?? 0) / 2);
  }

  private conclude({ status }: ExecutionResult): void {
    if (status !== 'reached') this.retry(status);
    else if (this.round?.hasActed) this.reasons.add('schedule used up');
    this.round = undefined;
  }
}
