/** Builds a ROS interface package with plain CMake, into a prefix of its own. */
import { readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { cacheFolder, type Artifact } from './cache';
import { entries, prefixesOf, prefixExports, pythonFolders, type Exports } from './environment';

/** The names and texts of the definitions in a source folder, or in an installed package's share folder. */
export function definitionsIn(folder: string): string {
  const definitions = ['msg', 'srv', 'action'].flatMap((kind) =>
    entries(join(folder, kind))
      .filter((name) => name.endsWith(`.${kind}`) && !name.includes('_'))
      .map((name) => [name, withoutComments(readFileSync(join(folder, kind, name), 'utf8'))]),
  );
  return JSON.stringify(definitions);
}

/** The installed packages, and all the installed ones whose types their definitions use. */
export function withDependencies(packages: string[], env: NodeJS.ProcessEnv): string[] {
  const found = new Set(packages);
  for (const name of found) {
    const definitions = definitionsIn(join(prefixesOf(name, env)[0], 'share', name));
    for (const [, other] of definitions.matchAll(/\b([a-z]\w*)\/[A-Z]/g)) {
      if (prefixesOf(other, env).length > 0) found.add(other);
    }
  }
  return [...found];
}

function withoutComments(definition: string): string {
  return definition
    .replace(/^\s*#.*$/gm, '')
    .replace(/\s+/g, ' ')
    .trim();
}

export function interfacePackage(name: string, source: string, ros: string, env: () => NodeJS.ProcessEnv): Artifact {
  const folder = cacheFolder(name, [ros, definitionsIn(source)]);
  return {
    folder,
    title: `building the ${name} interfaces`,
    async build(run) {
      const build = join(folder, 'build');
      const options = { env: env() };
      const python = await run('python3', ['-c', 'import sys; print(sys.executable)'], options);
      const settings = [
        `-DCMAKE_INSTALL_PREFIX=${folder}`,
        `-DPython3_EXECUTABLE=${python.trim()}`,
        '-DBUILD_TESTING=OFF',
        '-DINTERFACES_ONLY=ON',
      ];
      await run('cmake', ['-S', source, '-B', build, ...settings], options);
      await run('cmake', ['--build', build, '--parallel', String(availableParallelism())], options);
      await run('cmake', ['--install', build], options);
      rmSync(build, { recursive: true });
    },
  };
}

export function interfaceExports(prefix: string): Exports {
  return { ...prefixExports(prefix), PYTHONPATH: pythonFolders(prefix) };
}
