/** Loads a bundle as `require` would, but from the bytecode that the build left beside it, where that still fits. */
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

/** The build ends each bundle with a line of this length that holds its hash. */
const STAMP_LENGTH = 40;

/** V8 checks its own version and flags, but of the source only the length. So a cache starts with the bundle's stamp. */
function readCache(file: string, stamp: Buffer): Buffer | undefined {
  try {
    const cache = readFileSync(`${file}.cache`);
    return stamp.equals(cache.subarray(0, STAMP_LENGTH)) ? cache.subarray(STAMP_LENGTH) : undefined;
  } catch {
    return undefined;
  }
}

export interface Bundle<Exports> {
  /** Runs the bundle's top level. */
  run(): Exports;
  isCached: boolean;
  /** Saves the bytecode of every function that has run so far. */
  saveCache(): void;
}

export function compileBundle<Exports>(file: string): Bundle<Exports> {
  const source = readFileSync(file);
  const stamp = source.subarray(-STAMP_LENGTH);
  const script = new Script(`(function (exports, require, module, __filename, __dirname) {${source.toString()}\n})`, {
    filename: file,
    cachedData: readCache(file, stamp),
  });
  return {
    isCached: script.cachedDataRejected === false,
    run() {
      const loaded = { exports: {} };
      script.runInThisContext()(loaded.exports, createRequire(file), loaded, file, dirname(file));
      return loaded.exports as Exports;
    },
    saveCache() {
      const draft = `${file}.${process.pid}`;
      writeFileSync(draft, Buffer.concat([stamp, script.createCachedData()]));
      renameSync(draft, `${file}.cache`);
    },
  };
}
