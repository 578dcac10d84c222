# Why there is no plan, or what limits the one there is. Facts are PDDL text, and empty if there is none to name.

# The goal that is too late or out of reach.
string goal
# For UNSOLVABLE: a condition on the way to the goal that nothing can make true.
string condition

# For TOO_LATE, the deadline that binds. For SOLVED, the one that limits the slack.
bool has_deadline
string deadline_fact
builtin_interfaces/Time deadline

# For TOO_LATE: the deadline is missed by at least this many seconds.
bool has_missed_by
float64 missed_by

# For SOLVED: for how many seconds the start of execution may be put off.
bool has_slack
float64 slack
