/** Small random temporal problems, as PDDL text. All their times are whole ticks, for the exhaustive search. */
import fc from 'fast-check';

export const FEATURES = [
  'negation',
  'timed literals',
  'windows',
  'parameters',
  'duration ranges',
  'instants',
  'numbers',
  'disjunction',
  'conditional effects',
  'derived predicates',
  'within',
  'late start',
  'running',
] as const;

type Feature = (typeof FEATURES)[number];

const either = (...choices) =>
  fc.oneof(...choices.filter((choice) => choice && choice[0]).map(([weight, arbitrary]) => ({ weight, arbitrary })));
const upTo = (maxLength, item, minLength = 0) =>
  fc.array(item, { minLength, maxLength }).map((items) => items.join(' '));
const between = (min, max) => fc.integer({ min, max });

/** A template whose holes may be arbitraries. */
function text(parts, ...holes) {
  const arbitraries = holes.map((hole) => (hole instanceof fc.Arbitrary ? hole : fc.constant(hole)));
  return fc.tuple(...arbitraries).map((values) => String.raw({ raw: parts }, ...values));
}

export function taskWith(features: readonly Feature[], tick: number) {
  const has = (feature: Feature) => features.includes(feature);
  const nothing = fc.constant('');
  const seconds = (ticks) => Number((ticks * tick).toFixed(6));
  const time = (min, max) => between(min, max).map(seconds);
  const objects = has('parameters') ? ['x', 'y'] : [];

  const basicAtom = (terms) => fc.constantFrom('(p)', '(q)', '(r)', '(s)', ...terms.map((term) => `(k ${term})`));
  const testable = (terms) =>
    either(
      [8, basicAtom(terms)],
      has('windows') && [3, fc.constantFrom('(open)', '(clear)')],
      has('derived predicates') && [2, fc.constant('(d)')],
      terms.length > 0 && [1, text`(fixed ${fc.constantFrom(...terms)})`],
    );
  const literal = (terms) => either([3, testable(terms)], has('negation') && [1, text`(not ${testable(terms)})`]);
  // VAL blurs strict comparisons, so those never meet a whole number here.
  const comparison = fc.constantFrom(
    '(>= (n) 1)',
    '(>= (n) 2)',
    '(<= (n) 1)',
    '(= (n) 2)',
    '(< (n) 0.5)',
    '(> (n) 2.5)',
    '(>= (n) (m))',
  );
  const condition = (terms) =>
    either(
      [8, literal(terms)],
      has('numbers') && [3, comparison],
      has('disjunction') && [2, text`(or ${literal(terms)} (and ${upTo(2, literal(terms), 1)}))`],
      has('disjunction') &&
        has('parameters') && [
          1,
          text`(${fc.constantFrom('forall', 'exists')} (?v - thing) (imply ${literal(['?v'])} (k ?v)))`,
        ],
    );
  const change = (terms) => either([3, basicAtom(terms)], [2, text`(not ${basicAtom(terms)})`]);

  /** Each update comes with a guard that keeps the numbers between 0 and 3, so that there are few states. */
  const update = fc.constantFrom(
    ['(<= (n) 2)', '(increase (n) 1)'],
    ['(>= (n) 1)', '(decrease (n) 1)'],
    ['(>= (n) 2)', '(decrease (n) 2)'],
    ['', '(assign (n) 2)'],
    ['', '(assign (m) (n))'],
  );
  const maybeUpdate = either([1, fc.constant(['', ''])], has('numbers') && [1, update]);
  const moment = fc.constantFrom('at start', 'at end');

  function instantAction(name, parameters, terms) {
    const effect = either(
      [4, change(terms)],
      has('conditional effects') && [2, text`(when ${condition(terms)} ${change(terms)})`],
    );
    return fc.tuple(upTo(2, condition(terms)), upTo(3, effect, 1), maybeUpdate).map(
      ([conditions, effects, [guard, updated]]) => `(:action ${name} :parameters (${parameters})
    :precondition (and ${conditions} ${guard})
    :effect (and ${effects} ${updated}))`,
    );
  }

  function durativeAction(name, parameters, terms) {
    const span = fc.constantFrom('at start', 'at start', 'over all', 'over all', 'at end');
    const duration = either(
      [8, text`(= ?duration ${time(1, 5)})`],
      has('instants') && [1, fc.constant('(= ?duration 0)')],
      has('numbers') && [1, fc.constant(`(= ?duration (* ${tick} (+ 1 (n))))`)],
      has('duration ranges') && [6, text`(and (>= ?duration ${time(1, 3)}) (<= ?duration ${time(3, 6)}))`],
    );
    const effect = either(
      [6, text`(${moment} ${change(terms)})`],
      // Facts that hold only while it runs make concurrency required, and those that it borrows forbid it.
      [1, basicAtom(terms).map((atom) => `(at start ${atom}) (at end (not ${atom}))`)],
      [1, basicAtom(terms).map((atom) => `(at start (not ${atom})) (at end ${atom})`)],
      has('conditional effects') && [1, text`(when (at start ${condition(terms)}) (at start ${change(terms)}))`],
      has('conditional effects') && [2, text`(when (${span} ${condition(terms)}) (at end ${change(terms)}))`],
    );
    return fc
      .tuple(duration, upTo(3, text`(${span} ${condition(terms)})`), upTo(3, effect, 1), moment, maybeUpdate)
      .map(
        ([length, conditions, effects, at, [guard, updated]]) => `(:durative-action ${name} :parameters (${parameters})
    :duration ${length}
    :condition (and ${conditions} ${guard && `(${at} ${guard})`})
    :effect (and ${effects} ${updated && `(${at} ${updated})`}))`,
      );
  }

  const action = (name, isLifted) => {
    const [parameters, terms] = isLifted ? ['?t - thing', ['?t', '?t', 'x']] : ['', objects];
    return either(
      [3, durativeAction(name, parameters, terms)],
      has('instants') && [1, instantAction(name, parameters, terms)],
    );
  };
  const rule = has('derived predicates')
    ? text`(:derived (d) (or ${basicAtom(objects)} (and ${basicAtom(objects)} ${change(objects)})))`
    : nothing;
  const domain = text`(define (domain random)
  (:requirements :adl :fluents :durative-actions :duration-inequalities :timed-initial-literals :derived-predicates :constraints)
  (:types thing) (:constants x y - thing)
  (:predicates (p) (q) (r) (s) (d) (open) (clear) (k ?t - thing) (fixed ?t - thing)) (:functions (n) (m))
  ${rule}
  ${action('a', has('parameters'))}
  ${action('b', false)}
  ${either([1, nothing], [5, action('c', false)])}
  ${either([1, nothing], !has('parameters') && [1, action('e', false)])})`;

  const timedChange = either([4, change(objects)], has('numbers') && [1, text`(= (n) ${between(0, 3)})`]);
  const timedLiterals = fc
    .uniqueArray(fc.tuple(time(0, 12), timedChange), { minLength: 1, maxLength: 3, selector: ([at]) => at })
    .map((events) => events.map(([at, event]) => `(at ${at} ${event})`).join(' '));
  const windows = (fact) =>
    fc.tuple(fc.boolean(), fc.uniqueArray(between(1, 14), { minLength: 1, maxLength: 4 })).map(([isOpen, times]) => {
      const flips = times
        .sort((a, b) => a - b)
        .map((at, i) => `(at ${seconds(at)} ${(i % 2 === 0) === isOpen ? `(not ${fact})` : fact})`);
      return [isOpen ? fact : '', ...flips].join(' ');
    });
  const goal = either([3, basicAtom(objects)], [1, condition(objects)]);
  const problem = text`(define (problem random) (:domain random)
  (:init ${upTo(2, basicAtom(objects))} (fixed x) (= (n) ${between(0, 2)}) (= (m) 1)
    ${has('timed literals') ? timedLiterals : nothing} ${has('windows') ? text`${windows('(open)')} ${windows('(clear)')}` : nothing})
  (:goal (and ${upTo(4, goal, 2)}))
  ${has('within') ? text`(:constraints (and ${upTo(2, text`(within ${time(1, 10)} ${goal})`, 1)}))` : nothing})`;

  const underWay = fc.record({ name: fc.constant('b'), arguments: fc.constant([]), end: time(1, 4) });
  return fc.record({
    domain,
    problem,
    tick: fc.constant(tick),
    now: has('late start') ? time(1, 6) : fc.constant(0),
    running: has('running') ? fc.tuple(underWay) : fc.constant([]),
  });
}

