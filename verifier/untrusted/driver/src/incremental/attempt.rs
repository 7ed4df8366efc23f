//! One text, proved under one choice of inferred clauses.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use pasver_certificates::PackedProof;
use pasver_prover::Outcome;
use pasver_semantics::BlockId;
use pasver_syntax::{ABSENT, Role, Span};
use pasver_vcgen::{Input, Loaded};

use super::kept::{self, Placed};
use super::proofs::Proofs;
use crate::cache::{Key, locked};
use crate::control::Control;
use crate::finding::Finding;
use crate::load::Program;
use crate::settings::Settings;
use crate::texts::Texts;
use crate::units::{self, UnitResult};
use crate::verdict::Stop;
use crate::{explain, vacuity};

/// A front end stops at the first phase that finds errors, so refused clauses may show in turns.
const MOST_REFUSALS: usize = 6;

/// A legal text, and what is needed to prove it.
pub struct Subject<'a> {
    pub program: &'a Program,
    /// Without inferred clauses.
    pub bare: &'a Arc<Loaded>,
    pub input: &'a Input,
    pub settings: &'a Settings,
    pub control: &'a Control<'a>,
    pub proofs: &'a Proofs,
}

pub struct Attempt {
    pub loaded: Arc<Loaded>,
    pub texts: Texts,
    pub results: Vec<UnitResult>,
    /// Those of the units' formulas.
    pub keys: BTreeMap<BlockId, Key>,
}

impl Subject<'_> {
    /// A file as it was first read, whatever has happened to it since.
    pub fn include(&self, path: &str) -> Result<Vec<u8>, String> {
        let mut files = self.bare.sources.files().iter();
        let file = files.find(|it| it.role == Role::Include && it.path == path);
        file.map(|it| it.bytes.clone()).ok_or(ABSENT.to_owned())
    }

    /// The program with those of the clauses that the front end takes.
    pub fn annotated(&self, placed: &Placed) -> Arc<Loaded> {
        let mut annotations = kept::annotations(self.bare, placed);
        for _ in 0..MOST_REFUSALS {
            if annotations.is_empty() {
                break;
            }
            let input = Input {
                annotations,
                ..self.input.clone()
            };
            let (front_end, loader) = (self.bare.front_end.clone(), &mut |it: &str| {
                self.include(it)
            });
            let rejected = match Loaded::with(front_end, &input, loader) {
                Ok(loaded) => return Arc::new(loaded),
                Err(rejected) => rejected,
            };
            let errors = rejected.errors.iter();
            let refused = Vec::from_iter(errors.map(|it| rejected.sources.locate(it.span)));
            annotations = input.annotations;
            annotations.retain(|it| !refused.contains(&it.0));
        }
        self.bare.clone()
    }

    pub fn prove(&self, loaded: Arc<Loaded>) -> Result<Attempt, Stop> {
        let texts = self.program.texts(loaded.sources.clone());
        let (effort, cancel) = (units::effort(&loaded, self.settings), &self.control.cancel);
        let (keys, stop) = (Mutex::new(BTreeMap::new()), Mutex::new(None));
        let prove = |block, lowered| {
            let key = Proofs::key(&lowered, &effort.0);
            locked(&keys).insert(block, key);
            let tried = self.proofs.find_or_prove(key, &lowered, &effort, cancel);
            let tried = tried.map_err(|it| *locked(&stop) = Some(it)).ok()?;
            let is_proved = Vec::from_iter(
                tried
                    .outcomes
                    .iter()
                    .map(|it| matches!(it, Outcome::Proved)),
            );
            let findings = match is_proved.contains(&false) {
                true => explain::failures(&loaded, block, &lowered, &tried.outcomes),
                false => vacuity::worded(&lowered, &tried.out_of_reach),
            };
            let (proof, origin) = (PackedProof::default(), self.proofs.origin(&tried));
            Some(UnitResult::new(
                block,
                lowered.unit,
                proof,
                origin,
                is_proved,
                findings,
            ))
        };
        let results = units::lower_all(&loaded, &texts, self.settings, self.control, &prove);
        self.control.stop_if_cancelled()?;
        locked(&stop).take().map_or(Ok(()), Err)?;
        let keys = std::mem::take(&mut *locked(&keys));
        Ok(Attempt {
            loaded,
            texts,
            results,
            keys,
        })
    }
}

impl Attempt {
    pub fn open_checks(&self) -> usize {
        let checks = self.results.iter().map(|it| it.summary.checks);
        checks.map(|it| it.total - it.proved).sum()
    }

    /// Whether a unit is the user's, and so also one of the bare program.
    pub fn is_written(&self, block: BlockId) -> bool {
        !self.loaded.program.shape_laws.contains_key(&block)
    }

    /// The user's units that have open checks.
    pub fn failures(&self) -> impl Iterator<Item = &UnitResult> {
        self.results
            .iter()
            .filter(|it| it.is_proved.contains(&false) && self.is_written(it.block))
    }

    /// That of a law counts as one of the main program, which every reading of the text has.
    pub fn findings(&self) -> Vec<(BlockId, Finding)> {
        let mut all = Vec::new();
        for result in &self.results {
            let block = Some(result.block).filter(|&it| self.is_written(it));
            let block = block.unwrap_or(BlockId::MAIN);
            all.extend(result.findings.iter().map(|it| (block, it.clone())));
        }
        all
    }

    /// The inferred clause that a finding is about, if any.
    pub fn blamed(&self, finding: &Finding) -> Option<Span> {
        let related = finding.related.as_ref().map(|it| it.0);
        let mut spans = finding.span.into_iter().chain(related);
        spans.find(|&it| self.loaded.sources.written(it) != it)
    }

    /// It changes with the formulas of any of these units.
    pub fn key_of(&self, units: &[BlockId]) -> Key {
        Key::of_value(Vec::from_iter(units.iter().map(|it| self.keys.get(it))))
    }
}
