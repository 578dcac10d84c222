# An executive's word on one action of a Schedule.

# header.stamp is when it happened.
std_msgs/Header header

string schedule_id
# An index into Schedule.actions, and that action's name and arguments.
uint32 action
string name
string[] arguments

uint8 STARTED=0
uint8 ENDED=1
# It is over, and its end effects did not happen.
uint8 FAILED=2
# It is still running, and will end at `expected_end` rather than as scheduled.
uint8 DELAYED=3
# It was not started and will not be, as when its latest start has passed.
uint8 SKIPPED=4
uint8 event

# For FAILED: what the action was handling is gone. Otherwise the world is as it was before the action.
bool object_lost

# For STARTED and DELAYED, if it is known.
bool has_expected_end
builtin_interfaces/Time expected_end

# Who reports, and anything that a person should know.
string reporter
string message

# Room for what a domain needs besides. Ignore keys that you do not know.
diagnostic_msgs/KeyValue[] extra
