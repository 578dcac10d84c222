/**
 * One instruction to a machine. The refbox never replies, and only an idle machine obeys, so the job reads the machine's
 * state: it waits for IDLE, repeats the instruction until the machine has left IDLE, and ends when the work is done.
 */
import type { GameView } from '../game/game-view';
import type { TeamMessage } from '../game/messages';
import type { MachineState } from '../game/vocabulary';
import { instructionFor, numberIn, type MachineAction } from '../model/actions';
import type { TeamJob } from './job';
import type { SkillOutcome } from './skills';

export interface MachineSurroundings {
  view: GameView;
  send(message: TeamMessage): void;
  /** Game seconds since the refbox last gave the machine's state. */
  silenceOf(machine: string): number;
}

/** In game seconds. */
const REPEAT_PERIOD = 0.4;
/** No job and its wait are over sooner, so within this long of hearing IDLE, a repeat cannot start a second one. */
const FRESHNESS = 5;
/** A delivery station waits for a window, but breaks if that takes over 20 s. */
const EARLIEST_DELIVERY = 10;

const ENDED = { succeeded: true };

export class MachineJob implements TeamJob {
  private sentAt?: number;
  private obeyedAt?: number;
  private isCancelled = false;
  private lastTime: number;
  /** The time that the machine has been down since it obeyed. */
  private downTime = 0;
  private readonly deliveredBefore: number;

  constructor(
    readonly action: MachineAction,
    readonly start: number,
    readonly duration: number,
    private readonly surroundings: MachineSurroundings,
  ) {
    this.lastTime = start;
    this.deliveredBefore = this.delivered;
  }

  outcomeAt(time: number): SkillOutcome | undefined {
    const { action } = this;
    const state = this.surroundings.view.states.get(action.machine)?.state;
    if (state === 'DOWN' && this.obeyedAt !== undefined) this.downTime += time - this.lastTime;
    this.lastTime = time;
    // The next instruction waits for IDLE by itself.
    if (action.name === 'settle') return time >= this.start + this.duration || state === 'IDLE' ? ENDED : undefined;
    if (state === 'BROKEN') return { succeeded: false, message: `${action.machine} is broken` };
    if (this.sentAt !== undefined && this.isDone(state, time)) return ENDED;
    if (this.obeyedAt !== undefined) return undefined;
    const isSurelyIdle = state === 'IDLE' && this.surroundings.silenceOf(action.machine) < FRESHNESS;
    if (this.isCancelled && (this.sentAt === undefined || isSurelyIdle))
      return {
        succeeded: false,
        message: `${action.machine} ${state === 'IDLE' ? 'does not obey' : `stays ${state}`}`,
      };
    const isDue = this.sentAt === undefined ? state === 'IDLE' : isSurelyIdle && time >= this.sentAt + REPEAT_PERIOD;
    if (!isDue || time < this.opening - EARLIEST_DELIVERY) return undefined;
    this.sentAt = time;
    this.surroundings.send({ kind: 'instruction', machine: action.machine, instruction: instructionFor(action) });
    return undefined;
  }

  expectedEnd(time: number): number {
    return (this.obeyedAt ?? time) + this.duration + this.downTime;
  }

  cancel(): void {
    this.isCancelled = true;
  }

  private get delivered(): number {
    return this.action.name === 'deliver' ? this.surroundings.view.deliveredFor(numberIn(this.action.order)) : 0;
  }

  private get opening(): number {
    const { action } = this;
    return action.name === 'deliver' ? (this.surroundings.view.orders.get(numberIn(action.order))?.opens ?? 0) : 0;
  }

  /** Any of the short states may go unheard. */
  private isDone(state: MachineState | undefined, time: number): boolean {
    if (state === 'READY-AT-OUTPUT' || state === 'WAIT-IDLE') return true;
    if (state !== 'IDLE' && state !== 'DOWN') this.obeyedAt ??= time;
    if (state !== 'IDLE') return false;
    // An IDLE that comes sooner is an old message that was overtaken.
    return this.obeyedAt === undefined
      ? this.delivered > this.deliveredBefore
      : time >= this.expectedEnd(time) + FRESHNESS / 2;
  }
}
