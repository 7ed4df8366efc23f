//! Whether this build checks its arithmetic. Only a profile turns that on, and a crate cannot demand it.

use std::hint::black_box;
use std::panic;

/// What a command says if it does not.
pub const WARNING: &str = "this build does not check its arithmetic, so a huge input may get a wrong \
    verdict; build it with CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS=true";

/// Tries it. Call this before any other thread starts, since it hides a panic for a moment.
pub fn is_checked() -> bool {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let sum = panic::catch_unwind(|| black_box(u8::MAX) + 1);
    panic::set_hook(hook);
    sum.is_err()
}
