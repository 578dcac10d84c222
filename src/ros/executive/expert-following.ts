/** The part of an execution that follows PlanSys2's experts. A change that news cannot carry takes a new executive. */
import type { ExecutionResult, News } from '../../execution/api/interfaces';
import type { ExecutionRequest } from '../../execution/api/request';
import { replay } from '../../execution/monitoring/replay';
import type { SavedRun } from '../../execution/monitoring/saved';
import { isSameWorld } from '../plansys2/experts/changes';
import { ExpertLink, type Believer, type ExpertFiles } from '../plansys2/experts/expert-link';
import type { Experts } from '../plansys2/experts/experts';
import { readKnowledge } from '../plansys2/experts/knowledge';
import type { RosTime } from '../time';
import type { ExecutionRecord } from './journal';
import type { PerformerRobot } from './performer-robot';
import type { Reporter } from './reporter';
import type { RosClock } from './ros-clock';

export interface ExecutiveEnding {
  result: ExecutionResult;
  /** False if the executive refused its input, or was stopped for another to go on. */
  isFinal: boolean;
}

export interface FollowingHost {
  readonly record: ExecutionRecord;
  readonly clock: RosClock;
  readonly reporter: Reporter;
  readonly robot: PerformerRobot;
  runExecutive(request: ExecutionRequest): Promise<ExecutiveEnding>;
  /** The state of the executive, if one is running. */
  save(): SavedRun | undefined;
  /** Stops it, and leaves its actions running. */
  retire(): void;
  journal(): void;
  applyPause(): void;
  tell(news: News): void;
}

const CLAIMS = ['reached', 'unsolvable', 'too_late'];
/** With no action in between. A sensor may always have something to add. */
const SECOND_LOOKS = 2;

/** Every goal for the experts looks the same, so it is their problem that says whether one is to go on with `record`. */
export function continuesWith(record: ExecutionRecord, problem: string, selfOverlap: boolean | undefined): boolean {
  const { domain, problem: base } = record.experts!;
  // Whatever is still under way has yet to end, or to be taken back.
  const ends = record.underWay.map(({ command }) => ({ ended: command.id, time: record.time }));
  const factsAfter = (news: News[]): string[] =>
    replay({ domain, problem: base, selfOverlap, saved: record.saved }, [...record.untold, ...news], record.time).facts;
  return isSameWorld(record.experts!, [...factsAfter(ends), ...factsAfter([])], readKnowledge(problem).facts);
}

export class ExpertFollowing implements Believer {
  readonly link: ExpertLink;
  readonly timeZero: RosTime;
  /** Why the experts' problem allows nothing to start. */
  heldFor?: string;
  /** The state of an execution that is over, which the journal has no use for. Its actions may still be ending. */
  aftermath?: Pick<ExecutionRecord, 'saved' | 'untold'>;
  private isRebased = false;

  constructor(
    experts: Experts,
    private readonly host: FollowingHost,
    private readonly selfOverlap: boolean | undefined,
  ) {
    this.timeZero = host.record.timeZero;
    this.link = new ExpertLink(experts, host.record.experts!, this);
  }

  /** Undefined if it was `stopped` between two executives. */
  async run(request: ExecutionRequest, stopped: AbortSignal): Promise<ExecutiveEnding | undefined> {
    const { host, link } = this;
    link.follow(true);
    try {
      await link.sync();
      let looks = { steps: -1, count: 0 };
      while (!stopped.aborted) {
        this.isRebased = false;
        const ending = await host.runExecutive({ ...request, ...this.files });
        const { status, steps } = ending.result;
        if (this.isRebased) continue;
        if (!ending.isFinal || !CLAIMS.includes(status)) return ending;
        // A claim stands only if the experts have had nothing to add meanwhile.
        await link.sync();
        looks = { steps: steps.length, count: steps.length === looks.steps ? looks.count + 1 : 0 };
        if (stopped.aborted || this.isRebased || (host.record.untold.length > 0 && looks.count < SECOND_LOOKS))
          continue;
        if (!link.unread) return ending;
        const message = `${link.unread}; for the last that could be: ${ending.result.message}`;
        return { ...ending, result: { ...ending.result, status: 'gave_up', message } };
      }
      return undefined;
    } finally {
      link.follow(false);
    }
  }

  now(): number {
    return this.host.clock.now();
  }

  beliefs(): SavedRun {
    const { saved, untold } = this.aftermath ?? this.host.record;
    return this.host.save() ?? replay({ ...this.files, selfOverlap: this.selfOverlap, saved }, untold, this.now());
  }

  journal(): void {
    this.host.journal();
  }

  withdrawWaiting(): void {
    this.host.robot.withdrawWaiting();
  }

  hear(news: News): void {
    this.host.tell({ ...news, time: this.now() });
  }

  rebase(files: ExpertFiles, saved: SavedRun): void {
    const fitted = replay({ ...files, selfOverlap: this.selfOverlap, saved }, [], this.now());
    this.host.retire();
    Object.assign(this.host.record, { saved: fitted, untold: [] });
    this.isRebased = true;
    this.host.reporter.say('info', "going on with the experts' new problem");
  }

  hold(reason: string | undefined): void {
    if (reason && reason !== this.heldFor) this.warn(`starting nothing: ${reason}`);
    this.heldFor = reason;
    this.host.applyPause();
  }

  warn(text: string): void {
    this.host.reporter.say('warn', text);
  }

  private get files(): ExpertFiles {
    const { domain, problem } = this.host.record.experts!;
    return { domain, problem };
  }
}
