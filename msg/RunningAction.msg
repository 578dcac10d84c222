# An action that has started and not yet ended. Its start effects belong in the problem's :init.
# Its end effects happen at `expected_end`, and its invariants are protected until then.

string name
string[] arguments
builtin_interfaces/Time expected_end
# Its whole duration. Needed only if an end effect reads ?duration. 0: not given.
builtin_interfaces/Duration duration
