/** The file that lets an execution outlive the process. It holds the last execution only. */
import { closeSync, fsyncSync, mkdirSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import * as z from 'zod/mini';
import { EXECUTION_CODES, type ExecutionStatus } from '../../execution/api/interfaces';
import { time } from '../field-checks';
import { expertRecordSchema } from '../plansys2/experts/changes';

export const JOURNAL_VERSION = 1;

const action = { name: z.string(), arguments: z.array(z.string()), duration: z.optional(z.number()) };

/** A command that a performer may have received. Times are seconds after time zero. */
const dispatchSchema = z.object({
  command: z.object({ id: z.int(), ...action }),
  performer: z.string(),
  goalId: z.string().check(z.regex(/^[0-9a-f]{32}$/)),
  /** On a hub: the node that has taken it. */
  node: z.optional(z.string()),
  /** For its reports. */
  scheduleId: z.string(),
  step: z.int(),
  dispatchedAt: z.number(),
  startedAt: z.optional(z.number()),
});

const newsSchema = z.partial(
  z.object({
    time: z.number(),
    started: z.int(),
    ended: z.int(),
    failed: z.int(),
    message: z.string(),
    facts: z.array(z.string()),
    goal: z.string(),
  }),
);

const recordSchema = z.object({
  version: z.literal(JOURNAL_VERSION),
  id: z.string(),
  /** Of the domain and the problem. */
  digest: z.string(),
  timeZero: time,
  simulated: z.boolean(),
  /** When this was written. */
  time: z.number(),
  paused: z.boolean(),
  /** For the feedback: the actions that have ended, the schedules published, and the searches begun. */
  counts: z.object({ performed: z.int(), schedules: z.int(), searches: z.int() }),
  /** The executive's own state. */
  saved: z.optional(z.unknown()),
  underWay: z.array(dispatchSchema),
  /** What came while no executive was there to be told. */
  untold: z.array(newsSchema),
  /** If the problem is that of PlanSys2's expert. */
  experts: z.optional(expertRecordSchema),
  /** Present once it is over. */
  result: z.optional(
    z.object({
      status: z.literal(Object.keys(EXECUTION_CODES) as ExecutionStatus[]),
      message: z.string(),
      time: z.number(),
      steps: z.array(z.object({ ...action, start: z.number() })),
    }),
  ),
});

export type Dispatch = z.output<typeof dispatchSchema>;
export type ExecutionRecord = z.output<typeof recordSchema>;

/** From the parameter `journal`. Nodes that differ in name, namespace or ROS domain get different files. */
export function journalPath(setting: string, nodeName: string, env = process.env): string | undefined {
  if (setting) return setting === 'none' ? undefined : resolve(setting);
  const home = env.ROS_HOME || join(homedir(), '.ros');
  return resolve(home, 'situated_planner', `domain_${Number(env.ROS_DOMAIN_ID) || 0}`, `.${nodeName}.json`);
}

export class Journal {
  /** The writes of each kind are numbered. */
  private lastWrite = 0;
  private lastInBackground = 0;
  private background = Promise.resolve();

  /** Without a path, nothing is kept. */
  constructor(readonly path: string | undefined) {}

  /** Throws if there is a file that cannot be understood. */
  read(): ExecutionRecord | undefined {
    if (this.path === undefined) return undefined;
    try {
      return parseRecord(JSON.parse(readFileSync(this.path, 'utf8')));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
      throw new Error(`cannot read the journal ${this.path}: ${(error as Error).message}`, { cause: error });
    }
  }

  /** When this returns, the record is on the disk. A crash or a power cut meanwhile leaves the last one whole. */
  write(record: ExecutionRecord): void {
    if (this.path === undefined) return;
    const [folder, draft] = [dirname(this.path), `${this.path}.new`];
    this.lastWrite++;
    try {
      mkdirSync(folder, { recursive: true });
      synced(draft, 'w', (file) => writeFileSync(file, JSON.stringify(record)));
      renameSync(draft, this.path);
      synced(folder, 'r');
    } catch (error) {
      throw this.writeError(error);
    }
  }

  /** The same without blocking, so that no command waits for it. It never overwrites a later `write`. */
  writeInBackground(record: ExecutionRecord): Promise<void> {
    const { path } = this;
    if (path === undefined) return Promise.resolve();
    const [text, draft, after] = [JSON.stringify(record), `${path}.next`, this.lastWrite];
    const turn = ++this.lastInBackground;
    const write = async (): Promise<void> => {
      if (turn !== this.lastInBackground || after !== this.lastWrite) return;
      await mkdir(dirname(path), { recursive: true });
      await writeFile(draft, text, { flush: true });
      if (after === this.lastWrite) renameSync(draft, path);
    };
    this.background = this.background.then(write, write).catch((error) => Promise.reject(this.writeError(error)));
    return this.background;
  }

  private writeError(cause: unknown): Error {
    return new Error(`cannot write the journal ${this.path}: ${(cause as Error).message}`, { cause });
  }
}

function parseRecord(json: unknown): ExecutionRecord {
  const version = z.object({ version: z.int() }).safeParse(json).data?.version ?? JOURNAL_VERSION;
  if (version !== JOURNAL_VERSION) throw new Error(`it has version ${version}, and this node reads ${JOURNAL_VERSION}`);
  const record = recordSchema.safeParse(json);
  if (!record.success) throw new Error(`it is damaged at ${record.error.issues[0].path.join('.') || 'its top'}`);
  return record.data;
}

function synced(path: string, flags: string, use?: (file: number) => void): void {
  const file = openSync(path, flags);
  try {
    use?.(file);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}
