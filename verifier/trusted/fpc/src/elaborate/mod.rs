//! Resolving names and types, in one pass in the order of initialisation.

mod arithmetic;
mod bytes;
mod calls;
mod contracts;
mod conversions;
mod declarations;
mod exceptions;
mod expressions;
mod file_operations;
mod files;
mod folding;
mod formals;
mod format;
mod functions;
mod inferred;
mod initial;
mod iso;
mod jumps;
mod laws;
mod loops;
mod methods;
mod miscompiled;
mod operators;
mod optimiser;
mod places;
mod pointers;
mod procedures;
mod reach;
mod references;
mod routines;
mod scope;
mod sequences;
mod sets;
mod statements;
mod text_io;
mod types;
mod units;
mod unmodelled_types;
mod variants;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use pasver_fpc_syntax::ast::{self, Passing};
use pasver_fpc_syntax::{Reading, Setting, Switch};
use pasver_semantics::{
    BlockId, BlockKind, Expr, ExprKind, Place, Program, Reach, Statement, StatementKind,
};
use pasver_semantics::{TypeId, Unsupported, Variable, VariableId, VariableKind, Volatility};
use pasver_syntax::limits::MAX_ERRORS;
use pasver_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::FreePascal;
use crate::integers::Integers;
use crate::library::Model;
use crate::modules::{Module, Modules};
use crate::sharing::{Shared, Sharing};
pub use exceptions::EXCEPTIONS;
use jumps::Jumps;
use routines::Heading;
use scope::Scopes;
pub use sequences::LONGEST;

type Result<T> = std::result::Result<T, Unsupported>;

/// The construct of what may not be legal at all. In a contract that is an error, since no compiler
/// has looked at it.
const MISMATCH: &str = "other use of a type or name";

pub fn refusal<T>(construct: &str, span: Span, message: impl Into<String>) -> Result<T> {
    Err(Unsupported {
        construct: construct.to_owned(),
        span,
        message: message.into(),
    })
}

fn unmodelled<T>(construct: &str, span: Span) -> Result<T> {
    refusal(
        construct,
        span,
        format!("this is not modelled: {construct}"),
    )
}

/// What later passes need, and the typed program does not hold.
#[derive(Default)]
pub struct Facts {
    /// How each parameter is passed.
    pub passing: FxHashMap<VariableId, Passing>,
    /// For the counter of a `for … in`, the variables that its collection uses. The compiler may
    /// evaluate that again in each circuit.
    pub walked: FxHashMap<VariableId, Vec<VariableId>>,
    /// For a saved subscript, the place that it helps to find.
    pub located: FxHashMap<VariableId, Place>,
    /// For each routine with a body, how many clauses of its ENTRY and of its EXIT are written.
    pub written_clauses: FxHashMap<BlockId, [usize; 2]>,
    pub sharing: Sharing,
    /// The classes of exception, with their names.
    pub classes: Vec<(exceptions::Class, String)>,
    /// For each routine whose contract says what it may raise, those classes.
    pub raises: FxHashMap<BlockId, Vec<exceptions::Class>>,
    /// By code, the block of each label that a routine within it jumps to.
    pub label_owners: FxHashMap<pasver_semantics::Int, BlockId>,
    /// Each dispatcher, with each routine that it may call.
    pub passed_routines: Vec<(BlockId, BlockId)>,
    /// The parameters that are `Self`.
    pub selves: FxHashSet<VariableId>,
    /// The order in which the bodies of routines ended.
    pub finished: FxHashMap<BlockId, usize>,
    /// If the main file is a unit: what its clients can call and write.
    pub public_routines: Vec<BlockId>,
    pub public_variables: Vec<VariableId>,
    /// Likewise: each unit's statements in the main block, and the first variable that is its own.
    pub initializations: Vec<(Range<usize>, VariableId)>,
}

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Code,
    /// A PROOF statement or an EXTRA routine.
    Ghost,
    /// ASSERT or SUMMARY.
    Assertion,
    /// ENTRY or DEPTH.
    Entry,
    /// STATE or MEASURE.
    LoopClause,
    Exit,
    /// A definition or rule.
    Law,
}

impl Mode {
    fn is_executed(self) -> bool {
        matches!(self, Mode::Code | Mode::Ghost)
    }
}

