# An RCLL robot has seen a machine, of either team. The refbox counts only the first report of each, so be sure.

std_msgs/Header header

# Such as "C-RS1".
string name
# 10X + Y, plus 1000 on the magenta half.
uint16 zone
# Degrees from +x, counter-clockwise, to the input side. It is rounded to a multiple of 45.
float64 rotation

# Who saw it, for the log.
string robot

# Room for later versions. Keys that the node does not know are ignored.
diagnostic_msgs/KeyValue[] extra
