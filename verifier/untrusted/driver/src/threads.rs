//! Threads for one call, with the stack that the deepest legal program needs.
//!
//! Calls share no pool: a waiting thread would take up another call's work, and a cancelled call
//! would then have to wait for that.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pasver_syntax::limits::STACK_BYTES;

use crate::verdict::Stop;

/// Does the work on `jobs` new threads, or on one for each processor. A panic is a fault.
pub fn in_parallel<T: Send>(
    jobs: Option<NonZeroUsize>,
    work: impl FnOnce() -> Result<T, Stop> + Send,
) -> Result<T, Stop> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(jobs.map_or(0, usize::from))
        .stack_size(STACK_BYTES)
        .build()
        .map_err(|error| Stop::rejected("limit", format!("cannot start threads: {error}")))?;
    catch_unwind(AssertUnwindSafe(|| pool.install(work))).unwrap_or_else(|_panic| {
        let message = "internal fault; please report it with the input";
        Err(Stop::fault(message.to_owned()))
    })
}

/// The same on one thread.
pub fn alone<T: Send>(work: impl FnOnce() -> Result<T, Stop> + Send) -> Result<T, Stop> {
    in_parallel(Some(NonZeroUsize::MIN), work)
}
