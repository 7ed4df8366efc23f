//! Loading the program again with its inferred clauses.

use std::collections::BTreeMap;

use pasver_semantics::BlockId;
use pasver_syntax::{Loader, Location, Role};
use pasver_vcgen::{Input, Loaded, Rejected};

use crate::outline::words;
use crate::search::rations::SMALL;
use crate::{Clauses, Inference, LoopClauses, Settings, loops_of};

/// How often a group is inferred again without a name that the front end has refused.
const MOST_RETRIES: usize = 4;

impl LoopClauses {
    /// The statements, as a certificate records them.
    pub fn text(&self) -> String {
        let state = (!self.state.is_empty()).then(|| format!("state({})", self.state.join(", ")));
        let measure = self.measure.as_ref().map(|it| format!("measure({it})"));
        let statements: Vec<String> = state.into_iter().chain(measure).collect();
        statements.join("; ")
    }
}

impl Clauses {
    /// The contract, as a certificate records it.
    pub fn contract(&self) -> String {
        let lists = [
            ("entry", &self.entry),
            ("exit", &self.exit),
            ("abrupt", &self.abrupt),
        ]
        .into_iter();
        let texts = lists.filter(|it| !it.1.is_empty());
        let texts = texts.map(|(word, clauses)| format!("{word} {};", clauses.join("; ")));
        Vec::from_iter(texts).join(" ")
    }
}

impl Inference<'_> {
    /// The program with the clauses of these groups of units, or none if it gets no clause. Of two
    /// groups that hold one unit, the later counts.
    ///
    /// A clause that the front end refuses is no fault of the user's. Its group is inferred again
    /// without the name at fault, and in the end goes without clauses.
    pub fn attach(
        &self,
        input: &Input,
        loader: &mut dyn Loader,
        settings: &Settings,
        mut groups: Vec<(Vec<BlockId>, Vec<Clauses>)>,
    ) -> Option<Loaded> {
        let mut avoided: Vec<Vec<String>> = vec![Vec::new(); groups.len()];
        let mut retries = vec![0; groups.len()];
        loop {
            let mut annotations = BTreeMap::new();
            for (group, (units, clauses)) in groups.iter().enumerate() {
                for (&block, clauses) in units.iter().zip(clauses) {
                    let texts = self.annotations(block, clauses)?.into_iter();
                    annotations.insert(
                        block,
                        Vec::from_iter(texts.map(|(at, text)| (at, text, group))),
                    );
                }
            }
            let (mut input, mut owners) = (input.clone(), BTreeMap::new());
            for (location, text, group) in annotations.into_values().flatten() {
                input.annotations.push((location, text));
                owners.insert(location, group);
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
            for (group, names) in refused {
                let (units, clauses) = &mut groups[group];
                avoided[group].extend(names);
                retries[group] += 1;
                *clauses = match retries[group] <= MOST_RETRIES {
                    true => self.again(units, settings, &avoided[group], retries[group]),
                    false => Vec::new(),
                };
            }
        }
    }

    fn again(
        &self,
        units: &[BlockId],
        settings: &Settings,
        avoided: &[String],
        retry: usize,
    ) -> Vec<Clauses> {
        let is_whole = self.groups(units, settings) == [units];
        // A unit that was proved alone has no callers at hand to prove an ENTRY.
        let apart = Inference::new(self.loaded).cancelled_by(self.cancel.clone());
        let infers_contracts = settings.infers_contracts && is_whole;
        // All retries of a large group together cost less than its first try.
        let halvings = if self.size_of(units) > SMALL {
            retry
        } else {
            0
        };
        let settings = &Settings {
            infers_contracts,
            budget: settings.budget >> halvings,
            ..settings.clone()
        };
        apart.search_together(units, settings, avoided, &|| {}, |group| group.conclude())
    }

    /// None if the clauses are not those of this block.
    fn annotations(&self, block: BlockId, clauses: &Clauses) -> Option<Vec<(Location, String)>> {
        let (loops, sources) = (loops_of(self.loaded, block), &self.loaded.sources);
        let contract = Some(clauses.contract()).filter(|it| !it.is_empty());
        let mut all = Vec::from_iter(
            contract.map(|it| (sources.locate(self.loaded.program[block].heading), it)),
        );
        for clauses in &clauses.loops {
            all.push((
                sources.locate(loops.get(clauses.ordinal)?.keyword),
                clauses.text(),
            ));
        }
        Some(all)
    }
}

/// For each group with an error in its clauses, the first name in the text of each error.
fn refused_names(
    rejected: &Rejected,
    owners: &BTreeMap<Location, usize>,
) -> BTreeMap<usize, Vec<String>> {
    let (sources, mut refused) = (&rejected.sources, BTreeMap::<_, Vec<_>>::new());
    for error in &rejected.errors {
        let role = &sources.files()[sources.range(error.span).0].role;
        if let (Role::Annotation(_), Some(&group)) = (role, owners.get(&sources.locate(error.span)))
        {
            let name = words(sources.text(error.span)).next();
            refused
                .entry(group)
                .or_default()
                .extend(name.map(str::to_ascii_lowercase));
        }
    }
    refused
}

/// Infers every unit, with no cache, and returns the program with all that was found.
pub fn annotate(
    loaded: Loaded,
    input: &Input,
    loader: &mut dyn Loader,
    settings: &Settings,
) -> Loaded {
    let (inference, mut units) = (Inference::new(&loaded), loaded.units());
    units.retain(|&block| inference.is_needed(block, settings));
    let (mut groups, mut failed) = (Vec::new(), Vec::new());
    for block in units {
        match inference.alone(block, settings) {
            Some(clauses) => groups.push((vec![block], vec![clauses])),
            None => failed.push(block),
        }
    }
    let failed = inference.groups(&failed, settings);
    let settings = &inference.shared_among(&failed, settings);
    for units in failed {
        let clauses = inference.together(&units, settings, &|| {});
        groups.push((units, clauses));
    }
    inference
        .attach(input, loader, settings, groups)
        .unwrap_or(loaded)
}
