/** Random problems in which landmarks contend: robots that visit places and share a tool, under deadlines. */
import fc from 'fast-check';

const PLACES = ['a', 'b', 'c'];
const place = fc.constantFrom(...PLACES);
const between = (min, max) => fc.integer({ min, max });

/** Ways to need the robot or the tool, as a condition and an effect. Some only look as if they excluded others. */
const NEEDS = [
  (at) => [`(over all (at ?r ${at}))`, ''],
  (at) => [`(at start (at ?r ${at}))`, ''],
  (at) => [`(at end (at ?r ${at}))`, ''],
  (at) => [`(at start (at ?r ${at}))`, `(at start (not (at ?r ${at}))) (at end (at ?r ${at}))`],
  (at) => [`(at start (at ?r ${at}))`, `(at start (not (at ?r ${at}))) (at end (at ?r a))`],
  (at) => [`(at start (at ?r ${at}))`, `(at start (not (at ?r ${at}))) (at start (at ?r b))`],
  (at) => [`(at start (at ?r ${at}))`, `(at end (not (at ?r ${at}))) (at end (at ?r c))`],
  () => ['(at start (free))', '(at start (not (free))) (at end (free))'],
  () => ['(at start (free))', '(at start (not (free))) (at end (free))'],
  () => ['(at start (not (busy)))', '(at start (busy)) (at end (not (busy)))'],
  () => ['(over all (free))', ''],
  (at) => [`(at start (free)) (over all (at ?r ${at}))`, '(at start (not (free))) (at end (free))'],
  () => ['(at start (idle ?r))', '(at start (not (idle ?r))) (at end (idle ?r))'],
];

const errand = fc.record({
  need: fc.oneof(fc.constantFrom(NEEDS[0], NEEDS[7], NEEDS[11], NEEDS[12]), fc.constantFrom(...NEEDS)),
  at: place,
  least: between(1, 4),
  stretch: fc.constantFrom(0, 0, 2),
  window: fc.constantFrom('at start', 'over all', 'at end', 'within', 'none'),
  gives: fc.constantFrom('at end', 'at end', 'at start'),
  after: fc.constantFrom(undefined, undefined, 0, 1),
  alsoDoes: fc.constantFrom(undefined, undefined, undefined, 0, 2),
  opens: fc.constantFrom(0, 0, 3, 6),
  length: between(3, 20),
});

function action({ need, at, least, stretch, window, gives, after, alsoDoes }, i) {
  const [condition, effect] = need(at);
  return `(:durative-action do${i} :parameters (?r - robot)
    :duration (and (>= ?duration ${least}) (<= ?duration ${least + stretch}))
    :condition (and ${condition} ${/^(at|over)/.test(window) ? `(${window} (open${i}))` : ''}
      ${after < i ? `(at start (done${after}))` : ''})
    :effect (and ${effect} (${gives} (done${i})) ${alsoDoes === undefined ? '' : `(at end (done${alsoDoes}))`}))`;
}

export const randomErrands = fc
  .record({
    errands: fc.array(errand, { minLength: 3, maxLength: 3 }),
    sameNeed: fc.constantFrom(undefined, undefined, NEEDS[0], NEEDS[12]),
    distances: fc.array(between(1, 5), { minLength: 9, maxLength: 9 }),
    start: fc.constantFrom('(at r a)', '(at r a)', '(at 2 (at r b))', '(at r a) (at s c)', '(at r a) (at 4 (at r c))'),
  })
  .map(({ errands, sameNeed, distances, start }) => {
    const each = (write) =>
      errands.map((errand, i) => write({ ...errand, need: sameNeed ?? errand.need }, i)).join(' ');
    const roads = PLACES.flatMap((from, i) =>
      PLACES.map((to, j) => (i === j ? '' : `(= (far ${from} ${to}) ${distances[3 * i + j]})`)),
    );
    const withins = each(({ window, length }, i) => (window === 'within' ? `(within ${length} (done${i}))` : ''));
    return {
      domain: `(define (domain errands) (:types robot place) (:constants a b c - place)
        (:predicates (at ?r - robot ?p - place) (idle ?r - robot) (free) (busy) ${each((_, i) => `(done${i}) (open${i})`)})
        (:functions (far ?from ?to - place))
        (:durative-action go :parameters (?r - robot ?from ?to - place) :duration (= ?duration (far ?from ?to))
          :condition (at start (at ?r ?from)) :effect (and (at start (not (at ?r ?from))) (at end (at ?r ?to))))
        ${each(action)})`,
      problem: `(define (problem errands) (:domain errands) (:objects r s - robot)
        (:init (free) (idle r) (idle s) ${start} ${roads.join(' ')}
          ${each(({ opens, length }, i) => `${opens ? `(at ${opens} (open${i}))` : `(open${i})`} (at ${opens + length} (not (open${i})))`)})
        (:goal (and ${each((_, i) => `(done${i})`)})) ${withins.trim() && `(:constraints (and ${withins}))`})`,
      now: 0,
      running: [],
    };
  });
