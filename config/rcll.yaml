# The parameters of the RCLL nodes, with their defaults. All are fixed at launch, except the last two.
# A node warns of those that it lacks, so the ones that only some have are repeated for each.
/**:
  ros__parameters:
    # cyan, magenta or auto: by team_name, or else by the names of the machines.
    team_color: auto
    # As the refbox knows the team. Empty: situated-planner, which is what our simulated refbox calls it.
    team_name: ''
    # They are called r1, r2 and r3, and start in zones 51, 61 and 71.
    robots: 3
    # Metres a second, averaged over a drive.
    speed: 0.5
    # Seconds to line up, get or put a piece, and back off.
    grip_time: 10.0
    # Seconds to get a cap carrier from a shelf.
    shelf_time: 20.0
    # Metres at which a robot can tell which machine it sees, and how that stands.
    sight_range: 2.5
    # The caps on each shelf: grey or black.
    cs1_cap_color: grey
    cs2_cap_color: black

/**/rcll_team:
  ros__parameters:
    # The refbox's address, or the venue's broadcast address. With a loopback address, nothing else is listened to.
    refbox_host: 127.0.0.1
    # The team's pass phrase. Empty: that in the environment's RCLL_KEY, or else none. Quote one that is a number.
    key: ''
    # Where the refbox sends, and where a team sends to it. A venue may use one port for both directions.
    public_port: 4444
    cyan_port: 4441
    cyan_send_port: 4446
    magenta_port: 4442
    magenta_send_port: 4447
    # udp, or topics to hear the game from a refbox peer's rcll/* topics. What the team says always goes by UDP.
    source: udp
    # Wall-clock seconds for a performer to appear, and of silence that mark a dead one. 0: leave that to the middleware.
    performer_wait: 5.0
    performer_timeout: 0.0
    # The length of the production phase.
    production_seconds: 1200.0
    # Game seconds of work in one schedule. About half of it is executed before the next.
    horizon: 140.0
    # Game seconds that an action may be late without a replan.
    tolerance: 6.0
    # Wall-clock seconds for each call of the planner, and for improving its first plan.
    time_limit: 0.9
    improve_for: 0.3

/**/rcll_bridge:
  ros__parameters:
    # As for the team node.
    production_seconds: 1200.0
    horizon: 140.0
    tolerance: 6.0
    time_limit: 0.9
    improve_for: 0.3
    # The least ROS time from the decision to replan until the new schedule takes over.
    hand_over_delay: 3.0

/**/rcll_simulator:
  ros__parameters:
    # The node that plays against it: bridge, or team. For team it also has that node's refbox_host, key and ports.
    serves: bridge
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
    # The other team plays too.
    opponent: false
    # The team's robots are in each other's way.
    congestion: false
    # The share of datagrams that are lost.
    loss: 0.0
    # Simulated seconds to each wall-clock second.
    real_time_factor: 5.0
    # Pause the game, as a referee may.
    paused: false
