"""Plays RCLL games: against a refbox and with your robots, or with simulate:=true against our simulator."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

# A checkout, an npm installation and colcon's share folder all have dist/ and config/ beside launch/.
PACKAGE = Path(__file__).absolute().parent.parent

# Arguments that override the parameter of the same name, if they are given. The key is none: launch logs its arguments.
TEAM = {
    "team_name": (str, "As the refbox knows the team"),
    "refbox_host": (str, "The refbox's address, or the venue's broadcast address"),
    "robots": (int, "1 to 3"),
}
SIMULATOR = {
    "game": (str, "With simulate: a game file; without one, a random game"),
    "page": (str, "With simulate: where to write the game as an HTML page"),
    "seed": (int, "With simulate: for the noise, the down times and a random game"),
    "real_time_factor": (float, "With simulate: simulated seconds to each wall-clock second"),
    "exploration": (float, "With simulate: the game time until which zones are withheld"),
}
DEFAULTS = {"exploration": "180.0"}


def nodes(context):
    given = context.launch_configurations

    def node(command, arguments, **fixed):
        overrides = {
            name: ParameterValue(LaunchConfiguration(name), value_type=kind)
            for name, (kind, _) in arguments.items()
            if given[name]
        }
        return Node(
            executable=str(PACKAGE / "dist" / "cli.js"),
            arguments=["rcll", command],
            exec_name=f"rcll_{command}",
            name=f"rcll_{command}",
            namespace=given["namespace"],
            parameters=[given["params_file"], *([{**overrides, **fixed}] if overrides or fixed else [])],
            ros_arguments=["--log-level", given["log_level"]],
            output="screen",
            on_exit=Shutdown(),
        )

    simulated = given["simulate"].lower() == "true"
    return [node("team", TEAM), *([node("simulator", {**TEAM, **SIMULATOR}, serves="team")] if simulated else [])]


def generate_launch_description():
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(name, default_value=DEFAULTS.get(name, ""), description=description)
                for name, (_, description) in {**TEAM, **SIMULATOR}.items()
            ),
            DeclareLaunchArgument("simulate", default_value="false", description="Start the simulator too"),
            DeclareLaunchArgument("namespace", default_value="", description="Namespace of the nodes and their names"),
            DeclareLaunchArgument(
                "params_file", default_value=str(PACKAGE / "config" / "rcll.yaml"), description="Parameter file"
            ),
            DeclareLaunchArgument("log_level", default_value="info", description="debug, info, warn, error or fatal"),
            OpaqueFunction(function=nodes),
        ]
    )
