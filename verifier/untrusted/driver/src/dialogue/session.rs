//! The loop over a script's commands, and the answers to its queries.

use std::io::Write;
use std::time::{Duration, Instant};

use pasver_certificates::{Step, Term, UnitProof};
use pasver_prover::{Attempt, Outcome, Reason};
use pasver_smtlib::{Command, Error, Query, Reader};
use pasver_syntax::limits::STACK_BYTES;

use super::certificate::LARGE_BYTES;
use super::clock::watched;
use super::input::Portions;
use super::outbox::Outbox;
use super::requests::{Core, Doubt, Evidence, Knowledge, Options, Response};
use super::setup::{Destination, Dialogue, Input};
use crate::certify::passes_a_limit;
use crate::files::cause;
use crate::smt::{prover_settings, refusal};
use crate::verdict::Stop;

/// What a script's queries were answered.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Replies {
    /// How many got `sat`.
    pub sat: usize,
    /// How many got `unsat`.
    pub unsat: usize,
    /// How many got `unknown`.
    pub unknown: usize,
    /// Why the last of those did, as a sentence.
    pub why_unknown: Option<&'static str>,
}

/// Answers the commands until the script ends, is refused, or `output` fails.
///
/// An `unsat` is written only when the checker has accepted its proof and the certificate is saved.
/// This works on the calling thread, with a stack of its own.
pub fn converse(
    dialogue: &Dialogue,
    input: Input,
    output: &mut (dyn Write + Send),
) -> Result<Replies, Stop> {
    stacker::grow(STACK_BYTES, || Session::new(dialogue, output).run(input))
}

struct Session<'a> {
    dialogue: &'a Dialogue,
    reader: Reader,
    outbox: Outbox<'a>,
    known: Knowledge,
    replies: Replies,
    deadline: Option<Instant>,
    is_at_reset: bool,
    /// The lines that earlier readers have taken.
    earlier_lines: u32,
}

fn after(time: Option<Duration>) -> Option<Instant> {
    Instant::now().checked_add(time.filter(|time| !time.is_zero())?)
}

/// Whether sums and products of the proof's numbers might grow too wide for the checker.
fn has_wide_numbers(proof: &UnitProof) -> bool {
    const WIDE_BITS: u64 = 512;
    let terms = (0..proof.table.term_count()).map(Term::at);
    let numerals = terms.filter_map(|term| proof.table.as_numeral(term));
    let weights = proof
        .goals
        .iter()
        .flatten()
        .flatten()
        .flat_map(|step| match step {
            Step::Residue(_, weights) => &weights[..],
            _ => &[],
        });
    numerals.chain(weights).any(|it| it.bits() > WIDE_BITS)
}

impl<'a> Session<'a> {
    fn new(dialogue: &'a Dialogue, output: &'a mut (dyn Write + Send)) -> Self {
        Session {
            dialogue,
            reader: Reader::default(),
            outbox: Outbox::new(dialogue, output),
            known: Knowledge::default(),
            replies: Replies::default(),
            deadline: after(dialogue.total_time),
            is_at_reset: false,
            earlier_lines: 0,
        }
    }

    fn run(mut self, input: Input) -> Result<Replies, Stop> {
        let ending = match input {
            Input::Whole(bytes) => {
                self.reader = Reader::of(bytes);
                self.obey_all()
            }
            Input::Stream(source) => self.listen(Portions::new(source)),
        };
        self.outbox.finish(self.reader.script())?;
        ending?;
        if !self.outbox.has_spoken {
            let error = (self.reader).error("the script has no `check-sat`".to_owned());
            return Err(self.refusal(error));
        }
        Ok(self.replies)
    }

    fn listen(&mut self, mut portions: Portions) -> Result<(), Stop> {
        let mut received = 0;
        while !self.reader.has_ended() {
            if portions.must_wait() {
                self.outbox.send(self.reader.script())?;
            }
            if self.outbox.is_closed {
                break;
            }
            let bytes = portions.next().map_err(|error| {
                let (name, cause) = (self.dialogue.path.display(), cause(&error));
                Stop::rejected("io", format!("cannot read `{name}`: {cause}"))
            })?;
            match bytes {
                [] => self.reader.close(),
                _ => self.reader.receive(bytes),
            }
            received += bytes.len();
            self.obey_all()?;
            // What follows a `reset` is a script of its own, and may have its own certificate.
            let is_between = self.is_at_reset && self.reader.script().len() == received;
            let may_part = !matches!(self.dialogue.destination, Destination::File(_));
            if is_between && may_part && received > LARGE_BYTES && !self.reader.has_ended() {
                self.outbox.finish(self.reader.script())?;
                let lines = self.reader.position().line - 1;
                self.earlier_lines = self.earlier_lines.saturating_add(lines);
                (self.reader, received) = (Reader::default(), 0);
            }
        }
        Ok(())
    }

