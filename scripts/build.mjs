// Bundles each command and each worker on its own, so that one never pays for loading another, and compiles each to
// bytecode, which spares the planner from compiling on the robot's clock. Type declarations take longer than all the
// rest, so they are written only when they are missing or with --types.
import { build } from 'esbuild';
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { buildKernel } from './build-kernel.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const require = createRequire(import.meta.url);

const PLAIN_OUTPUTS = { 'index.ts': 'index', 'cli/main.ts': 'cli', 'cli/load-bundle.ts': 'load-bundle' };

// Makes dist/cli.js a shell script as well as a JavaScript file. Given extra certificates, Node parses all that it
// trusts before it runs anything, which can take longer than planning, and these commands never use the network.
const LAUNCHER = `#!/bin/sh
':' //; case "$1" in plan|popf|run|validate) unset NODE_EXTRA_CA_CERTS;; esac; exec node "$0" "$@"
`;

function outputOf(source) {
  if (/^cli\/commands\/[^/]+\.ts$/.test(source)) return `commands/${basename(source, '.ts')}`;
  if (source.endsWith('.worker.ts')) return `workers/${basename(source, '.worker.ts')}.bundle`;
  return PLAIN_OUTPUTS[source];
}

/** By renaming, so that a planner that starts during a build never reads half a file. */
function write(file, contents) {
  const draft = `${file}.${process.pid}`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(draft, contents, { mode: String(contents).startsWith('#!') ? 0o755 : 0o644 });
  renameSync(draft, file);
}

async function bundle() {
  const { outputFiles } = await build({
    entryPoints: readdirSync(join(root, 'src'), { recursive: true })
      .filter(outputOf)
      .map((source) => ({ in: join(root, 'src', source), out: outputOf(source) })),
    absWorkingDir: root,
    outdir: dist,
    write: false,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    external: ['rclnodejs', 'pddl-workspace'],
    // A cached script has no loader for import(), so it becomes require().
    supported: { 'dynamic-import': false },
    logLevel: 'warning',
  });
  for (const { path, text } of outputFiles) {
    const launcher = path === join(dist, 'cli.js') ? LAUNCHER : '';
    write(path, `${launcher}${text}// ${createHash('sha1').update(text).digest('hex')}`);
  }
  return outputFiles.map(({ path }) => path);
}

/** V8 would leave each function until its first call. It accepts a cache only under the flags it was saved under. */
function eagerly(compile) {
  setFlagsFromString('--no-lazy');
  const script = compile();
  setFlagsFromString('--lazy');
  return script;
}

/** Loading bytecode takes time too, so `plan` gets only that of the functions which a first plan calls. */
function rehearsed(file) {
  const options = { stdio: ['ignore', 'ignore', 'inherit', 'pipe'], maxBuffer: Infinity };
  const { status, output } = spawnSync(process.execPath, [join(root, 'scripts', 'rehearse.mjs'), file], options);
  if (status !== 0) throw new Error(`${file} could not plan`);
  return output[3];
}

function precompile(files) {
  const { makeCache } = require(join(dist, 'load-bundle.js'));
  for (const file of files) {
    write(`${file}.cache`, file === join(dist, 'commands', 'plan.js') ? rehearsed(file) : makeCache(file, eagerly));
  }
}

function writeWorkerEntries(files) {
  for (const file of files) {
    const entry = `require('../load-bundle.js').loadBundle(__dirname + '/${basename(file)}');\n`;
    write(file.replace(/\.bundle\.js$/, '.js'), entry);
  }
}

function writeTypes() {
  execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', join(root, 'tsconfig.types.json')], {
    stdio: 'inherit',
  });
}

await buildKernel(root, write);
const files = await bundle();
precompile(files.filter((file) => dirname(file) !== dist));
writeWorkerEntries(files.filter((file) => file.endsWith('.bundle.js')));
const lacksTypes = files.includes(join(dist, 'index.js')) && !existsSync(join(dist, 'types', 'index.d.ts'));
if (lacksTypes || process.argv.includes('--types')) writeTypes();
