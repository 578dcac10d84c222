# The parameters of the RCLL bridge and simulator, with their defaults. All are fixed at launch, except the last two.
/**:
  ros__parameters:
    # cyan, magenta or auto: by team_name, or else by the names of the machines.
    team_color: auto
    # They are called r1, r2 and r3, and start in zones 51, 61 and 71.
    robots: 3
    # Metres a second, averaged over a drive.
    speed: 0.5
    # Seconds to line up, get or put a piece, and back off.
    grip_time: 10.0
    # Seconds to get a cap carrier from a shelf.
    shelf_time: 20.0
    # The caps on each shelf: grey or black.
    cs1_cap_color: grey
    cs2_cap_color: black

/**/rcll_bridge:
  ros__parameters:
    # As the refbox knows the team.
    team_name: ''
    # The length of the production phase.
    production_seconds: 1200.0
    # Game seconds of work in one schedule. About half of it is executed before the next.
    horizon: 140.0
    # Game seconds that an action may be late without a replan.
    tolerance: 6.0
    # The least ROS time from the decision to replan until the new schedule takes over.
    hand_over_delay: 3.0
    # Wall-clock seconds for each call of the planner, and for improving its first plan.
    time_limit: 0.9
    improve_for: 0.3

/**/rcll_simulator:
  ros__parameters:
    # A game file. Empty: a random game.
    game: ''
    # Where to write the game as an HTML page. Empty: nowhere.
    page: ''
    # For the noise, the down times and a random game.
    seed: 1
    # The share by which a duration may be off.
    noise: 0.1
    # The share of grips that fail.
    failure_rate: 0.0
    # The game time until which zones are withheld.
    exploration: 0.0
    # Simulated seconds to each wall-clock second.
    real_time_factor: 5.0
    # Pause the game, as a referee may.
    paused: false
