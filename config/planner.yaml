# The planning node's parameters, with their defaults. /** matches the node under any name and namespace.
/**:
  ros__parameters:
    # Wall-clock seconds for a request that gives no time limit.
    time_limit: 10.0
    # The strategy for a request that names none.
    strategy: auto
    # Answer with the first plan found, unless a request asks for improvement.
    first: false
    # The planning time that "fixed" assumes, if a request gives none.
    planning_time: 1.0
    # Wall-clock seconds left for an answer to reach its caller.
    margin: 0.1
    # Added to the margin for each action in the schedule.
    margin_per_action: 0.002
    # Searches that one request runs side by side. 0: one for each core, up to 4.
    threads: 0
    # Wall-clock seconds for which PlanSys2's callers wait.
    plan_solver_timeout: 15.0

    # The rest are fixed at launch.

    # Become active without waiting for a lifecycle manager.
    autostart: true
    # Serve PlanSys2's callers too, if plansys2_msgs is installed.
    plansys2_services: true
    # Requests that are planned at the same time.
    workers: 2
    # Requests that may wait for a worker. Any more get BUSY.
    queue_size: 16
    # Memory for each worker, typed arrays included.
    memory_limit_mb: 2000
    # Wall-clock seconds of silence that mark a hung worker.
    hang_timeout: 10.0
    # Wall-clock seconds that a request waits for the first /clock.
    clock_wait: 2.0
