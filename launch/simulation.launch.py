"""Plays an RCLL game in simulation: the planner, the bridge, and a stand-in for the refbox and the robots."""

import json
from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch_ros.actions import Node

# A checkout, an npm installation and colcon's share folder all have dist/ and config/ beside launch/.
PACKAGE = Path(__file__).absolute().parent.parent

# Arguments that override the parameter of the same name, if they are given.
TEAM = {
    "robots": (int, "1 to 3"),
    "team_color": (str, "cyan or magenta"),
}
SIMULATOR = {
    "game": (str, "A game file; without one, a random game"),
    "page": (str, "Where to write the game as an HTML page"),
    "seed": (int, "For the noise, the down times and a random game"),
    "real_time_factor": (float, "Simulated seconds to each wall-clock second"),
}


def length_of(game):
    """No refbox message tells the bridge how long a game is."""
    try:
        return {"production_seconds": float(json.loads(Path(game).read_bytes())["production_seconds"])}
    except (OSError, ValueError, KeyError, TypeError):
        return {}  # There is no game file, or the simulator will say what is wrong with it.


def nodes(context):
    given = context.launch_configurations

    def overrides(arguments):
        return {name: kind(given[name]) for name, (kind, _) in arguments.items() if given[name]}

    def node(name, command, parameters):
        return Node(
            executable=str(PACKAGE / "dist" / "cli.js"),
            arguments=command,
            exec_name=name,
            name=name,
            namespace=given["namespace"],
            parameters=parameters,
            ros_arguments=["--log-level", given["log_level"]],
            output="screen",
            on_exit=Shutdown(),
        )

    simulated = {"use_sim_time": True}
    bridge = {**simulated, **overrides(TEAM), **length_of(given["game"])}
    return [
        node("planner", ["node"], [str(PACKAGE / "config" / "planner.yaml"), {**simulated, "workers": 1}]),
        node("rcll_bridge", ["rcll", "bridge"], [given["params_file"], bridge]),
        node("rcll_simulator", ["rcll", "simulator"], [given["params_file"], overrides({**TEAM, **SIMULATOR})]),
    ]


def generate_launch_description():
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(name, default_value="", description=description)
                for name, (_, description) in {**SIMULATOR, **TEAM}.items()
            ),
            DeclareLaunchArgument("namespace", default_value="", description="Namespace of the nodes and their names"),
            DeclareLaunchArgument(
                "params_file", default_value=str(PACKAGE / "config" / "rcll.yaml"), description="Parameter file"
            ),
            DeclareLaunchArgument("log_level", default_value="info", description="debug, info, warn, error or fatal"),
            OpaqueFunction(function=nodes),
        ]
    )
