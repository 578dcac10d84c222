import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../util/package-root';
import { errorText } from '../../util/wording';
import { buildOnce, cacheRoot, isBuilt, type Artifact } from './cache';
import { SetupError } from './commands';
import { embeddedExports, embeddedRos } from './embedded';
import { prefixesOf, withExports, withoutFolder, type Exports } from './environment';
import { definitionsIn, interfaceExports, interfacePackage, withDependencies } from './interfaces';
import { requireBuildTools, requireEmbeddablePython, requirePlatform } from './prerequisites';
import { compiledRclnodejs, rclnodejsWithMessages } from './rclnodejs';

const OWN_PACKAGES = ['situated_planner', 'refbox_msgs'];
/** Used if the user has them. */
const OPTIONAL_PACKAGES = ['plansys2_msgs', 'nav2_msgs'];

export interface RosInstallation {
  /** For people: which ROS 2 this is. */
  description: string;
  /** The given environment, with that ROS 2 and our interfaces added. */
  env: NodeJS.ProcessEnv;
  /** The folder of an rclnodejs that works in `env`. */
  rclnodejs: string;
}

/** Makes ROS 2 usable, building only what the cache lacks. When it lacks nothing, this starts no process. */
export async function installRos(given = process.env): Promise<RosInstallation> {
  requirePlatform();
  const layers: Exports[] = [];
  // What an earlier `env` exported may be out of date, and must not shadow what the user has sourced since.
  const users = withoutFolder(given, cacheRoot());
  const env = (): NodeJS.ProcessEnv => withExports(users, ...layers);

  const sourced = sourcedPrefix(given);
  const prefix = sourced ?? (await provide(embeddedRos(), requireEmbeddablePython));
  if (sourced === undefined) layers.push(embeddedExports(prefix));
  // Upgrading a sourced ROS in place changes rcl's package.xml, and calls for new builds.
  const ros = sourced ? `${prefix} ${readFileSync(join(prefix, 'share/rcl/package.xml'), 'utf8')}` : prefix;

  const root = packageRoot();
  const workspace = usersPrefix('situated_planner', given);
  if (workspace === undefined || definitionsIn(join(workspace, 'share/situated_planner')) !== definitionsIn(root)) {
    layers.push(interfaceExports(await provide(interfacePackage('situated_planner', root, ros, env))));
  }
  if (usersPrefix('refbox_msgs', given) === undefined) {
    const source = join(root, 'interfaces/refbox_msgs');
    layers.push(interfaceExports(await provide(interfacePackage('refbox_msgs', source, ros, env))));
  }

  const compiled = await provide(compiledRclnodejs(ros, env));
  const messages = await provideMessages(compiled, env());
  return {
    description: `${sourced ? 'sourced' : 'embedded'} ROS 2 ${env().ROS_DISTRO} in ${prefix}`,
    env: env(),
    rclnodejs: join(messages, 'rclnodejs'),
  };
}

async function provide(artifact: Artifact, requireMore?: () => void): Promise<string> {
  if (!isBuilt(artifact.folder)) {
    requireBuildTools();
    requireMore?.();
    await buildOnce(artifact);
  }
  return artifact.folder;
}

/** A package of another project that cannot be read must not cost the user our own interfaces. */
async function provideMessages(compiled: string, env: NodeJS.ProcessEnv): Promise<string> {
  const optional = OPTIONAL_PACKAGES.filter((name) => prefixesOf(name, env).length > 0);
  try {
    return await provide(rclnodejsWithMessages(compiled, [...OWN_PACKAGES, ...withDependencies(optional, env)], env));
  } catch (error) {
    if (optional.length === 0) throw error;
    process.stderr.write(`setup: going on without ${optional.join(' and ')}: ${errorText(error)}\n`);
    return provide(rclnodejsWithMessages(compiled, OWN_PACKAGES, env));
  }
}

/** Where the user has a package installed. What any setup has built does not count. */
function usersPrefix(rosPackage: string, env: NodeJS.ProcessEnv): string | undefined {
  return prefixesOf(rosPackage, env).find((prefix) => !isBuilt(prefix));
}

function sourcedPrefix(env: NodeJS.ProcessEnv): string | undefined {
  const prefix = usersPrefix('rcl', env);
  if (prefix === undefined) return undefined;
  const distro = env.ROS_DISTRO;
  if (!distro) throw new SetupError(`ROS_DISTRO is not set: source the setup file of the ROS 2 in ${prefix}.`);
  const needed = ['rcl_action', 'rcl_lifecycle', 'diagnostic_msgs', 'geometry_msgs', 'rosidl_default_generators'];
  const lacking = needed.filter((name) => prefixesOf(name, env).length === 0);
  if (lacking.length > 0) {
    throw new SetupError(`The sourced ROS 2 lacks ${lacking.join(', ')} (apt install ros-${distro}-ros-base).`);
  }
  return prefix;
}
