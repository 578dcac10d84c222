/**
 * Keeps an execution and the problem expert in step. Both are compared with what the expert last held: where the expert
 * differs from that, others have changed it and the execution is told, and where the execution differs, it is written.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { News } from '../../../execution/api/interfaces';
import type { SavedRun } from '../../../execution/monitoring/saved';
import { InputError } from '../../../pddl/input-error';
import { readModel } from '../../../pddl/parser/read';
import { until } from '../../../runtime/clock/until';
import { errorText } from '../../../util/wording';
import { secondsAfter, type RosTime } from '../../time';
import { changedEntries, datedLiterals, rebased, type ExpertRecord } from './changes';
import type { Experts } from './experts';
import {
  entriesOf,
  entryKey,
  parseEntry,
  printEntry,
  readKnowledge,
  type Entries,
  type KnowledgeEntry,
  type Knowledge,
} from './knowledge';

export interface ExpertFiles {
  domain: string;
  problem: string;
}

/** The execution's side. */
export interface Believer {
  readonly timeZero: RosTime;
  now(): number;
  beliefs(): SavedRun;
  /** Puts its beliefs on the disk. */
  journal(): void;
  hear(news: News): void;
  /** Drops the commands that no performer has taken yet. */
  withdrawWaiting(): void;
  /** Goes on with other files. Throws an `InputError`, and changes nothing, if `saved` does not fit them. */
  rebase(files: ExpertFiles, saved: SavedRun): void;
  /** While there is a reason, nothing is to start. */
  hold(reason: string | undefined): void;
  warn(text: string): void;
}

interface Reading extends ExpertFiles, Knowledge {
  stamp?: RosTime;
}

/** In case a notification is lost, and for the domain, which has none. */
const POLL_MS = 1000;
/** A user changes one fact with each call, and the states in between must not be taken for the world. */
const QUIET_MS = 50;
const MOST_READINGS = 20;

/** Throws an `InputError`. */
export function firstExpertRecord(files: ExpertFiles, isDomainFollowed: boolean): ExpertRecord {
  const { facts, timed, goal } = readKnowledge(files.problem);
  if (goal === undefined) throw new InputError('invalid_input', 'the problem expert has no goal');
  return {
    ...files,
    isDomainFollowed,
    facts: [...facts.values()].map(printEntry),
    goal,
    timed: datedLiterals(timed, 0, []),
  };
}

export class ExpertLink {
  /** Why the experts' last problem could not be taken over. */
  unread?: string;
  /** Why the last attempt to get in step failed. */
  private fault?: string;
  private known: Entries;
  private objects: Knowledge['objects'];
  /** Writes that were not answered, and so may have been made. */
  private readonly inDoubt: Entries = new Map();
  /** In the last round. */
  private refused = new Set<string>();
  private poll?: NodeJS.Timeout;
  private round: Promise<void> = Promise.resolve();
  private next?: Promise<void>;

  /** It keeps `record` up to date. */
  constructor(
    private readonly experts: Experts,
    private readonly record: ExpertRecord,
    private readonly believer: Believer,
  ) {
    this.known = entriesOf(record.facts.map(parseEntry));
    this.objects = readKnowledge(record.problem).objects;
  }

  /** Otherwise it only writes. */
  follow(isOn: boolean): void {
    clearInterval(this.poll);
    this.poll = isOn ? setInterval(() => this.sync(), POLL_MS) : undefined;
    this.experts.onUpdate = isOn ? () => void this.sync() : undefined;
  }

  /** Resolves after a whole round that began after this call. It never rejects. */
  sync(): Promise<void> {
    return (this.next ??= this.round.then(() => {
      this.next = undefined;
      return (this.round = this.exchange());
    }));
  }

  /** Resolves after the rounds that have been asked for. */
  settled(): Promise<void> {
    return this.next ?? this.round;
  }

  /** A last round, of at most so many wall-clock seconds. Says what is amiss afterwards. */
  async flush(seconds: number): Promise<string | undefined> {
    let isDone = false;
    void this.sync().then(() => (isDone = true));
    const fault = (await until(() => isDone, seconds)) ? this.fault : 'they have not answered';
    if (fault) return `the experts may lack effects, or have changes that were not heard: ${fault}`;
    return this.refused.size > 0 ? `the problem expert has refused ${[...this.refused].join(' ')}` : undefined;
  }

  /** An expert that has failed is not waited for, as the robot has deadlines to keep. */
  whenInStep(proceed: () => void): void {
    const round = this.sync();
    if (this.fault === undefined) void round.then(proceed);
    else proceed();
  }

  private async exchange(): Promise<void> {
    try {
      if (this.poll) await this.pull();
      await this.push();
      this.fault = undefined;
    } catch (error) {
      if (errorText(error) !== this.fault) this.believer.warn(`out of step with the experts: ${errorText(error)}`);
      this.fault = errorText(error);
    }
  }

