import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Changes to the environment: a string replaces a variable, and a list goes in front of a search path. */
export type Exports = Record<string, string | string[]>;

export function searchPath(value: string | undefined): string[] {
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
