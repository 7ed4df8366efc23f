//! Getting inferred clauses, in parallel and through the cache.

use pasver_infer::{Clauses, Inference};
use pasver_semantics::BlockId;
use pasver_syntax::Loader;
use pasver_vcgen::{Input, Loaded};
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::cache::{Cache, Key};
use crate::control::{Control, Event};
use crate::settings::Settings;

pub fn settings_for(loaded: &Loaded, settings: &Settings) -> pasver_infer::Settings {
    pasver_infer::Settings {
        // In Free Pascal a written STATE is always completed.
        strengthen: settings.strengthens || loaded.program.mode.is_some(),
        infers_contracts: !settings.is_modular,
        budget: settings.program_budget(),
        ..Default::default()
    }
}

/// The program with the clauses that these blocks need; none if they need none, or the run is cancelled.
pub fn complete(
    loaded: &Loaded,
    blocks: Vec<BlockId>,
    input: &Input,
    loader: &mut dyn Loader,
    settings: &Settings,
    control: &Control,
) -> Option<Loaded> {
    let cache = settings.cache.as_deref().map(Cache::new);
    complete_through(
        cache.as_ref(),
        loaded,
        blocks,
        input,
        loader,
        settings,
        control,
    )
}

/// The same with this cache, in place of the one that the settings name.
pub fn complete_through(
    cache: Option<&Cache>,
    loaded: &Loaded,
    mut blocks: Vec<BlockId>,
    input: &Input,
    loader: &mut dyn Loader,
    settings: &Settings,
    control: &Control,
) -> Option<Loaded> {
    let settings = &settings_for(loaded, settings);
    let inference = Inference::new(loaded).cancelled_by(control.cancel.clone());
    blocks.retain(|&block| inference.is_needed(block, settings));
    let attempt = |&block: &BlockId| {
        let clauses = alone(cache, &inference, loaded, block, settings, control)?;
        let name = &loaded.program.qualified_name(block);
        control.tell(Event::UnitInferred { name });
        Some((block, clauses))
    };
    control.tell(Event::Inferring {
        units: blocks.len(),
    });
    let results: Vec<(BlockId, Option<Clauses>)> =
        blocks.par_iter().map(attempt).collect::<Option<_>>()?;
    let failed = Vec::from_iter(results.iter().filter(|it| it.1.is_none()).map(|it| it.0));
    let mut groups = Vec::from_iter(
        results
            .into_iter()
            .filter_map(|(block, it)| Some((vec![block], vec![it?]))),
    );
    let failed = match failed.is_empty() {
        true => Vec::new(),
        false => inference.groups(&failed, settings),
    };
    let settings = &inference.shared_among(&failed, settings);
    if !failed.is_empty() {
        let together = |units: Vec<BlockId>| {
            let key = || Key::of_clauses(None, inference.key_together(&units), settings);
            let progress = || control.tell(Event::StageStarted);
            let clauses = remembered(cache, key, control, || {
                inference.together(&units, settings, &progress)
            })?;
            Some((units, clauses))
        };
        control.tell(Event::Deepening {
            stages: failed.len() * pasver_infer::STAGES,
        });
        groups.extend(
            failed
                .into_par_iter()
                .map(together)
                .collect::<Option<Vec<_>>>()?,
        );
    }
    inference.attach(input, loader, settings, groups)
}

/// What [`Inference::alone`] gives. None if the run is cancelled.
pub fn alone(
    cache: Option<&Cache>,
    inference: &Inference,
    loaded: &Loaded,
    block: BlockId,
    settings: &pasver_infer::Settings,
    control: &Control,
) -> Option<Option<Clauses>> {
    let key = || {
        Key::of_clauses(
            Some(&loaded.lower(block)),
            inference.key_alone(block),
            settings,
        )
    };
    remembered(cache, key, control, || inference.alone(block, settings))
}

/// What the work gives, or gave in an earlier run. None if the run is cancelled.
fn remembered<T: Serialize + DeserializeOwned>(
    cache: Option<&Cache>,
    key: impl FnOnce() -> Key,
    control: &Control,
    work: impl FnOnce() -> T,
) -> Option<T> {
    control.stop_if_cancelled().ok()?;
    let entry = cache.map(|cache| (cache, key()));
    if let Some(kept) = entry
        .as_ref()
        .and_then(|(cache, key)| cache.find_clauses(key))
    {
        return Some(kept);
    }
    let result = work();
    // What a search has found before it was cut short must not pass for its result.
    control.stop_if_cancelled().ok()?;
    if let Some((cache, key)) = &entry {
        cache.keep_clauses(key, &result);
    }
    Some(result)
}
