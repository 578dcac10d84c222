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
  /** The same for the orders. */
  silenceOfOrders(): number;
}

/** In game seconds. */
const REPEAT_PERIOD = 0.4;
/** No job and its wait are over sooner, so within this long of hearing IDLE, a repeat cannot start a second one. */
export const FRESHNESS = 5;
/** A message may be overtaken by so much, and a delivery booked so long after its station is idle. */
const DISORDER = 2.5;
/** A delivery station waits for a window, but breaks if that takes over 20 s. */
const EARLIEST_DELIVERY = 10;

const ENDED = { succeeded: true };

export class MachineJob implements TeamJob {
  private firstSentAt?: number;
  private sentAt?: number;
  /** The end of the last silence, since an instruction, that was long enough to hide a whole job. */
  private deafUntil?: number;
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
    if (this.sentAt !== undefined && this.surroundings.silenceOf(action.machine) >= FRESHNESS) this.deafUntil = time;
    if (this.sentAt !== undefined && this.isDone(state, time)) return ENDED;
    if (this.obeyedAt !== undefined) return undefined;
    const isSurelyIdle = state === 'IDLE' && !this.mayHaveWorkedUnheard(time);
    if (this.isCancelled && (this.sentAt === undefined || isSurelyIdle))
      return {
        succeeded: false,
        message: `${action.machine} ${state === 'IDLE' ? 'does not obey' : `stays ${state}`}`,
      };
    const leavesTimeToRepeat = action.name !== 'discard' || this.surroundings.silenceOf(action.machine) < FRESHNESS / 2;
    const isDue =
      this.sentAt === undefined
        ? state === 'IDLE' && leavesTimeToRepeat
        : isSurelyIdle && time >= this.sentAt + REPEAT_PERIOD;
    if (!isDue || time < this.opening - EARLIEST_DELIVERY) return undefined;
    this.firstSentAt ??= time;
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

  /** Only a delivery station is idle again by itself. Whether it has delivered shows in the orders. */
  private mayHaveWorkedUnheard(time: number): boolean {
    if (this.deafUntil === undefined) return false;
    if (this.action.name !== 'deliver') return this.deafUntil === time;
    return time - this.surroundings.silenceOfOrders() < this.deafUntil + DISORDER;
  }

  /** Any of the short states may go unheard. One that comes too soon is an old message that was overtaken. */
  private isDone(state: MachineState | undefined, time: number): boolean {
    if (state === 'READY-AT-OUTPUT' || state === 'WAIT-IDLE')
      return time >= this.firstSentAt! + Math.min(DISORDER, this.duration / 2);
    if (state !== 'IDLE' && state !== 'DOWN') this.obeyedAt ??= time;
    if (state !== 'IDLE') return false;
    if (this.obeyedAt !== undefined) return time >= this.expectedEnd(time) + DISORDER;
    // A discard leaves no trace, and of its many instructions one has most likely arrived.
    const { deafUntil = -Infinity } = this;
    if (this.action.name === 'discard')
      return deafUntil < time && deafUntil >= this.firstSentAt! + this.duration + DISORDER;
    return this.delivered > this.deliveredBefore;
  }
}
