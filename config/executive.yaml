# The executive node's parameters, with their defaults. /** matches the node under any name and namespace.
/**:
  ros__parameters:
    # Servers other than perform/NAME: "drive=base/drive", or "robot" for all the rest.
    performers: ''
    # Wall-clock seconds for a performer to appear, or to stop.
    performer_wait: 5.0
    # Wall-clock seconds of silence that mark a dead performer. 0: leave it to the middleware.
    performer_timeout: 0.0
    # The most wall-clock seconds that starting an action takes.
    latency: 0.05
    # Wall-clock seconds for each search for a plan.
    time_limit: 20.0
    # Wall-clock seconds for improving each new plan while acting.
    improve_for: 1.0
    # Seconds of overrun after which an action is cancelled. 0: five times its duration, and at least 30, or none with a hub.
    overrun_limit: 0.0
    # Searches that run side by side. 0: one for each core, up to 4.
    threads: 0
    # Memory for the searches, all together.
    memory_limit_mb: 1500
    # Wall-clock seconds that a goal waits for the first /clock.
    clock_wait: 2.0

    # The rest are fixed at launch.

    # Become active without waiting for a lifecycle manager.
    autostart: true
    # Ask PlanSys2's experts for a domain or a problem that a goal leaves empty.
    experts: false
    # The file that outlives a crash. Empty: one under ROS_HOME. "none": no file.
    journal: ''
