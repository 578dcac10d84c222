// npm test [-- MOCHA ARGUMENTS]
import { build, cli, pythonTools, run, runTool } from './steps.mjs';

build();
run(process.execPath, [cli, 'setup']);
runTool('mocha', process.argv.slice(2), { ...process.env, VAL: process.env.VAL || pythonTools().val });
