# lower <= time(to_event) - time(from_event) <= upper
# A bound that is absent has its has_ flag false, and holds the least or the largest Duration there is.

ScheduleEvent from_event
ScheduleEvent to_event

bool has_lower
builtin_interfaces/Duration lower
bool has_upper
builtin_interfaces/Duration upper
