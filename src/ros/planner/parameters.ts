import { STRATEGIES } from '../../search/core/techniques';
import { LIFECYCLE_PARAMETERS } from '../lifecycle/lifecycle';
import { fixedAtLaunch, parameter, type ParameterValues } from '../parameters';

/** config/planner.yaml repeats these, and a test keeps the two alike. */
export const PLANNER_PARAMETERS = {
  time_limit: parameter.double(10, [0.001, 86400], 'Wall-clock seconds for a request that gives no time limit.'),
  strategy: parameter.choice('auto', STRATEGIES, 'The strategy for a request that names none.'),
  first: parameter.boolean(false, 'Answer with the first plan found, unless a request asks for improvement.'),
  planning_time: parameter.double(1, [0, 86400], 'The planning time that "fixed" assumes, if a request gives none.'),
  margin: parameter.double(0.1, [0, 3600], 'Wall-clock seconds left for an answer to reach its caller.'),
  margin_per_action: parameter.double(0.002, [0, 60], 'Added to the margin for each action in the schedule.'),
  threads: parameter.integer(0, [0, 64], 'Searches that one request runs side by side. 0: one for each core, up to 4.'),
  plan_solver_timeout: parameter.double(15, [0.001, 86400], "Wall-clock seconds for which PlanSys2's callers wait."),
  ...fixedAtLaunch({
    ...LIFECYCLE_PARAMETERS,
    plansys2_services: parameter.boolean(true, "Serve PlanSys2's callers too, if plansys2_msgs is installed."),
    workers: parameter.integer(2, [1, 64], 'Requests that are planned at the same time.'),
    queue_size: parameter.integer(16, [0, 500], 'Requests that may wait for a worker. Any more get BUSY.'),
    memory_limit_mb: parameter.integer(2000, [64, 1_000_000], 'Memory for each worker, typed arrays included.'),
    hang_timeout: parameter.double(10, [0.1, 86400], 'Wall-clock seconds of silence that mark a hung worker.'),
    clock_wait: parameter.double(2, [0, 86400], 'Wall-clock seconds that a request waits for the first /clock.'),
  }),
};

export type PlannerParameters = ParameterValues<typeof PLANNER_PARAMETERS>;
