"""PlanSys2's distributed bringup with our planner in the place of its own, and if asked our executive too."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch_ros.actions import Node

# A checkout, an npm installation and colcon's share folder all have dist/ beside launch/.
PACKAGE = Path(__file__).absolute().parent.parent


def theirs(name):
    """It finds its arguments among this file's."""
    share = Path(get_package_share_directory(f"plansys2_{name}"))
    return IncludeLaunchDescription(str(share / "launch" / f"{name}_launch.py"))


def ours(given, command, name, **parameters):
    """Under the name by which PlanSys2's lifecycle manager knows it."""
    return Node(
        executable=str(PACKAGE / "dist" / "cli.js"),
        arguments=[command],
        exec_name=name,
        name=name,
        namespace=given["namespace"],
        parameters=[given["params_file"], {"autostart": False, **parameters}],
        output="screen",
    )


def nodes(context):
    given = context.launch_configurations
    if not given["params_file"]:
        given["params_file"] = f"{get_package_share_directory('plansys2_bringup')}/params/plansys2_params.yaml"
    executive = ours(given, "executive", "executor", experts=True, performers=given["performers"])
    return [
        theirs("domain_expert"),
        theirs("problem_expert"),
        ours(given, "node", "planner"),
        executive if given["executive"] == "true" else theirs("executor"),
        Node(
            package="plansys2_lifecycle_manager",
            executable="lifecycle_manager_node",
            namespace=given["namespace"],
            output="screen",
        ),
    ]


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument("model_file", description="The PDDL domain"),
            DeclareLaunchArgument("problem_file", default_value="", description="A PDDL problem to begin with"),
            DeclareLaunchArgument("namespace", default_value="", description="Namespace of all the nodes"),
            DeclareLaunchArgument("params_file", default_value="", description="For all nodes. Empty: PlanSys2's own"),
            DeclareLaunchArgument(
                "executive", default_value="false", choices=["true", "false"], description="Replace the executor too"
            ),
            DeclareLaunchArgument("performers", default_value="actions_hub", description="For our executive"),
            OpaqueFunction(function=nodes),
        ]
    )
