# How an RCLL robot stands. The last one holds until the next.

std_msgs/Header header

# "r1", "r2" or "r3".
string robot
# It is out for maintenance. It leaves the field with its piece, and comes back empty to its start zone.
bool out

# For its beacon: metres on the field, and degrees from +x, counter-clockwise.
bool has_pose
float64 x
float64 y
float64 heading

# Room for later versions. Keys that the node does not know are ignored.
diagnostic_msgs/KeyValue[] extra
