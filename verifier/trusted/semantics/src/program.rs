//! A typed program: its blocks and variables.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use pasver_syntax::{Diagnostic, Span};

use crate::dialect::Dialect;
use crate::effects::{Effects, Variables};
use crate::machine::Machine;
use crate::stability::Volatility;
use crate::theory::Law;
use crate::tree::{Assertion, Codes, Expr, Real, Statement, StatementKind};
use crate::types::{Int, TypeId, Types};
use crate::variable_set::VariableSet;
use crate::visibility::Automatic;

/// An index into [`Program::blocks`]. A block comes before those within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(pub u32);

impl BlockId {
    /// The main program.
    pub const MAIN: BlockId = BlockId(0);
}

/// An index into [`Program::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub u32);

/// A program that has passed every preverification check.
#[derive(Clone, Debug)]
pub struct Program {
    /// The typing of its integers.
    pub dialect: Arc<dyn Dialect>,
    /// The target.
    pub machine: Machine,
    /// Its types.
    pub types: Types,
    /// The main program, then routines, modules and monitors in the order of their headings.
    pub blocks: Vec<Block>,
    /// Variables, parameters and VALUE constants.
    pub variables: Vec<Variable>,
    /// Definitions and rules. The proof of each may use those before it.
    pub laws: Vec<Law>,
    /// Text that is legal, and likely to mean other than its author thinks.
    pub warnings: Vec<Diagnostic>,
    /// Whether a recursive call without DEPTH is a goal that cannot be proved.
    pub recursion_must_end: bool,
    /// What the front end has taken on trust: a stable name, a place and a sentence for each.
    pub assumptions: Vec<(&'static str, Option<Span>, String)>,
    /// The variant of the language that its main file is in, if there are several.
    pub mode: Option<&'static str>,
    /// For each pointer type whose cells are modelled, the variable that holds them.
    pub heaps: BTreeMap<TypeId, VariableId>,
    /// The blocks that stand for the laws of lists and trees, each with its number of links.
    pub shape_laws: BTreeMap<BlockId, usize>,
    /// Whether no cell may be live at the end of the main program.
    pub forbids_leaks: bool,
    /// Variables that are known to be visible everywhere, and to be no module's flag.
    pub(crate) plain_globals: VariableSet,
}

/// The kinds of block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum BlockKind {
    Program,
    Procedure,
    Function,
    /// A RULE function, a named rule, or a function with neither body nor contract.
    Rule,
    Module,
    Monitor,
}

/// The main program, a routine, a module or a monitor.
#[derive(Clone, Debug)]
pub struct Block {
    /// As declared.
    pub name: String,
    /// What it is.
    pub kind: BlockKind,
    /// From its first keyword to its name; for a FORWARD routine, those before the body.
    pub heading: Span,
    /// Its last `end`.
    pub end: Span,
    /// The block that declares it; none for the main program.
    pub parent: Option<BlockId>,
    /// Whether it is, or lies in, an EXTRA routine.
    pub is_ghost: bool,
    /// That of the enclosing monitor, or 0.
    pub priority: Int,
    /// In order.
    pub parameters: Vec<VariableId>,
    /// Those whose values at the call mean nothing.
    pub out_parameters: Vec<VariableId>,
    /// The variable that holds a function's result.
    pub result: Option<VariableId>,
    /// For a module with a body, the Boolean variable that tells whether INIT has run it.
    pub started: Option<VariableId>,
    /// The modules that a routine is exported from, innermost first.
    pub exported_from: Vec<BlockId>,
    /// Whether code outside the program may call it.
    pub has_unknown_callers: bool,
    /// The written clauses, then the inferred ones.
    pub contract: Contract,
    /// What an abstraction function stands for in assertions.
    pub definition: Option<Definition>,
    /// Its statements.
    pub body: Vec<Statement>,
    /// The WHEN keyword of each exception handler; handlers are not examined.
    pub handlers: Vec<Span>,
    /// What running it reads and writes.
    pub effects: Effects,
    /// Equal for routines that can call each other; none for a routine that is not recursive.
    pub cycle: Option<BlockId>,
    /// What it may throw to its caller. Any choice is sound, since nothing else may leave it.
    pub escapes: Codes,
    /// What some caller may handle, whether or not it may be thrown there.
    pub handled: Codes,
    /// Whether the compiler may put its body in the place of a call.
    pub is_inline: bool,
    /// If its DEPTH is to be at most this where a chain of recursive calls starts.
    pub depth_limit: Option<Int>,
    /// What it takes of the stack.
    pub frame: Frame,
    /// Whether it is verified.
    pub origin: Origin,
    /// Its conditions on definedness, where the front end has chosen them.
    pub automatic: Option<Automatic>,
    /// What it may do beyond its body, which could not be modelled.
    pub reach: Reach,
    /// Calls that must not be reached, since some storage has two names in the callee: each with that
    /// argument.
    pub clashes: Vec<(Span, Span)>,
}

