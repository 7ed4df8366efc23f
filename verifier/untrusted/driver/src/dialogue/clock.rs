//! What must happen on time while the prover works.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Instant;

use pasver_prover::Cancel;

use super::outbox::Outbox;
use crate::verdict::Stop;

/// Does the work, sends earlier answers when they are due, and cancels the work at the deadline.
/// That takes a second thread, which is started only if there is something to wait for.
pub fn watched<T>(
    outbox: &mut Outbox,
    script: &[u8],
    deadline: Option<Instant>,
    work: impl FnOnce(&Cancel) -> T,
) -> Result<T, Stop> {
    let cancel = &Cancel::default();
    if deadline.is_some_and(|deadline| deadline <= Instant::now()) {
        cancel.cancel();
    }
    if cancel.is_cancelled() || deadline.is_none() && outbox.due().is_none() {
        return Ok(work(cancel));
    }
    let (working, ended) = channel::<()>();
    let watch = move || {
        let lasts_until = |time: Instant| {
            let wait = time.saturating_duration_since(Instant::now());
            ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout)
        };
        let due = outbox
            .due()
            .filter(|&due| deadline.is_none_or(|it| due < it));
        let sent = match due.is_some_and(lasts_until) {
            true => outbox.send(script),
            false => Ok(()),
        };
        if sent.is_err() || outbox.is_closed || deadline.is_some_and(lasts_until) {
            cancel.cancel();
        }
        sent
    };
    thread::scope(|scope| {
        let watcher = thread::Builder::new().spawn_scoped(scope, watch);
        let watcher = watcher
            .map_err(|error| Stop::rejected("limit", format!("cannot start a thread: {error}")))?;
        let result = work(cancel);
        drop(working);
        let sent = watcher.join();
        sent.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        Ok(result)
    })
}
