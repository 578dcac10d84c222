/** A whole game without ROS. Waiting is skipped, but the time that planning really takes passes on the game clock. */
import { solve } from '../../runtime/solve';
import type { Status } from '../../runtime/result';
import { Bridge, type BridgeSettings, type PlanCall } from '../bridge/bridge';
import { Random } from '../game/random';
import type { Game } from '../game/vocabulary';
import type { TeamSchedule } from '../model/execution';
import { readDomain } from '../model/problem';
import { type Conditions, Refbox } from './refbox';
import { Robots } from './robots';

export interface PlaySettings extends Conditions {
  bridge: Omit<BridgeSettings, 'productionSeconds'>;
  seed: number;
  failureRate: number;
  /** Wall-clock seconds for each call. */
  effort: { timeLimit: number; improveFor: number };
  threads?: number;
  /** Makes the game repeatable: planning takes a second for so many expansions, and choosing the agenda none. */
  expansionsPerSecond?: number;
  /** Told of each problem that goes to the planner. */
  onCall?: (problem: string, replan: Replan) => void;
}

export interface Replan {
  /** The game time of the decision. */
  time: number;
  reasons: string[];
  status: Status;
  steps: number;
  /** To choose the agenda and to plan. */
  seconds: number;
}

/** Game seconds. */
export const TICK = 0.05;

export class Match {
  now = 0;
  readonly refbox: Refbox;
  readonly robots: Robots;
  readonly replans: Replan[] = [];
  /** Whether a refbox message gets through to the bridge. */
  isHeard = (): boolean => true;
  private readonly bridge: Bridge;
  private readonly domain = readDomain();
  private answer?: { arrival: number; schedule?: TeamSchedule };

  constructor(
    game: Game,
    private readonly settings: PlaySettings,
  ) {
    const { seed, bridge, failureRate } = settings;
    this.refbox = new Refbox(game, settings, bridge, new Random(seed));
    this.robots = new Robots(this.refbox, bridge, failureRate, new Random(seed + 1));
    this.bridge = new Bridge({ ...bridge, productionSeconds: game.productionSeconds });
  }

  /** Until that clock time, or the end of the game. */
  play(until = Infinity): this {
    while (this.now < until && !this.refbox.isOver) this.tick();
    return this;
  }

  private tick(): void {
    const { bridge, answer } = this;
    if (answer && answer.arrival <= this.now + TICK) {
      if (answer.schedule) this.robots.receive(answer.schedule, answer.arrival);
      bridge.answer(answer.schedule, answer.arrival);
      this.answer = undefined;
    }
    const now = (this.now += TICK);
    for (const message of this.refbox.advance(TICK)) if (this.isHeard()) bridge.receive(message, now);
    for (const report of this.robots.act(now)) bridge.report(report);
    const began = performance.now();
    const call = bridge.poll(now);
    if (call) this.plan(call, () => (performance.now() - began) / 1000);
  }

  private plan({ problem, timeZero, reasons }: PlanCall, stopwatch: () => number): void {
    const { effort, threads, expansionsPerSecond, bridge } = this.settings;
    const askedAt = this.now - timeZero;
    const request = { domain: this.domain, problem, ...effort, threads, expansionsPerSecond, offline: bridge.fixedDelay, dispatchable: false };
    const { status, schedule, statistics } = solve(expansionsPerSecond ? { ...request, timeLimit: undefined } : request, {
      now: () => askedAt + (expansionsPerSecond ? 0 : stopwatch()),
    });
    const seconds = expansionsPerSecond ? Math.max(statistics.answeredAt - askedAt, 0) : stopwatch();
    const replan = { time: this.refbox.time, reasons, status, steps: schedule?.steps.length ?? 0, seconds };
    this.replans.push(replan);
    this.settings.onCall?.(problem, replan);
    const id = String(this.replans.length);
    this.answer = { arrival: this.now + seconds, schedule: schedule && { id, timeZero, steps: schedule.steps } };
  }
}
