//! Huge pages of memory. Clearing them would take a third of the time on a small goal, and on a large
//! program they save as much in faults.

use std::path::Path;

/// The bytes of source from which they pay.
const LARGE_PROGRAM: u64 = 64 * 1024;

#[cfg(target_os = "linux")]
fn allow_huge(is_allowed: bool) {
    // A refusal only costs time.
    let _ = rustix::thread::disable_transparent_huge_pages(!is_allowed);
}

#[cfg(not(target_os = "linux"))]
fn allow_huge(_: bool) {}

/// Call it before anything is allocated.
pub fn keep_small() {
    allow_huge(false);
}

pub fn suit(program: &Path) {
    if program.metadata().is_ok_and(|it| it.len() >= LARGE_PROGRAM) {
        allow_huge(true);
    }
}
