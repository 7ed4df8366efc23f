"""Where pasver is known to disagree with the compiler. The tester keeps away while one is True."""

# In mode iso, `rewrite` of a local file that has no name finds whatever was on the stack.
LOCAL_FILE_WITHOUT_NAME = True
# In mode iso, a `goto` out of a routine to an inner list is reported with an input that fails nowhere.
JUMP_TO_INNER_LIST = True
# The compiler's `put` on a text writes a blank, and `pasver run` the buffer.
PUT_ON_TEXT = True
# The compiler's `read` gives what was assigned to the buffer, and `pasver run` the file's item.
READ_AFTER_ASSIGNING_BUFFER = True
# `pasver run` takes some unusual numerals for none, and gives the default.
NUMERALS_OF_STR_TO_INT_DEF = True
# `pasver run` places an exception that nothing handles at the last `try` that it has passed.
PLACE_OF_UNHANDLED_EXCEPTION = True
