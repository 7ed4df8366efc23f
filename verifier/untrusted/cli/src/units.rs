//! Proving the units of a program, in parallel and through the cache.

use pasver_certificates::{PackedProof, Unit, UnitProof};
use pasver_prover::{Outcome, Settings};
use pasver_semantics::{BlockId, BlockKind};
use pasver_vcgen::{Loaded, Lowered};
use rayon::prelude::*;

use crate::arguments::Verify;
use crate::cache::{Cache, Key};
use crate::finding::Finding;
use crate::progress::Progress;
use crate::{explain, terminal, vacuity};

/// Where a unit's proof comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Prover,
    Cache,
    /// `--unit` names another, so every goal is open.
    Skipped,
}

pub struct UnitResult {
    pub unit: Unit,
    pub proof: PackedProof,
    pub origin: Origin,
    /// For each goal.
    pub is_proved: Vec<bool>,
    pub findings: Vec<Finding>,
}

/// The units that `--unit` names: by the whole dotted name, or else by its last part.
pub fn named(loaded: &Loaded, name: &str) -> Vec<BlockId> {
    let (program, mut units) = (&loaded.program, loaded.units());
    let is_whole_name = |&unit: &BlockId| program.qualified_name(unit).eq_ignore_ascii_case(name);
    if units.iter().any(is_whole_name) {
        units.retain(is_whole_name);
    } else {
        units.retain(|&unit| program[unit].name.eq_ignore_ascii_case(name));
    }
    units
}

pub fn prove_all(loaded: &Loaded, options: &Verify, cache: Option<&Cache>) -> Vec<UnitResult> {
    let settings = &Settings {
        budget: options.budget,
        has_proved_laws: true,
        ..Settings::default()
    };
    let chosen = options.unit.as_ref().map(|name| named(loaded, name));
    let units = loaded.units();
    // Any unit may rest on the definitions and rules, so they are never skipped.
    let is_law = |block: BlockId| loaded.program[block].kind == BlockKind::Rule;
    let mut results: Vec<UnitResult> =
        Progress::during(units.len(), options.logs_vcs(), |progress| {
            let result = |&block: &BlockId| {
                let lowered = loaded.lower(block);
                if chosen
                    .as_ref()
                    .is_some_and(|chosen| !chosen.contains(&block) && !is_law(block))
                {
                    progress.finish();
                    return skip(lowered.unit);
                }
                progress.start(&lowered.unit.name);
                let result = prove(loaded, block, lowered, settings, cache);
                if options.debug {
                    terminal::log(&result.statistics());
                }
                progress.finish();
                result
            };
            units.par_iter().map(result).collect()
        });
    // A false rule makes much else look vacuous.
    if (units.iter().zip(&results)).any(|(&unit, it)| is_law(unit) && it.is_proved.contains(&false))
    {
        for result in &mut results {
            result.findings.retain(|finding| finding.kind != "vacuous");
        }
    }
    results
}

fn skip(unit: Unit) -> UnitResult {
    let count = unit.goals().count();
    let open = UnitProof {
        table: unit.table.clone(),
        goals: vec![None; count],
    };
    UnitResult {
        proof: open.pack(&unit),
        unit,
        origin: Origin::Skipped,
        is_proved: vec![false; count],
        findings: Vec::new(),
    }
}

fn prove(
    loaded: &Loaded,
    block: BlockId,
    lowered: Lowered,
    settings: &Settings,
    cache: Option<&Cache>,
) -> UnitResult {
    let unit = &lowered.unit;
    let entry = cache.map(|cache| (cache, Key::of(unit, settings)));
    let found = entry
        .as_ref()
        .and_then(|(cache, key)| cache.find(key, unit));
    // Whether a twin finishes first depends on the threads, and must not show in the counts.
    let is_old = found.is_some()
        && entry
            .as_ref()
            .is_some_and(|(cache, key)| !cache.is_fresh(key));
    let origin = if is_old {
        Origin::Cache
    } else {
        Origin::Prover
    };
    let (proof, outcomes) = match found {
        Some(proof) => (proof, vec![Outcome::Proved; unit.goals().count()]),
        None => {
            let attempt = pasver_prover::prove(unit, settings);
            (attempt.proof.pack(unit), attempt.outcomes)
        }
    };
    let is_proved: Vec<bool> = outcomes
        .iter()
        .map(|outcome| matches!(outcome, Outcome::Proved))
        .collect();
    let findings = if is_proved.contains(&false) {
        explain::failures(loaded, block, &lowered, &outcomes)
    } else {
        if let (Some((cache, key)), Origin::Prover) = (&entry, origin) {
            cache.keep(key, &proof);
        }
        vacuity::warnings(&lowered)
    };
    UnitResult {
        unit: lowered.unit,
        proof,
        origin,
        is_proved,
        findings,
    }
}

impl UnitResult {
    fn statistics(&self) -> String {
        let (unit, proved) = (&self.unit, self.is_proved.iter().filter(|&&it| it).count());
        format!(
            "  {}: {proved} of {} goals proved{}; {} items, {} terms, {} bytes of proof",
            unit.name,
            self.is_proved.len(),
            if self.origin == Origin::Cache {
                " from the cache"
            } else {
                ""
            },
            unit.items.len(),
            unit.table.term_count(),
            self.proof.tables.len() + self.proof.goals.len(),
        )
    }
}
