//! Lowering one block to J-code. Each file follows a section of `spec/language.md`.

mod arithmetic;
mod blocks;
mod calls;
mod expressions;
mod functions;
mod laws;
mod loops;
mod places;
mod sets;
mod statements;
mod termination;
mod variables;

use std::collections::BTreeMap;
use std::rc::Rc;

use pasver_certificates::{Goal, Symbol, Term};
use pasver_semantics::{BlockId, Program, Time, TypeId, Types, VariableId, Variables};
use pasver_syntax::Span;
use rustc_hash::FxHashMap;

use crate::claim::Loaded;
use crate::jcode::{JCode, Path, Slot, Values};
use crate::layout::Word;
use crate::logic::Logic;
use crate::notes::{Branch, BranchKind, Checkpoint, CheckpointKind, Lowered, Note, Notes, Reason};

/// A goal shows at most this many of the values read before it.
const SHOWN_VALUES: usize = 16;

/// A value, laid out as `layout` describes.
type Words = Vec<Term>;
type Bindings = FxHashMap<VariableId, Words>;

/// What a callee's contract means at one call.
#[derive(Default)]
struct Frame {
    /// The parameters and the result.
    now: Bindings,
    /// The parameters and everything else, just before the call.
    old: (Bindings, Values),
}

struct Lowerer<'a> {
    loaded: &'a Loaded,
    program: &'a Program,
    types: &'a Types,
    block: BlockId,
    /// What the block's body may change.
    written: Variables,
    code: JCode,
    notes: Notes,

    slots: BTreeMap<VariableId, Slot>,
    layouts: FxHashMap<TypeId, Rc<[Word]>>,
    functions: FxHashMap<BlockId, Symbol>,
    negative_mod: Option<Symbol>,

    /// Whether expressions are executed, and so have obligations.
    is_checking: bool,
    quantifiers: usize,
    /// Bound variables, WITH subscripts, and the parameters of a definition being expanded.
    constants: Bindings,
    frame: Option<Frame>,
    /// Overrides the time of every read.
    pinned: Option<Time>,
    at_entry: Values,
    at_loop_entry: Values,
    control_variables: Vec<VariableId>,
    /// The observations that the next goal shows.
    shown: Vec<usize>,
}

pub fn unit(loaded: &Loaded, block: BlockId) -> Lowered {
    let program = &loaded.program;
    let mut it = Lowerer {
        loaded,
        program,
        types: &program.types,
        block,
        written: Variables::new(),
        code: JCode::default(),
        notes: Notes::default(),
        slots: BTreeMap::new(),
        layouts: FxHashMap::default(),
        functions: FxHashMap::default(),
        negative_mod: None,
        is_checking: true,
        quantifiers: 0,
        constants: Bindings::default(),
        frame: None,
        pinned: None,
        at_entry: Values::default(),
        at_loop_entry: Values::default(),
        control_variables: Vec::new(),
        shown: Vec::new(),
    };
    it.written = it.changed_by(program.effects_of(&program[block].body));
    it.block_or_law();
    let (unit, copier, marks) = it.code.finish(program.qualified_name(block));
    let mut notes = Notes {
        draft: it.code.logic.table,
        copier,
        ..it.notes
    };
    notes
        .checkpoints
        .iter_mut()
        .for_each(|point| point.items = marks[point.items]);
    Lowered { unit, notes }
}

impl Lowerer<'_> {
    fn logic(&mut self) -> &mut Logic {
        &mut self.code.logic
    }

    /// The one source of goals. A check that folding has already settled is left out.
    fn require(&mut self, fact: Term, reason: Reason, span: Span) -> Option<&mut Note> {
        let is_settled = fact == Term::TRUE || self.code.condition() == Term::FALSE;
        if is_settled && !reason.is_written() {
            return None;
        }
        let (kind, position) = (reason.kind().into(), self.loaded.position(span));
        self.code.require(fact, Goal { kind, position });
        self.notes.goals.push(Note {
            reason,
            span,
            related: None,
            subject: None,
            observations: self.shown[self.shown.len().saturating_sub(SHOWN_VALUES)..].to_vec(),
            branches: self.notes.branches.len(),
        });
        self.notes.goals.last_mut()
    }

    fn require_related(&mut self, fact: Term, reason: Reason, span: Span, related: Option<Span>) {
        if let Some(note) = self.require(fact, reason, span) {
            note.related = related;
        }
    }

    /// Evaluates as in an assertion: with unbounded integers and no obligations.
    fn unchecked<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_checking, false);
        let result = work(self);
        self.is_checking = outer;
        result
    }

    /// Evaluates with every variable read at one time.
    fn at<T>(&mut self, time: Time, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.pinned;
        self.pinned = outer.or(Some(time));
        let result = work(self);
        self.pinned = outer;
        result
    }

    /// Keeps what `work` reads out of later goals' explanations.
    fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.shown.len();
        let result = work(self);
        self.shown.truncate(count);
        result
    }

    fn note_branch(&mut self, kind: BranchKind, span: Span, test: Term) {
        let path = self.code.condition();
        self.notes.branches.push(Branch {
            kind,
            span,
            path,
            test,
            unknowns: Vec::new(),
        });
    }

    /// Adds to the last branch.
    fn note_unknowns(&mut self, words: &[Term]) {
        if let Some(branch) = self.notes.branches.last_mut() {
            branch.unknowns.extend(words);
        }
    }

    fn fork(&mut self, kind: BranchKind, span: Span, test: Term) -> Path {
        self.note_branch(kind, span, test);
        self.code.fork(test)
    }

    /// Runs `arm` with `true` where the test holds and with `false` elsewhere, and merges.
    fn branch<T>(
        &mut self,
        span: Span,
        test: Term,
        mut arm: impl FnMut(&mut Self, bool) -> T,
    ) -> (T, T) {
        let origin = self.code.condition();
        let otherwise = self.fork(BranchKind::Test, span, test);
        let yes = arm(self, true);
        let taken = self.code.switch(otherwise);
        let no = arm(self, false);
        let otherwise = self.code.switch(taken);
        self.code.join(otherwise, test);
        self.code.rejoin(origin);
        (yes, no)
    }

    fn checkpoint(&mut self, kind: CheckpointKind, span: Span) {
        let (items, path) = (self.code.mark(), self.code.condition());
        self.notes.checkpoints.push(Checkpoint {
            kind,
            span,
            items,
            path,
        });
    }
}
