/** POPF's flags and output, as far as the programs that run it depend on them. */
import type { PlanStep } from '../pddl/model';
import { Definition } from '../pddl/parser/definition';
import type { SourceText } from '../pddl/syntax/source';
import { formatAction, formatTime } from '../runtime/api/plan-text';
import { UsageError } from './usage-error';

/** Nearly every letter is a flag of some build of POPF, and steers only its own search. */
const IGNORED = /^-(citation|\w[\d.]*)$/;

/** The arguments with POPF's flags dropped, or turned into ours. Throws a `UsageError`. */
export function withoutPopfFlags(args: string[]): string[] {
  if (args.length === 1 && args[0] === '-h') return args;
  return args.flatMap((word) => {
    if (word === '-r') throw new UsageError('-r reads a plan in place of planning: use `situated-planner validate`');
    if (word === '-N') return '--first';
    if (word.startsWith('-x')) return `--time-limit=${word.slice(2)}`;
    return IGNORED.test(word) ? [] : word;
  });
}

/** PlanSys2 checks a domain by asking for a plan for a problem with nothing in it. */
export function isVoidProblem(source: SourceText): boolean {
  const problem = new Definition(source, 'problem');
  const parts = [':objects', ':init', ':goal'].flatMap((keyword) => problem.contents(keyword));
  return problem.name.key === 'void' && parts.every((part) => part.isList && part.items('').length === 0);
}

/** POPF's three decimals, and more where rounding could make the plan invalid. */
function popfTime(seconds: number): string {
  return formatTime(seconds).replace(/000$/, '');
}

/** The strictest parser wants one space after the colon, a duration on every line, and no other lines. */
export function formatAsPopf(steps: readonly PlanStep[]): string {
  const lines = steps.map(
    (step) => `${popfTime(step.start)}: ${formatAction(step)}  [${popfTime(step.duration ?? 0)}]\n`,
  );
  return `;;;; Solution Found\n${lines.join('')}`;
}
