/** Checked before anything is built, so that what is missing takes one sentence and not a page of build log. */
import { probe, SetupError } from './commands';

export function requirePlatform(): void {
  if (process.platform !== 'linux') throw new SetupError('The ROS 2 node runs on Linux only.');
  if (!(process.features as { require_module?: boolean }).require_module) {
    throw new SetupError(`The ROS 2 node needs Node.js 20.20.2 or later (22.12 in that line), not ${process.version}.`);
  }
}

export function requireBuildTools(): void {
  const tools = [
    ['python3', 'Python 3', 'python3 python3-dev python3-venv'],
    [process.env.CXX?.split(' ')[0] || 'g++', 'a C++ compiler', 'build-essential'],
    ['make', 'make', 'build-essential'],
    ['cmake', 'CMake', 'cmake'],
    ['npm', 'npm', 'npm'],
    ['flock', 'flock', 'util-linux'],
  ];
  for (const [command, name, packages] of tools) {
    if (probe(command, ['--version']) === undefined) throw missing(`${name}, and cannot run ${command}`, packages);
  }
}

export function requireEmbeddablePython(): void {
  const otherwise = 'install ROS 2 and source it instead';
  if (process.arch !== 'x64') throw new SetupError(`The embedded ROS 2 exists for x86-64 only: ${otherwise}.`);
  const minor = Number(probe('python3', ['-c', 'import sys; print(sys.version_info.minor)']));
  if (!(minor >= 10 && minor <= 14)) {
    throw new SetupError(`The embedded ROS 2 needs Python 3.10 to 3.14, and python3 is 3.${minor}: ${otherwise}.`);
  }
  if (probe('python3', ['-c', 'import ensurepip']) === undefined) throw missing("Python's venv module", 'python3-venv');
  const findHeader = 'import os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")';
  if (probe('python3', ['-c', findHeader]) === undefined) throw missing("Python's header files", 'python3-dev');
}

function missing(what: string, packages: string): SetupError {
  return new SetupError(`Setting up ROS 2 needs ${what} (on Debian or Ubuntu: apt install ${packages}).`);
}
