"""Starts the planning node."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

# A checkout, an npm installation and colcon's share folder all have dist/ and config/ beside launch/.
PACKAGE = Path(__file__).absolute().parent.parent

# Arguments that override the parameter of the same name, if they are given.
OVERRIDES = {
    "use_sim_time": "Take the time from /clock",
    "autostart": "Become active without waiting for a lifecycle manager",
}


def nodes(context):
    given = context.launch_configurations
    overrides = {name: ParameterValue(LaunchConfiguration(name), value_type=bool) for name in OVERRIDES if given[name]}
    return [
        Node(
            executable=str(PACKAGE / "dist" / "cli.js"),
            arguments=["node"],
            exec_name="planner",
            name="planner",
            namespace=given["namespace"],
            parameters=[given["params_file"], *([overrides] if overrides else [])],
            ros_arguments=["--log-level", given["log_level"]],
            output="screen",
        )
    ]


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument("namespace", default_value="", description="Namespace of the node and its names"),
            *(DeclareLaunchArgument(name, default_value="", description=text) for name, text in OVERRIDES.items()),
            DeclareLaunchArgument(
                "params_file", default_value=str(PACKAGE / "config" / "planner.yaml"), description="Parameter file"
            ),
            DeclareLaunchArgument("log_level", default_value="info", description="debug, info, warn, error or fatal"),
            OpaqueFunction(function=nodes),
        ]
    )
