//! Loading the program again with its inferred clauses.

use std::collections::BTreeMap;

use pasver_semantics::BlockId;
use pasver_syntax::{Loader, Location, Role};
use pasver_vcgen::{Input, Loaded, Rejected};

use crate::survey::words;
use crate::{Inference, LoopClauses, Settings, loops_of};

/// How often a unit is inferred again without a name that the parser has refused.
const MOST_RETRIES: usize = 4;

impl Inference<'_> {
    /// The program with these clauses, or none if it gets no clause.
    ///
    /// A clause that the front end refuses is no fault of the user's. Its unit is inferred again
    /// without the name at fault, and in the end goes without clauses.
    pub fn attach(
        &self,
        input: &Input,
        loader: &mut dyn Loader,
        settings: &Settings,
        units: impl IntoIterator<Item = (BlockId, Vec<LoopClauses>)>,
    ) -> Option<Loaded> {
        let mut units: BTreeMap<BlockId, Vec<LoopClauses>> = units.into_iter().collect();
        let mut avoided: BTreeMap<BlockId, Vec<String>> = BTreeMap::new();
        let mut retries: BTreeMap<BlockId, usize> = BTreeMap::new();
        loop {
            let (mut input, mut owners) = (input.clone(), BTreeMap::new());
            for (&block, clauses) in units.iter().filter(|it| !it.1.is_empty()) {
                let loops = loops_of(self.loaded, block);
                for clauses in clauses {
                    let location = self
                        .loaded
                        .sources
                        .locate(loops.get(clauses.ordinal)?.keyword);
                    input.annotations.push((location, clauses.text()));
                    owners.insert(location, block);
                }
            }
            if owners.is_empty() {
                return None;
            }
            let refused = match Loaded::with(self.loaded.front_end.clone(), &input, loader) {
                Ok(loaded) => return Some(loaded),
                Err(rejected) => refused_names(&rejected, &owners),
            };
            if refused.is_empty() {
                return None;
            }
            for (block, names) in refused {
                let (avoided, retries) = (
                    avoided.entry(block).or_default(),
                    retries.entry(block).or_default(),
                );
                avoided.extend(names);
                *retries += 1;
                match *retries <= MOST_RETRIES {
                    true => units.insert(block, self.unit_avoiding(block, settings, avoided)),
                    false => units.remove(&block),
                };
            }
        }
    }
}

/// For each unit with an error in its clauses, the first name in the text of each error.
fn refused_names(
    rejected: &Rejected,
    owners: &BTreeMap<Location, BlockId>,
) -> BTreeMap<BlockId, Vec<String>> {
    let (sources, mut refused) = (&rejected.sources, BTreeMap::<_, Vec<_>>::new());
    for error in &rejected.errors {
        let role = &sources.files()[sources.range(error.span).0].role;
        if let (Role::Annotation(_), Some(&block)) = (role, owners.get(&sources.locate(error.span)))
        {
            let name = words(sources.text(error.span)).next();
            refused
                .entry(block)
                .or_default()
                .extend(name.map(str::to_ascii_lowercase));
        }
    }
    refused
}

/// Infers every unit on this thread, and returns the program with all that was found.
pub fn annotate(
    loaded: Loaded,
    input: &Input,
    loader: &mut dyn Loader,
    settings: &Settings,
) -> Loaded {
    let inference = Inference::new(&loaded);
    let units = loaded.units().into_iter();
    let units = units.map(|block| (block, inference.unit(block, settings)));
    inference
        .attach(input, loader, settings, units)
        .unwrap_or(loaded)
}
