/** Runs the built command in a scratch folder that holds a small domain and its problems. */
import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(__dirname, '..', '..');
export const CLI = join(ROOT, 'dist', 'cli.js');

export const DOMAIN = `(define (domain errands)
  (:types robot place)
  (:predicates (at ?r - robot ?p - place) (road ?a ?b - place) (open ?p - place) (served ?p - place) (signed ?p - place))
  (:durative-action drive :parameters (?r - robot ?a ?b - place) :duration (= ?duration 10.123456)
    :condition (and (at start (at ?r ?a)) (at start (road ?a ?b)))
    :effect (and (at start (not (at ?r ?a))) (at end (at ?r ?b))))
  (:durative-action serve :parameters (?r - robot ?p - place) :duration (= ?duration 5)
    :condition (and (at start (at ?r ?p)) (over all (at ?r ?p)) (over all (open ?p)))
    :effect (at end (served ?p)))
  (:action sign :parameters (?p - place) :precondition (served ?p) :effect (signed ?p)))`;

export function problemWith(init, goal = '(signed Shop)') {
  return `(define (problem errand) (:domain errands)
  (:objects r1 - robot depot Shop - place)
  (:init ${init})
  (:goal ${goal}))`;
}

export const PROBLEM = problemWith('(at r1 depot) (road depot Shop) (open Shop) (at 500 (not (open Shop)))');
export const PLAN = '100: (drive r1 depot Shop) [10.123456]\n111: (serve r1 Shop) [5]\n117: (sign Shop)\n';

/** Pigeons into one hole too few: no plan, and far too many states to prove it. */
export const ENDLESS = {
  'endless-domain.pddl': `(define (domain pigeons) (:types pigeon hole)
    (:predicates (free ?h - hole) (fits ?p - pigeon ?h - hole) (in ?p - pigeon ?h - hole) (homed ?p - pigeon))
    (:action enter :parameters (?p - pigeon ?h - hole) :precondition (and (free ?h) (fits ?p ?h))
      :effect (and (not (free ?h)) (in ?p ?h) (homed ?p)))
    (:action leave :parameters (?p - pigeon ?h - hole) :precondition (in ?p ?h)
      :effect (and (free ?h) (not (in ?p ?h)) (not (homed ?p)))))`,
  'endless.pddl': pigeons(24),
};

function pigeons(count) {
  const birds = Array.from({ length: count + 1 }, (_, i) => `p${i}`);
  const holes = Array.from({ length: count }, (_, i) => `h${i}`);
  const fits = birds.flatMap((bird, i) => holes.filter((_, j) => i !== j).map((hole) => `(fits ${bird} ${hole})`));
  return `(define (problem crowd) (:domain pigeons) (:objects ${birds.join(' ')} - pigeon ${holes.join(' ')} - hole)
    (:init ${holes.map((hole) => `(free ${hole})`).join(' ')} ${fits.join(' ')})
    (:goal (and ${birds.map((bird) => `(homed ${bird})`).join(' ')})))`;
}

/** Call inside `describe`. Each test gets a new folder. */
export function useScratchFolder() {
  const scratch = {
    folder: '',
    path: (name) => join(scratch.folder, name),
    read: (name) => readFileSync(scratch.path(name), 'utf8'),
    write: (files) => Object.entries(files).forEach(([name, text]) => writeFileSync(scratch.path(name), text)),
    node(args, options = {}) {
      const { status, stdout, stderr } = spawnSync(process.execPath, args, {
        cwd: scratch.folder,
        encoding: 'utf8',
        timeout: 50_000,
        ...options,
      });
      return { code: status, stdout, stderr };
    },
    run: (...args) => scratch.node([CLI, ...args]),
    start: (...args) => scratch.startNode([CLI, ...args]),
    startNode: (args, options = {}) =>
      spawn(process.execPath, args, { cwd: scratch.folder, timeout: 50_000, killSignal: 'SIGKILL', ...options }),
  };
  beforeEach(() => {
    scratch.folder = mkdtempSync(join(tmpdir(), 'situated cli '));
    scratch.write({ 'domain.pddl': DOMAIN, 'problem.pddl': PROBLEM, 'good.plan': PLAN });
  });
  afterEach(() => rmSync(scratch.folder, { recursive: true }));
  return scratch;
}
