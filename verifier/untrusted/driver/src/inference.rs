//! Getting inferred clauses, in parallel and through the cache.

use pasver_infer::{Inference, LoopClauses};
use pasver_semantics::BlockId;
use pasver_syntax::Loader;
use pasver_vcgen::{Input, Loaded};
use rayon::prelude::*;

use crate::cache::{Cache, Key};
use crate::control::{Control, Event};
use crate::settings::Settings;

/// The program with clauses for the loops of these blocks that lack them. A cancelled run gets
/// the program as it was.
pub fn complete(
    loaded: Loaded,
    mut blocks: Vec<BlockId>,
    input: &Input,
    loader: &mut dyn Loader,
    settings: &Settings,
    control: &Control,
) -> Loaded {
    let cache = settings.cache.as_deref().map(Cache::new);
    let settings = &pasver_infer::Settings {
        // In Free Pascal a written STATE is always completed.
        strengthen: settings.strengthens || loaded.program.mode.is_some(),
        budget: settings.program_budget(),
    };
    let cancel = &control.cancel;
    let inference = Inference::new(&loaded).cancelled_by(cancel.clone());
    blocks.retain(|&block| inference.is_needed(block, settings));
    let clauses_of = |block: BlockId| {
        let entry = cache.as_ref().and_then(|cache| {
            let (fingerprint, bare) = (inference.fingerprint(block)?, loaded.lower(block));
            Some((cache, Key::of_clauses(&bare, &fingerprint, settings)))
        });
        if let Some(kept) = entry
            .as_ref()
            .and_then(|(cache, key)| cache.find_clauses(key))
        {
            return Some(kept);
        }
        let clauses = inference.unit(block, settings);
        // What a search has found before it was cut short must not pass for its result.
        if cancel.is_cancelled() {
            return None;
        }
        if let Some((cache, key)) = &entry {
            cache.keep_clauses(key, &clauses);
        }
        Some(clauses)
    };
    let infer = |&block: &BlockId| {
        if cancel.is_cancelled() {
            return None;
        }
        let clauses = clauses_of(block)?;
        let name = &loaded.program.qualified_name(block);
        control.tell(Event::UnitInferred { name });
        Some((block, clauses))
    };
    control.tell(Event::Inferring {
        units: blocks.len(),
    });
    let clauses: Option<Vec<(BlockId, Vec<LoopClauses>)>> = blocks.par_iter().map(infer).collect();
    let completed = clauses.and_then(|clauses| inference.attach(input, loader, settings, clauses));
    completed.unwrap_or(loaded)
}
