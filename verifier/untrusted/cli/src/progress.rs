//! Showing how far a run has got, on standard error.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::terminal;

/// A run that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(100);

pub struct Progress {
    bar: ProgressBar,
    is_logging: bool,
}

impl Progress {
    /// Runs `work` over this many units. It gets a line for each if `is_logging`, and otherwise a
    /// bar if standard error is a terminal.
    pub fn during<T>(units: usize, is_logging: bool, work: impl FnOnce(&Progress) -> T) -> T {
        let bar = ProgressBar::with_draw_target(Some(units as u64), ProgressDrawTarget::hidden());
        let progress = &Progress { bar, is_logging };
        if is_logging || !std::io::stderr().is_terminal() {
            return work(progress);
        }
        let (running, finished) = channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let is_running =
                    |delay| finished.recv_timeout(delay) == Err(RecvTimeoutError::Timeout);
                if is_running(PATIENCE) {
                    let style = ProgressStyle::with_template(
                        "[{bar:30}] {pos}/{len} units, {elapsed} {wide_msg}",
                    );
                    progress
                        .bar
                        .set_style(style.expect("the template is valid").progress_chars("=> "));
                    progress.bar.set_draw_target(ProgressDrawTarget::stderr());
                    while is_running(FRAME) {
                        progress.bar.tick();
                    }
                    progress.bar.finish_and_clear();
                }
            });
            // Dropping the sender ends the thread above, even if the work panics.
            let _running = running;
            work(progress)
        })
    }

    pub fn start(&self, unit: &str) {
        if self.is_logging {
            terminal::log(&format!("Verifying {unit}"));
        }
        self.bar.set_message(unit.to_owned());
    }

    pub fn finish(&self) {
        self.bar.inc(1);
    }
}
