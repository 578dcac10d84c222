/** Stand-ins for the interface packages of PlanSys2 and Nav2, with the fields of each version, built as a user's would be. */
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { buildOnce, isBuilt } from '../../../src/ros/setup/cache';
import { withExports } from '../../../src/ros/setup/environment';
import { installRos } from '../../../src/ros/setup/install';
import { interfaceExports, interfacePackage } from '../../../src/ros/setup/interfaces';
import { packageRoot } from '../../../src/util/package-root';

const FILES = 'string domain, string problem';
const answer = (...fields: string[]) => ['---, bool success', ...fields, 'string error_info'].join(', ');
const STAMP = 'builtin_interfaces/Time stamp';
const EXECUTION = 'string action, string[] arguments, bool success, float32 completion, string status';

const V2 = {
  'msg/PlanItem': 'float32 time, string action, float32 duration',
  'msg/Plan': 'PlanItem[] items',
  'msg/ActionExecution': `int16 type, string node_id, ${EXECUTION}`,
  'msg/ActionPerformerStatus':
    'builtin_interfaces/Time status_stamp, int8 state, string action, string[] specialized_arguments, string node_name',
  'msg/Param': 'string name, string type, string[] sub_types',
  'msg/Node':
    'uint8 node_type, uint8 expression_type, uint8 modifier_type, uint32 node_id, uint32[] children, string name, Param[] parameters, float64 value, bool negate',
  'srv/GetPlan': `${FILES}, ${answer('Plan plan')}`,
  'srv/ValidateDomain': `string domain, ${answer()}`,
  'srv/GetDomain': `std_msgs/Empty request, ${answer('string domain')}`,
  'srv/GetProblem': `std_msgs/Empty request, ${answer('string problem')}`,
  'srv/AffectNode': `Node node, ${answer()}`,
};

const V3 = {
  ...V2,
  'msg/PlanArray': 'Plan[] plan_array',
  'srv/GetPlanArray': `${FILES}, ${answer('PlanArray plan_array')}`,
  'srv/GetProblem': `std_msgs/Empty request, ---, ${STAMP}, bool success, string problem, string error_info`,
};

const PLANSYS2 = {
  '2.0.18': V2,
  '3.0': V3,
  '4': {
    ...V3,
    'msg/PlanItem': 'float64 time, string action, float64 duration',
    'msg/Plan': `PlanItem[] items, ${STAMP}, bool has_end, float64 end, bool has_cost, float64 cost`,
    'msg/ActionExecution': `int16 type, string node_id, string request_id, ${EXECUTION}, float64 planned_duration`,
  },
  unknown: { 'srv/GetPlan': `${FILES}, ${answer('string plan')}`, 'msg/ActionExecution': 'int16 type' },
};

export type Version = keyof typeof PLANSYS2;

const NAV2 = {
  'action/NavigateToPose': [
    'geometry_msgs/PoseStamped pose, string behavior_tree',
    'uint16 error_code, string error_msg',
    'geometry_msgs/PoseStamped current_pose, builtin_interfaces/Duration navigation_time, builtin_interfaces/Duration estimated_time_remaining, int16 number_of_recoveries, float32 distance_remaining',
  ].join(', ---, '),
};

const DEPENDENCIES = ['builtin_interfaces', 'std_msgs', 'geometry_msgs'];

function sourcesOf(name: string, definitions: Record<string, string>) {
  const files = Object.entries(definitions).map(([type, fields]) => [
    `${type}.${dirname(type)}`,
    `${fields.replaceAll(', ', '\n')}\n`,
  ]);
  const packages = ['ament_cmake', 'rosidl_default_generators', ...DEPENDENCIES];
  return {
    ...Object.fromEntries(files),
    'CMakeLists.txt': `cmake_minimum_required(VERSION 3.16)
      project(${name})
      ${packages.map((each) => `find_package(${each} REQUIRED)`).join('\n')}
      rosidl_generate_interfaces(${name} ${files.map(([file]) => file).join(' ')} DEPENDENCIES ${DEPENDENCIES.join(' ')})
      ament_package()`,
    'package.xml': `<package format="3"><name>${name}</name><version>0.0.0</version><description>For tests</description>
      <maintainer email="situated-planner@example.org">The situated-planner project</maintainer><license>Apache-2.0</license>
      <buildtool_depend>rosidl_default_generators</buildtool_depend><depend>action_msgs</depend>
      <member_of_group>rosidl_interface_packages</member_of_group></package>`,
  };
}

/** An environment with the package sourced. */
async function sourcedWith(name: string, definitions: Record<string, string>) {
  const { env, description } = await installRos();
  const source = mkdtempSync(join(tmpdir(), 'situated-planner-'));
  try {
    for (const [file, text] of Object.entries<string>(sourcesOf(name, definitions))) {
      mkdirSync(dirname(join(source, file)), { recursive: true });
      writeFileSync(join(source, file), text);
    }
    const artifact = interfacePackage(name, source, description, () => env);
    if (!isBuilt(artifact.folder)) await buildOnce(artifact);
    // What is in setup's cache does not count as the user's.
    const link = join(packageRoot(), '.cache', basename(artifact.folder));
    mkdirSync(dirname(link), { recursive: true });
    rmSync(link, { force: true });
    symlinkSync(artifact.folder, link);
    return withExports(process.env, interfaceExports(link));
  } finally {
    rmSync(source, { recursive: true });
  }
}

/** With $PLANSYS2_MSGS_3_0, for instance, the package installed in that prefix is tested in place of ours. */
function sourced(variable: string, name: string, definitions: Record<string, string>) {
  const prefix = process.env[variable];
  return async () => (prefix ? withExports(process.env, interfaceExports(prefix)) : sourcedWith(name, definitions));
}

export const withPlansys2 = (version: Version) =>
  sourced(`PLANSYS2_MSGS_${version.replaceAll('.', '_')}`, 'plansys2_msgs', PLANSYS2[version]);

export const withNav2 = sourced('NAV2_MSGS', 'nav2_msgs', NAV2);
