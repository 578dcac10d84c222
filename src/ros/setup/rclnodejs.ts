/**
 * rclnodejs compiles against one ROS installation, and keeps its generated messages inside its own folder.
 * So it is installed here rather than by npm: compiled once for each ROS, and copied for each set of messages.
 */
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { packageRoot } from '../../util/package-root';
import { cacheFolder, type Artifact } from './cache';
import type { RunCommand } from './commands';
import { entries, prefixesOf, withExports } from './environment';
import { definitionsIn } from './interfaces';
import { ADDON, adoptPrebuilt, loadAddon } from './prebuilt';

/** What rclnodejs itself and our nodes use. A full ROS has hundreds more, which take minutes to generate. */
const STANDARD_PACKAGES = [
  'action_msgs',
  'builtin_interfaces',
  'diagnostic_msgs',
  'geometry_msgs',
  'lifecycle_msgs',
  'rcl_interfaces',
  'rosgraph_msgs',
  'service_msgs',
  'std_msgs',
  'type_description_interfaces',
  'unique_identifier_msgs',
];

export function compiledRclnodejs(ros: string, env: () => NodeJS.ProcessEnv): Artifact {
  const lock = readFileSync(join(packageRoot(), 'config', 'setup', 'rclnodejs-lock.json'), 'utf8');
  const manifest = JSON.parse(lock).packages[''];
  const folder = cacheFolder('rclnodejs', [ros, lock, process.versions.modules]);
  const library = join(folder, 'node_modules/rclnodejs');
  return {
    folder,
    title: `installing rclnodejs ${manifest.dependencies.rclnodejs}`,
    async build(run) {
      writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
      writeFileSync(join(folder, 'package-lock.json'), lock);
      const flags = ['--prefix', folder, '--global=false', '--ignore-scripts', '--no-audit', '--no-fund'];
      await run('npm', ['ci', ...flags], { cwd: folder });
      if (!(await adoptPrebuilt(library, env(), run))) await compile(folder, library, env(), run);
      await loadAddon(join(library, ADDON), env(), run);
      for (const unused of ['prebuilds', 'build/Release/obj.target']) {
        rmSync(join(library, unused), { recursive: true, force: true });
      }
    },
  };
}

async function compile(folder: string, library: string, env: NodeJS.ProcessEnv, run: RunCommand): Promise<void> {
  // The build looks for ROS two levels above `which ros2`, and an installation need not have that command.
  const [prefix] = prefixesOf('rcl', env);
  const standIn = join(folder, 'ros');
  mkdirSync(join(standIn, 'bin'), { recursive: true });
  writeFileSync(join(standIn, 'bin/ros2'), '#!/bin/sh\necho "This only marks where ROS is." >&2\nexit 1\n', {
    mode: 0o755,
  });
  for (const part of ['include', 'lib']) symlinkSync(join(prefix, part), join(standIn, part));

  const nodePrefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(nodePrefix, 'include/node/node_api.h')) ? [`--nodedir=${nodePrefix}`] : [];
  const gyp = join(folder, 'node_modules/node-gyp/bin/node-gyp.js');
  await run(process.execPath, [gyp, 'rebuild', `--jobs=${availableParallelism()}`, ...headers], {
    cwd: library,
    env: withExports(env, { PATH: [join(standIn, 'bin'), dirname(process.execPath)] }),
  });
}

/** A copy of the compiled library, in `rclnodejs` under the artifact's folder, that knows `packages` too. */
export function rclnodejsWithMessages(compiled: string, packages: string[], env: NodeJS.ProcessEnv): Artifact {
  const shareOf = (name: string): string => join(prefixesOf(name, env)[0], 'share', name);
  const folder = cacheFolder('messages', [compiled, packages.map(shareOf).map(definitionsIn)]);
  return {
    folder,
    title: 'generating the messages for JavaScript',
    async build(run) {
      const library = join(folder, 'rclnodejs');
      cpSync(join(compiled, 'node_modules/rclnodejs'), library, { recursive: true });
      symlinkSync(join(compiled, 'node_modules'), join(folder, 'node_modules'));
      const view = prefixWithOnly([...STANDARD_PACKAGES, ...packages], env);
      try {
        // Its own generate-ros-messages reports success whatever happens.
        const generate = "require('./rosidl_gen/index.cjs').generateAll(true)";
        await run(process.execPath, ['-e', generate], { cwd: library, env: { ...env, AMENT_PREFIX_PATH: view } });
      } finally {
        rmSync(dirname(view), { recursive: true });
      }
    },
  };
}

function prefixWithOnly(packages: string[], env: NodeJS.ProcessEnv): string {
  const index = 'share/ament_index/resource_index/rosidl_interfaces';
  const view = join(mkdtempSync(join(tmpdir(), 'situated-planner-')), 'prefix');
  mkdirSync(join(view, index), { recursive: true });
  for (const name of new Set(packages)) {
    const prefix = prefixesOf(name, env).find((candidate) => entries(join(candidate, index)).includes(name));
    if (prefix === undefined) continue;
    for (const part of [join(index, name), join('share', name)]) symlinkSync(join(prefix, part), join(view, part));
  }
  return view;
}
