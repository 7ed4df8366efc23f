//! What is kept beside a unit to explain its failures and to infer its invariants. It is not
//! trusted: it listens to the lowering, and none of it enters the statement.

mod scribe;

use pasver_certificates::{Copier, Table, Term, Unit};
use pasver_semantics::{BlockId, Boundary, Time, TypeId, VariableId};
use pasver_syntax::Span;
use pasver_vcgen::{BranchKind, CheckpointKind, Loaded, Moment, Probes, Reason};

use scribe::Scribe;

/// One block's unit, with its notes.
pub fn lower(loaded: &Loaded, block: BlockId) -> Lowered {
    lower_probing(loaded, block, &Default::default())
}

/// The same, with the values of some expressions at boundaries.
pub fn lower_probing(loaded: &Loaded, block: BlockId, probes: Probes<'_>) -> Lowered {
    let mut scribe = Scribe::new(&loaded.program);
    let (unit, draft) = loaded.lower_observed(block, probes, &mut scribe);
    let mut notes = Notes {
        draft: draft.table,
        copier: draft.copier,
        ..scribe.notes
    };
    let checkpoints = notes.checkpoints.iter_mut().map(|it| &mut it.items);
    for mark in checkpoints.chain(notes.probed.iter_mut().map(|it| &mut it.items)) {
        *mark = draft.items_before[*mark];
    }
    Lowered { unit, notes }
}

/// A block's unit, and its explanation.
pub struct Lowered {
    /// The statement.
    pub unit: Unit,
    /// The explanation.
    pub notes: Notes,
}

/// One goal.
#[derive(Clone, Debug)]
pub struct Note {
    /// Why it has to hold.
    pub reason: Reason,
    /// Where it is reported.
    pub span: Span,
    /// A second place: the clause behind a call, or the statement that a clause is checked at.
    pub related: Option<Span>,
    /// What it claims where control gets to it.
    pub fact: Term,
    /// The value that is out of range, if that is what the goal is about.
    pub subject: Option<(Term, TypeId)>,
    /// Indices into [`Notes::observations`]: what was read on the way to the goal.
    pub observations: Vec<usize>,
    /// How many of [`Notes::branches`] come before it.
    pub branches: usize,
}

/// The value that some text stands for at one moment.
#[derive(Clone, Debug)]
pub struct Observation {
    /// The text.
    pub span: Span,
    /// When it is read, if the text is only the variable's name and so does not say.
    pub implicit_time: Time,
    /// The variable that it is, or is a part of.
    pub variable: VariableId,
    /// Its type.
    pub ty: TypeId,
    /// Its words, as `spec/language.md` lays them out.
    pub words: Vec<Term>,
    /// The condition under which control gets there.
    pub path: Term,
}

/// A point where paths part, or where only a contract is known.
#[derive(Clone, Debug)]
pub struct Branch {
    /// What happens there.
    pub kind: BranchKind,
    /// The test, label, loop or call.
    pub span: Span,
    /// The condition under which control gets there.
    pub path: Term,
    /// What decides the way.
    pub test: Term,
    /// The new terms for what is forgotten or returned there.
    pub unknowns: Vec<Term>,
}

/// A point that control is meant to be able to reach.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    /// What has just been assumed, or is about to be proved.
    pub kind: CheckpointKind,
    /// Its text.
    pub span: Span,
    /// How many of the unit's items come before it.
    pub items: usize,
    /// The condition under which control gets there.
    pub path: Term,
}

/// The values of a boundary's probes at one moment.
#[derive(Clone, Debug)]
pub struct Probed {
    /// Where they are wanted.
    pub boundary: Boundary,
    /// The moment.
    pub moment: Moment,
    /// How many of the unit's items come before it.
    pub items: usize,
    /// The condition under which control gets there.
    pub path: Term,
    /// One scalar for each probe.
    pub values: Vec<Term>,
}

/// Terms here belong to a draft table; [`Notes::import`] brings them to the unit's.
#[derive(Default)]
pub struct Notes {
    /// One for each goal of the unit.
    pub goals: Vec<Note>,
    /// The reads of variables.
    pub observations: Vec<Observation>,
    /// The block's inputs at its entry.
    pub inputs: Vec<Observation>,
    /// The reads of devices, in order.
    pub device_reads: Vec<Observation>,
    /// In the order of lowering, which on any one path is the order of execution.
    pub branches: Vec<Branch>,
    /// In the order of lowering.
    pub checkpoints: Vec<Checkpoint>,
    /// In the order of lowering.
    pub probed: Vec<Probed>,
    draft: Table,
    copier: Copier,
}

/// Copies terms of the notes into a table that starts as the unit's.
pub struct Importer<'a> {
    /// The unit's table and all that has been imported.
    pub table: Table,
    draft: &'a Table,
    copier: Copier,
}

impl Notes {
    /// Prepares to use the notes' terms together with those of `unit`.
    pub fn import(&self, unit: &Unit) -> Importer<'_> {
        Importer {
            table: unit.table.clone(),
            draft: &self.draft,
            copier: self.copier.clone(),
        }
    }
}

impl Importer<'_> {
    /// The term of [`Importer::table`] for a term of the notes.
    pub fn term(&mut self, term: Term) -> Term {
        self.copier.term(self.draft, &mut self.table, term)
    }
}
