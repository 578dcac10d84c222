// npm runs this before it packs, and in a temporary clone when it installs from git.
import { copyFileSync, existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { installDependencies, npmIn, root, run } from './steps.mjs';

/**
 * To prepare a clone npm runs a nested `npm install`, and in a global install that inherits --global. It then replaces the
 * folder that is being installed with a link to the clone, which is deleted a moment later. So put the folder back.
 */
function undoGlobalLink() {
  const { npm_config_global_prefix: prefix = '', _PACOTE_NO_PREPARE_: nested } = process.env;
  const installed = join(prefix, 'lib', 'node_modules', 'situated-planner');
  const isLinked = existsSync(installed) && realpathSync(installed) === realpathSync(root);
  if (nested || !isLinked || !basename(root).startsWith('git-clone')) return;
  unlinkSync(installed);
  mkdirSync(installed);
  for (const file of ['package.json', 'package-lock.json']) copyFileSync(join(root, file), join(installed, file));
  npmIn(installed, 'ci', '--omit=dev');
}

installDependencies();
run(process.execPath, ['scripts/build.mjs', '--types']);
undoGlobalLink();
