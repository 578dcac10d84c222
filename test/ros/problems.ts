import assert from 'node:assert/strict';
import { scheduleFromMessage } from '../../src/ros/schedule-message';
import { validate } from '../../src/runtime/validate';
import { seconds } from '../support/ros';

export const PLAN = 'situated_planner/srv/Plan';
export const COMPUTE_PLAN = 'situated_planner/action/ComputePlan';
export const SCHEDULE = 'situated_planner/msg/Schedule';

export const COURIER = `(define (domain courier)
  (:requirements :typing :durative-actions :timed-initial-literals)
  (:types place parcel)
  (:predicates (at-place ?p - place) (road ?a ?b - place) (open ?p - place) (for ?x - parcel ?p - place)
               (delivered ?x - parcel) (signed ?x - parcel))
  (:functions (distance ?a ?b - place) (handling))
  (:durative-action drive
    :parameters (?a ?b - place)
    :duration (= ?duration (distance ?a ?b))
    :condition (and (at start (at-place ?a)) (at start (road ?a ?b)))
    :effect (and (at start (not (at-place ?a))) (at end (at-place ?b))))
  (:durative-action deliver
    :parameters (?x - parcel ?p - place)
    :duration (= ?duration (handling))
    :condition (and (at start (for ?x ?p)) (over all (at-place ?p)) (over all (open ?p)))
    :effect (at end (delivered ?x)))
  (:action sign
    :parameters (?x - parcel)
    :precondition (delivered ?x)
    :effect (signed ?x)))`;

/** A parcel for each of so many stops along one road. Each stop takes twice `step`, and all close at `deadline`. */
export function courier({ stops = 1, step = 10, deadline = 10_000, start = '(at-place p0)', goal = '' } = {}) {
  const each = (text: (stop: number) => string) => Array.from({ length: stops }, (_, i) => text(i + 1)).join(' ');
  const closing = Number.isFinite(deadline) ? each((i) => `(at ${deadline} (not (open p${i})))`) : '';
  const problem = `(define (problem round) (:domain courier)
    (:objects p0 ${each((i) => `p${i}`)} - place ${each((i) => `x${i}`)} - parcel)
    (:init ${start} (= (handling) ${step}) ${closing}
      ${each((i) => `(road p${i - 1} p${i}) (= (distance p${i - 1} p${i}) ${step}) (open p${i}) (for x${i} p${i})`)})
    (:goal (and ${goal} ${each((i) => `(signed x${i})`)})))`;
  return { domain: COURIER, problem };
}

const LAMPS = 60;
const lamps = (text: (lamp: number) => string, count = LAMPS) =>
  Array.from({ length: count }, (_, i) => text(i)).join(' ');
const flip = (name, a, b) => `(:action ${name} :parameters (?a ?b)
    :precondition (and (next ?a ?b) (${a[0]} ?a) (${b[0]} ?b))
    :effect (and (not (${a[0]} ?a)) (${a[1]} ?a) (not (${b[0]} ?b)) (${b[1]} ?b)))`;
const [UP, DOWN] = [
  ['dark', 'lit'],
  ['lit', 'dark'],
];

/** Lamps flip in pairs and one alone is to be lit. Only a search of 2^59 states would prove that impossible. */
export const ENDLESS = {
  domain: `(define (domain lamps) (:predicates (lit ?a) (dark ?a) (next ?a ?b))
    ${flip('light', UP, UP)} ${flip('quench', DOWN, DOWN)} ${flip('left', UP, DOWN)} ${flip('right', DOWN, UP)})`,
  problem: `(define (problem odd) (:domain lamps) (:objects ${lamps((i) => `l${i}`)})
    (:init ${lamps((i) => `(dark l${i})`)} ${lamps((i) => `(next l${i} l${i + 1})`, LAMPS - 1)})
    (:goal (and (lit l0) ${lamps((i) => `(dark l${i + 1})`, LAMPS - 1)})))`,
};

/** Has test/support/faults.cjs do this to the worker that takes the request. */
export function withFault(fault: string, request = courier()) {
  return { ...request, problem: `${request.problem}\n; fault: ${fault}` };
}

/** The promise: the schedule is a valid plan, and none of it was due when it arrived. */
export function assertExecutable(request, schedule, receivedAt: number, running = []) {
  const { domain, problem } = request;
  const verdict = validate({ domain, problem, plan: scheduleFromMessage(schedule).steps, running, strict: true });
  assert.ok(verdict.valid, JSON.stringify(verdict));
  for (const { name, start } of schedule.actions) {
    assert.ok(seconds(start) > receivedAt, `${name} was due ${receivedAt - seconds(start)} s before it arrived`);
  }
}
