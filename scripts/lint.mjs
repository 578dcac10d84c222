import { installDependencies, pythonTools, run, runTool } from './steps.mjs';

installDependencies();
runTool('tsc', ['--noEmit']);
runTool('eslint', ['.']);
runTool('prettier', ['--check', '.']);
const { ruff } = pythonTools();
run(ruff, ['check', '.']);
run(ruff, ['format', '--check', '.']);
