# The planning clock, in seconds after time zero, when planning began and when it ended.
float64 started_at
float64 answered_at

# Wall-clock seconds: in the queue, in the planner, and in the planner's three phases.
float64 waiting_time
float64 planning_time
float64 reading_time
float64 grounding_time
float64 search_time

uint32 facts
uint32 actions
uint64 expanded
uint64 evaluated
uint32 plans_found
