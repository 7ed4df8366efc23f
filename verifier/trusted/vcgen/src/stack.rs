//! A bound on the calls that are active at once, and on their frames. See `spec/control.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use pasver_semantics::{
    BlockId, BlockKind, Frame, FrontEnd, Input, Int, Origin, Program, Statement, StatementKind,
};
use pasver_syntax::{Diagnostic, Loader, Sources};

/// The option that states a bound. There is one for each process.
pub const STACK_BOUND: &str = "stack-bound";

/// What a bound rests on. Routines are known by their qualified names, in lower case.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StackClaims {
    /// The greatest DEPTH with which a chain of recursive calls starts at a routine. Goals prove it.
    pub depths: BTreeMap<String, u32>,
    /// The bytes of each routine's frame, if any are given. They are assumed.
    pub frames: BTreeMap<String, u32>,
}

/// A front end whose statements also bound the stack.
#[derive(Debug)]
pub struct Bounded(pub Arc<dyn FrontEnd>, pub StackClaims);

/// The bound of one process, or of one routine of a unit's interface.
pub struct Bound {
    /// Where it starts.
    pub root: BlockId,
    /// Each routine of the deepest chain, with how often it or its fellows may be active. Or else a
    /// routine without a bound.
    pub chain: Result<Vec<(BlockId, u64)>, BlockId>,
    /// The most bytes of any chain, if frames are given. Or else a routine that lacks one.
    pub bytes: Option<Result<u64, BlockId>>,
}

impl StackClaims {
    /// Those that a certificate's options make, if it bounds the stack.
    pub fn recorded(options: &[(&str, &str)]) -> Option<StackClaims> {
        let table = |key: &str| {
            let entries = options
                .iter()
                .filter(|it| it.0 == key)
                .filter_map(|it| it.1.rsplit_once(' '));
            entries
                .filter_map(|(name, number)| Some((name.to_owned(), number.parse().ok()?)))
                .collect()
        };
        let (depths, frames) = (table("depth-limit"), table("frame"));
        options
            .iter()
            .any(|it| it.0 == STACK_BOUND)
            .then_some(StackClaims { depths, frames })
    }

    /// The name by which they know a block.
    pub fn key(program: &Program, block: BlockId) -> String {
        program.qualified_name(block).to_ascii_lowercase()
    }

    /// The bounds of a program that [`Bounded`] has loaded with these claims.
    pub fn bounds(&self, program: &Program) -> Vec<Bound> {
        let is_root = |&it: &BlockId| {
            it == BlockId::MAIN
                || program[it].kind == BlockKind::Monitor
                || program[it].has_unknown_callers
        };
        let frame = |it: BlockId| match program[it].frame {
            Frame::Fixed | Frame::Twofold => self
                .frames
                .get(&StackClaims::key(program, it))
                .map(|&it| it.into()),
            Frame::Absent => Some(0),
            Frame::Varying => None,
        };
        let depths = heaviest(program, |it| {
            Some((program[it].frame != Frame::Absent).into())
        });
        let sizes = heaviest(program, frame);
        let bound = |root: BlockId| {
            let chain = depths[&group(program, root)].map(|_| {
                let links =
                    std::iter::successors(Some(root), |&it| depths[&group(program, it)].ok()?.1);
                let links = links.filter(|&it| {
                    program[it].frame != Frame::Absent || program[it].cycle.is_some()
                });
                links
                    .map(|it| (it, activations(program, it).unwrap_or(0)))
                    .collect()
            });
            let bytes =
                (!self.frames.is_empty()).then(|| sizes[&group(program, root)].map(|it| it.0));
            Bound { root, chain, bytes }
        };
        program
            .block_ids()
            .filter(|&it| runs(program, it))
            .filter(is_root)
            .map(bound)
            .collect()
    }
}

fn runs(program: &Program, block: BlockId) -> bool {
    let block = &program[block];
    !matches!(block.origin, Origin::Library) && !block.is_ghost && block.kind != BlockKind::Rule
}

/// One member stands for all routines that can call each other.
fn group(program: &Program, block: BlockId) -> BlockId {
    program[block].cycle.unwrap_or(block)
}

/// DEPTH falls at each call within a group, and is never negative.
fn activations(program: &Program, block: BlockId) -> Option<u64> {
    let Some(cycle) = program[block].cycle else {
        let count = 1 + u64::from(program[block].frame == Frame::Twofold);
        return matches!(program[block].origin, Origin::Written).then_some(count);
    };
    let mut members = program.blocks.iter().filter(|it| it.cycle == Some(cycle));
    members.try_fold(0, |most, it| {
        let limit = it.depth_limit.filter(|_| it.contract.depth.is_some())?;
        Some((limit as u64 + 1).max(most))
    })
}

/// The weight of the heaviest chain from a group, and the routine by which it goes on.
type Heaviest = Result<(u64, Option<BlockId>), BlockId>;

