/** What others have changed in the experts, against what we last knew them to hold. */
import * as z from 'zod/mini';
import type { SavedRun } from '../../../execution/monitoring/saved';
import {
  entriesOf,
  entryKey,
  isSameValue,
  parseEntry,
  printEntry,
  type Entries,
  type KnowledgeEntry,
  type Knowledge,
} from './knowledge';

/** The journal's part. */
export const expertRecordSchema = z.object({
  /** The files that the run's saved state is relative to. */
  domain: z.string(),
  problem: z.string(),
  isDomainFollowed: z.boolean(),
  /** What the problem expert holds, as far as we know. */
  facts: z.array(z.string()),
  goal: z.string(),
  /** Its timed literals as it wrote them, and when each is due in seconds after time zero. */
  timed: z.array(z.object({ written: z.string(), due: z.number() })),
});

export type ExpertRecord = z.output<typeof expertRecordSchema>;
export type TimedLiterals = ExpertRecord['timed'];

/** Seconds within which two readings of a timed literal are one. */
const SAME_MOMENT = 0.01;

/** A function that has lost its value comes as NaN. */
export function changedEntries(known: Entries, seen: Entries): KnowledgeEntry[] {
  const gone = [...known].flatMap(([key, entry]) =>
    seen.has(key) ? [] : { ...entry, value: entry.isFunction ? NaN : 0 },
  );
  return [...gone, ...[...seen].flatMap(([key, entry]) => (isSameValue(known.get(key), entry) ? [] : entry))];
}

/**
 * The literals count from `origin`. One that is written as before, or that comes to the same moment, keeps its time, so
 * that no deadline drifts as the expert's stamp moves on.
 */
export function datedLiterals(seen: KnowledgeEntry[], origin: number, known: TimedLiterals): TimedLiterals {
  return seen.map((entry) => {
    const [written, due] = [printEntry(entry), origin + entry.time!];
    const isSame = (other: TimedLiterals[number]): boolean =>
      other.written === written ||
      (Math.abs(other.due - due) < SAME_MOMENT && literalOf(other) === literalOf({ written }));
    return known.find(isSame) ?? { written, due };
  });
}

function literalOf({ written }: { written: string }): string {
  return printEntry({ ...parseEntry(written), time: undefined }).toLowerCase();
}

export interface Rebase {
  before: Knowledge['objects'];
  after: Knowledge['objects'];
  changed: KnowledgeEntry[];
  withdrawn: TimedLiterals;
  added: TimedLiterals;
  isGoalNew: boolean;
}

/** A run's state for the expert's new problem, whose `:init` counts wherever others have changed it. */
export function rebased(saved: SavedRun, { before, after, changed, withdrawn, added, isGoalNew }: Rebase): SavedRun {
  const overruled = new Set(changed.map(entryKey));
  const isGone = (object: string): boolean => before.has(object.toLowerCase()) && !after.has(object.toLowerCase());
  const isWithdrawn = (text: string, time: number): boolean =>
    withdrawn.some(
      (each) => Math.abs(each.due - time) < SAME_MOMENT && literalOf(each) === literalOf({ written: text }),
    );
  const kept = saved.facts.filter((text) => {
    const entry = parseEntry(text);
    if (entry.arguments.some(isGone)) return false;
    return entry.time === undefined ? !overruled.has(entryKey(entry)) : !isWithdrawn(text, entry.time);
  });
  const timed = added.map(({ written, due }) => printEntry({ ...parseEntry(written), time: Math.max(0, due) }));
  return { ...saved, facts: [...kept, ...timed], goal: isGoalNew ? undefined : saved.goal };
}

/**
 * Whether the expert still holds the world in which a run was left, and not that of a new start: nobody else has changed
 * a predicate that the run has changed or was about to. `believed` are the run's own facts.
 */
export function isSameWorld(record: ExpertRecord, believed: string[], seen: Entries): boolean {
  const ours = entriesOf(believed.map(parseEntry).filter(({ time }) => time === undefined));
  const predicates = new Set(
    [...ours.values()].flatMap(({ isFunction, name }) => (isFunction ? [] : name.toLowerCase())),
  );
  return changedEntries(entriesOf(record.facts.map(parseEntry)), seen).every(
    (entry) =>
      entry.isFunction || !predicates.has(entry.name.toLowerCase()) || ours.get(entryKey(entry))?.value === entry.value,
  );
}
