# One step of a Schedule.

string name
string[] arguments

# The earliest start.
builtin_interfaces/Time start
bool has_latest_start
builtin_interfaces/Time latest_start

# An instant action has a start event only, and its durations are zero.
bool instant
# The duration in the earliest execution.
builtin_interfaces/Duration duration
# They differ from `duration` only where the domain leaves a choice. Other constraints may narrow them.
builtin_interfaces/Duration min_duration
bool has_max_duration
builtin_interfaces/Duration max_duration
