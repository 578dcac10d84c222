import assert from 'node:assert/strict';
import { Regression } from '../../src/search/local/regression';
import { Routes } from '../../src/search/local/routes';
import { SoftDeadlines } from '../../src/search/local/soft-deadlines';
import { Random } from '../../src/util/random';
import { contextOf, planOf } from '../support/contexts';

const DOMAIN = `(define (domain flight) (:predicates (there)) (:functions (fuel))
  (:action refuel :precondition (< (fuel) 10) :effect (assign (fuel) 10))
  (:action fly :precondition (>= (fuel) 5) :effect (and (there) (decrease (fuel) 5))))`;

describe('regression in local search', () => {
  const stepsWithin = (depth: number) => {
    const context = contextOf(DOMAIN, '(define (problem p) (:init (= (fuel) 0)) (:goal (there)))');
    const plan = planOf(context, []);
    const { generator } = plan;
    const regression = new Regression(plan, new Routes(generator), new SoftDeadlines(context.task), new Random(1));
    return [regression.achieve(generator.heuristic.relaxed.goals[0], depth), plan.depth];
  };

  it('counts the change of a number as one step, like that of a fact', () => {
    assert.deepEqual(stepsWithin(2), [true, 2]);
  });

  it('leaves the plan as it was when the way is too long', () => {
    assert.deepEqual(stepsWithin(1), [false, 0]);
  });
});
