import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { PlanStep } from '../../src/pddl/model';

export function planText(steps: readonly PlanStep[]) {
  const lines = steps.map(({ start, name, arguments: objects, duration }) => {
    const length = duration === undefined ? '' : ` [${duration.toFixed(6)}]`;
    return `${start.toFixed(6)}: (${[name, ...objects].join(' ')})${length}\n`;
  });
  return lines.join('');
}

/** VAL's verdict at a tolerance of 0.001, with its report. `npm test` installs VAL and names it in $VAL. */
export function judgeWithVal(domain: string, problem: string, plan: string | readonly PlanStep[]) {
  const program = process.env.VAL;
  if (!program) throw new Error("Set VAL to the path of VAL's Validate program, or run the tests with `npm test`.");
  const folder = mkdtempSync(join(tmpdir(), 'situated-planner-val-'));
  try {
    const texts = { domain, problem, plan: typeof plan === 'string' ? plan : planText(plan) };
    for (const [name, text] of Object.entries(texts)) writeFileSync(join(folder, name), text);
    const { error, stdout, stderr } = spawnSync(program, ['-v', '-t', '0.001', ...Object.keys(texts)], {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    });
    if (error) throw error;
    return { valid: stdout.includes('Plan valid'), report: stdout + stderr };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * Whether a report touches a corner in which VAL departs from PDDL. It runs an end effect that has an earlier
 * condition as a separate action, which then clashes with its own end. And it can overlook a clash with an event
 * that both adds and deletes a fact, depending on the order of the plan's lines. An end that adds one of its own
 * conditions twice fails with no reason given.
 */
export function showsQuirkOfVal(report: string) {
  return /CondAction|conditional effect monitor|adds and deletes|adds a precondition literal.*\s+Plan failed/.test(
    report,
  );
}
