//! The state of each routine, and of a whole program.

use pasaudit::render::visible;
use pasver_driver::{Analysis, Stage, UnitState, UnitStatus, Verdict};
use serde_json::{Value, json};

use crate::documents::FileId;
use crate::places::Places;

fn checks(count: usize) -> String {
    format!("{count} check{}", if count == 1 { "" } else { "s" })
}

pub fn of_unit(analysis: &Analysis, unit: &UnitState, is_current: bool) -> String {
    let (total, open) = (unit.checks.total, unit.checks.total - unit.checks.proved);
    let all = analysis.report.checks;
    let is_main = analysis
        .units
        .last()
        .is_some_and(|it| it.heading == unit.heading);
    match &unit.status {
        _ if !is_current => "waiting".to_owned(),
        // At the top of a file, the word would be read as the verdict on all of it.
        UnitStatus::Verified if is_main && all.proved < all.total => {
            format!(
                "{} open, none in the main body",
                checks(all.total - all.proved)
            )
        }
        UnitStatus::Verified => format!("verified: {}", checks(total)),
        UnitStatus::Failed => format!("{open} of {} open", checks(total)),
        UnitStatus::Inferring => "inferring".to_owned(),
        UnitStatus::Unsupported(construct) => visible(&format!("unsupported: {construct}")),
        _ => "waiting".to_owned(),
    }
}

/// One for each heading in the file.
pub fn lenses(places: &Places, file: &FileId, is_current: bool) -> Vec<Value> {
    let units = places.analysis.units.iter();
    let units = units.filter(|it| places.file(it.heading) == Some(file));
    let state = |it: &UnitState| {
        let title = of_unit(places.analysis, it, is_current);
        Some((places.marked(it.heading)?.range, title))
    };
    let mut all = Vec::from_iter(units.filter_map(state));
    all.sort_by_key(|it| it.0.start.line);
    let lens =
        |(range, state)| json!({ "range": range, "command": { "title": state, "command": "" } });
    all.into_iter().map(lens).collect()
}

/// The fields of `pasver/status`. `analysis` is none while the latest text has no result.
pub fn of_program(analysis: Option<&Analysis>) -> Value {
    let Some(Analysis { stage, report, .. }) = analysis.filter(|it| it.stage != Stage::Read) else {
        return json!({ "state": "waiting", "done": false });
    };
    let state = match report.verdict {
        Verdict::Verified => "verified",
        Verdict::Rejected => "rejected",
        _ => "failed",
    };
    json!({ "state": state, "done": *stage == Stage::Done, "checks": report.checks, "units": report.units })
}
