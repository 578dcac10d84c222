/** The services of PlanSys2's planner node, over our queue. */
import { readDomainAlone } from '../../pddl/parser/read';
import { formatAction } from '../../runtime/api/plan-text';
import type { QueueAnswer, QueuedRequest } from '../../runtime/queue/queued-request';
import { errorText } from '../../util/wording';
import { InterfaceError, isInstalled, type InstalledType } from '../optional/installed-type';
import type { RosNode } from '../ros-node';
import { rosTimeOf } from '../time';
import { PLANSYS2_PACKAGE, plansys2Type, type ServiceVerdict } from './definitions';
import { inSinglePrecision } from './single-precision';

interface Files {
  domain: string;
  problem: string;
}

export interface PlanSource {
  /** Wall-clock seconds for which a caller waits. */
  timeout(): number;
  /** Why nothing can be asked now, if that is so. */
  refusal(): string | undefined;
  /** Fills in the node's defaults. `onAnswer` is called exactly once. */
  plan(asked: Pick<QueuedRequest, 'request' | 'timeLimit'>, onAnswer: (answer: QueueAnswer) => void): void;
}

/** Of the caller's time-out: a second for a worker that overruns to be ended, and the rest for the way back. */
const RESERVED_SECONDS = 1.5;

/** Serves those that the installed version has. */
export function servePlansys2Planner(node: RosNode, source: PlanSource): void {
  if (!isInstalled(PLANSYS2_PACKAGE)) return;
  const served: string[] = [];
  const serve = <Request>(
    name: string,
    typeName: Parameters<typeof plansys2Type>[1],
    handle: (request: Request, type: InstalledType, reply: (response: object) => void) => void,
  ): void => {
    const service = node.absolute(`planner/${name}`);
    try {
      const type = plansys2Type(node.ros, typeName);
      const answer = (request: Request, reply: (response: object) => void): void => {
        const refusal = source.refusal();
        if (refusal) reply({ error_info: `busy: ${refusal}` });
        else handle(request, type, (response) => reply(type.fit(response, 'response')));
      };
      node.serve<Request, object>(type.name, service, answer, { expires: name !== 'validate_domain' });
      served.push(service);
    } catch (error) {
      if (!(error instanceof InterfaceError)) throw error;
      // Only the later versions have the other two.
      const isOfLaterVersion = name !== 'get_plan' && error.isLacking;
      node.log[isOfLaterVersion ? 'info' : 'error'](`not serving ${service}: ${error.message}`);
    }
  };

  serve<Files>('get_plan', 'srv/GetPlan', (files, type, reply) => getPlan(source, files, type, 'plan', reply));
  serve<Files>('get_plan_array', 'srv/GetPlanArray', (files, type, reply) =>
    getPlan(source, files, type, 'plan_array.plan_array', ({ plan, ...verdict }) =>
      reply({ ...verdict, plan_array: { plan_array: plan ? [plan] : [] } }),
    ),
  );
  serve<Pick<Files, 'domain'>>('validate_domain', 'srv/ValidateDomain', ({ domain }, _, reply) => {
    try {
      readDomainAlone({ file: 'domain', text: domain });
      reply({ success: true });
    } catch (error) {
      reply({ error_info: errorText(error) });
    }
  });
  if (served.length > 0) node.log.info(`for PlanSys2: ${served.join(', ')}`);
}

type PlanVerdict = Partial<ServiceVerdict> & { plan?: object };

/** `path` is where the response has its plan. */
function getPlan(
  source: PlanSource,
  { domain, problem }: Files,
  type: InstalledType,
  path: string,
  reply: (verdict: PlanVerdict) => void,
): void {
  const timeout = source.timeout();
  const offline = !type.has(`response.${path}.stamp`);
  const isSinglePrecision = type.typeOf(`response.${path}.items.time`) === 'float32';
  // PlanSys2's executor cannot tell two copies of an action apart.
  const request = { domain, problem, offline, selfOverlap: false };
  source.plan({ request, timeLimit: Math.max(timeout - RESERVED_SECONDS, timeout / 2) }, (answer) =>
    reply(verdictOn(answer, isSinglePrecision)),
  );
}

function verdictOn({ result, timeZero }: QueueAnswer, isSinglePrecision: boolean): PlanVerdict {
  const { schedule, status, message, metric } = result;
  if (!schedule) return { error_info: `${status}: ${message}` };
  const steps = isSinglePrecision ? inSinglePrecision(schedule) : schedule.steps;
  if (!steps) return { error_info: 'unsupported: the plan that was found needs finer times than a float32 holds' };
  const plan = {
    items: steps.map((step) => ({ time: step.start, action: formatAction(step), duration: step.duration ?? 0 })),
    // A stamp of zero would mean the start of execution.
    stamp: rosTimeOf(timeZero > 0n ? timeZero : 1n),
    has_end: true,
    end: schedule.finish,
    has_cost: metric !== undefined,
    cost: metric,
  };
  return { success: true, plan };
}
