import { existsSync } from 'node:fs';
import type { Counters, Solution } from '../../search/core/search-context';
import { isAmong } from '../../search/core/techniques';
import type { Task } from '../../task/task';
import { os, workerThreads } from '../../util/builtins';
import { workerPath } from '../../util/package-root';
import type { CheckedRequest } from '../api/request';
import { ManagedWorker, startWorker } from './managed-worker';
import { packTask } from './packed-task';
import {
  EARLIEST_START,
  EVALUATED,
  EXPANDED,
  IDLE,
  JOB,
  NOW,
  newCells,
  type FoundSolution,
  type SearchJob,
  type SearchThreadData,
} from './protocol';

/** Each thread has its own tables for the task, so more than this cost more memory than they are worth by default. */
const MAX_DEFAULT_THREADS = 4;
/** Most problems are solved before a worker could help, and starting one takes a core from the compiler. In seconds. */
const COLD_DELAY = 0.12;
const WARM_DELAY = 0.03;
/** Sharing a task costs in step with its size, and so does a search that goes straight to the goal. In seconds. */
const PATIENCE_PER_ACTION = 12e-6;

/** Kept from one request to the next, and never keeping the process alive. */
const workers: SearchThreadData[] = [];
let lastJob = IDLE;

export function defaultThreads(): number {
  return Math.min(MAX_DEFAULT_THREADS, os().availableParallelism());
}

/** Starts threads until there are `count`, or as many as can be had. */
export function spawnSearchThreads(count: number): SearchThreadData[] {
  while (workers.length < count && existsSync(workerPath('search'))) {
    const { port1, port2 } = new (workerThreads().MessageChannel)();
    const worker = { port: port1, cells: newCells() };
    const options = { workerData: { ...worker, port: port2 }, transferList: [port2] };
    // The request goes on without a thread that dies, and the next one gets another.
    const onFault = (): void => void workers.splice(workers.indexOf(worker), 1);
    new ManagedWorker(() => startWorker('search', options), { onFault }).start().unref?.();
    workers.push(worker);
  }
  return workers.slice(0, count);
}

/** The threads that search beside the caller's for one request. They are polled, since `solve` never yields. */
export class SearchThreads {
  readonly threads: number;
  private readonly job = ++lastJob;
  private working: SearchThreadData[] | undefined;
  private unsent: { task: Task; due: number; checkpoint?: () => void } | undefined;
  private isUnderWay = false;
  private best: Solution | undefined;

  constructor(private readonly request: CheckedRequest) {
    const isAlone =
      request.strategy !== 'auto' || isAmong('threads', request.without) || request.expansionsPerSecond !== undefined;
    this.threads = isAlone ? 1 : (request.threads ?? defaultThreads());
  }

  /** The task to search, which is packed only if the workers come to be needed. `checkpoint` may throw to stop that. */
  take(task: Task, elapsed: number, checkpoint?: () => void): void {
    this.unsent = { task, due: elapsed + task.actions.length * PATIENCE_PER_ACTION, checkpoint };
  }

  /** Starts the workers once that is due, even during grounding, sets them to work when it can, and tells them the time. */
  keepUp(elapsed: number, now: number, earliestStart: number): void {
    if (this.threads === 1 || (!this.working && elapsed < (workers.length > 0 ? WARM_DELAY : COLD_DELAY))) return;
    this.working ??= spawnSearchThreads(this.threads - 1);
    for (const { cells } of this.working) {
      cells[NOW] = now;
      cells[EARLIEST_START] = earliestStart;
    }
    const { unsent, job, threads } = this;
    if (!unsent || this.working.length === 0 || (elapsed < unsent.due && !this.best)) return;
    // The checkpoint calls this again.
    this.unsent = undefined;
    const task = packTask(unsent.task, unsent.checkpoint);
    const request = { without: this.request.without, memoryLimitMb: this.request.memoryLimitMb };
    this.working.forEach(({ cells, port }, index) => {
      cells[EXPANDED] = cells[EVALUATED] = 0;
      cells[JOB] = job;
      port.postMessage({ job, task, request, threadIndex: { thread: index + 1, threads } } satisfies SearchJob);
    });
    this.isUnderWay = true;
    if (this.best) this.share(this.best);
  }

  share(solution: Solution): void {
    this.best = solution;
    if (!this.isUnderWay) return;
    for (const { port } of this.working ?? []) port.postMessage({ job: this.job, solution } satisfies FoundSolution);
  }

  /** What the workers have found since the last call. */
  finds(): Solution[] {
    const solutions: Solution[] = [];
    for (const { port } of this.working ?? []) {
      const { receiveMessageOnPort } = workerThreads();
      for (let received = receiveMessageOnPort(port); received; received = receiveMessageOnPort(port)) {
        const { job, solution } = received.message as FoundSolution;
        if (job === this.job) solutions.push(solution);
      }
    }
    return solutions;
  }

  /** Stops the workers, and adds their work to `counters`. */
  dismiss(counters: Counters): void {
    if (!this.isUnderWay) return;
    for (const { cells } of this.working ?? []) {
      cells[JOB] = IDLE;
      counters.expanded += cells[EXPANDED];
      counters.evaluated += cells[EVALUATED];
    }
  }
}
