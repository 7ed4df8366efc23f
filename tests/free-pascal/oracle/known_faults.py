"""Where pasver is known to disagree with the compiler. The tester keeps away while one is True."""

# What one routine that is passed reads has to be defined even at calls that pass another.
LOCALS_OF_PASSED_ROUTINES = True
