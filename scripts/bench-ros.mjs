// Runs bench/ros/NAME.ts on a fresh build.
import { join } from 'node:path';
import { build, root, run } from './steps.mjs';

const [name, ...args] = process.argv.slice(2);
build();
run(process.execPath, ['--require', 'tsx/cjs', join(root, 'bench', 'ros', `${name}.ts`), ...args]);