  private async read(): Promise<Reading> {
    const { experts, record } = this;
    const [domain, { text, stamp }] = await Promise.all([
      record.isDomainFollowed ? experts.domain() : record.domain,
      experts.problem(),
    ]);
    return { domain, problem: text, stamp, ...readKnowledge(text) };
  }

  private async pull(): Promise<void> {
    let last: Pick<Knowledge, 'facts' | 'objects' | 'goal'> = {
      facts: this.known,
      objects: this.objects,
      goal: this.record.goal,
    };
    let seen = await this.read();
    for (let count = 1; count < MOST_READINGS; count++) {
      // A value changes in one call, and a sensor may keep changing it.
      const onlyValuesDiffer = changedEntries(last.facts, seen.facts).every(({ isFunction }) => isFunction);
      if (onlyValuesDiffer && isDeepStrictEqual(last.objects, seen.objects) && last.goal === seen.goal) break;
      await sleep(QUIET_MS);
      [last, seen] = [seen, await this.read()];
    }
    if (!this.poll) return;
    try {
      this.take(seen);
      this.unread = undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.unread = `the experts' problem cannot be taken over: ${error.message}`;
    }
    this.believer.hold(seen.goal === undefined ? 'the problem expert has no goal' : this.unread);
  }

  private take(seen: Reading): void {
    const { record, believer, objects } = this;
    const differences = changedEntries(this.known, seen.facts);
    const changed = differences.filter((entry) => this.inDoubt.get(entryKey(entry))?.value !== entry.value);
    const timed = datedLiterals(seen.timed, seen.stamp ? secondsAfter(believer.timeZero, seen.stamp) : 0, record.timed);
    const withdrawn = record.timed.filter((each) => !timed.includes(each) && each.due > believer.now());
    const added = timed.filter((each) => !record.timed.includes(each));
    const { goal = record.goal } = seen;
    const isGoalNew = goal !== record.goal;
    const isBeyondNews =
      seen.domain !== record.domain ||
      !isDeepStrictEqual(objects, seen.objects) ||
      withdrawn.length + added.length > 0 ||
      changed.some(({ value }) => Number.isNaN(value));
    // News that is not understood is only warned of, and the run must not go on for a goal that has been replaced.
    if (isGoalNew && !isBeyondNews)
      readModel({ file: 'domain', text: seen.domain }, { file: 'problem', text: seen.problem });
    if (isBeyondNews && seen.goal === undefined) throw new InputError('invalid_input', 'it has no goal');
    if (isBeyondNews || isGoalNew) believer.withdrawWaiting();
    if (isBeyondNews) {
      const files = { domain: seen.domain, problem: seen.problem };
      const rebase = { before: objects, after: seen.objects, changed, withdrawn, added, isGoalNew };
      believer.rebase(files, rebased(believer.beliefs(), rebase));
      Object.assign(record, files);
      this.objects = seen.objects;
    } else if (changed.length > 0 || isGoalNew) {
      believer.hear({ facts: changed.map(printEntry), ...(isGoalNew && { goal }) });
    }
    Object.assign(record, { goal, timed });
    this.inDoubt.clear();
    this.note(differences);
  }

  /** Deletions go first, so that a reader never sees a robot in two places. */
  private async push(): Promise<void> {
    const believed = this.believer.beliefs().facts.map(parseEntry);
    const due = believed
      .filter((entry) => entry.time === undefined && !entry.name.startsWith('#'))
      .filter((entry) => (this.known.get(entryKey(entry))?.value ?? (entry.isFunction ? NaN : 0)) !== entry.value)
      .sort((a, b) => Number(a.isFunction || a.value === 1) - Number(b.isFunction || b.value === 1));
    // After a crash, an effect that the journal lacked would pass for somebody else's change.
    if (due.some((entry) => !this.refused.has(printEntry(entry)))) this.believer.journal();
    const refused = new Set<string>();
    for (const entry of due) {
      const text = printEntry(entry);
      this.inDoubt.set(entryKey(entry), entry);
      const refusal = await this.experts.write(entry);
      this.inDoubt.delete(entryKey(entry));
      if (refusal === undefined) this.note([entry]);
      else refused.add(text);
      if (refusal !== undefined && !this.refused.has(text))
        this.believer.warn(`the problem expert refuses ${text}: ${refusal}`);
    }
    this.refused = refused;
  }

  private note(entries: KnowledgeEntry[]): void {
    for (const entry of entries) {
      if (entry.isFunction ? Number.isNaN(entry.value) : entry.value === 0) this.known.delete(entryKey(entry));
      else this.known.set(entryKey(entry), entry);
    }
    if (entries.length > 0) this.record.facts = [...this.known.values()].map(printEntry);
  }
}
