import assert from 'node:assert/strict';
import { ground } from '../../src/grounding/ground';
import { toTicks } from '../../src/grounding/ticks';
import { PartialPlan } from '../../src/search/partial-plan';
import { Situation } from '../../src/search/situation';
import { WHOLE, START, stepOf } from '../../src/temporal/step';
import { modelOf } from './pddl';

export function situationAt(task, now = 0) {
  const situation = new Situation(task);
  situation.now = situation.earliestStart = toTicks(now);
  return situation;
}

export function situationOf(domain: string, problem: string, now = 0) {
  const grounding = ground(modelOf(domain, problem));
  assert.ok('task' in grounding, 'the goal should be reachable');
  return situationAt(grounding.task, now);
}

/** The plan that takes the named actions, such as `drive a b`, in turn. */
export function planOf(situation, names: string[]) {
  const space = situation.space('optimistic');
  const { actions, objects, bindings } = space.task;
  const nameOf = ({ schema, binding }) =>
    [schema?.name, ...(schema?.parameters ?? []).map((_, i) => objects[bindings[binding + i]])].join(' ');
  const plan = new PartialPlan(space);
  plan.reset(situation.earliestStart);
  for (const name of names) {
    const index = actions.findIndex((action) => nameOf(action) === name);
    assert.ok(index >= 0 && plan.push(stepOf(index, space.whole[index] ? WHOLE : START)), `${name} should apply`);
  }
  return plan;
}
