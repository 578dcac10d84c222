/**
 * Whether reading and grounding grow in step with the ground task, on a generated courier problem.
 * Its cross product grows with the square of its size, so only a grounder that follows the roads can keep up.
 *
 *   npx tsx bench/grounding/scaling.ts [SCALE ...]
 */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { measure } from './measure';

const PLACES_PER_SCALE = 250;
const ROAD_SPANS = [1, 7];
const ROBOTS = ['r1', 'r2', 'r3', 'r4'];
const REPEATS = 3;

const DOMAIN = `(define (domain courier)
  (:types robot place parcel)
  (:predicates (at ?r - robot ?p - place) (road ?a ?b - place) (waiting ?x - parcel ?p - place)
    (bound-for ?x - parcel ?p - place) (holds ?r - robot ?x - parcel) (open ?p - place) (delivered ?x - parcel))
  (:functions (distance ?a ?b - place))
  (:durative-action drive :parameters (?r - robot ?a ?b - place) :duration (= ?duration (distance ?a ?b))
    :condition (and (at start (at ?r ?a)) (at start (road ?a ?b)))
    :effect (and (at start (not (at ?r ?a))) (at end (at ?r ?b))))
  (:durative-action collect :parameters (?r - robot ?x - parcel ?p - place) :duration (= ?duration 2)
    :condition (and (over all (at ?r ?p)) (at start (waiting ?x ?p)))
    :effect (and (at start (not (waiting ?x ?p))) (at end (holds ?r ?x))))
  (:durative-action deliver :parameters (?r - robot ?x - parcel ?p - place) :duration (= ?duration 2)
    :condition (and (over all (at ?r ?p)) (over all (open ?p)) (at start (holds ?r ?x)) (at start (bound-for ?x ?p)))
    :effect (and (at start (not (holds ?r ?x))) (at end (delivered ?x)))))`;

function problemOf(size: number): string {
  const each = (entry: (index: number) => string): string =>
    Array.from({ length: size }, (_, i) => entry(i)).join('\n');
  const place = (index: number): string => `p${index % size}`;
  const road = (a: number, b: number): string =>
    `(road ${place(a)} ${place(b)}) (= (distance ${place(a)} ${place(b)}) ${1 + ((a * b) % 9)})`;
  return `(define (problem round) (:domain courier)
    (:objects ${ROBOTS.join(' ')} - robot ${each(place)} - place ${each((i) => `x${i}`)} - parcel)
    (:init ${ROBOTS.map((robot) => `(at ${robot} p0)`).join(' ')}
      ${each((i) => ROAD_SPANS.map((span) => `${road(i, i + span)} ${road(i + span, i)}`).join(' '))}
      ${each((i) => `(waiting x${i} ${place(i)}) (bound-for x${i} ${place(i + 11)})`)}
      ${each((i) => `(at ${10 + i} (open ${place(i)})) (at ${100 * size + i} (not (open ${place(i)})))`)})
    (:goal (and ${each((i) => `(delivered x${i})`)})))`;
}

const scales = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1, 10, 100];
const folder = mkdtempSync(join(tmpdir(), 'situated-planner-scaling-'));
try {
  const [domain, problem] = [join(folder, 'domain.pddl'), join(folder, 'problem.pddl')];
  writeFileSync(domain, DOMAIN);
  console.log('scale\tground actions\treading ms\tgrounding ms\tµs per action\tpeak MB');
  for (const scale of scales) {
    writeFileSync(problem, problemOf(scale * PLACES_PER_SCALE));
    const runs = Array.from({ length: REPEATS }, () => measure(domain, problem));
    runs.sort((a, b) => a.reading + a.grounding - b.reading - b.grounding);
    const { actions, reading, grounding, megabytes } = runs[REPEATS >> 1];
    const row = [scale, actions, reading, grounding, (1000 * (reading + grounding)) / actions, megabytes];
    console.log(row.map(Math.round).join('\t'));
  }
} finally {
  rmSync(folder, { recursive: true });
}