/// What an activation of a block takes of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame {
    /// The same each time.
    Fixed,
    /// The block stands for several, of which one may call another.
    Twofold,
    /// That depends on its arguments.
    Varying,
    /// Nothing: the front end has made the block up.
    Absent,
}

/// Why a block is or is not verified.
#[derive(Clone, Debug)]
pub enum Origin {
    /// It is the user's, and has a unit.
    Written,
    /// It is the user's, and its unit is one goal that cannot be proved.
    Unsupported(Unsupported),
    /// It models a routine of the language's library. Its contract is assumed.
    Library,
}

/// Something that is read and not modelled.
#[derive(Clone, Debug)]
pub struct Unsupported {
    /// What kind of thing it is, in a few words.
    pub construct: String,
    /// Where it stands.
    pub span: Span,
    /// A sentence about it.
    pub message: String,
}

/// A place where clauses stand: they are required on the way to it, and all that is known after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Boundary {
    /// The cut of the loop with this keyword.
    Cut(Span),
    /// The start of a routine.
    Entry(BlockId),
    /// The end of a routine.
    Exit(BlockId),
    /// Where a routine throws to its caller.
    Escape(BlockId),
}

/// What code that is not modelled may use.
#[derive(Clone, Debug, Default)]
pub struct Reach {
    /// Whether there is any such code. Its results are not determined by the variables.
    pub is_opaque: bool,
    /// It may read and change these.
    pub variables: Variables,
    /// It may call these.
    pub routines: Vec<BlockId>,
}

/// The clauses of a block.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Contract {
    pub entry: Vec<Assertion>,
    pub exit: Vec<Assertion>,
    pub effect: Vec<Assertion>,
    pub invariant: Vec<Assertion>,
    pub depth: Option<Assertion>,
    /// Each holds when one of its codes is thrown to the caller.
    pub abrupt: Vec<(Codes, Assertion)>,
}

/// The `e` of the clause `exit return = e` of a function that a module exports.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The function's value.
    pub value: Assertion,
    /// The variables that the value depends on, apart from the parameters. Never empty.
    pub state: Variables,
    /// How many operations the value has once other definitions in it are written out.
    pub size: usize,
}

/// Anything with a place.
#[derive(Clone, Debug)]
pub struct Variable {
    /// As declared.
    pub name: String,
    /// Its name in the declaration.
    pub span: Span,
    /// Its type.
    pub ty: TypeId,
    /// What it is.
    pub kind: VariableKind,
    /// What else can change it.
    pub volatility: Volatility,
    /// Its value when its block starts, if it has one.
    pub initial: Option<Value>,
    /// Whether it starts defined, and nothing can undefine a part of it.
    pub stays_defined: bool,
    /// Whether it is EXTRA.
    pub is_ghost: bool,
    /// The block that declares it.
    pub owner: BlockId,
    /// The outermost block in which exports make its name known.
    pub exported_to: BlockId,
    /// The innermost block that holds every use. Elsewhere it is hidden.
    pub home: BlockId,
}

