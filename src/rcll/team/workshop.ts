/** Does the actions that the executive starts, and keeps the world that they leave. Times are game times. */
import { formatAction } from '../../runtime/api/plan-text';
import { startPlace } from '../game/field';
import { callOf, needsSettling, resourcesHeldBy, type TeamAction } from '../model/actions';
import { SETTLE_TIME, type Factory } from '../model/factory';
import type { GameSituation } from '../model/problem';
import { World } from '../model/world';
import { RobotJob, type TeamJob } from './job';
import { FRESHNESS, MachineJob, type MachineSurroundings } from './machine-job';
import { performerOf, Roster } from './roster';
import type { SkillOutcome, Skills } from './skills';

export interface JobEnding extends SkillOutcome {
  job: TeamJob;
  /** Why the plan's picture of the world no longer holds, if it does not. */
  surprise?: string;
}

/** An action that is overdue is expected to take this many seconds more, plus half as long as it is overdue. */
const LEAST_REMAINDER = 1;
/** A piece that robots have failed to get this often is taken not to be there. */
const MOST_FAILED_GETS = 6;
/** Seconds for which a machine may show a piece that we do not know, before it is reset. */
const STRANGE_PIECE_PATIENCE = 30;

export class Workshop {
  readonly world: World;
  readonly jobs = new Set<TeamJob>();
  /** Those that we have stopped for the game's sake, which are no fault of their robots. */
  private readonly calledOff = new WeakSet<TeamJob>();
  /** Grips that are no longer waited for, but may yet succeed. Each with whether its robot is still on the field. */
  private readonly unanswered = new Map<RobotJob, boolean>();
  /** By machine. */
  private readonly strangePieceSince = new Map<string, number>();
  private readonly roster = new Roster();
  private readonly settlesAt = new Map<string, number>();
  private readonly failedGets = new Map<string, number>();

  constructor(
    private readonly robots: string[],
    private readonly skills: Skills,
    private readonly machines: MachineSurroundings,
  ) {
    this.world = new World(robots);
  }

  start(action: TeamAction, time: number, duration: number, factory: Factory): TeamJob {
    const job =
      'robot' in action
        ? new RobotJob(action, time, duration).begin(this.skills, this.world.robots.get(action.robot)!.place, factory)
        : new MachineJob(action, time, duration, this.machines);
    this.world.start(action);
    this.jobs.add(job);
    return job;
  }

  /** A robot leaves the field with its piece, and comes back empty to its start zone. Gives the news, if it is any. */
  setInPlay(robot: string, isInPlay: boolean, time: number): string | undefined {
    const { robots } = this.world;
    if (robots.has(robot) === isInPlay) return undefined;
    this.roster.clear(robot);
    if (isInPlay) {
      robots.set(robot, { place: startPlace(this.robots.indexOf(robot)) });
      return `${robot} back`;
    }
    this.stopRobots(time, robot);
    for (const job of [...this.jobs, ...this.unanswered.keys()]) {
      if (performerOf(job.action) !== robot) continue;
      this.jobs.delete(job);
      this.listenOn(job, false);
    }
    robots.delete(robot);
    return `${robot} out`;
  }

  /** Stops one robot, or all. */
  stopRobots(time: number, robot?: string): void {
    for (const job of this.jobs) {
      if (!('robot' in job.action) || (robot ?? job.action.robot) !== job.action.robot) continue;
      this.calledOff.add(job);
      job.cancel(time);
    }
  }

  /** Moves the jobs on, and gives those that are over. */
  update(time: number): JobEnding[] {
    const endings = [...this.jobs].flatMap((job) => {
      const outcome = job.outcomeAt(time);
      return outcome ? { ...outcome, job, surprise: this.finish(job, outcome, time) } : [];
    });
    for (const machine of this.machines.view.outages.keys()) if (this.isBroken(machine)) this.world.reset(machine);
    this.resetStuckMachines(time);
    return [...endings, ...this.takeLateGrips()];
  }