/// What the switches at a statement let the compiler do.
#[derive(Clone, Copy, Default)]
struct Checks {
    /// `{$Q-}` is written.
    wraps_results: bool,
    /// `{$R-}` is written.
    wraps_conversions: bool,
    /// Neither check is known to be on, so a quotient may be computed in 32 bits.
    may_narrow: bool,
    /// The statement, for asking about other switches.
    span: Span,
}

struct Elaborator<'a> {
    settings: &'a FreePascal,
    program: Program,
    facts: Facts,
    errors: Vec<Diagnostic>,
    annotations: BTreeMap<u32, ast::Inferred>,
    /// Whether this reading only finds out which arrays are shared.
    skips_assertions: bool,
    shared: &'a Shared,
    scopes: Scopes,
    headings: FxHashMap<BlockId, Heading>,
    /// Types that are written alike are one.
    alike: FxHashMap<types::Shape, TypeId>,
    /// Each type that a text has built, and whether the compiler may have several that are this one.
    is_merged: FxHashMap<TypeId, bool>,
    /// For each routine, the structured type of which it takes `Default`.
    defaulted: FxHashMap<BlockId, TypeId>,
    /// The typed constants under `{$J-}`.
    read_only: FxHashSet<VariableId>,
    /// Whether some array may keep several elements in a byte.
    has_packed_bits: bool,
    /// The element types of those arrays.
    packed_elements: FxHashSet<TypeId>,
    /// Whether some set may leave out the bytes below its least member.
    has_packed_sets: bool,
    /// The constant strings that the compiler may take for long ones.
    long_constants: FxHashSet<VariableId>,
    pointers: pointers::Pointers,
    files: files::Files,
    forms: iso::Forms,
    formals: formals::Formals,
    /// Those of records.
    layouts: FxHashMap<TypeId, bytes::Layout>,
    members: FxHashMap<TypeId, methods::Members>,
    constructors: FxHashSet<BlockId>,
    /// If the routine that is about to be read is a method: its type, and whether it is a constructor.
    method_owner: Option<(TypeId, bool)>,
    /// The right side of the type declaration that is being read.
    named_type: Span,
    /// The number of the first variable of the present module.
    first_own_variable: u32,
    has_inline_routines: bool,
    first_linkage: Option<Span>,
    /// Where the program first has a value whose references the compiler counts.
    first_managed: Option<Span>,
    /// The labels that the blocks around the present one declare, innermost last.
    outer_labels: Vec<jumps::OuterLabel>,
    /// What has to run before the present statement.
    prelude: Vec<Statement>,
    /// What any code that is not modelled can get at.
    escaped: Reach,

    reading: &'a Reading,
    is_library: bool,
    is_in_interface: bool,
    block: BlockId,
    mode: Mode,
    checks: Checks,
    /// Whether a quantifier or a law binds variables here.
    is_bound: bool,
    jumps: Jumps,
    labels_made: u32,
}

/// Without annotations, it leaves out the written assertions too. The program means nothing if there
/// are errors.
pub fn program(
    settings: &FreePascal,
    models: &[Model],
    modules: &Modules,
    shared: &Shared,
    annotations: Option<BTreeMap<u32, ast::Inferred>>,
) -> (Program, Facts, Vec<Diagnostic>) {
    let main: &Module = modules.main();
    let mut it = Elaborator {
        settings,
        program: Program::new(Arc::new(Integers)),
        facts: Facts::default(),
        errors: Vec::new(),
        skips_assertions: annotations.is_none(),
        annotations: annotations.unwrap_or_default(),
        shared,
        scopes: Scopes::default(),
        headings: FxHashMap::default(),
        alike: FxHashMap::default(),
        is_merged: FxHashMap::default(),
        defaulted: FxHashMap::default(),
        read_only: FxHashSet::default(),
        has_packed_bits: false,
        packed_elements: FxHashSet::default(),
        has_packed_sets: false,
        long_constants: FxHashSet::default(),
        pointers: Default::default(),
        files: Default::default(),
        forms: Default::default(),
        formals: Default::default(),
        layouts: FxHashMap::default(),
        members: FxHashMap::default(),
        constructors: FxHashSet::default(),
        method_owner: None,
        named_type: Span::default(),
        first_own_variable: 0,
        has_inline_routines: false,
        first_linkage: None,
        first_managed: None,
        outer_labels: Vec::new(),
        prelude: Vec::new(),
        escaped: Reach::default(),
        reading: &main.reading,
        is_library: true,
        is_in_interface: false,
        block: BlockId::MAIN,
        mode: Mode::Code,
        checks: Checks::default(),
        is_bound: false,
        jumps: Jumps::default(),
        labels_made: 0,
    };
    it.program.mode = Some(main.reading.dialect.mode.name());
    it.program.recursion_must_end = settings.proves_termination;
    it.program.forbids_leaks = settings.forbids_leaks;
    let module = &main.reading.module;
    let start = Span {
        end: module.span.start,
        ..module.span
    };
    let (name, heading) = module
        .name
        .as_ref()
        .map_or(("program", start), |it| (&*it.text, it.span));
    it.program
        .add_block(name, BlockKind::Program, heading, None);
    it.all_modules(models, modules);
    it.add_shape_laws();
    it.errors.extend(it.program.group_laws());
    it.refuse_unplaced_clauses();
    it.errors.sort_by_key(|error| error.span.start);
    it.errors.truncate(MAX_ERRORS);
    (it.program, it.facts, it.errors)
}

