//! The loop over a script's commands, and the answers to its queries.

use std::time::{Duration, Instant};

use pasver_prover::{Attempt, Outcome, Reason};
use pasver_smtlib::{Command, Error, Query, Reader};

use super::certificate::LARGE_BYTES;
use super::input::Portions;
use super::outbox::Outbox;
use super::requests::{Core, Doubt, Evidence, Options};
use super::{Destination, Dialogue, Input, Replies, clock};
use crate::files::cause;
use crate::smt::prover_settings;
use crate::verdict::Stop;

pub struct Session<'a> {
    pub dialogue: &'a Dialogue,
    pub reader: Reader,
    pub outbox: Outbox<'a>,
    pub options: Options,
    pub evidence: Evidence,
    /// Why the last answer is `unknown`.
    pub doubt: Option<Doubt>,
    /// The steps of all queries so far.
    pub steps: u64,
    replies: Replies,
    deadline: Option<Instant>,
    is_at_reset: bool,
    /// The lines that earlier readers have taken.
    earlier_lines: u32,
}

fn after(time: Option<Duration>) -> Option<Instant> {
    Instant::now().checked_add(time.filter(|time| !time.is_zero())?)
}

impl<'a> Session<'a> {
    pub fn new(dialogue: &'a Dialogue, output: &'a mut (dyn std::io::Write + Send)) -> Self {
        Session {
            dialogue,
            reader: Reader::default(),
            outbox: Outbox::new(dialogue, output),
            options: Options::default(),
            evidence: Evidence::None,
            doubt: None,
            steps: 0,
            replies: Replies::default(),
            deadline: after(dialogue.total_time),
            is_at_reset: false,
            earlier_lines: 0,
        }
    }

    pub fn run(mut self, input: Input) -> Result<Replies, Stop> {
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

    pub fn refusal(&self, mut error: Error) -> Stop {
        error.line = error.line.saturating_add(self.earlier_lines);
        let path = self.dialogue.path.display();
        Stop::rejected("syntax", format!("{path}:{error}"))
    }

    fn obey(&mut self, command: Command) -> Result<(), Stop> {
        self.is_at_reset = command == Command::Reset;
        match command {
            Command::Check => return self.check(),
            Command::Values(terms) => self.respond(|session| session.values(&terms)),
            Command::Request(name, argument) => self.respond(|it| it.request(name, &argument)),
            Command::Option(keyword, value) => {
                if let Err(message) = self.options.set(keyword, value) {
                    let error = self.reader.error(message);
                    return Err(self.refusal(error));
                }
                self.acknowledge();
            }
            Command::Change | Command::Reset => {
                self.evidence = Evidence::None;
                self.acknowledge();
                if self.is_at_reset {
                    self.options = Options::default();
                }
            }
            _ => self.acknowledge(),
        }
        Ok(())
    }

    fn acknowledge(&mut self) {
        if self.options.prints_success {
            self.outbox.say("success");
        }
    }

    fn check(&mut self) -> Result<(), Stop> {
        self.evidence = Evidence::None;
        if !self.outbox.make_room(self.reader.script())? {
            let message = "the certificate has no room for another query; \
                set PASVER_CERTIFICATES to get several";
            let error = self.reader.error(message.to_owned());
            return Err(self.refusal(error));
        }
        let own_deadline = after(self.options.query_time.or(self.dialogue.query_time));
        let deadline = own_deadline.into_iter().chain(self.deadline).min();
        let query = self.reader.query().map_err(|error| self.refusal(error))?;
        let settings = prover_settings(self.dialogue.budget);
        let attempt = clock::watched(&mut self.outbox, self.reader.script(), deadline, |cancel| {
            pasver_prover::prove_guided(cancel, &query.unit, &query.guides, &settings)
        })?;
        self.doubt = match attempt {
            Some(attempt) => self.answer(query, attempt),
            None => Some(Doubt::Time),
        };
        if let Some(doubt) = self.doubt {
            self.replies.unknown += 1;
            self.replies.why_unknown = Some(doubt.sentence());
            self.outbox.say("unknown");
        }
        Ok(())
    }

    /// Says `sat` or `unsat`, or returns why it cannot.
    fn answer(&mut self, query: Query, mut attempt: Attempt) -> Option<Doubt> {
        self.steps += attempt.steps;
        let (model, doubt) = match attempt.outcomes.remove(0) {
            Outcome::Proved => {
                self.evidence = Evidence::Core(Core::of(&self.reader, &query, &attempt.proof));
                let proof = attempt.proof.pack(&query.unit);
                self.outbox.say_unsat(query.number, query.unit, proof);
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
        if let Some(model) = model {
            self.evidence = Evidence::Model(Box::new(query), model);
        }
        doubt
    }
}
