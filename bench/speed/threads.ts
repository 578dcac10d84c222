/**
 * Two threads against one, to a first plan, on the problems that need over a second. It needs a quiet machine and a build.
 * Each suite's last problem comes first, then its last but one, and so on until the time is up.
 * `cold` starts a process for each run, as the command line does. `warm` keeps one, as the node does.
 *
 *   npx tsx bench/speed/threads.ts cold|warm SECONDS 'PATTERN of SUITE/INSTANCE' MANIFEST ...
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Library from '../../src';
import { readManifest } from '../../src/benchmark/manifest';
import { CLI, geometricMean, secondsOf } from './timing';

/** A run that finds no plan counts as this long. A problem that neither solves is left out. */
const TIME_LIMIT = 10;

const [mode, seconds, pattern, ...manifests] = process.argv.slice(2);
if (manifests.length === 0 || !['cold', 'warm'].includes(mode)) {
  console.error('usage: threads.ts cold|warm SECONDS PATTERN MANIFEST ...');
  process.exit(2);
}
const problems = manifests
  .flatMap((manifest) => readManifest(manifest))
  .filter(({ suite, instance }) => new RegExp(`^(?:${pattern})$`).test(`${suite}/${instance}`))
  .map((each, index, all) => ({ ...each, rank: all.slice(index).filter(({ suite }) => suite === each.suite).length }))
  .sort((a, b) => a.rank - b.rank);

function coldSeconds(files: string[], threads: number): number {
  const options = ['--first', '--offline', '--time-limit', `${TIME_LIMIT}`, '--threads', `${threads}`];
  return secondsOf([process.execPath, CLI, 'plan', ...files, ...options]);
}

function warmSeconds(files: string[], threads: number): number {
  const { solve } = createRequire(CLI)('./index.js') as typeof Library;
  const [domain, problem] = files.map((file) => readFileSync(file, 'utf8'));
  const began = performance.now();
  const { status } = solve({ domain, problem, first: true, offline: true, timeLimit: TIME_LIMIT, threads });
  return status === 'solved' ? (performance.now() - began) / 1000 : Infinity;
}

const secondsFor = mode === 'cold' ? coldSeconds : warmSeconds;

console.log('problem\tone thread s\ttwo threads s\tspeed-up');
const gains: number[] = [];
for (const { suite, instance, domain, problem } of problems) {
  if (process.uptime() > Number(seconds)) break;
  const [one, two] = [1, 2].map((threads) => Math.min(TIME_LIMIT, secondsFor([domain, problem], threads)));
  // Choosing by one side's time alone would flatter the other.
  if (Math.max(one, two) < 1 || Math.min(one, two) === TIME_LIMIT) continue;
  gains.push(one / two);
  console.log([`${suite}/${instance}`, ...[one, two, one / two].map((each) => each.toFixed(2))].join('\t'));
}
console.log(`geometric mean of ${gains.length}: ${geometricMean(gains).toFixed(2)}`);
