import { ground, type Grounding } from '../../grounding/ground';
import type { Model } from '../../pddl/model';
import { readModel } from '../../pddl/read';
import { withRunningActions } from '../../pddl/running';
import type { CheckedRequest } from '../request';

export function modelOf({ domain, problem, running }: CheckedRequest): Model {
  const model = readModel(
    typeof domain === 'string' ? { file: 'domain', text: domain } : domain,
    typeof problem === 'string' ? { file: 'problem', text: problem } : problem,
  );
  return running.length > 0 ? withRunningActions(model, running) : model;
}

/** Every thread calls this on the same request, and so numbers the actions alike. */
export function groundingOf(model: Model, { objective }: CheckedRequest, checkpoint: () => void): Grounding {
  return ground(model, { withCost: objective === 'metric', checkpoint });
}
