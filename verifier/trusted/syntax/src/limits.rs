//! Limits on input. Passing one is a refusal that names it.

/// The size of a program, counting each file as often as it is included.
pub const MAX_SOURCE_BYTES: usize = 32 << 20;
/// The number of tokens in a program.
pub const MAX_TOKENS: usize = 4_000_000;
/// The number of include directives followed.
pub const MAX_INCLUDES: usize = 10_000;
/// The depth of an expression, a statement, a type or a block.
pub const MAX_NESTING: u32 = 2_000;
/// Errors after this many are not reported.
pub const MAX_ERRORS: usize = 100;
/// A thread that walks a tree of the greatest depth needs this much stack.
pub const STACK_BYTES: usize = 128 << 20;
