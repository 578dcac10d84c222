import { InputError } from '../../pddl/input-error';
import { formatJson, formatResult, isError } from '../../runtime/api/plan-text';
import { emptyStatistics, STATUS_CODES, type PlanResult } from '../../runtime/api/result';
import { checkChartFile, writeChart } from '../../terminal/chart-file';
import { parseCommandLine } from '../../terminal/command-line';
import { writeError, writeOutput, writeWarnings } from '../../terminal/output';
import { planFiles } from '../../terminal/plan-files';
import { PLAN_COMMAND, type PlanOptions } from '../../terminal/plan-options';
import { readSource } from '../../terminal/read-source';
import { failureOf } from '../../terminal/usage-error';

function plan(files: string[], options: PlanOptions): PlanResult {
  if (options.chart) checkChartFile(options.chart, files);
  if (options.offline && options.elapsed) writeError('warning: --offline plans from time 0, so --elapsed is ignored\n');
  return planFiles(() => files.map(readSource), options);
}

function print(result: PlanResult, asJson: boolean): void {
  writeOutput(asJson ? formatJson(result) : formatResult(result));
}

export async function run(args: string[]): Promise<number> {
  let commandLine, result;
  try {
    commandLine = parseCommandLine(PLAN_COMMAND, args);
    if (!commandLine) return 0;
    result = plan(commandLine.operands, commandLine.options);
  } catch (error) {
    // Whoever reads standard output is owed a status, whatever went wrong.
    result = { ...failureOf(error), statistics: emptyStatistics() };
    if (!commandLine || !(error instanceof InputError)) {
      print(result, args.includes('--json'));
      throw error;
    }
  }
  print(result, commandLine.options.json);
  writeWarnings(result.warnings);
  if (isError(result)) writeError(`${result.message}\n`);
  if (commandLine.options.chart) writeChart(commandLine.options.chart, result, commandLine.operands[1]);
  return STATUS_CODES[result.status];
}