/// The kinds of variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum VariableKind {
    /// Declared with VAR.
    Plain,
    /// The cells of a pointer type.
    Cells,
    /// A value parameter.
    ValueParameter,
    /// A VAR parameter.
    VarParameter,
    /// A function's result.
    Result,
    /// Whether this module has been initialised.
    Started(BlockId),
    /// A VALUE constant.
    Constant(Value),
    /// A string, as an array of characters.
    Text(Value),
    /// A device, with its address.
    Device(Option<Int>),
    /// A signal, with its address.
    Signal(Option<Int>),
    /// An exception's name.
    Exception,
    /// Bound by a quantifier.
    Bound,
    /// A scalar that the front end saves, such as a subscript of a WITH selector.
    Subscript,
}

/// The contents of a constant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// An ordinal value, or a count of a fixed-point precision.
    Scalar(Int),
    /// A set's members.
    Set(Vec<Int>),
    /// An array's elements or a record's fields, in order.
    Parts(Vec<Value>),
    /// A field of a variant that the tag does not select.
    Absent,
    /// A floating-point number.
    Real(Real),
    /// An array that has this value everywhere.
    Every(Box<Value>),
    /// Nothing has been assigned.
    Undefined,
}

impl Variable {
    /// Whether it is part of the state that statements change.
    pub fn is_state(&self) -> bool {
        use VariableKind::*;
        matches!(
            self.kind,
            Plain | Cells | ValueParameter | VarParameter | Result | Started(_)
        )
    }

    /// Whether it tells that a module has been initialised.
    pub fn is_started_flag(&self) -> bool {
        self.volatility == Volatility::Flag
    }
}

impl Block {
    /// Whether it is a module or a monitor.
    pub fn is_module(&self) -> bool {
        matches!(self.kind, BlockKind::Module | BlockKind::Monitor)
    }

    /// Whether it is a procedure or a function of any class.
    pub fn is_routine(&self) -> bool {
        !self.is_module() && self.kind != BlockKind::Program
    }
}

impl Contract {
    /// Every clause.
    pub fn clauses(&self) -> impl Iterator<Item = &Expr> {
        let lists = [&self.entry, &self.exit, &self.effect, &self.invariant];
        let abrupt = self.abrupt.iter().map(|it| &it.1);
        let all = lists.into_iter().flatten().chain(&self.depth).chain(abrupt);
        all.map(|clause| &**clause)
    }
}

/// Making a program.
impl Program {
    /// One with no blocks.
    pub fn new(dialect: Arc<dyn Dialect>) -> Program {
        Program {
            machine: dialect.machine(),
            types: Types::new(&*dialect),
            dialect,
            blocks: Vec::new(),
            variables: Vec::new(),
            laws: Vec::new(),
            warnings: Vec::new(),
            recursion_must_end: true,
            assumptions: Vec::new(),
            mode: None,
            heaps: BTreeMap::new(),
            shape_laws: BTreeMap::new(),
            forbids_leaks: false,
            plain_globals: VariableSet::default(),
        }
    }

    /// Adds a block that has nothing but its heading yet.
    pub fn add_block(
        &mut self,
        name: &str,
        kind: BlockKind,
        heading: Span,
        parent: Option<BlockId>,
    ) -> BlockId {
        let outer = parent.map(|it| &self[it]);
        self.blocks.push(Block {
            name: name.to_owned(),
            kind,
            heading,
            end: heading,
            parent,
            is_ghost: outer.is_some_and(|it| it.is_ghost),
            priority: outer.map_or(0, |it| it.priority),
            parameters: Vec::new(),
            out_parameters: Vec::new(),
            result: None,
            started: None,
            exported_from: Vec::new(),
            has_unknown_callers: false,
            contract: Contract::default(),
            definition: None,
            body: Vec::new(),
            handlers: Vec::new(),
            effects: Effects::default(),
            cycle: None,
            escapes: Codes::new(),
            handled: Codes::new(),
            is_inline: false,
            depth_limit: None,
            frame: Frame::Fixed,
            origin: Origin::Written,
            automatic: None,
            reach: Reach::default(),
            clashes: Vec::new(),
        });
        BlockId(self.blocks.len() as u32 - 1)
    }

