/** What the executive believes: the state, the actions that have started, and what the problem still has in store. */
import type { GroundAction } from '../../pddl/ground-action';
import type { GroundKey } from '../../pddl/ground-key';
import {
  ALWAYS,
  type ClosedCondition,
  type Condition,
  type Constraint,
  type Model,
  type TimedEvent,
} from '../../pddl/model';
import { printConstraint } from '../../pddl/print';
import { nextTurnOf } from '../../pddl/trajectory';
import { describeActivity } from '../../robustness/activity';
import {
  applySetting,
  currentValue,
  effectsIn,
  keyOf,
  stateOf,
  targetOf,
  type Setting,
} from '../../robustness/snapshot';
import { describeFailure } from '../../validation/describe';
import { Violation } from '../../validation/events';
import { frameOf, type Frame } from '../../validation/frame';
import { isAdditive, type Armed, type Occurrence } from '../../validation/occurrence';
import type { LiftedState } from '../../validation/state';
import type { Command } from '../api/interfaces';
import { constraintsAfter, restsOn, satisfiedIn, type PlacedConstraint } from './constraints';
import { History, type HappeningKind } from './history';
import { factsOf, timedEventOf } from './language';
import { handOn, keysSetBy, setOver, without, type StartEffect } from './undoing';

export interface Performance extends GroundAction {
  command: Command;
}

export interface Started extends Performance {
  armed: Armed[];
  startEffects: readonly StartEffect[];
  /** The `within` constraints that are met thanks to its start. */
  met: Model['within'];
  /** The other constraints that its start has satisfied, by their places, as they were before. */
  satisfied: PlacedConstraint[];
}

/** An action ran without a condition, or a trajectory constraint was broken. */
export interface Breach {
  /** Of the action, or `NO_ACTION`. */
  id: number;
  message: string;
}

interface Progress {
  started: readonly Started[];
  within: Model['within'];
  constraints: Constraint[];
  breaches: readonly Breach[];
}

const NO_ACTION = 0;

export class BelievedWorld {
  readonly state: LiftedState;
  goal: ClosedCondition;
  /** Those still to come, ascending. */
  timed: TimedEvent[];
  private readonly history: History<Progress>;

  constructor(readonly model: Model) {
    this.state = stateOf(model, []);
    this.goal = model.goal;
    this.timed = model.timed;
    const within = model.within.filter(({ condition }) => !this.holds(condition));
    this.history = new History<Progress>(this.state, {
      started: [],
      within,
      constraints: model.constraints,
      breaches: [],
    });
    this.checkConstraints(0);
  }

  get started(): readonly Started[] {
    return this.history.progress.started;
  }

  /** Those not met. */
  get within(): Model['within'] {
    return this.history.progress.within;
  }

  get constraints(): Constraint[] {
    return this.history.progress.constraints;
  }

  /** When a constraint next comes into force, or lapses. */
  get nextTurn(): number {
    return this.constraints.reduce((least, each) => Math.min(least, nextTurnOf(each)), Infinity);
  }

  /** What is to be said of a constraint that has been broken. */
  get broken(): string | undefined {
    return this.history.progress.breaches.find(({ id }) => id === NO_ACTION)?.message;
  }

  get breach(): Breach | undefined {
    return this.history.progress.breaches[0];
  }

  get lastHappening(): number {
    return this.history.lastTime;
  }

  settings(): Setting[] {
    return this.history.settings();
  }

  holds(condition: Condition): boolean {
    return this.state.holds(condition, frameOf());
  }

  /** Takes over from an earlier run. */
  resume(
    settings: readonly Setting[],
    started: Started[],
    within: Model['within'],
    constraints: Constraint[],
    broken?: string,
  ): void {
    this.write(settings);
    this.update({ started, within, constraints, breaches: broken ? [{ id: NO_ACTION, message: broken }] : [] });
  }

