import { readDomainAlone } from '../../pddl/parser/read';
import { comment, isError } from '../../runtime/api/plan-text';
import { STATUS_CODES } from '../../runtime/api/result';
import { parseCommandLine } from '../../terminal/command-line';
import { writeError, writeOutput, writeWarnings } from '../../terminal/output';
import { PLAN_COMMAND } from '../../terminal/plan-options';
import { planFiles } from '../../terminal/plan-files';
import { formatAsPopf, isVoidProblem, withoutPopfFlags } from '../../terminal/popf';
import { readSource } from '../../terminal/read-source';

/** PlanSys2's client waits for 15 s, and before version 3 nothing stops the planner. */
const POPF_TIME_LIMIT = 13;

const { first, objective, threads, ...shared } = PLAN_COMMAND.options;

const POPF_COMMAND = {
  name: 'popf',
  summary: "Plans in POPF's place, with its flags and its output. Times count from the start of execution.",
  operands: ['DOMAIN', 'PROBLEM'],
  options: {
    'time-limit': { ...shared['time-limit'], help: `give up S seconds after launch (default ${POPF_TIME_LIMIT})` },
    first,
    'improve-for': shared['improve-for'],
    objective,
    threads,
    'memory-limit': shared['memory-limit'],
  },
  notes: [
    "POPF's flags, such as -n, -E, -T and -v2, are ignored, apart from -r, which is refused.",
    "OPTIC's -N is --first, and its -xS is --time-limit S. With files, -h is POPF's flag. Exit codes are those of plan.",
  ].join('\n'),
};

export async function run(args: string[]): Promise<number> {
  const line = parseCommandLine(POPF_COMMAND, withoutPopfFlags(args));
  if (!line) return 0;
  const [domain, problem] = line.operands.map(readSource);
  if (isVoidProblem(problem)) {
    readDomainAlone(domain);
    writeOutput(formatAsPopf([]));
    return 0;
  }
  const defaults = parseCommandLine(
    PLAN_COMMAND,
    line.operands.map(() => '-'),
  )!.options;
  const result = planFiles(() => [domain, problem], {
    ...defaults,
    ...line.options,
    'time-limit': line.options['time-limit'] ?? POPF_TIME_LIMIT,
    offline: true,
    // PlanSys2's executor cannot tell two copies of an action apart.
    'no-self-overlap': true,
  });
  writeWarnings(result.warnings);
  if (result.schedule) writeOutput(formatAsPopf(result.schedule.steps));
  else writeOutput(comment('status', result.status));
  // A reason may quote the files, and a parser takes the words "Solution Found" on any line for a plan.
  if (!result.schedule) writeError(`${isError(result) ? '' : `${result.status}: `}${result.message}\n`);
  return STATUS_CODES[result.status];
}