/** Ticks of 0.001 s make every separation count. Ticks of a second are more like real problems. */
export function randomTasks(allowed: readonly Feature[] = FEATURES) {
  return fc
    .tuple(fc.subarray([...allowed], { maxLength: Math.min(5, allowed.length) }), fc.constantFrom(0.001, 1))
    .chain(([features, tick]) => taskWith(features, tick));
}

/** The task with another goal, and with a deadline for every durative action that `plan` only just meets. */
export function tightened(task, { goal, plan }, span: 'over all' | 'at end') {
  const finish = Math.max(0, ...plan.map(({ start, duration = 0 }) => start + duration));
  const lastEnd = Math.max(finish, ...task.running.map(({ end }) => end));
  const deadline = (lastEnd + (span === 'at end' ? 0.001 : 0)).toFixed(6);
  return {
    ...task,
    domain: task.domain
      .replace('(:predicates', '(:predicates (in-time)')
      .replaceAll(':condition (and', `:condition (and (${span} (in-time))`),
    problem: withGoal(task, goal).problem.replace('(:init', `(:init (in-time) (at ${deadline} (not (in-time)))`),
  };
}

export function withGoal(task, goal: string) {
  return { ...task, problem: task.problem.replace(/\(:goal .*/, `(:goal ${goal})`) };
}