fn heaviest(
    program: &Program,
    weight: impl Fn(BlockId) -> Option<u64>,
) -> BTreeMap<BlockId, Heaviest> {
    let (mut members, mut callees) = (
        BTreeMap::<_, Vec<_>>::new(),
        BTreeMap::<_, BTreeSet<_>>::new(),
    );
    for block in program.block_ids().filter(|&it| runs(program, it)) {
        let own = group(program, block);
        members.entry(own).or_default().push(block);
        let statements = Statement::all_within(&program[block].body);
        let modules = statements.iter().filter_map(|it| match it.kind {
            StatementKind::Init(module) => Some(module),
            _ => None,
        });
        let calls = statements
            .iter()
            .flat_map(|it| it.calls())
            .filter(|it| !it.is_ghost);
        let used = calls.map(|it| it.callee).chain(modules);
        callees
            .entry(own)
            .or_default()
            .extend(used.filter(|&it| runs(program, it) && group(program, it) != own));
    }
    let (mut found, mut pending) = (
        BTreeMap::<_, Heaviest>::new(),
        Vec::from_iter(members.keys().copied()),
    );
    while let Some(own) = pending.pop() {
        let due = Vec::from_iter(
            callees[&own]
                .iter()
                .map(|&it| group(program, it))
                .filter(|it| !found.contains_key(it)),
        );
        if !due.is_empty() {
            pending.push(own);
            pending.extend(due);
        } else if !found.contains_key(&own) {
            let total = || {
                let mut weights = members[&own].iter();
                let each =
                    weights.try_fold(0, |most, &it| weight(it).map(|it| it.max(most)).ok_or(it))?;
                let mut rest = (0, None);
                for &callee in &callees[&own] {
                    rest = rest.max((found[&group(program, callee)]?.0, Some(callee)));
                }
                let all = activations(program, own)
                    .and_then(|it| it.checked_mul(each)?.checked_add(rest.0));
                Ok((all.ok_or(own)?, rest.1))
            };
            let total = total();
            found.insert(own, total);
        }
    }
    found
}

impl Bound {
    /// How many blocks are active at most, its root included.
    pub fn depth(&self) -> Option<u64> {
        Some(self.chain.as_ref().ok()?.iter().map(|it| it.1).sum())
    }

    /// The bound as a sentence.
    pub fn text(&self, program: &Program) -> String {
        let name = |it| program.qualified_name(it);
        let chain = match &self.chain {
            Ok(chain) => chain,
            Err(cause) => {
                return format!(
                    "The stack of {} has no bound, since {} has none.",
                    name(self.root),
                    name(*cause)
                );
            }
        };
        let link = |&(block, count): &(BlockId, u64)| match program[block].cycle {
            Some(_) => format!("{} (recursive, {count} times)", name(block)),
            None if count > 1 => format!("{} > the initialization of a unit", name(block)),
            None => name(block),
        };
        let bytes = match self.bytes {
            Some(Ok(bytes)) => format!(" Its frames take at most {bytes} bytes."),
            Some(Err(cause)) => format!(" The frame of {} has no known size.", name(cause)),
            None => String::new(),
        };
        let (depth, chain) = (
            self.depth().unwrap_or(0),
            Vec::from_iter(chain.iter().map(link)),
        );
        format!(
            "The stack of {} is at most {depth} deep, library routines aside: {}.{bytes}",
            name(self.root),
            chain.join(" > ")
        )
    }
}

impl FrontEnd for Bounded {
    fn language(&self) -> &'static str {
        self.0.language()
    }

    fn options(&self, program: &Program) -> Vec<(String, String)> {
        let mut options = self.0.options(program);
        for (key, table) in [("depth-limit", &self.1.depths), ("frame", &self.1.frames)] {
            options.extend(
                table
                    .iter()
                    .map(|(name, number)| (key.to_owned(), format!("{name} {number}"))),
            );
        }
        let bounds = self.1.bounds(program).into_iter();
        options.extend(bounds.map(|it| (STACK_BOUND.to_owned(), it.text(program))));
        options
    }

    fn load(
        &self,
        input: &Input,
        loader: &mut dyn Loader,
        sources: &mut Sources,
    ) -> Result<Program, Vec<Diagnostic>> {
        let mut program = self.0.load(input, loader, sources)?;
        program.recursion_must_end = true;
        for block in program.block_ids() {
            let limit = self.1.depths.get(&StackClaims::key(&program, block));
            program[block].depth_limit = program[block]
                .cycle
                .and(Some(Int::from(*limit.unwrap_or(&0))));
        }
        if !self.1.frames.is_empty() {
            let text = "No routine's frame is larger than the option `frame` says, and no unit's initialization has a larger one than that says of the main block.";
            program.assumptions.push(("frames", None, text.to_owned()));
        }
        Ok(program)
    }
}
