//! Limits on input. Passing one is a refusal that names it.

pub use pasver_syntax::limits::{
    MAX_ERRORS, MAX_INCLUDES, MAX_NESTING, MAX_SOURCE_BYTES, MAX_TOKENS, STACK_BYTES,
};

/// The depth of includes and macros within each other. The compiler allows no more of macros.
pub const MAX_OPEN_TEXTS: usize = 16;
/// The length of a name or a number. The compiler may silently cut a longer one short.
pub const MAX_NAME_BYTES: usize = 127;
/// The length of the condition of `{$if}`, which also bounds its depth.
pub const MAX_CONDITION_BYTES: usize = 2_000;
/// How far to look for the `>` that would make a `<` open generic arguments.
pub const MAX_GENERIC_TOKENS: usize = 100;
