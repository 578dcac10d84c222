"""Starts the executive node."""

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
    "use_sim_time": (bool, "Take the time from /clock"),
    "performers": (str, 'Servers other than perform/NAME: "drive=base/drive", or "robot" for all the rest'),
    "journal": (str, 'The file that outlives a crash, or "none"'),
    "autostart": (bool, "Become active without waiting for a lifecycle manager"),
    "experts": (bool, "Ask PlanSys2's experts for a domain or a problem that a goal leaves empty"),
}


def nodes(context):
    given = context.launch_configurations
    overrides = {
        name: ParameterValue(LaunchConfiguration(name), value_type=kind)
        for name, (kind, _) in OVERRIDES.items()
        if given[name]
    }
    return [
        Node(
            executable=str(PACKAGE / "dist" / "cli.js"),
            arguments=["executive"],
            exec_name="executive",
            name="executive",
            namespace=given["namespace"],
            parameters=[given["params_file"], *([overrides] if overrides else [])],
            ros_arguments=["--log-level", given["log_level"]],
            output="screen",
        )
    ]


def generate_launch_description():
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(name, default_value="", description=description)
                for name, (_, description) in OVERRIDES.items()
            ),
            DeclareLaunchArgument("namespace", default_value="", description="Namespace of the node and its names"),
            DeclareLaunchArgument(
                "params_file", default_value=str(PACKAGE / "config" / "executive.yaml"), description="Parameter file"
            ),
            DeclareLaunchArgument("log_level", default_value="info", description="debug, info, warn, error or fatal"),
            OpaqueFunction(function=nodes),
        ]
    )