  /** Lets the timed events up to `time` happen. */
  advanceTo(time: number): void {
    for (;;) {
      const [event] = this.timed;
      const turn = this.nextTurn;
      if (turn <= time && turn < (event?.time ?? Infinity)) {
        this.record(turn, () => undefined, 'timed');
        continue;
      }
      if (!event || event.time > time) return;
      this.timed = this.timed.slice(1);
      this.record(event.time, () => this.write(factsOf([event]).map(({ setting }) => setting)), 'timed');
    }
  }

  /** Adds a timed literal or fluent, in place of any for the same fact at the same time. */
  expect(time: number, setting: Setting): void {
    const { index } = this.state;
    const others = factsOf(this.timed.filter((event) => event.time === time))
      .map((fact) => fact.setting)
      .filter((other) => keyOf(index, other) !== keyOf(index, setting));
    const rest = this.timed.filter((event) => event.time !== time);
    this.timed = [...rest, timedEventOf(time, [...others, setting])].sort((a, b) => a.time - b.time);
  }

  change(time: number, settings: readonly Setting[]): void {
    this.record(time, () => this.write(settings));
  }

  start(time: number, performance: Performance): void {
    this.record(time, () => this.applyStart(performance, time));
  }

  /** `took` is how long it really took. `settings` are reported with it, and hold after it. */
  end(time: number, { command: { id } }: Performance, took: number, settings: readonly Setting[]): void {
    const happen = (): void => {
      const place = this.started.findIndex(({ command }) => command.id === id);
      const started = this.take(id);
      if (started) {
        this.noteSetForGood(keysSetBy(started), place);
        const frame = frameOf(started.objects, took);
        this.require(started, 'its end condition', started.schema.condition.end, frame);
        this.apply(started, () => effectsIn(this.state, 'end', started.schema.effects, frame, started.armed));
      }
      this.write(settings);
    };
    this.record(time, happen, 'end');
  }

  /** Takes back what its start did, unless something else has set it since. */
  fail(time: number, { command: { id } }: Performance, settings: readonly Setting[]): void {
    const happen = (): void => {
      const place = this.started.findIndex(({ command }) => command.id === id);
      const { startEffects = [], met = [], satisfied = [] } = this.take(id) ?? {};
      let later = this.started.slice(place);
      for (const effect of startEffects) {
        const handed = handOn(effect, later);
        if (handed) later = handed;
        else this.write([{ ...effect.before, value: without(effect, currentValue(this.state, effect.before)) }], false);
      }
      this.update({
        started: [...this.started.slice(0, place), ...later],
        within: [...new Set([...this.within, ...met])],
        constraints: satisfied.reduce((all, [at, before]) => all.with(at, before), this.constraints),
        breaches: this.history.progress.breaches.filter((breach) => breach.id !== id),
      });
      this.write(settings);
    };
    this.record(time, happen, 'end');
  }

  /** What would be broken if the action started now. */
  obstacleTo(performance: Performance): string | undefined {
    return this.history.supposing(() => {
      this.applyStart(performance, this.lastHappening);
      this.checkInvariants();
      this.checkConstraints(this.lastHappening);
      return this.breach?.message;
    });
  }

  /** Whether the goal would hold if the actions that have started were to end. */
  goalSurvivesEnds(): boolean {
    return this.history.supposing(() => {
      for (const started of this.started) {
        const frame = frameOf(started.objects, started.command.duration);
        this.apply(started, () => effectsIn(this.state, 'end', started.schema.effects, frame, started.armed));
      }
      return this.holds(this.goal.condition);
    });
  }

  private update(changes: Partial<Progress>): void {
    this.history.progress = { ...this.history.progress, ...changes };
  }

  private record(time: number, happen: () => void, kind?: HappeningKind): void {
    if (kind !== 'timed') this.advanceTo(time);
    const happenAndCheck = (): void => {
      happen();
      this.checkInvariants();
      this.checkConstraints(time);
      this.noteMet(time);
    };
    this.history.insert(time, happenAndCheck, kind);
  }

  private checkConstraints(now: number): void {
    if (this.constraints.length === 0) return;
    const { constraints, broken } = constraintsAfter(this.state, this.constraints, now);
    this.update({ constraints });
    if (broken) this.noteBreach(NO_ACTION, `the constraint ${printConstraint(this.model, broken)} is broken`);
  }

