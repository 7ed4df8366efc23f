"""Where pasver is known to disagree with the compiler. The tester keeps away while one is True."""

# The compiler's `read` gives what was assigned to the buffer, and `pasver run` the file's item.
READ_AFTER_ASSIGNING_BUFFER = True
# What one routine that is passed reads has to be defined even at calls that pass another.
LOCALS_OF_PASSED_ROUTINES = True
