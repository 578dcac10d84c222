/** One problem of the game, as one run of the general executive. The jobs under way at its end pass to the next round. */
import type {
  Clock,
  Command,
  ExecutionEvent,
  ExecutionHandle,
  ExecutionResult,
  Robot,
} from '../../execution/api/interfaces';
import type { ExecutionRequest } from '../../execution/api/request';
import { startExecutive } from '../../execution/executive';
import type { Planner } from '../../execution/replanning/planner';
import { callOf, countName, parseAction, type Call, type TeamAction } from '../model/actions';
import { hasArrived, writeProblem, type GameProblem } from '../model/problem';
import type { TeamJob } from './job';
import type { JobEnding, Workshop } from './workshop';

export interface RoundSurroundings {
  /** In game time. */
  clock: Clock;
  planner: Planner;
  workshop: Workshop;
  onEvent(event: ExecutionEvent): void;
  /** Not called after `retire`. */
  onEnd(result: ExecutionResult): void;
}

/** An action under way as one whose end gives the facts that the new problem counts on. */
function restated(action: TeamAction, problem: Omit<GameProblem, 'name'>): Call {
  const { world } = problem.situation;
  if (action.name === 'deliver') return callOf({ name: 'discard', machine: action.machine, piece: action.piece });
  if (!('robot' in action)) return callOf(action);
  const { robot, side } = action;
  if (action.name === 'move-to-put')
    return hasArrived(problem, robot)
      ? callOf({ ...action, from: side })
      : { name: 'carry', arguments: [robot, action.piece] };
  if (!('machine' in action)) return callOf({ name: 'go', robot, side });
  if (!('previous' in action)) return callOf(action);
  const paid = action.name === 'pay' && { after: countName(world.station(action.machine).paid) };
  return callOf({ ...action, previous: 'nothing', ...paid });
}

export class Round implements Robot {
  readonly problem: string;
  /** Whether it has started anything. */
  hasActed = false;
  private readonly executive: ExecutionHandle;
  private readonly ids = new Map<TeamJob, number>();
  private readonly inherited: Set<TeamJob>;
  private isRetired = false;

  constructor(
    private readonly game: Omit<GameProblem, 'name'>,
    underWay: { job: TeamJob; end: number }[],
    request: Omit<ExecutionRequest, 'problem'>,
    private readonly surroundings: RoundSurroundings,
  ) {
    const { clock, planner } = surroundings;
    const actions = underWay.map(({ job }) => job.action);
    this.problem = writeProblem({ ...game, name: 'rcll-round', timeZero: clock.now(), running: actions });
    underWay.forEach(({ job }, index) => this.ids.set(job, index + 1));
    this.inherited = new Set(this.ids.keys());
    const running = underWay.map(({ job, end }) => {
      // A machine that is down is not late, but a robot has no excuse.
      const isExcused = !('robot' in job.action) && game.situation.downUntil.has(job.action.machine);
      const due = isExcused ? end : 'robot' in job.action ? job.start + job.duration : job.expectedEnd(job.start);
      return { ...restated(job.action, game), end: due, duration: due - job.start };
    });
    this.executive = startExecutive(
      { ...request, problem: this.problem, running },
      {
        clock,
        planner,
        robot: this,
        onEvent: (event) => surroundings.onEvent(event),
        onEnd: (result) => this.isRetired || surroundings.onEnd(result),
      },
    );
  }

  start(command: Command): void {
    const { clock, workshop } = this.surroundings;
    const job = workshop.start(parseAction(command)!, clock.now(), command.duration ?? 0, this.game.situation.factory);
    this.ids.set(job, command.id);
    this.hasActed = true;
    this.executive.tell({ started: command.id });
  }

  cancel(id: number): void {
    if (this.isRetired) return;
    for (const [job, known] of this.ids) if (known === id) job.cancel(this.surroundings.clock.now());
  }

  /** False if the round cannot go on from there: it knows only the end of an inherited job, and cannot try one again. */
  tell({ job, succeeded, message }: JobEnding): boolean {
    const id = this.ids.get(job);
    if (id === undefined) return true;
    this.ids.delete(job);
    if (!succeeded && this.inherited.has(job)) return false;
    this.executive.tell(succeeded ? { ended: id } : { failed: id, message });
    return true;
  }

  /** Ends the run, and leaves its jobs running. */
  retire(): void {
    this.isRetired = true;
    this.executive.cancel();
  }
}
