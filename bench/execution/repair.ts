/**
 * The time to repair a plan after one surprise, beside the time to plan afresh from the same state, on one warm thread.
 *
 *   npx tsx bench/execution/repair.ts MANIFEST [SUITE_PATTERN] [PROBLEMS_PER_SUITE]
 *
 * The problems are the paper's RCLL ones. Planning afresh reads, grounds and searches. Both include the check of the result.
 */
import type { Command } from '../../src/execution/api/interfaces';
import { InlinePlanner } from '../../src/execution/replanning/inline-planner';
import type { Planner, Query } from '../../src/execution/replanning/planner';
import { QuerySolver } from '../../src/execution/replanning/query-solver';
import { median, problemsOf, simulate, type Texts } from './harness';

const WARM_UP_PROBLEMS = 10;

/** Each looks at the commands that have ended, and gives the facts to report with the last, once its moment has come. */
const SURPRISES: Record<string, (ended: Command[]) => string[] | undefined> = {
  'a robot arrives at the wrong side of a machine': (ended) => {
    const { name, arguments: objects } = ended[ended.length - 1];
    if (!name.startsWith('move') || ended.length < 8) return undefined;
    const [robot, machine] = [objects[0], objects[name === 'move-wp-get' ? 3 : objects.length - 1]];
    const [side, other] = name === 'move-wp-get' && objects[4] === 'OUTPUT' ? ['OUTPUT', 'INPUT'] : ['INPUT', 'OUTPUT'];
    return [
      `(not (at ${robot} ${machine} ${side}))`,
      `(location-free ${machine} ${side})`,
      `(at ${robot} ${machine} ${other})`,
      `(not (location-free ${machine} ${other}))`,
    ];
  },
  'a cap carrier is dropped': (ended) => {
    const {
      name,
      arguments: [robot, carrier],
    } = ended[ended.length - 1];
    return name === 'wp-get-shelf'
      ? [`(not (holding ${robot} ${carrier}))`, `(can-hold ${robot})`, `(not (wp-usable ${carrier}))`]
      : undefined;
  },
};

function timed(solver: QuerySolver, query: Query): number | undefined {
  const began = performance.now();
  const reply = solver.answer(query, { now: () => query.snapshot.time });
  return 'plan' in reply ? performance.now() - began : undefined;
}

/** In milliseconds. Undefined if the surprise did not break the plan. */
function measure(
  { domain, problem }: Texts,
  surprise: (typeof SURPRISES)[string],
): { repair?: number; afresh?: number } | undefined {
  const [inline, solver] = [new InlinePlanner({ expansionsPerSecond: 100_000 }), new QuerySolver()];
  let result: ReturnType<typeof measure>;
  const planner: Planner = {
    search(query, clock, reply) {
      if (!query.earlier) timed(solver, query);
      else {
        solver.prepare();
        result = { repair: timed(solver, query), afresh: timed(new QuerySolver(), { ...query, earlier: undefined }) };
        handle.cancel();
        return () => undefined;
      }
      return inline.search(query, clock, reply);
    },
  };
  const ended: Command[] = [];
  let facts: string[] | undefined;
  const { clock, handle } = simulate({ domain, problem, improveFor: 0, threads: 1, timeLimit: 2 }, planner, {
    onEvent(event) {
      if (event.kind !== 'ended' || facts) return;
      ended.push(event.command);
      facts = surprise(ended);
      if (facts) clock.at(clock.now(), () => handle.tell({ facts }));
    },
  });
  clock.run();
  return result;
}

const [manifest, suites = 'rcll-.', count = '20'] = process.argv.slice(2);
if (!manifest) throw new Error('usage: repair.ts MANIFEST [SUITE_PATTERN] [PROBLEMS_PER_SUITE]');
const problems = problemsOf(manifest, suites, Number(count));
console.log('surprise\tplans broken\trepaired\tplanned afresh\trepair ms\tafresh ms\tmedian ratio');
for (const [name, surprise] of Object.entries(SURPRISES)) {
  for (const problem of problems.slice(0, WARM_UP_PROBLEMS)) measure(problem, surprise);
  const runs = problems.flatMap((problem) => measure(problem, surprise) ?? []);
  const both = runs.flatMap(({ repair, afresh }) => (repair && afresh ? [[repair, afresh, repair / afresh]] : []));
  const counts = [runs.length, runs.filter(({ repair }) => repair).length, runs.filter(({ afresh }) => afresh).length];
  console.log(
    [name, ...counts, ...[0, 1, 2].map((column) => median(both.map((row) => row[column]))?.toFixed(2))].join('\t'),
  );
}
