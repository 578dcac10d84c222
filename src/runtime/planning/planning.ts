import type { Task } from '../../grounding/task';
import { toTicks } from '../../grounding/ticks';
import type { Model } from '../../pddl/model';
import { Situation, solutionOf } from '../../search/situation';
import { searchFor } from '../../search/strategies';
import type { CheckedRequest, PlanContext } from '../request';
import type { PlanResult } from '../result';
import { Interruption, type Budget } from './budget';
import { Handover } from './handover';

export type Answer = Omit<PlanResult, 'statistics'>;

export function plan(model: Model, task: Task, request: CheckedRequest, context: PlanContext, budget: Budget): Answer {
  const situation = new Situation(task, request.without);
  budget.counters = situation.counters;
  const handover = new Handover(model, situation, request, budget);
  const tick = (): void => {
    const now = budget.now();
    situation.now = toTicks(now);
    situation.earliestStart = handover.earliestStart(0, now);
  };
  tick();
  const searcher = searchFor(request.strategy, situation);
  for (;;) {
    if (budget.poll() || budget.isVirtual) tick();
    if (searcher.bytes > request.memoryLimitMb * 2 ** 20) throw new Interruption('out_of_memory', 'memory');
    const outcome = searcher.advance();
    if (outcome === undefined) continue;
    if (typeof outcome === 'string') {
      return {
        status: outcome === 'exhausted' ? 'gave_up' : outcome,
        message: handover.rejection ?? 'there is no plan',
      };
    }
    const candidate = handover.candidate(solutionOf(outcome));
    const final = candidate && handover.finalise(candidate);
    if (!final) continue;
    context.onPlan?.(final.schedule);
    return { status: 'solved', message: 'solved', schedule: final.schedule, metric: final.metric };
  }
}