    fn obey_all(&mut self) -> Result<(), Stop> {
        while !self.outbox.is_closed
            && let Some(command) = self.reader.next_command().map_err(|it| self.refusal(it))?
        {
            self.obey(command)?;
            if self.outbox.is_overdue() {
                self.outbox.send(self.reader.script())?;
            }
        }
        Ok(())
    }

    fn refusal(&self, mut error: Error) -> Stop {
        error.line = error.line.saturating_add(self.earlier_lines);
        refusal(&self.dialogue.path, &error)
    }

    fn obey(&mut self, command: Command) -> Result<(), Stop> {
        self.is_at_reset = command == Command::Reset;
        match command {
            Command::Check => return self.check(),
            Command::Values(terms) => {
                let response = self.known.values(&self.reader, &terms);
                self.respond(response);
            }
            Command::Request(name, argument) => {
                let response = self.known.request(&self.reader, name, &argument);
                self.respond(response);
            }
            Command::Option(keyword, value) => {
                if let Err(message) = self.known.options.set(keyword, value) {
                    let error = self.reader.error(message);
                    return Err(self.refusal(error));
                }
                self.acknowledge();
            }
            Command::Change | Command::Reset => {
                self.known.evidence = Evidence::None;
                self.acknowledge();
                if self.is_at_reset {
                    self.known.options = Options::default();
                }
            }
            _ => self.acknowledge(),
        }
        Ok(())
    }

    fn respond(&mut self, response: Response) {
        let text = response.unwrap_or_else(|message| {
            let text = pasaudit::render::visible(&message).replace('"', "\"\"");
            format!("(error \"{text}\")")
        });
        self.outbox.say(text.trim_end());
    }

    fn acknowledge(&mut self) {
        if self.known.options.prints_success {
            self.outbox.say("success");
        }
    }

    fn check(&mut self) -> Result<(), Stop> {
        self.known.evidence = Evidence::None;
        if !self.outbox.make_room(self.reader.script())? {
            let message = "the certificate has no room for another query; \
                set PASVER_CERTIFICATES to get several";
            let error = self.reader.error(message.to_owned());
            return Err(self.refusal(error));
        }
        let own_deadline = after(self.known.options.query_time.or(self.dialogue.query_time));
        let deadline = own_deadline.into_iter().chain(self.deadline).min();
        let query = self.reader.query().map_err(|error| self.refusal(error))?;
        let settings = prover_settings(self.dialogue.budget);
        let attempt = watched(&mut self.outbox, self.reader.script(), deadline, |cancel| {
            pasver_prover::prove_guided(cancel, &query.unit, &query.guides, &settings)
        })?;
        self.known.doubt = match attempt {
            Some(attempt) => self.answer(query, attempt),
            None if self.outbox.is_closed => None,
            None => {
                self.known.evidence = Evidence::Model(Box::new(query), None);
                Some(Doubt::Time)
            }
        };
        if let Some(doubt) = self.known.doubt {
            self.replies.unknown += 1;
            self.replies.why_unknown = Some(doubt.sentence());
            self.outbox.say("unknown");
        }
        Ok(())
    }

    /// Says `sat` or `unsat`, or returns why it cannot.
    fn answer(&mut self, query: Query, mut attempt: Attempt) -> Option<Doubt> {
        self.known.steps += attempt.steps;
        let (model, doubt) = match attempt.outcomes.remove(0) {
            Outcome::Proved => {
                let proof = attempt.proof.pack(&query.unit);
                // A refusal later on would take the other answers of its batch with it.
                if has_wide_numbers(&attempt.proof) && passes_a_limit(&query.unit, &proof) {
                    self.known.evidence = Evidence::Model(Box::new(query), None);
                    return Some(Doubt::Limit);
                }
                self.known.evidence =
                    Evidence::Core(Core::of(&self.reader, &query, &attempt.proof));
                self.outbox.say_unsat(query, proof);
                self.replies.unsat += 1;
                return None;
            }
            Outcome::Refuted(model) if query.is_approximate => (Some(model), Some(Doubt::Theory)),
            Outcome::Refuted(model) => {
                self.outbox.say("sat");
                self.replies.sat += 1;
                (Some(model), None)
            }
            Outcome::Unknown { reason, candidate } => match reason {
                Reason::Budget => (candidate, Some(Doubt::Steps)),
                Reason::Incomplete => (candidate, Some(Doubt::Technique)),
            },
        };
        self.known.evidence = Evidence::Model(Box::new(query), model);
        doubt
    }
}
