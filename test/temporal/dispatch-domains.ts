/** Small problems, each with another way for a badly timed execution to be invalid. */

const problem = (domain, objects, init, goal) =>
  `(define (problem p) (:domain ${domain}) (:objects ${objects}) (:init ${init}) (:goal (and ${goal})))`;

export const DISPATCH_PROBLEMS = {
  'required concurrency': {
    domain: `(define (domain cellar) (:types match fuse)
      (:predicates (unused ?m - match) (lit ?m - match) (hand-free) (mended ?f - fuse))
      (:durative-action strike :parameters (?m - match) :duration (= ?duration 8)
        :condition (at start (unused ?m))
        :effect (and (at start (not (unused ?m))) (at start (lit ?m)) (at end (not (lit ?m)))))
      (:durative-action mend :parameters (?f - fuse ?m - match) :duration (= ?duration 3)
        :condition (and (at start (hand-free)) (over all (lit ?m)))
        :effect (and (at start (not (hand-free))) (at end (hand-free)) (at end (mended ?f)))))`,
    problem: problem(
      'cellar',
      'm1 m2 - match f1 f2 f3 f4 - fuse',
      '(hand-free) (unused m1) (unused m2)',
      '(mended f1) (mended f2) (mended f3) (mended f4)',
    ),
  },
  'duration ranges': {
    domain: `(define (domain kiln) (:predicates (cold) (hot) (raw ?p) (baked ?p) (glazed ?p))
      (:durative-action fire :parameters () :duration (and (>= ?duration 4) (<= ?duration 25))
        :condition (at start (cold)) :effect (and (at start (not (cold))) (at start (hot)) (at end (not (hot)))))
      (:durative-action bake :parameters (?p) :duration (and (>= ?duration 6) (<= ?duration 9))
        :condition (and (at start (raw ?p)) (over all (hot))) :effect (and (at start (not (raw ?p))) (at end (baked ?p))))
      (:durative-action glaze :parameters (?p) :duration (and (>= ?duration 2) (<= ?duration 30))
        :condition (and (at start (baked ?p)) (at end (hot))) :effect (at end (glazed ?p))))`,
    problem: problem('kiln', 'cup bowl', '(cold) (raw cup) (raw bowl)', '(glazed cup) (glazed bowl)'),
  },
  windows: {
    domain: `(define (domain relay) (:types probe station)
      (:predicates (visible ?s - station) (idle ?s - station) (sampled ?p - probe) (sent ?p - probe ?s - station))
      (:durative-action sample :parameters (?p - probe) :duration (= ?duration 7.333333) :effect (at end (sampled ?p)))
      (:durative-action send :parameters (?p - probe ?s - station) :duration (= ?duration 4.000001)
        :condition (and (at start (sampled ?p)) (at start (idle ?s)) (over all (visible ?s)))
        :effect (and (at start (not (idle ?s))) (at end (idle ?s)) (at end (sent ?p ?s)))))`,
    problem: problem(
      'relay',
      'p1 p2 - probe north south - station',
      `(idle north) (idle south) (at 10 (visible north)) (at 16 (not (visible north))) (at 40 (visible north))
       (at 47 (not (visible north))) (at 20 (visible south)) (at 32 (not (visible south)))`,
      '(sent p1 north) (sent p2 north) (sent p1 south) (sent p2 south)',
    ),
  },
  numbers: {
    domain: `(define (domain battery) (:predicates (done ?j)) (:functions (charge) (need ?j))
      (:durative-action recharge :parameters () :duration (= ?duration (- 12 (charge)))
        :condition (at start (< (charge) 4)) :effect (at end (increase (charge) (- ?duration 2))))
      (:durative-action work :parameters (?j) :duration (= ?duration (need ?j))
        :condition (at start (>= (charge) (need ?j)))
        :effect (and (at start (decrease (charge) (need ?j))) (at end (done ?j)))))`,
    problem: problem(
      'battery',
      'a b c d',
      '(= (charge) 5) (= (need a) 4) (= (need b) 3) (= (need c) 5) (= (need d) 4)',
      '(done a) (done b) (done c) (done d)',
    ),
  },
  'deadlines and instant actions': {
    domain: `(define (domain courier) (:types van place parcel)
      (:predicates (at ?v - van ?l - place) (lies ?p - parcel ?l - place) (in ?p - parcel ?v - van) (open ?l - place))
      (:durative-action drive :parameters (?v - van ?a ?b - place) :duration (= ?duration 10)
        :condition (and (at start (at ?v ?a)) (at end (open ?b))) :effect (and (at start (not (at ?v ?a))) (at end (at ?v ?b))))
      (:action load :parameters (?p - parcel ?v - van ?l - place)
        :precondition (and (at ?v ?l) (lies ?p ?l)) :effect (and (not (lies ?p ?l)) (in ?p ?v)))
      (:action drop :parameters (?p - parcel ?v - van ?l - place)
        :precondition (and (at ?v ?l) (in ?p ?v) (open ?l)) :effect (and (not (in ?p ?v)) (lies ?p ?l))))`,
    problem: `(define (problem p) (:domain courier) (:objects v1 v2 - van hub east west - place x y z - parcel)
      (:init (at v1 hub) (at v2 west) (lies x hub) (lies y west) (lies z east) (open hub) (open east) (open west)
        (at 25 (not (open east))) (at 60 (not (open hub))))
      (:goal (and (lies x east) (lies y hub) (lies z hub)))
      (:constraints (within 35 (lies y hub))))`,
  },
};
