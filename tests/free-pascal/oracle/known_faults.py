"""Where pasver is known to disagree with the compiler. The tester keeps away while one is True."""

# The compiler's `read` gives what was assigned to the buffer, and `pasver run` the file's item.
READ_AFTER_ASSIGNING_BUFFER = True
# `pasver run` places an exception that nothing handles at the last `try` that it has passed.
PLACE_OF_UNHANDLED_EXCEPTION = True
