//! Inferred clauses apart from any positions, so that they can be put into a later text.

use std::collections::{BTreeMap, HashMap};

use pasver_infer::{Clauses, Inference, LoopClauses, Settings, loops_of};
use pasver_semantics::{Assertion, BlockId, Loop};
use pasver_syntax::{Location, Span};
use pasver_vcgen::Loaded;

use crate::explain::inferred::is_inferred;

/// The clauses of the units of one text.
pub type Placed = BTreeMap<BlockId, Clauses>;

/// A unit's dotted name, and how many units before it have that name too.
type Name = (String, usize);

/// In the order of the units.
pub struct Kept(Vec<KeptUnit>);

struct KeptUnit {
    name: Name,
    clauses: Clauses,
    written_entry: Vec<String>,
    loops: Vec<Landmark>,
}

/// What tells a loop from the others of its unit.
#[derive(PartialEq)]
struct Landmark {
    first_line: String,
    written_state: Vec<String>,
}

/// The inferred clauses of a program, without those in which one of the `blamed` spans starts.
pub fn inferred_in(loaded: &Loaded, blamed: &[Span]) -> Placed {
    let text = |clause: &Assertion| {
        let serves = is_inferred(loaded, clause) && !blamed.iter().any(|&it| clause.span.holds(it));
        serves.then(|| loaded.sources.text(clause.span).to_owned())
    };
    let of_loop = |(ordinal, it): (usize, &Loop)| LoopClauses {
        ordinal,
        state: it.inferred_state.iter().filter_map(text).collect(),
        measure: it.inferred_measure.as_ref().and_then(|it| text(it.value())),
    };
    let of_unit = |block: BlockId| {
        let contract = &loaded.program[block].contract;
        let loops = loops_of(loaded, block).into_iter().enumerate().map(of_loop);
        let clauses = Clauses {
            entry: contract.entry.iter().filter_map(text).collect(),
            exit: contract.exit.iter().filter_map(text).collect(),
            abrupt: contract
                .abrupt
                .iter()
                .filter_map(|it| text(&it.1))
                .collect(),
            loops: loops.filter(says_something).collect(),
        };
        (block, clauses)
    };
    written_units(loaded).map(of_unit).collect()
}

/// Without the laws of lists and trees, which come and go with the clauses that need them.
pub fn written_units(loaded: &Loaded) -> impl Iterator<Item = BlockId> {
    let units = loaded.units().into_iter();
    units.filter(|it| !loaded.program.shape_laws.contains_key(it))
}

fn says_something(it: &LoopClauses) -> bool {
    !it.state.is_empty() || it.measure.is_some()
}

/// The clauses as a front end takes them.
pub fn annotations(bare: &Loaded, placed: &Placed) -> Vec<(Location, String)> {
    let mut all = Vec::new();
    for (&block, clauses) in placed {
        let heading = bare.program[block].heading;
        all.push((heading, clauses.contract()));
        if !clauses.loops.is_empty() {
            let loops = loops_of(bare, block);
            all.extend(
                clauses
                    .loops
                    .iter()
                    .map(|it| (loops[it.ordinal].keyword, it.text())),
            );
        }
    }
    all.retain(|it| !it.1.is_empty());
    let located = |(span, text)| (bare.sources.locate(span), text);
    all.into_iter().map(located).collect()
}

fn names(bare: &Loaded) -> Vec<(Name, BlockId)> {
    let mut counts = HashMap::<String, usize>::new();
    let named = |block| {
        let name = bare.program.qualified_name(block).to_ascii_lowercase();
        let count = counts.entry(name.clone()).or_default();
        *count += 1;
        ((name, *count - 1), block)
    };
    written_units(bare).map(named).collect()
}

fn texts(bare: &Loaded, clauses: &[Assertion]) -> Vec<String> {
    let text = |it: &Assertion| bare.sources.text(it.span).to_owned();
    clauses.iter().map(text).collect()
}

