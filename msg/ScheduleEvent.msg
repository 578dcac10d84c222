# A time point of a Schedule: its time zero, or the start or end of one of its actions.

uint8 ORIGIN=0
uint8 START=1
uint8 END=2
uint8 kind

# An index into Schedule.actions. Unused for ORIGIN.
uint32 action
