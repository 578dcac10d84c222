# A span in which timed literals make true a fact that the plan needs.

string fact
builtin_interfaces/Time open
bool has_close
builtin_interfaces/Time close
