/**
 * For a team that has an executive of its own: from refbox messages and action reports to calls of the planner. It knows
 * nothing of ROS and has no clock: its owner feeds it, polls it a few times a second, makes each call that it asks for,
 * and hands back the answer.
 */
import { outagesAt, outlookOf } from '../agenda/outlook';
import { DEFAULT_STRATEGY, GameStrategy, type StrategySettings } from '../agenda/strategy';
import { GameView } from '../game/game-view';
import type { RefboxMessage } from '../game/messages';
import { parseAction } from '../model/actions';
import { Factory } from '../model/factory';
import { writeProblem, type GameProblem } from '../model/problem';
import { World } from '../model/world';
import type { StepReport, TeamSchedule } from './team-progress';
import { Tracker } from './tracker';

export interface BridgeSettings extends StrategySettings {
  /** The least clock time from the decision to replan until the new schedule takes over. */
  handOverDelay: number;
}

export const DEFAULT_BRIDGE: BridgeSettings = { ...DEFAULT_STRATEGY, handOverDelay: 3 };

export interface PlanCall {
  problem: string;
  timeZero: number;
  /** The id of the schedule being executed, or empty. */
  replaces: string;
  reasons: string[];
}

const LATENCIES_KEPT = 5;

export class Bridge {
  private view: GameView;
  private tracker: Tracker;
  private strategy: GameStrategy;
  private readonly reasons = new Set<string>();
  private call?: { askedAt: number; reasons: string[]; tracker: Tracker };
  /** The game clock as the last call assumed it. */
  private assumed?: { timeZero: number; gameTime: number; speed: number; gameEnd: number; renewAt: number };
  private latencies: number[] = [];
  private scheduleId = '';
  /** Schedules of the current game, and of the one before, whose reports may still come in. */
  private readonly ofThisGame: string[] = [];
  private retired = new Set<string>();
  /** The executive has steps that belong to an earlier game. */
  private mustClear = false;
  private retryAt = -Infinity;
  private polledAt?: number;

  constructor(private readonly settings: BridgeSettings) {
    this.view = new GameView(settings);
    this.tracker = new Tracker(settings.robots);
    this.strategy = new GameStrategy(settings);
  }

  receive(received: RefboxMessage, now: number): void {
    if (received.topic === 'game_state' && this.view.isOverBy(received.message)) this.beginGame();
    for (const reason of this.view.read(received, now)) this.reasons.add(reason);
    if (received.topic !== 'machine_info') return;
    for (const { name } of this.view.machines) {
      this.tracker.execution.setBroken(name, this.view.outages.get(name)?.state === 'BROKEN');
    }
  }

  /** False if it is about no action of the game. */
  report(report: StepReport): boolean {
    if (!parseAction(report)) return false;
    const reason = this.retired.has(report.scheduleId) ? undefined : this.tracker.record(report);
    if (reason) this.reasons.add(reason);
    return true;
  }

  /** The call to make now, if any. There is never more than one at a time. */
  poll(now: number): PlanCall | undefined {
    const isDown = (machine: string): boolean => this.view.outages.has(machine);
    this.tracker.stall(now - (this.polledAt ?? now), !this.view.isRunning, isDown);
    this.polledAt = now;
    if (!this.view.isRunning) this.tracker.resume();
    if (this.call || now < this.retryAt) return undefined;
    const timeZero = now + this.handOverDelay();
    const isPlayable = this.view.isPlayable(now) && this.view.machines.length > 0;
    if (isPlayable) this.watch(now, isDown);
    if (isPlayable ? this.reasons.size === 0 : !this.hasStepsFrom(timeZero)) return undefined;
    const problem = isPlayable ? this.nextProblem(now, timeZero) : this.emptyProblem();
    const reasons = [...this.reasons];
    if (isPlayable || !this.view.isRunning) this.reasons.clear();
    if (problem.goals.length === 0 && !this.hasStepsFrom(timeZero)) {
      this.strategy.noteSuccess();
      return undefined;
    }
    this.call = { askedAt: now, reasons, tracker: this.tracker };
    return { problem: writeProblem({ name: 'rcll-bridge', ...problem }), timeZero, replaces: this.scheduleId, reasons };
  }

