//! Responses on their way out. They wait here until the certificate holds every `unsat` among them.
//!
//! One file covers all answers, so saving costs more each time. Quick answers are therefore sent in
//! batches, which keeps that cost a small share of the run.

use std::io::Write;
use std::time::{Duration, Instant};

use pasver_certificates::PackedProof;
use pasver_smtlib::Query;

use super::certificate::Growing;
use super::setup::{Destination, Dialogue};
use crate::verdict::Stop;

/// A response may always wait this long, or this many times as long as the last batch took.
const LEAST_PATIENCE: Duration = Duration::from_millis(50);
const PATIENCE_FACTOR: u32 = 4;
/// More text than this is sent at once.
const MOST_HELD_BYTES: usize = 1 << 20;

pub struct Outbox<'a> {
    dialogue: &'a Dialogue,
    output: &'a mut (dyn Write + Send),
    certificate: Growing<'a>,
    /// What may be sent now, and what starts at an `unsat` that is not certified yet.
    ready: String,
    held: String,
    /// When the oldest of those must be sent.
    due: Option<Instant>,
    patience: Duration,
    pub has_spoken: bool,
    /// Whether nobody is reading any more.
    pub is_closed: bool,
}

impl<'a> Outbox<'a> {
    pub fn new(dialogue: &'a Dialogue, output: &'a mut (dyn Write + Send)) -> Outbox<'a> {
        Outbox {
            dialogue,
            output,
            certificate: Growing::new(dialogue),
            ready: String::new(),
            held: String::new(),
            due: None,
            patience: LEAST_PATIENCE,
            has_spoken: false,
            is_closed: false,
        }
    }

    pub fn say(&mut self, line: &str) {
        let text = match self.certificate.has_unchecked() {
            true => &mut self.held,
            false => &mut self.ready,
        };
        text.extend([line, "\n"]);
        self.has_spoken = true;
        (self.due).get_or_insert_with(|| Instant::now() + self.patience);
    }

    pub fn say_unsat(&mut self, query: Query, proof: PackedProof) {
        self.certificate.add(query, proof);
        self.say("unsat");
    }

    pub fn due(&self) -> Option<Instant> {
        self.due
    }

    pub fn is_overdue(&self) -> bool {
        self.due.is_some_and(|due| {
            self.ready.len() + self.held.len() > MOST_HELD_BYTES || due <= Instant::now()
        })
    }

    /// Whether the certificate can take another unit. If it is better to start a new one, does so.
    pub fn make_room(&mut self, script: &[u8]) -> Result<bool, Stop> {
        let is_large = self.certificate.is_full() || self.certificate.is_unwieldy();
        if is_large && !matches!(self.dialogue.destination, Destination::File(_)) {
            self.finish(script)?;
        }
        Ok(!self.certificate.is_full())
    }

    pub fn send(&mut self, script: &[u8]) -> Result<(), Stop> {
        let start = Instant::now();
        let saved = match self.certificate.has_unchecked() {
            true => self.certificate.update(script),
            false => Ok(()),
        };
        self.patience = LEAST_PATIENCE.max(start.elapsed() * PATIENCE_FACTOR);
        self.release(saved)
    }

    /// Sends everything. A later `unsat` starts a new certificate.
    pub fn finish(&mut self, script: &[u8]) -> Result<(), Stop> {
        let saved = self.certificate.finish(script);
        self.certificate = Growing::new(self.dialogue);
        self.release(saved)
    }

    fn release(&mut self, saved: Result<(), Stop>) -> Result<(), Stop> {
        match saved {
            Ok(()) => self.ready += &self.held,
            // The file keeps the answers that have been sent, and is not written again.
            Err(_) => self.certificate = Growing::new(self.dialogue),
        }
        if !self.ready.is_empty() && !self.is_closed {
            let sent = self.output.write_all(self.ready.as_bytes());
            self.is_closed = sent.and_then(|()| self.output.flush()).is_err();
        }
        self.ready.clear();
        self.held.clear();
        self.due = None;
        saved
    }
}
