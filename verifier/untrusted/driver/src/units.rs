//! Proving the units of a program, in parallel and through the cache.

use pasver_certificates::{PackedProof, Unit, UnitProof};
use pasver_notes::Lowered;
use pasver_prover::{Cancel, Outcome};
use pasver_semantics::{BlockId, BlockKind};
use pasver_vcgen::Loaded;
use rayon::prelude::*;

use crate::cache::{Cache, Key};
use crate::control::{Control, Event};
use crate::finding::Finding;
use crate::report::{Origin, UnitSummary};
use crate::settings::{PROGRAM_BUDGET, Settings};
use crate::texts::Texts;
use crate::{explain, refutations, vacuity};

/// The checks that are not proved may take so many budgets before their units hurry. The units share
/// those evenly, as if there were at least so many of them.
const BUDGETS_FOR_FAILURES: u64 = 24;
const LEAST_SHARERS: usize = 6;

pub struct UnitResult {
    pub block: BlockId,
    pub unit: Unit,
    pub proof: PackedProof,
    pub summary: UnitSummary,
    /// For each goal.
    pub is_proved: Vec<bool>,
    pub findings: Vec<Finding>,
}

/// The units that [`Settings::only_unit`] names: by the whole dotted name, or else by its last part.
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

/// The results in the order of the statement. Only a cancelled run lacks any.
pub fn prove_all(
    loaded: &Loaded,
    texts: &Texts,
    settings: &Settings,
    cache: Option<&Cache>,
    control: &Control,
) -> Vec<UnitResult> {
    let (prover, patience) = effort(loaded, settings);
    let cancel = &control.cancel;
    lower_all(loaded, texts, settings, control, &|block, lowered| {
        prove(loaded, block, lowered, &prover, patience, cache, cancel)
    })
}

/// The prover's settings, and the steps that the failing checks of each unit may take.
pub fn effort(loaded: &Loaded, settings: &Settings) -> (pasver_prover::Settings, u64) {
    let prover = pasver_prover::Settings {
        budget: settings.program_budget(),
        has_proved_laws: true,
        ..Default::default()
    };
    let chosen = settings.only_unit.as_ref().map(|name| named(loaded, name));
    let sharers = chosen
        .unwrap_or_else(|| loaded.units())
        .len()
        .max(LEAST_SHARERS);
    let patience = prover.budget.max(PROGRAM_BUDGET) / sharers as u64;
    (prover, patience.saturating_mul(BUDGETS_FOR_FAILURES))
}

/// As [`prove_all`], with the caller's way to prove a unit.
pub fn lower_all(
    loaded: &Loaded,
    texts: &Texts,
    settings: &Settings,
    control: &Control,
    prove: &(dyn Fn(BlockId, Lowered) -> Option<UnitResult> + Sync),
) -> Vec<UnitResult> {
    let chosen = settings.only_unit.as_ref().map(|name| named(loaded, name));
    let (units, cancel) = (loaded.units(), &control.cancel);
    // Any unit may rest on the definitions and rules, so they are never skipped.
    let is_law = |block: BlockId| loaded.program[block].kind == BlockKind::Rule;
    let is_wanted = |block| is_law(block) || chosen.as_ref().is_none_or(|it| it.contains(&block));
    let result = |&block: &BlockId| {
        if cancel.is_cancelled() {
            return None;
        }
        let lowered = pasver_notes::lower(loaded, block);
        let result = if is_wanted(block) {
            control.tell(Event::UnitStarted {
                name: &lowered.unit.name,
            });
            // Cancelling may also have cut short the search for warnings.
            prove(block, lowered).filter(|_| !cancel.is_cancelled())?
        } else {
            skip(block, lowered.unit)
        };
        control.tell(Event::UnitFinished {
            unit: &result.summary,
            findings: &result.findings,
            texts,
        });
        Some(result)
    };
    control.tell(Event::Proving { units: units.len() });
    let results: Vec<Option<UnitResult>> = units.par_iter().map(result).collect();
    let is_proved = |result: &UnitResult| !result.is_proved.contains(&false);
    let mut laws = units
        .iter()
        .zip(&results)
        .filter(|(unit, _)| is_law(**unit));
    let are_laws_proved = laws.all(|(_, result)| result.as_ref().is_some_and(is_proved));
    let mut results: Vec<UnitResult> = results.into_iter().flatten().collect();
    let are_all_proved = results.iter().all(is_proved);
    for result in &mut results {
        // A false rule makes much else look vacuous, and so does an ENTRY that is inferred past a fault.
        if !are_laws_proved
            || !are_all_proved && explain::inferred::contract_text(loaded, result.block).is_some()
        {
            result.findings.retain(|finding| finding.kind != "vacuous");
        }
    }
    results
}

fn skip(block: BlockId, unit: Unit) -> UnitResult {
    let count = unit.goals().count();
    let open = UnitProof {
        table: unit.table.clone(),
        goals: vec![None; count],
    };
    let proof = open.pack(&unit);
    UnitResult::new(
        block,
        unit,
        proof,
        Origin::Skipped,
        vec![false; count],
        Vec::new(),
    )
}

fn prove(
    loaded: &Loaded,
    block: BlockId,
    lowered: Lowered,
    settings: &pasver_prover::Settings,
    patience: u64,
    cache: Option<&Cache>,
    cancel: &Cancel,
) -> Option<UnitResult> {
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
    let (mut proof, outcomes) = match found {
        Some(proof) => (proof, vec![Outcome::Proved; unit.goals().count()]),
        None => {
            let attempt = pasver_prover::prove_within(cancel, unit, settings, patience)?;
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
        let (warnings, paths) = vacuity::warnings(&lowered, cancel);
        proof = refutations::proof_with(&paths, unit, settings, cancel).unwrap_or(proof);
        warnings
    };
    Some(UnitResult::new(
        block,
        lowered.unit,
        proof,
        origin,
        is_proved,
        findings,
    ))
}

impl UnitResult {
    pub fn new(
        block: BlockId,
        unit: Unit,
        proof: PackedProof,
        origin: Origin,
        is_proved: Vec<bool>,
        findings: Vec<Finding>,
    ) -> UnitResult {
        UnitResult {
            block,
            summary: UnitSummary::new(&unit, &proof, origin, &is_proved),
            unit,
            proof,
            is_proved,
            findings,
        }
    }
}
