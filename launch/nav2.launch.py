"""Starts the executive and the Nav2 performer. It takes the arguments of executive.launch.py too."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

# A checkout, an npm installation and colcon's share folder all have dist/ beside launch/.
PACKAGE = Path(__file__).absolute().parent.parent


def nodes(context):
    given = context.launch_configurations
    return [
        Node(
            executable=str(PACKAGE / "dist" / "cli.js"),
            arguments=["nav2"],
            exec_name="nav2_performer",
            name="nav2_performer",
            namespace=given["namespace"],
            parameters=[{"places": ParameterValue(given["places"], value_type=str)}],
            ros_arguments=["--log-level", given["log_level"]],
            output="screen",
        )
    ]


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument("places", description="YAML file with the actions that are drives, and their places"),
            IncludeLaunchDescription(str(PACKAGE / "launch" / "executive.launch.py")),
            OpaqueFunction(function=nodes),
        ]
    )