impl Elaborator<'_> {
    fn mismatch<T>(&self, span: Span, expected: &str, found: TypeId) -> Result<T> {
        let found = self.program.types.show(found);
        refusal(
            MISMATCH,
            span,
            format!("expected {expected}, found a value of type `{found}`"),
        )
    }

    fn node(&self, kind: ExprKind, ty: TypeId, span: Span) -> Expr {
        Expr::new(&self.program, kind, ty, span)
    }

    /// The same, or the constant that it comes to.
    fn folded(&self, kind: ExprKind, ty: TypeId, span: Span) -> Expr {
        self.node(kind, ty, span).folded(&self.program)
    }

    fn step(&self, kind: StatementKind, span: Span) -> Statement {
        Statement::new(&self.program, kind, span)
    }

    /// Works on the text of a contract, which no switch affects. A mistake in it rejects the program.
    fn in_contract<T>(
        &mut self,
        mode: Mode,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = (
            std::mem::replace(&mut self.mode, mode),
            std::mem::take(&mut self.checks),
            std::mem::take(&mut self.pointers.ahead),
        );
        let result = work(self);
        (self.mode, self.checks, self.pointers.ahead) = outer;
        if let (Err(fault), Mode::Code) = (&result, self.mode)
            && fault.construct == MISMATCH
        {
            self.errors
                .push(Diagnostic::new("contract", fault.span, &*fault.message));
        }
        result
    }

    /// Takes the switches from the statement or condition that has this text.
    fn heed_switches(&mut self, span: Span) {
        let switches = [Switch::OverflowChecks, Switch::RangeChecks];
        let settings = switches.map(|it| self.reading.switches.within(it, span));
        // The compiler builds some conversions only at the end of a statement around this one.
        let throughout = switches.map(|it| self.reading.switches.within(it, self.jumps.body));
        if self.mode == Mode::Code {
            self.checks = Checks {
                wraps_results: settings[0] == Some(Setting::Off),
                wraps_conversions: settings[1] == Some(Setting::Off),
                may_narrow: !(0..2)
                    .any(|at| [settings[at], throughout[at]] == [Some(Setting::On); 2]),
                span,
            };
        }
    }

    /// A switch that the command line leaves off, or that has no meaning in a contract.
    fn is_on(&self, switch: Switch, span: Span) -> Result<bool> {
        match self.reading.switches.within(switch, span) {
            _ if self.mode != Mode::Code => Ok(switch == Switch::LongStrings),
            Some(setting) => Ok(setting == Setting::On),
            None => unmodelled("switch within a statement", span),
        }
    }

    fn new_variable(
        &mut self,
        name: &str,
        span: Span,
        ty: TypeId,
        kind: VariableKind,
    ) -> VariableId {
        self.program.variables.push(Variable {
            name: name.to_owned(),
            span,
            ty,
            volatility: Volatility::None,
            initial: None,
            stays_defined: kind == VariableKind::Subscript,
            is_ghost: self.mode != Mode::Code,
            kind,
            owner: self.block,
            exported_to: self.block,
            home: BlockId::MAIN,
        });
        VariableId(self.program.variables.len() as u32 - 1)
    }
}