fn landmark(bare: &Loaded, it: &Loop) -> Landmark {
    /// A program may be all on one line.
    const LONGEST: usize = 80;
    let (file, range) = bare.sources.range(it.keyword);
    let rest = bare.sources.files()[file].text[range.start..].chars();
    Landmark {
        first_line: rest.take(LONGEST).take_while(|&it| it != '\n').collect(),
        written_state: texts(bare, &it.state),
    }
}

impl Kept {
    pub fn new(bare: &Loaded, mut placed: Placed) -> Kept {
        let unit = |(name, block): (Name, BlockId)| {
            let clauses = placed.remove(&block).unwrap_or_default();
            let loops = match clauses.loops.is_empty() {
                true => Vec::new(),
                false => loops_of(bare, block),
            };
            KeptUnit {
                name,
                clauses,
                written_entry: texts(bare, &bare.program[block].contract.entry),
                loops: loops.iter().map(|it| landmark(bare, it)).collect(),
            }
        };
        Kept(names(bare).into_iter().map(unit).collect())
    }

    /// The clauses for the units of another text, as far as inference could give them such.
    pub fn place(&self, bare: &Loaded, inference: &Inference, settings: &Settings) -> Placed {
        let mut new = BTreeMap::from_iter(names(bare));
        let (mut pairs, mut gone) = (Vec::new(), Vec::new());
        for old in &self.0 {
            match new.remove(&old.name) {
                Some(block) => pairs.push((old, block)),
                None => gone.push(old),
            }
        }
        // As many have come as have gone: they were renamed, most likely.
        if gone.len() == new.len() {
            let mut come = Vec::from_iter(new.into_values());
            come.sort();
            pairs.extend(gone.into_iter().zip(come));
        }
        pairs.retain(|it| it.0.clauses != Clauses::default());
        let placed = |(old, block): (&KeptUnit, BlockId)| {
            let mut clauses =
                old.contract(bare, block, inference.may_get_contract(block, settings));
            clauses.loops = old.loops(bare, block);
            (block, clauses)
        };
        pairs.into_iter().map(placed).collect()
    }
}

impl KeptUnit {
    fn contract(
        &self,
        bare: &Loaded,
        block: BlockId,
        (may_ask, may_promise): (bool, bool),
    ) -> Clauses {
        let (written, mut clauses) = (&bare.program[block].contract, Clauses::default());
        // A routine that has lost its callers, or has a new ENTRY, must hold for more calls.
        if may_ask && self.written_entry == texts(bare, &written.entry) {
            clauses.entry = self.clauses.entry.clone();
        }
        if may_promise {
            let promised = texts(bare, &written.exit);
            clauses.exit = self.clauses.exit.clone();
            clauses.exit.retain(|it| !promised.contains(it));
            if written.abrupt.is_empty() {
                clauses.abrupt = self.clauses.abrupt.clone();
            }
        }
        clauses
    }

    fn loops(&self, bare: &Loaded, block: BlockId) -> Vec<LoopClauses> {
        let loops = loops_of(bare, block);
        let mut free = Vec::from_iter(loops.iter().map(|it| Some(landmark(bare, it))));
        let mut placed = Vec::new();
        for clauses in &self.clauses.loops {
            let old = &self.loops[clauses.ordinal];
            let ordinal = match loops.len() == self.loops.len() {
                true => Some(clauses.ordinal),
                false => free.iter().position(|it| it.as_ref() == Some(old)),
            };
            if let Some(ordinal) = ordinal
                && let Some(new) = free[ordinal].take()
                && new.written_state == old.written_state
            {
                let it = loops[ordinal];
                let lacks_measure = it.must_end && it.measure.is_none();
                placed.push(LoopClauses {
                    ordinal,
                    state: clauses.state.clone(),
                    measure: clauses.measure.clone().filter(|_| lacks_measure),
                });
            }
        }
        placed.retain(says_something);
        placed
    }
}