  /** The jobs that the next plan has to wait for, and when each should end. `outages` has the seconds left of each. */
  underWay(time: number, outages: Map<string, number>): { job: TeamJob; end: number }[] {
    return [...this.jobs]
      .filter(({ action }) => action.name !== 'settle')
      .map((job) => {
        const expected = job.expectedEnd(time) + (outages.get(performerOf(job.action)) ?? 0);
        return { job, end: Math.max(expected, time + LEAST_REMAINDER + (time - expected) / 2) };
      });
  }

  /** The world once the jobs under way have ended, with times that count from now. */
  situationAt(time: number, factory: Factory, outages: Map<string, number>): GameSituation {
    const world = this.world.copy();
    const fromNow = (times: Map<string, number>): Map<string, number> =>
      new Map([...times].flatMap(([key, until]) => (until > time ? [[key, until - time]] : [])));
    const rests = fromNow(this.roster.restsUntil);
    const busyUntil = new Map([...fromNow(this.settlesAt), ...[...rests].filter(([name]) => world.robots.has(name))]);
    const awaited = new Set<string>();
    for (const { job, end } of this.underWay(time, outages)) {
      const { action } = job;
      world.end(action);
      for (const resource of resourcesHeldBy(action)) {
        busyUntil.set(resource, end - time);
        awaited.add(resource);
      }
      if (needsSettling(action)) busyUntil.set(action.machine, end - time + SETTLE_TIME);
    }
    return { factory, world, busyUntil, awaited, downUntil: new Map([...rests, ...outages]) };
  }

  private listenOn(job: TeamJob, isOnField: boolean): void {
    if (job instanceof RobotJob && 'machine' in job.action) this.unanswered.set(job, isOnField);
  }

  private takeLateGrips(): JobEnding[] {
    return [...this.unanswered].flatMap(([job, isOnField]) => {
      if (job.outcome) this.unanswered.delete(job);
      if (!job.outcome?.succeeded) return [];
      this.world[isOnField ? 'end' : 'endAtStation'](job.action);
      return { ...job.outcome, job, surprise: `${formatAction(callOf(job.action))} ended after all` };
    });
  }

  /** No robot can be sent for a piece that the plan lacks, and it would block its machine for good. */
  private resetStuckMachines(time: number): void {
    const { strangePieceSince: since, machines } = this;
    for (const { name: machine } of machines.view.machines) {
      const isFull = machines.view.states.get(machine)?.state === 'READY-AT-OUTPUT';
      if (!isFull || this.world.station(machine).output || machines.silenceOf(machine) >= FRESHNESS) {
        since.delete(machine);
      } else if (!since.has(machine) || time >= since.get(machine)! + STRANGE_PIECE_PATIENCE) {
        if (since.has(machine)) machines.send({ kind: 'reset', machine });
        since.set(machine, time);
      }
    }
  }

  private isBroken(machine: string): boolean {
    return this.machines.view.outages.get(machine)?.state === 'BROKEN';
  }

  private finish(job: TeamJob, { succeeded, pieceLost, message }: SkillOutcome, time: number): string | undefined {
    const { action } = job;
    const what = formatAction(callOf(action));
    const isAtBrokenMachine = 'machine' in action && this.isBroken(action.machine);
    this.jobs.delete(job);
    if (succeeded) {
      this.world.end(action);
      this.roster.noteSuccess(action);
      if (needsSettling(action)) this.settlesAt.set(action.machine, time + SETTLE_TIME);
      return isAtBrokenMachine ? `${what} ended at a broken machine` : undefined;
    }
    this.world.abort(action);
    const isOwnFault = !isAtBrokenMachine && !this.calledOff.has(job);
    const isGivenUp = isOwnFault && this.roster.noteFailure(action, time);
    this.listenOn(job, true);
    if ('piece' in action && (pieceLost || (isOwnFault && this.isMissing(action)))) {
      this.world.lose(action.piece);
      return `${what} lost its piece`;
    }
    if (isGivenUp) return `${what} given up${message ? `: ${message}` : ''}`;
    return isOwnFault ? undefined : `${what} failed`;
  }

  private isMissing(failed: TeamAction): boolean {
    if (failed.name !== 'get') return false;
    this.failedGets.set(failed.piece, (this.failedGets.get(failed.piece) ?? 0) + 1);
    return this.failedGets.get(failed.piece)! >= MOST_FAILED_GETS;
  }
}
