//! Showing how far a run has got, on standard error.

use std::io::IsTerminal;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use pasver_driver::{Control, Event, Origin, UnitSummary};

use crate::terminal;

/// A run that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// A bar, if standard error is a terminal.
    Bar,
    /// A line as each unit starts.
    Names,
    /// Another as it ends.
    Figures,
}

pub fn during<T>(detail: Detail, work: impl FnOnce(&Control) -> T) -> T {
    let follow = |listener: &(dyn Fn(Event) + Sync)| {
        work(&Control {
            listener: Some(listener),
            ..Control::default()
        })
    };
    if detail != Detail::Bar || !std::io::stderr().is_terminal() {
        return follow(&|event| log(detail, event));
    }
    let bar = &ProgressBar::with_draw_target(Some(0), ProgressDrawTarget::hidden());
    let (running, finished) = channel();
    std::thread::scope(|scope| {
        scope.spawn(move || draw(bar, &finished));
        // Dropping the sender ends the thread above, even if the work panics.
        let _running = running;
        follow(&|event| advance(bar, event))
    })
}

fn draw(bar: &ProgressBar, finished: &Receiver<()>) {
    let is_running = |delay| finished.recv_timeout(delay) == Err(RecvTimeoutError::Timeout);
    if is_running(PATIENCE) {
        let style =
            ProgressStyle::with_template("[{bar:30}] {pos}/{len} {prefix}, {elapsed} {wide_msg}");
        bar.set_style(style.expect("the template is valid").progress_chars("=> "));
        bar.set_draw_target(ProgressDrawTarget::stderr());
        while is_running(FRAME) {
            bar.tick();
        }
        bar.finish_and_clear();
    }
}

fn advance(bar: &ProgressBar, event: Event) {
    let restart = |units: usize, message: &'static str| {
        bar.set_position(0);
        bar.set_length(units as u64);
        bar.set_prefix(message);
        bar.set_message("");
    };
    match event {
        Event::Inferring { units } => restart(units, "units tried alone"),
        Event::Deepening { stages } => restart(stages, "stages of inference"),
        Event::Searching { subjects } => restart(subjects, "searches for failing runs"),
        Event::Proving { units } => restart(units, "units"),
        Event::UnitStarted { name } => bar.set_message(name.to_owned()),
        Event::UnitInferred { .. } | Event::UnitFinished { .. } => bar.inc(1),
        Event::StageStarted | Event::SubjectSearched => bar.inc(1),
        _ => {}
    }
}

fn log(detail: Detail, event: Event) {
    match (event, detail) {
        (Event::UnitStarted { name }, Detail::Names | Detail::Figures) => {
            terminal::log(&format!("Verifying {name}"));
        }
        (Event::UnitFinished { unit, .. }, Detail::Figures) if unit.origin != Origin::Skipped => {
            terminal::log(&figures(unit));
        }
        _ => {}
    }
}

fn figures(unit: &UnitSummary) -> String {
    let origin = match unit.origin {
        Origin::Cache => " from the cache",
        _ => "",
    };
    format!(
        "  {}: {} of {} goals proved{origin}; {} items, {} terms, {} bytes of proof",
        unit.name, unit.checks.proved, unit.checks.total, unit.items, unit.terms, unit.proof_bytes,
    )
}
