import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, DOMAIN, ENDLESS, problemWith, PROBLEM, ROOT, useScratchFolder } from '../support/run-cli';
import { judgeWithVal } from '../support/val';

const VOID = '(define (problem void) (:domain plansys2))';

/** As PlanSys2 reads it up to 3.0, by position. Undefined if it finds no plan. */
function itemsIn(output: string) {
  const lines = output.split('\n').slice(0, -1);
  const found = lines.findIndex((line) => line.includes('Solution Found'));
  if (found < 0) return undefined;
  return lines.slice(found + 1).flatMap((line) => {
    if (line.startsWith(';')) return [];
    const [colon, bracket] = [line.indexOf(':'), line.indexOf(')')];
    return [
      [Number(line.slice(0, colon)), line.slice(colon + 2, bracket + 1), Number(line.slice(line.indexOf('[') + 1, -1))],
    ];
  });
}

describe('situated-planner popf', () => {
  const scratch = useScratchFolder();
  const popf = (...flags) => scratch.run('popf', ...flags, 'domain.pddl', 'problem.pddl');

  it('prints a valid plan from time 0, with a duration on every line', () => {
    const { code, stdout } = popf();
    assert.equal(code, 0);
    assert.deepEqual(itemsIn(stdout), [
      [0, '(drive r1 depot Shop)', 10.123456],
      [10.124456, '(serve r1 Shop)', 5],
      [15.125456, '(sign Shop)', 0],
    ]);
    assert.match(stdout, /^0\.000: \(drive/m);
    assert.ok(judgeWithVal(DOMAIN, PROBLEM, stdout).valid);
  });

  it("accepts POPF's flags, -h among them, and our own", () => {
    const flags = '-citation -A -d -2 -b -E -e -h -k -c -S -m -F -T -n -v -v3 -L2 -N -x20 --threads 1'.split(' ');
    assert.equal(popf(...flags).stdout, popf().stdout);
    assert.match(scratch.run('popf', '-h').stdout, /^Usage: situated-planner popf/);
  });

  for (const flag of ['-r', '-first', '-xsoon']) {
    it(`refuses ${flag}`, () => {
      const { code, stdout, stderr } = popf(flag);
      assert.deepEqual([code, stdout], [2, '']);
      assert.match(stderr, /^situated-planner popf: /);
    });
  }

  for (const problem of [VOID, '(define (problem void) (:domain plansys2) (:objects) (:init) (:goal ()))']) {
    it(`passes a sound domain, and fails a faulty one, with ${problem}`, () => {
      scratch.write({ 'problem.pddl': problem });
      assert.deepEqual([popf().code, itemsIn(popf().stdout)], [0, []]);
      scratch.write({
        'domain.pddl': DOMAIN.replace('(served ?p))', '(served ?p) ; Solution Found\n)').replace(
          '(at end (served ?p)',
          '(at end (servd ?p)',
        ),
      });
      const { code, stdout, stderr } = popf();
      assert.deepEqual([code, itemsIn(stdout)], [2, undefined]);
      assert.match(stderr, /^domain.pddl:9:\d+: unknown predicate/);
    });
  }

  it('finds no solution for a problem that has none, lacks a goal, or takes too long', () => {
    const outcome = ({ code, stdout }) => [code, itemsIn(stdout)];
    scratch.write({ ...ENDLESS, 'problem.pddl': problemWith('(at r1 depot)') });
    assert.deepEqual(outcome(popf()), [4, undefined]);
    scratch.write({ 'problem.pddl': VOID.replace('void', 'other') });
    assert.deepEqual(outcome(popf()), [2, undefined]);
    assert.deepEqual(outcome(scratch.run('popf', '-x0.5', 'endless-domain.pddl', 'endless.pddl')), [7, undefined]);
  });

  it("takes POPF's place by the commands in the docs", () => {
    const [, commands] = readFileSync(join(ROOT, 'docs', 'plansys2.md'), 'utf8').match(/```sh\n(mkdir[^`]*)```/);
    mkdirSync(scratch.path('bin'));
    symlinkSync(CLI, scratch.path('bin/situated-planner'));
    const env = { HOME: scratch.folder, PATH: `${scratch.path('bin')}:${process.env.PATH}` };
    const prefix = '"${AMENT_PREFIX_PATH%%:*}"';
    const script = `${commands}test -f ${prefix}/share/ament_index/resource_index/packages/popf && ${prefix}/lib/popf/popf domain.pddl problem.pddl`;
    const { stdout, stderr } = spawnSync('bash', ['-c', script], { cwd: scratch.folder, env, encoding: 'utf8' });
    assert.equal(stdout, popf().stdout, stderr);
  });
});
