//! Finding the claims with which the stack gets its least bound, and reporting that.

use std::path::PathBuf;
use std::sync::Arc;

use pasver_semantics::BlockId;
use pasver_syntax::Loader;
use pasver_vcgen::{Bounded, Input, Loaded, StackClaims};

use crate::control::Control;
use crate::finding::{Finding, Severity};
use crate::report::Report;
use crate::settings::{Settings, Stack};
use crate::texts::Texts;
use crate::{frames, inference, units};

/// No deeper recursion is looked for.
const GREATEST_DEPTH: u32 = (1 << 20) - 1;

pub fn with_frames(
    claims: &mut StackClaims,
    loaded: &Loaded,
    text: &[u8],
) -> Result<(), (usize, String)> {
    for (name, bytes) in frames::read(&String::from_utf8_lossy(text), &loaded.program)? {
        let known = claims.frames.entry(name).or_default();
        *known = bytes.max(*known);
    }
    Ok(())
}

/// The same program, whose statement bounds its stack. For each group of recursive routines in turn, it
/// tries ever closer limits.
pub fn bounded(
    loaded: &Loaded,
    claims: &mut StackClaims,
    (input, loader): (&Input, &mut dyn Loader),
    settings: &Settings,
    control: &Control,
) -> Option<Loaded> {
    let program = &loaded.program;
    let is_recursive =
        |&it: &BlockId| program[it].cycle.is_some() && program[it].contract.depth.is_some();
    let recursive = Vec::from_iter(program.block_ids().filter(is_recursive));
    let load = |claims: &StackClaims, loader: &mut dyn Loader| {
        Loaded::with(
            Arc::new(Bounded(loaded.front_end.clone(), claims.clone())),
            input,
            loader,
        )
        .ok()
    };
    let quiet = &Control {
        cancel: control.cancel.clone(),
        listener: None,
    };
    let mut failures = |claims: &StackClaims| {
        let bare = load(claims, loader)?;
        let trial = inference::complete(&bare, bare.units(), input, loader, settings, quiet)
            .unwrap_or(bare);
        let paths = trial
            .sources
            .files()
            .iter()
            .map(|it| PathBuf::from(&it.path))
            .collect();
        let texts = Texts {
            sources: trial.sources.clone(),
            paths,
        };
        let results = units::prove_all(&trial, &texts, settings, None, quiet);
        Some(
            results
                .iter()
                .flat_map(|it| &it.findings)
                .filter(|it| it.kind == "stack")
                .count(),
        )
    };
    claims.depths.extend(
        recursive
            .iter()
            .map(|&it| (StackClaims::key(program, it), GREATEST_DEPTH)),
    );
    let names = Vec::from_iter(claims.depths.keys().cloned());
    let unbounded = if names.is_empty() {
        0
    } else {
        failures(claims)?
    };
    for name in names {
        // It passes at `high`, and fails below `low`.
        let (mut low, mut high) = (0, GREATEST_DEPTH);
        while low < high && !control.cancel.is_cancelled() {
            let tried = low.midpoint(high).min(low * 8 + 7 * u32::from(low > 0));
            claims.depths.insert(name.clone(), tried);
            match failures(claims)? <= unbounded {
                true => high = tried,
                false => low = tried + 1,
            }
        }
        claims.depths.insert(name, high);
    }
    load(claims, loader)
}

/// Says what the bounds are, and returns whether they are as wanted.
pub fn report(loaded: &Loaded, claims: &StackClaims, stack: &Stack, report: &mut Report) -> bool {
    let (program, mut passes) = (&loaded.program, true);
    let is_proved = report.checks.proved == report.checks.total;
    for bound in claims.bounds(program).into_iter().filter(|_| is_proved) {
        let (span, text) = (Some(program[bound.root].heading), bound.text(program));
        let fault = match (bound.bytes, stack.limit) {
            (Some(Err(_)), _) | (None, Some(_)) => {
                Some("the size of a frame is missing".to_owned())
            }
            (Some(Ok(bytes)), Some(limit)) if bytes > limit => Some(format!(
                "the stack may take {bytes} bytes, and the limit is {limit}"
            )),
            _ => None,
        };
        report
            .findings
            .push(Finding::new(Severity::Note, "stack", span, text));
        passes &= fault.is_none();
        report
            .findings
            .extend(fault.map(|it| Finding::new(Severity::Error, "stack", span, it)));
    }
    passes
}