  /** The outcome of the last call: its schedule, or undefined if it gave none. */
  answer(schedule: TeamSchedule | undefined, now: number): void {
    const { askedAt, reasons, tracker } = this.call!;
    this.call = undefined;
    this.latencies = [...this.latencies.slice(1 - LATENCIES_KEPT), now - askedAt];
    if (schedule && tracker !== this.tracker) {
      this.retired.add(schedule.id);
      this.mustClear = true;
    } else if (schedule && this.tracker.execution.takeOver(schedule)) {
      this.ofThisGame.push(schedule.id);
      [this.scheduleId, this.mustClear] = [schedule.id, false];
      this.strategy.noteSuccess();
    } else {
      [...reasons, 'retry'].forEach((reason) => this.reasons.add(reason));
      if (!schedule) this.retryAt = now + this.strategy.noteFailure();
    }
  }

  private beginGame(): void {
    this.mustClear ||= this.tracker.execution.open.some(({ status }) => status === 'pending');
    this.retired = new Set(this.ofThisGame.splice(0));
    this.view = new GameView(this.settings);
    this.tracker = new Tracker(this.settings.robots);
    this.strategy = new GameStrategy(this.settings);
    this.assumed = undefined;
    this.reasons.clear();
    this.reasons.add('new game');
  }

  private handOverDelay(): number {
    return Math.max(this.settings.handOverDelay, ...this.latencies.map((latency) => 1.5 * latency));
  }

  /** Whether the executive would, if left alone, start anything from then on. */
  private hasStepsFrom(time: number): boolean {
    return (
      this.mustClear || this.tracker.execution.open.some(({ status, start }) => status === 'pending' && start >= time)
    );
  }

  /** Looks for reasons to replan that come from the passing of time. */
  private watch(now: number, isDown: (machine: string) => boolean): void {
    const { clock } = this.view;
    const { tolerance } = this.settings;
    const lateness = this.tracker.checkProgress(now, tolerance / clock.speed, isDown);
    if (lateness) this.reasons.add(lateness);
    if (!this.assumed) return;
    const { timeZero, gameTime, speed, gameEnd, renewAt } = this.assumed;
    const drift = clock.gameTimeAt(now) - (gameTime + (now - timeZero) * speed);
    if (Math.abs(drift) > tolerance / 2 + 0.1 * speed) this.reasons.add('game clock');
    if (clock.gameTimeAt(now) >= renewAt) this.reasons.add('horizon');
    if (this.view.endAt(now, this.settings.productionSeconds) > gameEnd) this.reasons.add('overtime');
  }

  /** An empty schedule calls off all that has not begun. */
  private emptyProblem(): Omit<GameProblem, 'name'> {
    const factory = new Factory('cyan', [], {}, this.settings);
    const situation = { factory, world: new World([]), busyUntil: new Map(), downUntil: new Map() };
    return { situation, pieces: [], windows: [], goals: [] };
  }

  private nextProblem(now: number, timeZero: number): Omit<GameProblem, 'name'> {
    const { view, strategy } = this;
    const { speed } = view.clock;
    const upAt = new Map([...outagesAt(view, now)].map(([machine, seconds]) => [machine, now + seconds / speed]));
    const { world, busyUntil } = this.tracker.forecast(now, timeZero, speed, upAt);
    const inGameSeconds = (times: Map<string, number>): Map<string, number> =>
      new Map([...times].map(([key, time]) => [key, (time - timeZero) * speed]));
    const factory = strategy.factoryIn(view);
    const situation = { factory, world, busyUntil: inGameSeconds(busyUntil), downUntil: inGameSeconds(upAt) };
    const [gameTime, gameEnd] = [view.clock.gameTimeAt(timeZero), view.endAt(now, this.settings.productionSeconds)];
    const { problem, lasts } = strategy.nextProblem(outlookOf(view, situation, gameTime, gameEnd));
    this.assumed = { timeZero, gameTime, speed, gameEnd, renewAt: gameTime + lasts };
    return { ...problem, gameSpeed: speed };
  }
}
