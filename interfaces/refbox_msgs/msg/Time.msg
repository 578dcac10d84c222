int64 sec
int64 nsec
