import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Results } from '../../src/benchmark/results';
import { PLAN, problemWith, useScratchFolder } from '../support/run-cli';

const HEADER = 'suite\tinstance\tdomain\tproblem\n';

describe('situated-planner bench', () => {
  const scratch = useScratchFolder();
  const bench = (...args) => scratch.run('bench', 'list.tsv', ...args);
  const verdicts = () =>
    scratch
      .read('bench-results/runs.csv')
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => row.split(',').slice(0, 4).join(' '));
  const runsIn = ({ stderr }) => stderr.match(/ left /g)?.length ?? 0;

  function program(name, script) {
    scratch.write({ [name]: `#!/bin/sh\n${script}\n` });
    chmodSync(scratch.path(name), 0o755);
    return `./${name}`;
  }
  const peer = (name, script, extra = '') => ['--peer', `${name}=${program(name, script)} {domain} {problem} ${extra}`];
  const goodPeer = () => peer('good', `echo 'Parsing: (done)'; echo '${PLAN}'`);

  beforeEach(() =>
    scratch.write({
      'cut-off.pddl': problemWith('(at r1 depot) (open Shop)'),
      'list.tsv': `${HEADER}near\t1\tdomain.pddl\tproblem.pddl\nfar\t1\tdomain.pddl\tcut-off.pddl\n`,
    }),
  );

  it('runs strategies over a manifest, and writes tables, CSV and a plot', () => {
    const { code, stdout } = bench(
      '--strategies',
      'auto,fixed:30',
      '--expansions-per-second',
      '1000',
      '--val',
      process.env.VAL,
      '--jobs',
      '2',
    );
    assert.equal(code, 0);
    assert.deepEqual(verdicts(), [
      'auto near 1 solved',
      'fixed:30 near 1 solved',
      'auto far 1 unsolvable',
      'fixed:30 far 1 unsolvable',
    ]);
    assert.match(stdout, /\| all +\| +2 \| 1\.00 \| +0\.3\d \|/);
    assert.equal(scratch.read('bench-results/summary.md'), stdout);
    assert.match(scratch.read('bench-results/summary.csv'), /^near,auto,1,1,0,0,1,/m);
    assert.match(scratch.read('bench-results/solved.svg'), /fixed:30 \(1\)/);
  });

  it("judges peers' plans, printed or written to a file", () => {
    const peers = [
      goodPeer(),
      peer('filed', `echo '${PLAN}' > "$3_1.SOL"`, '{plan}'),
      peer('wrong', "echo '0: (sign Shop)'"),
      peer('mute', 'true'),
    ];
    assert.equal(bench(...peers.flat(), '--suites', 'near').code, 0);
    assert.deepEqual(verdicts(), [
      'good near 1 solved',
      'filed near 1 solved',
      'wrong near 1 invalid',
      'mute near 1 no_plan',
    ]);
  });

  it('ends a peer and its children at the time limit', () => {
    bench(...peer('slow', 'sleep 100 & sleep 100'), '--suites', 'near', '--time-limit', '0.2');
    assert.deepEqual(verdicts(), ['slow near 1 timeout']);
  });

  it('fails when VAL, which gets the domain reworded for it, rejects a plan of ours', () => {
    scratch.write({ 'domain.val.pddl': '' });
    const { code, stderr } = bench(
      '--config',
      'auto --offline',
      '--suites',
      'near',
      '--val',
      program('val', 'basename "$3"'),
    );
    assert.equal(code, 11);
    assert.match(stderr, /invalid: VAL: domain\.val\.pddl/);
  });

  it('resumes, even after a kill in the middle of a write', () => {
    assert.deepEqual([runsIn(bench(...goodPeer())), runsIn(bench(...goodPeer()))], [2, 0]);
    scratch.write({ 'bench-results/results.jsonl': scratch.read('bench-results/results.jsonl').slice(0, -20) });
    assert.deepEqual([runsIn(bench(...goodPeer())), runsIn(bench(...goodPeer()))], [1, 0]);
  });

  it('reuses no result from other settings, inputs or programs, and loses none', () => {
    bench(...goodPeer());
    assert.equal(runsIn(bench(...goodPeer(), '--time-limit', '20')), 2);
    assert.equal(runsIn(bench(...peer('good', 'true'))), 2);
    scratch.write({ 'cut-off.pddl': problemWith('(at r1 depot)') });
    assert.equal(runsIn(bench(...goodPeer())), 1);
  });

  it('stops at an interrupt without recording the run that it cut short', async () => {
    const child = scratch.start('bench', 'list.tsv', ...peer('slow', 'sleep 100'), '--time-limit', '90');
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    assert.deepEqual(await once(child, 'exit'), [9, null]);
    assert.equal(scratch.read('bench-results/results.jsonl'), '');
  });

  it('opens a results file of format 1', () => {
    const file = join(__dirname, 'results-format-1.jsonl');
    const entries = readFileSync(file, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const results = new Results(file);
    assert.deepEqual(
      entries.map(({ key }) => results.find(key)),
      entries.map(({ outcome }) => outcome),
    );
    assert.equal(entries[0].outcome.verdict, 'solved');
  });

  it('leaves alone a results file of another format', () => {
    scratch.write({ 'results.jsonl': '{"format":2}\n' });
    const { code, stderr } = bench(...goodPeer(), '--out', '.');
    assert.deepEqual([code, stderr], [2, 'results.jsonl:1:1: not a benchmark result of format 1\n']);
    assert.equal(scratch.read('results.jsonl'), '{"format":2}\n');
  });

  it('takes every Nth problem of each suite, from a manifest as a spreadsheet saves it', () => {
    const rows = ['a\t1', 'a\t2', 'a\t3', 'b\t1', 'b\t2'].map((row) => `${row}\t"domain.pddl"\tproblem.pddl\r\n`);
    scratch.write({ 'list.tsv': Buffer.from(`\ufeff${HEADER}${rows.join('')}`, 'utf16le') });
    bench(...goodPeer(), '--every', '2');
    assert.deepEqual(verdicts(), ['good a 1 solved', 'good a 3 solved', 'good b 1 solved']);
  });

  const faults = {
    'suite,instance\n': /^list\.tsv:1:1: expected a header/,
    [`${HEADER}a\t1\tdomain.pddl\n`]: /^list\.tsv:2:1: the problem column is empty/,
    [`${HEADER}a\t1\tdomain.pddl\tnone.pddl\n`]: /^list\.tsv:2:1: no such file/,
    [HEADER + 'a\t1\tdomain.pddl\tproblem.pddl\n'.repeat(2)]: /^list\.tsv:3:1: a 1 is listed twice/,
  };
  it('locates a fault in the manifest', () => {
    for (const [manifest, message] of Object.entries(faults)) {
      scratch.write({ 'list.tsv': manifest });
      assert.match(bench().stderr, message);
    }
  });
});
