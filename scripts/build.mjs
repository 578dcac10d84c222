// Bundles each command and each worker on its own, so that one never pays for loading another.
import { build } from 'esbuild';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function outputOf(source) {
  if (source === 'index.ts') return 'index';
  if (source === 'cli/main.ts') return 'cli';
  if (source.startsWith('cli/commands/')) return `commands/${basename(source, '.ts')}`;
  if (source.endsWith('.worker.ts')) return `workers/${basename(source, '.worker.ts')}`;
  return undefined;
}

const entryPoints = readdirSync(join(root, 'src'), { recursive: true })
  .filter((source) => source.endsWith('.ts') && outputOf(source))
  .map((source) => ({ in: join(root, 'src', source), out: outputOf(source) }));

await build({
  entryPoints,
  outdir: join(root, 'dist'),
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  external: ['rclnodejs', 'pddl-workspace'],
  // A cached script has no loader for import(), so it becomes require().
  supported: { 'dynamic-import': false },
  logLevel: 'warning',
});
