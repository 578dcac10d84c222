import * as z from 'zod/mini';
import { DEFAULT_LATENCY } from '../../robustness/uncertainty';
import { LIFECYCLE_PARAMETERS } from '../lifecycle/lifecycle';
import { fixedAtLaunch, parameter, type ParameterValues } from '../parameters';
import { PERFORMER_PARAMETERS } from '../performers/performer';
import type { RosNode } from '../ros-node';
import { parsePerformers, PERFORMERS_SYNTAX } from '../performers/performer-names';

/** config/executive.yaml repeats these, and a test keeps the two alike. */
export const EXECUTIVE_PARAMETERS = {
  performers: {
    ...parameter.string('', 'Servers other than perform/NAME: "drive=base/drive", or "robot" for all the rest.'),
    schema: z.string().check(z.refine((text) => parsePerformers(text) !== undefined)),
    expected: PERFORMERS_SYNTAX,
  },
  ...PERFORMER_PARAMETERS,
  latency: parameter.double(DEFAULT_LATENCY, [0, 3600], 'The most wall-clock seconds that starting an action takes.'),
  time_limit: parameter.double(20, [0.001, 86400], 'Wall-clock seconds for each search for a plan.'),
  improve_for: parameter.double(1, [0, 86400], 'Wall-clock seconds for improving each new plan while acting.'),
  overrun_limit: parameter.double(
    0,
    [0, 1e9],
    'Seconds of overrun after which an action is cancelled. 0: five times its duration, and at least 30, or none with a hub.',
  ),
  threads: parameter.integer(0, [0, 64], 'Searches that run side by side. 0: one for each core, up to 4.'),
  memory_limit_mb: parameter.integer(1500, [64, 1_000_000], 'Memory for the searches, all together.'),
  clock_wait: parameter.double(2, [0, 86400], 'Wall-clock seconds that a goal waits for the first /clock.'),
  ...fixedAtLaunch({
    ...LIFECYCLE_PARAMETERS,
    experts: parameter.boolean(false, "Ask PlanSys2's experts for a domain or a problem that a goal leaves empty."),
    journal: parameter.string('', 'The file that outlives a crash. Empty: one under ROS_HOME. "none": no file.'),
  }),
};

export type ExecutiveParameters = ParameterValues<typeof EXECUTIVE_PARAMETERS>;
export type ExecutiveRosNode = RosNode<typeof EXECUTIVE_PARAMETERS>;
