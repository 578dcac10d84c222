import * as z from 'zod/mini';
import { DEFAULT_LATENCY } from '../../robustness/uncertainty';
import { planRequestSchema } from '../../runtime/api/request';

const seconds = z.number().check(z.gte(0), z.lte(1e9));
const positive = z.number().check(z.gt(0));
const { domain, problem, uncertainty, selfOverlap, running, threads, memoryLimitMb } = planRequestSchema.shape;

export const executionRequestSchema = z.strictObject({
  domain,
  problem,
  uncertainty,
  selfOverlap,
  /** They get the commands' first ids, in order. A run that is `saved` knows them already. */
  running,
  /** The most seconds from the moment at which an action is due until it has started. */
  latency: z._default(seconds, DEFAULT_LATENCY),
  /** Start nothing unless the schedule is guaranteed. */
  requireGuarantee: z._default(z.boolean(), false),
  /** Start a step before any plan is whole, when waiting would lose the deadline. */
  actEarly: z._default(z.boolean(), false),
  /** Wall-clock seconds for each search for a plan. */
  timeLimit: z._default(positive, 20),
  /** Wall-clock seconds for improving each new plan while the robot works. */
  improveFor: z._default(seconds, 1),
  /** Wall-clock seconds for improving each new plan before any of it is started. */
  improveFirst: z._default(seconds, 0),
  /** Seconds that an action may overrun before it is cancelled. The default is five times its duration, and at least 30. */
  overrunLimit: z.optional(positive),
  threads,
  memoryLimitMb,
  /** What `save` gave in an earlier run on the same domain and problem, to go on from there. */
  saved: z.optional(z.unknown()),
});

export type ExecutionRequest = z.input<typeof executionRequestSchema>;
export type ExecutionSettings = z.output<typeof executionRequestSchema>;