    /// Finds each block's effects, and which are recursive.
    pub fn analyse(&mut self) {
        for block in &mut self.blocks {
            block.effects = Effects::default();
        }
        let callees = |block| Vec::from_iter(self.blocks_run_by(block));
        let callees = Vec::from_iter(self.block_ids().map(callees));
        crate::effects::compute(self, &callees);
        crate::recursion::find_cycles(self, &callees);
    }
}

/// The nesting of blocks.
impl Program {
    /// Every block's index.
    pub fn block_ids(&self) -> impl DoubleEndedIterator<Item = BlockId> + use<> {
        (0..self.blocks.len() as u32).map(BlockId)
    }

    /// Every variable's index.
    pub fn variable_ids(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.variables.len() as u32).map(VariableId)
    }

    /// The block itself, then each block around it.
    pub fn ancestors(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(Some(block), |&inner| self[inner].parent)
    }

    /// Whether `inner` is `outer` or lies in it.
    pub fn encloses(&self, outer: BlockId, inner: BlockId) -> bool {
        self.ancestors(inner).any(|block| block == outer)
    }

    /// The modules and monitors that are the block or lie around it, innermost first.
    pub fn modules_around(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        self.ancestors(block)
            .filter(|&outer| self[outer].is_module())
    }

    /// The innermost module or monitor that is the block or lies around it, or the main program.
    pub fn module_of(&self, block: BlockId) -> BlockId {
        self.modules_around(block).next().unwrap_or(BlockId::MAIN)
    }

    /// The monitor that is the block or lies around it.
    pub fn monitor_of(&self, block: BlockId) -> Option<BlockId> {
        self.ancestors(block)
            .find(|&outer| self[outer].kind == BlockKind::Monitor)
    }

    /// The block and all within it.
    pub fn blocks_within(&self, outer: BlockId) -> impl Iterator<Item = BlockId> {
        let later = self.block_ids().skip(outer.0 as usize);
        later.filter(move |&inner| self.encloses(outer, inner))
    }

    /// Every assertion in a block's contract and body, the inferred ones included.
    pub fn assertions_of(&self, block: BlockId) -> Vec<&Expr> {
        let mut all: Vec<&Expr> = self[block].contract.clauses().collect();
        for statement in Statement::all_within(&self[block].body) {
            all.extend(statement.assertions());
            if let StatementKind::Loop(it) = &statement.kind {
                let measure = it.inferred_measure.iter().map(|it| it.value());
                all.extend(it.inferred_state.iter().chain(measure).map(|it| &**it));
            }
        }
        all
    }

    /// The names of the block and of those around it, joined by dots.
    pub fn qualified_name(&self, block: BlockId) -> String {
        let outer = self
            .ancestors(block)
            .filter(|&b| b == block || b != BlockId::MAIN);
        let mut names: Vec<&str> = outer.map(|b| &*self[b].name).collect();
        names.reverse();
        names.join(".")
    }
}

impl Index<BlockId> for Program {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.0 as usize]
    }
}

impl IndexMut<BlockId> for Program {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.blocks[id.0 as usize]
    }
}

impl Index<VariableId> for Program {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.0 as usize]
    }
}

impl IndexMut<VariableId> for Program {
    fn index_mut(&mut self, id: VariableId) -> &mut Variable {
        &mut self.variables[id.0 as usize]
    }
}
