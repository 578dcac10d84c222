/**
 * Reports arrive a little after their events, and not always in order. So the latest happenings are kept with what it
 * takes to undo them, and one that belongs before others is put in its place.
 */
import type { GroundKey } from '../../pddl/ground-key';
import { applySetting, currentValue, keyOf, type Setting } from '../../robustness/snapshot';
import type { LiftedState } from '../../validation/state';

export type HappeningKind = 'timed' | 'end';

interface Happening<Progress> {
  time: number;
  isTimed: boolean;
  happen(): void;
  before: Progress;
  undo: Setting[];
}

const HAPPENINGS_KEPT = 256;

export class History<Progress> {
  /** Everything that has been written, by key. */
  private readonly touched = new Map<GroundKey, Setting>();
  private readonly recent: Happening<Progress>[] = [];
  private undo: Setting[] = [];

  constructor(
    private readonly state: LiftedState,
    /** All that happenings change besides the state. Never changed in place, so that to undo is to go back to the one before. */
    public progress: Progress,
  ) {}

  get lastTime(): number {
    return this.recent.at(-1)?.time ?? -Infinity;
  }

  /** What the current happening has written over so far, in order. */
  get overwritten(): readonly Setting[] {
    return this.undo;
  }

  /** The present value of everything that has been written. */
  settings(): Setting[] {
    return Array.from(this.touched.values(), (target) => ({ ...target, value: currentValue(this.state, target) }));
  }

  willWrite(before: Setting): void {
    this.undo.push(before);
    this.touched.set(keyOf(this.state.index, before), before);
  }

  /** Lets it happen, and again those that follow it. An action may end at the very moment at which its window shuts. */
  insert(time: number, happen: () => void, kind?: HappeningKind): void {
    const { recent } = this;
    const follows = (other: Happening<Progress>): boolean =>
      other.time > time || (other.time === time && other.isTimed && kind === 'end');
    const later = recent.splice(recent.findLastIndex((other) => !follows(other)) + 1);
    for (const happening of later.toReversed()) this.takeBack(happening);
    for (const happening of [{ time, happen, isTimed: kind === 'timed' }, ...later]) {
      recent.push({ ...happening, before: this.progress, undo: (this.undo = []) });
      happening.happen();
    }
    if (recent.length > 2 * HAPPENINGS_KEPT) recent.splice(0, HAPPENINGS_KEPT);
  }

  /** Whatever `ask` changes is taken back. */
  supposing<Answer>(ask: () => Answer): Answer {
    const before = this.progress;
    const undo: Setting[] = (this.undo = []);
    const answer = ask();
    this.takeBack({ before, undo });
    return answer;
  }

  private takeBack({ before, undo }: Pick<Happening<Progress>, 'before' | 'undo'>): void {
    for (const setting of undo.toReversed()) applySetting(this.state, setting);
    this.progress = before;
  }
}
