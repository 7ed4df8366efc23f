//! What the verifier says about one program.

use fastrand::Rng;
use pasver_certificates::write_certificate;
use pasver_notes::{Note, Notes};
use pasver_prover::{Outcome, Settings, prove};
use pasver_semantics::BlockId;
use pasver_syntax::Span;
use pasver_vcgen::{Input, Loaded, NamedFile, Reason};

use crate::draft::Draft;

/// A hard goal teaches no more than an easy one.
const BUDGET: u64 = 100_000;
const INFERENCE: pasver_infer::Settings = pasver_infer::Settings {
    infers_contracts: true,
    strengthen: false,
    budget: 8 * BUDGET,
    size_of_groups: 0,
};

pub struct Attempted {
    pub block: BlockId,
    pub notes: Notes,
    pub outcomes: Vec<Outcome>,
}

pub struct Verdict {
    pub loaded: Loaded,
    pub claim: pasver_certificates::Claim,
    /// In the order of the claim's units.
    pub units: Vec<Attempted>,
    pub goals: usize,
}

/// Gives up the lines that the front end refuses. An error is the kind of a refusal that stays.
pub fn load(draft: &mut Draft) -> Result<Loaded, &'static str> {
    loop {
        let input = Input {
            main: NamedFile {
                name: "sample.pf".to_owned(),
                bytes: draft.source().into(),
            },
            ..Input::default()
        };
        let includes = &mut |_: &str| Err("no includes".to_owned());
        let rejected = match Loaded::new(&input, includes) {
            Ok(loaded) => return Ok(pasver_infer::annotate(loaded, &input, includes, &INFERENCE)),
            Err(rejected) => rejected,
        };
        let mut has_changed = false;
        for error in &rejected.errors {
            let line = |span| rejected.sources.locate(span).line;
            // A needless DEPTH is reported at the heading, which it follows.
            let own = line(error.span) + u32::from(error.kind == "recursion");
            let related = error.related.as_ref().map(|(span, _)| line(*span));
            has_changed |= draft.give_up(own) || related.is_some_and(|it| draft.give_up(it));
        }
        if !has_changed {
            return Err(rejected.errors[0].kind);
        }
    }
}

impl Verdict {
    /// A goal counts as proved only once the checker has accepted its proof.
    pub fn new(loaded: Loaded) -> Result<Verdict, String> {
        let settings = Settings {
            budget: BUDGET,
            plain_models: false,
            has_proved_laws: true,
        };
        let (mut claim, mut units, mut proofs) = (loaded.empty_claim(), Vec::new(), Vec::new());
        for block in loaded.units() {
            let lowered = pasver_notes::lower(&loaded, block);
            let attempt = prove(&lowered.unit, &settings);
            for (note, outcome) in lowered.notes.goals.iter().zip(&attempt.outcomes) {
                if let (Reason::InferredState(_), Outcome::Refuted(_)) = (note.reason, outcome) {
                    let clause = loaded.sources.text(note.span);
                    return Err(format!("the inferred clause `{clause}` is refuted"));
                }
            }
            proofs.push(attempt.proof.pack(&lowered.unit));
            claim.units.push(lowered.unit);
            units.push(Attempted {
                block,
                notes: lowered.notes,
                outcomes: attempt.outcomes,
            });
        }
        let report = pascheck::check(&write_certificate(&claim, &proofs))
            .map_err(|error| format!("the checker refuses the certificate: {error}"))?;
        let verdict = Verdict {
            loaded,
            claim,
            units,
            goals: report.goals,
        };
        match report.open.len() == verdict.failures().count() {
            true => Ok(verdict),
            false => Err("the checker and the prover count the open goals differently".to_owned()),
        }
    }

    /// The goals that are not proved, each with its block.
    pub fn failures(&self) -> impl Iterator<Item = (BlockId, &Note)> {
        self.units.iter().flat_map(|unit| {
            let goals = unit.notes.goals.iter().zip(&unit.outcomes);
            let failed = goals.filter(|(_, outcome)| !matches!(outcome, Outcome::Proved));
            failed.map(|(note, _)| (unit.block, note))
        })
    }

    pub fn line(&self, span: Span) -> u32 {
        self.loaded.sources.locate(span).line
    }

    /// False if no line could be given up.
    pub fn give_up_failures(&self, draft: &mut Draft, random: &mut Rng) -> bool {
        let mut given_up = Vec::new();
        for (_, note) in self.failures() {
            let spans = [Some(note.span), note.related].into_iter().flatten();
            let mut lines = Vec::from_iter(spans.map(|span| self.line(span)));
            random.shuffle(&mut lines);
            if !lines.iter().any(|line| given_up.contains(line)) {
                given_up.extend(lines.into_iter().find(|&line| draft.give_up(line)));
            }
        }
        !given_up.is_empty()
    }
}
