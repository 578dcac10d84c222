import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Changes to the environment: a string replaces a variable, and a list goes in front of a search path. */
export type Exports = Record<string, string | string[]>;

const SEARCH_PATHS = ['AMENT_PREFIX_PATH', 'CMAKE_PREFIX_PATH', 'LD_LIBRARY_PATH', 'PYTHONPATH', 'PATH'];

/** The variables that make a ROS usable. */
export const ROS_VARIABLES = ['ROS_DISTRO', 'ROS_VERSION', 'ROS_PYTHON_VERSION', ...SEARCH_PATHS];

function searchPath(value: string | undefined): string[] {
  return value?.split(delimiter).filter(Boolean) ?? [];
}

/** Applying the same exports again changes nothing. */
export function withExports(env: NodeJS.ProcessEnv, ...layers: Exports[]): NodeJS.ProcessEnv {
  const result = { ...env };
  for (const [name, value] of layers.flatMap(Object.entries)) {
    result[name] = Array.isArray(value) ? [...new Set([...value, ...searchPath(result[name])])].join(delimiter) : value;
  }
  return result;
}

/** The environment with nothing from inside `folder` on its search paths. */
export function withoutFolder(env: NodeJS.ProcessEnv, folder: string): NodeJS.ProcessEnv {
  const result = { ...env };
  for (const name of SEARCH_PATHS.filter((each) => env[each])) {
    result[name] = searchPath(env[name])
      .filter((entry) => !entry.startsWith(`${folder}/`))
      .join(delimiter);
  }
  return result;
}

export function entries(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder).sort() : [];
}

/** Where an ament prefix keeps its Python packages. Debian's Python has a layout of its own. */
export function pythonFolders(prefix: string): string[] {
  return ['lib', 'local/lib']
    .flatMap((lib) => entries(join(prefix, lib)).map((name) => join(prefix, lib, name)))
    .flatMap((folder) => [join(folder, 'site-packages'), join(folder, 'dist-packages')])
    .filter(existsSync);
}

export function prefixExports(prefix: string): Exports {
  return { AMENT_PREFIX_PATH: [prefix], CMAKE_PREFIX_PATH: [prefix], LD_LIBRARY_PATH: [join(prefix, 'lib')] };
}

/** The prefixes on AMENT_PREFIX_PATH that hold a ROS package, first found first. */
export function prefixesOf(rosPackage: string, env: NodeJS.ProcessEnv): string[] {
  return searchPath(env.AMENT_PREFIX_PATH).filter((prefix) =>
    existsSync(join(prefix, 'share/ament_index/resource_index/packages', rosPackage)),
  );
}