  private noteMet(now: number): void {
    const met = new Set(this.within.filter(({ time, condition }) => now <= time && this.holds(condition)));
    if (met.size === 0) return;
    const started = this.started.map((each) => ({
      ...each,
      met: [...each.met, ...[...met].filter((condition) => restsOn(this.state, condition, each.startEffects))],
    }));
    this.update({ started, within: this.within.filter((each) => !met.has(each)) });
  }

  /** For the first `count` of the actions that have started, a failure no longer takes these back. */
  private noteSetForGood(keys: ReadonlySet<GroundKey>, count = Infinity): void {
    const started = this.started.map((each, place) => (place < count ? setOver(each, keys) : each));
    this.update({ started });
  }

  private applyStart(performance: Performance, now: number): void {
    const { state } = this;
    const { schema, objects, command } = performance;
    const frame = frameOf(objects, command.duration);
    this.require(performance, 'its condition', schema.condition.start, frame);
    const mark = this.history.overwritten.length;
    const occurrence = this.apply(
      performance,
      () => effectsIn(state, 'start', schema.effects, frame),
      !schema.duration,
    );
    if (!schema.duration) return;
    const effects = new Map<GroundKey, StartEffect>();
    occurrence?.writes.forEach(({ key, change }, place) => {
      const before = this.history.overwritten[mark + place];
      const isAddition = change.kind === 'update' && isAdditive(change.assignment);
      effects.set(key, { key, before, after: currentValue(state, before), isAddition });
    });
    const started = {
      ...performance,
      armed: occurrence?.armed ?? [],
      startEffects: [...effects.values()],
      met: [],
      satisfied: satisfiedIn(state, this.constraints, now),
    };
    this.update({ started: [...this.started, started] });
  }

  private take(id: number): Started | undefined {
    const started = this.started.find(({ command }) => command.id === id);
    this.update({ started: this.started.filter((other) => other !== started) });
    return started;
  }

  private apply(performance: Performance, effects: () => Occurrence, isForGood = true): Occurrence | undefined {
    try {
      const occurrence = effects();
      for (const write of occurrence.writes) this.history.willWrite(targetOf(this.state, write));
      occurrence.apply();
      const sets = occurrence.writes.filter(({ change }) => change.kind !== 'update' || !isAdditive(change.assignment));
      if (isForGood) this.noteSetForGood(new Set(sets.map(({ key }) => key)));
      return occurrence;
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      this.noteFault(performance, 'one of its effects is undefined');
      return undefined;
    }
  }

  private write(settings: readonly Setting[], isForGood = true): void {
    if (isForGood && settings.length > 0)
      this.noteSetForGood(new Set(settings.map((each) => keyOf(this.state.index, each))));
    for (const setting of settings) {
      this.history.willWrite({ ...setting, value: currentValue(this.state, setting) });
      applySetting(this.state, setting);
    }
  }

  private checkInvariants(): void {
    const started = this.started.map((each) => {
      this.require(
        each,
        'its invariant',
        each.schema.condition.invariant,
        frameOf(each.objects, each.command.duration),
      );
      const armed = each.armed.filter(({ effect, frame }) => this.state.holds(effect.when?.invariant ?? ALWAYS, frame));
      return armed.length < each.armed.length ? { ...each, armed } : each;
    });
    this.update({ started });
  }

  private require(performance: Performance, what: string, condition: Condition, frame: Frame): void {
    if (!this.state.holds(condition, frame))
      this.noteFault(performance, `${what} ${describeFailure(this.state, condition, frame)}`);
  }

  private noteFault({ command }: Performance, fault: string): void {
    this.noteBreach(command.id, `${describeActivity(command)}: ${fault}`);
  }

  private noteBreach(id: number, message: string): void {
    const { breaches } = this.history.progress;
    if (!breaches.some((breach) => breach.id === id)) this.update({ breaches: [...breaches, { id, message }] });
  }
}
