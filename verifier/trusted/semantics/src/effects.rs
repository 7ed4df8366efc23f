//! What code reads and writes: by whole variable, ignoring control flow, and through calls.

use std::collections::{BTreeMap, BTreeSet};

use crate::heap::CellPart;
use crate::program::{BlockId, BlockKind, Program, VariableId, VariableKind};
use crate::sequence::SequenceKind;
use crate::stability::Volatility;
use crate::tree::{Call, Condition, Expr, ExprKind, Place, Primitive, RealOperation};
use crate::tree::{Loop, LoopKind, SequenceOperation, Statement, StatementKind, Time};
use crate::variable_set::VariableSet;

/// A set of variables.
pub type Variables = BTreeSet<VariableId>;

/// The effects of some code. Those of a routine leave out its locals, value parameters and result.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    /// Read by code, mentioned in an assertion of a body, or assigned and spoken of as it was.
    pub reads: VariableSet,
    /// Assigned.
    pub writes: VariableSet,
    /// Assigned in a part that is not EXTRA.
    pub real_writes: VariableSet,
    /// Mentioned by a contract or module invariant that the code may assume.
    pub relies: VariableSet,
    /// Assigned in a variant, so that a tag in them is looked at.
    pub tags: VariableSet,
    /// Where sequences may get new lengths: those that lie within at least so many others.
    pub resizes: BTreeMap<VariableId, usize>,
    /// What may change in the cells that are among `writes`.
    pub cell_writes: BTreeSet<(VariableId, CellPart)>,
    /// Whether it reads a device, or anything else that the variables do not determine.
    pub senses: bool,
    /// Whether it writes a device or uses a signal.
    pub acts: bool,
    /// Whether it contains a WAIT of its own.
    pub waits: bool,
}

impl Effects {
    /// Every variable that the code or its proof looks at or changes.
    pub fn touched(&self) -> impl Iterator<Item = VariableId> {
        self.reads.iter().chain(&self.writes).chain(&self.relies)
    }

    fn resize(&mut self, variable: VariableId, depth: usize) {
        let least = self.resizes.entry(variable).or_insert(depth);
        *least = depth.min(*least);
    }

    fn change_lives(&mut self, heap: VariableId) {
        for set in [&mut self.reads, &mut self.writes, &mut self.real_writes] {
            set.insert(heap);
        }
        self.cell_writes.insert((heap, CellPart::Life));
    }

    /// Whether running the code can be told from not running it.
    pub fn has_side_effects(&self) -> bool {
        self.acts || !self.writes.is_empty()
    }
}

/// Finds the least effects that every block satisfies.
pub(crate) fn compute(program: &mut Program, callees: &[Vec<BlockId>]) {
    let mut users = vec![Vec::new(); program.blocks.len()];
    for (user, callees) in program.block_ids().zip(callees) {
        for used in callees {
            users[used.0 as usize].push(user);
        }
    }
    let is_never_local = |&id: &VariableId| {
        !program[program[id].owner].is_routine() && !program[id].is_started_flag()
    };
    let never_local = program.variable_ids().filter(is_never_local).collect();
    // A block mostly calls blocks that end before it does.
    let mut by_end: Vec<BlockId> = program.block_ids().collect();
    by_end.sort_by_key(|&block| program[block].end.start);
    // What a contract adds to the reads shrinks as the tags grow, so those are settled first.
    for counts_contracts in [false, true] {
        let is_due =
            |&it: &BlockId| !counts_contracts || program[it].contract.clauses().count() > 0;
        let mut stale: BTreeSet<BlockId> = program.block_ids().filter(is_due).collect();
        while !stale.is_empty() {
            for &block in &by_end {
                if !stale.remove(&block) {
                    continue;
                }
                let effects = program.effects_of_block(block, &never_local, counts_contracts);
                if effects != program[block].effects {
                    program[block].effects = effects;
                    stale.extend(&users[block.0 as usize]);
                }
            }
        }
    }
}

impl Program {
    /// The blocks that a block's body calls or initialises directly.
    pub fn blocks_run_by(&self, block: BlockId) -> BTreeSet<BlockId> {
        let mut used = BTreeSet::from_iter(self[block].reach.routines.iter().copied());
        for statement in Statement::all_within(&self[block].body) {
            used.extend(statement.calls().iter().map(|call| call.callee));
            if let StatementKind::Init(module) = statement.kind {
                used.insert(module);
            }
        }
        used
    }

    fn effects_of_block(
        &self,
        id: BlockId,
        never_local: &VariableSet,
        counts_contract: bool,
    ) -> Effects {
        let block = &self[id];
        let mut effects = self.effects_of(&block.body);
        self.add_reach(id, &mut effects);
        let invariants = block
            .exported_from
            .iter()
            .flat_map(|&m| &self[m].contract.invariant);
        for clause in block.contract.clauses().chain(invariants.map(|it| &**it)) {
            effects.relies.extend(self.mentions(clause));
        }
        // An output is an input too if the contract speaks of what it was.
        let before = block.contract.entry.iter().flat_map(|it| it.places());
        let later = block.contract.clauses().flat_map(Expr::places);
        for place in before.chain(later.filter(|it| it.time == Time::Old)) {
            if counts_contract
                && effects.writes.contains(&place.variable)
                && !effects.tags.contains(&place.variable)
            {
                effects.reads.insert(place.variable);
            }
        }
        let is_local = |&variable: &VariableId| match self[variable].kind {
            VariableKind::VarParameter => false,
            // A call from outside has shown that these modules are initialised.
            VariableKind::Started(module) if block.is_routine() => block
                .exported_from
                .iter()
                .any(|&outer| self.encloses(outer, module)),
            _ => block.is_routine() && self[variable].owner == id,
        };
        let Effects {
            reads,
            writes,
            real_writes,
            relies,
            tags,
            ..
        } = &mut effects;
        for set in [reads, writes, real_writes, relies, tags] {
            *set = set.passing(|variable| !is_local(variable), never_local);
        }
        effects.resizes.retain(|variable, _| !is_local(variable));
        effects
    }

    fn add_reach(&self, id: BlockId, effects: &mut Effects) {
        let reach = &self[id].reach;
        effects.senses |= reach.is_opaque;
        effects.acts |= reach.is_opaque && self[id].result.is_none();
        for &variable in &reach.variables {
            let place = Place::whole(self, variable, self[id].heading);
            self.add_read(&place, effects);
            self.add_write(&place, true, effects);
            let is_open = self
                .types
                .sequence(place.ty)
                .is_some_and(|it| it.kind == SequenceKind::Open);
            effects.resize(variable, is_open.into());
        }
        for &routine in &reach.routines {
            self.add_globals(routine, effects);
        }
    }

    /// The effects of all bodies together, locals included.
    pub(crate) fn all_effects(&self) -> Effects {
        let mut effects = Effects::default();
        for block in &self.blocks {
            for statement in Statement::all_within(&block.body) {
                self.add_statement(statement, &mut effects);
            }
        }
        effects
    }

    /// The effects of some statements and of all within them.
    pub fn effects_of(&self, statements: &[Statement]) -> Effects {
        let mut effects = Effects::default();
        for statement in Statement::all_within(statements) {
            self.add_statement(statement, &mut effects);
        }
        effects
    }

    /// Adds the effects of a statement itself, without those of its bodies.
    pub fn add_statement(&self, statement: &Statement, effects: &mut Effects) {
        if let StatementKind::Call(call) = &statement.kind {
            return self.add_call(call, effects);
        }
        for operand in statement.operands() {
            self.add_expr(operand, effects);
        }
        for assertion in statement.assertions() {
            effects.reads.extend(self.mentions(assertion));
        }
        match &statement.kind {
            StatementKind::Assign(target, value) => {
                self.add_write(target, true, effects);
                let is_overwritten = matches!(
                    value.kind,
                    ExprKind::Apply(Primitive::Sequence(SequenceOperation::Overwrite), _)
                );
                // A tag undefines the lengths in its variants.
                if is_overwritten && self.types.sequence(target.ty).is_some() {
                    effects.resize(target.variable, self.sequences_along(target) + 1);
                } else if self.types.has_sequence(target.ty, |_| true)
                    || !self.fields_tagged_by(target).is_empty()
                {
                    effects.resize(target.variable, self.sequences_along(target));
                }
            }
            StatementKind::Loop(it) if let LoopKind::For { variable, .. } = it.kind => {
                effects.writes.insert(variable);
                effects
                    .real_writes
                    .extend((!self[variable].is_ghost).then_some(variable));
            }
            StatementKind::Init(module) => {
                self.add_globals(*module, effects);
                effects.writes.extend(self[*module].started);
            }
            StatementKind::New { heap, .. } => effects.change_lives(*heap),
            StatementKind::Dispose(cell) => effects.change_lives(cell.variable),
            StatementKind::Try(it) => effects.writes.extend(
                it.message
                    .iter()
                    .chain([&it.code])
                    .chain(&it.spoilt)
                    .copied(),
            ),
            StatementKind::Wait(_) => (effects.acts, effects.waits) = (true, true),
            StatementKind::Send(_) | StatementKind::Stop | StatementKind::Throw(_) => {
                effects.acts = true
            }
            _ => {}
        }
    }

    /// The effects of going round a loop.
    pub fn circuit_effects(&self, it: &Loop) -> Effects {
        let mut effects = Effects::default();
        for part in [&it.before, &it.after] {
            for statement in Statement::all_within(part) {
                self.add_statement(statement, &mut effects);
            }
        }
        match &it.kind {
            LoopKind::While(test) | LoopKind::Repeat(test) => self.add_expr(test, &mut effects),
            LoopKind::For { variable, .. } => effects.writes.insert(*variable),
        }
        effects
    }

    /// Adds the effects of executing an expression.
    pub fn add_expr(&self, expr: &Expr, effects: &mut Effects) {
        match &expr.kind {
            ExprKind::Check(check) => {
                if let Condition::Comparable(heap) = check.condition {
                    effects.reads.insert(heap);
                }
                return self.add_expr(&check.value, effects);
            }
            ExprKind::Call(call) => return self.add_call(call, effects),
            ExprKind::Read(place) => self.add_read(place, effects),
            // A compiler may give each copy of an inlined routine another precision.
            ExprKind::Apply(Primitive::Real(op), _) => {
                effects.senses |=
                    !matches!(op, RealOperation::Constant(_) | RealOperation::Truncate);
            }
            _ => {}
        }
        expr.kind.each_part(|part| self.add_expr(part, effects));
    }

    fn add_read(&self, place: &Place, effects: &mut Effects) {
        effects.senses |= self[place.variable].volatility == Volatility::Device;
        effects
            .reads
            .extend(self[place.variable].is_state().then_some(place.variable));
    }

    /// Whether the place exists only if its variable has some length, or some cell is live.
    fn is_found_by_reading(&self, place: &Place) -> bool {
        self.sequences_along(place) > 0 || self.is_heap(place.variable)
    }

    fn add_write(&self, place: &Place, may_be_real: bool, effects: &mut Effects) {
        if self[place.variable].volatility == Volatility::Device {
            effects.acts = true;
            return;
        }
        effects.writes.insert(place.variable);
        if may_be_real && !self.is_ghost(place) {
            effects.real_writes.insert(place.variable);
        }
        if self.is_found_by_reading(place) {
            effects.reads.insert(place.variable);
        }
        let parts = self.cell_parts(place).into_iter();
        (effects.cell_writes).extend(parts.map(|it| (place.variable, it)));
        // Whether a variant's field may be written depends on the tag.
        if self.is_in_variant(place) {
            effects.relies.insert(place.variable);
            effects.tags.insert(place.variable);
        }
    }

    /// Adds the effects of a call, and of its arguments.
    pub fn add_call(&self, call: &Call, effects: &mut Effects) {
        let callee = &self[call.callee];
        for (parameter, argument) in callee.parameters.iter().zip(&call.arguments) {
            let Some(place) = self.var_argument(*parameter, argument) else {
                self.add_expr(argument, effects);
                continue;
            };
            place
                .subscripts()
                .for_each(|index| self.add_expr(index, effects));
            effects.relies.insert(place.variable);
            if callee.effects.tags.contains(parameter) || self.is_in_variant(place) {
                effects.tags.insert(place.variable);
            }
            if let Some(depth) = callee.effects.resizes.get(parameter) {
                // An array that is passed as an open array is itself no sequence.
                let is_opened = self.types.sequence(place.ty).is_none()
                    && self.types.sequence(self[*parameter].ty).is_some();
                let depth = depth.saturating_sub(is_opened.into());
                effects.resize(place.variable, self.sequences_along(place) + depth);
            }
            if callee.effects.reads.contains(parameter) || self.is_found_by_reading(place) {
                self.add_read(place, effects);
            }
            if self.changes_argument(call, *parameter, place) {
                let is_real =
                    self.is_in_long_string(place) || callee.effects.real_writes.contains(parameter);
                self.add_write(place, is_real, effects);
            }
        }
        self.add_globals(call.callee, effects);
        effects.reads.extend(self.flags_needed_by(call));
    }

    /// Whether a call changes a VAR argument. To be lent, a long string's character first gets a buffer
    /// of its own.
    pub fn changes_argument(&self, call: &Call, parameter: VariableId, place: &Place) -> bool {
        self.is_in_long_string(place) || self[call.callee].effects.writes.contains(&parameter)
    }

    /// Whether a call writes any variable, apart from what its arguments' own calls write.
    pub fn changes_anything(&self, call: &Call) -> bool {
        let mut lent = self.var_arguments(call).into_iter();
        !self[call.callee].effects.writes.is_empty()
            || lent.any(|(parameter, place)| self.changes_argument(call, parameter, place))
    }

    fn add_globals(&self, callee: BlockId, effects: &mut Effects) {
        let theirs = &self[callee].effects;
        let parameters = VariableSet::from_iter(self[callee].parameters.iter().copied());
        effects.reads |= &(&theirs.reads - &parameters);
        effects.writes |= &(&theirs.writes - &parameters);
        effects.real_writes |= &(&theirs.real_writes - &parameters);
        effects.relies |= &(&theirs.relies - &parameters);
        effects.tags |= &(&theirs.tags - &parameters);
        for (&variable, &depth) in theirs
            .resizes
            .iter()
            .filter(|it| !parameters.contains(it.0))
        {
            effects.resize(variable, depth);
        }
        effects.cell_writes.extend(&theirs.cell_writes);
        effects.senses |= theirs.senses;
        effects.acts |= theirs.acts;
    }

    /// The argument's place, if the parameter is a VAR parameter.
    pub fn var_argument<'a>(&self, parameter: VariableId, argument: &'a Expr) -> Option<&'a Place> {
        argument
            .place()
            .filter(|_| self[parameter].kind == VariableKind::VarParameter)
    }

    /// A call's VAR arguments, each with its parameter.
    pub fn var_arguments<'a>(&self, call: &'a Call) -> Vec<(VariableId, &'a Place)> {
        let pairs = self[call.callee].parameters.iter().zip(&call.arguments);
        pairs
            .filter_map(|(&p, argument)| Some((p, self.var_argument(p, argument)?)))
            .collect()
    }

    /// The variables that an assertion's value depends on.
    pub fn mentions(&self, assertion: &Expr) -> Variables {
        let named = assertion.places().into_iter().map(|place| place.variable);
        let mut mentions: Variables = named
            .filter(|&variable| self[variable].is_state())
            .collect();
        for call in assertion.calls() {
            mentions.extend(self[call.callee].definition.iter().flat_map(|it| &it.state));
        }
        mentions
    }

    /// The variables, apart from its parameters, that a function's result depends on.
    pub fn state_of(&self, function: BlockId) -> Variables {
        let is_state = |&it: &VariableId| self[it].owner != function && !self[it].is_started_flag();
        match &self[function].definition {
            Some(definition) => definition.state.clone(),
            None => self[function]
                .effects
                .reads
                .iter()
                .filter(is_state)
                .collect(),
        }
    }

    /// What the function does, if it does something that bars an assertion from making this call.
    pub fn impurity(&self, call: &Call) -> Option<&'static str> {
        let callee = &self[call.callee];
        if callee.effects.has_side_effects() || callee.effects.senses {
            Some("has side effects or reads a device")
        } else if callee.definition.is_none() && !self.state_of(call.callee).is_empty() {
            Some("reads global variables")
        } else {
            let mut state = self.state_of(call.callee).into_iter();
            let is_shared = state.any(|it| self.is_shared(it, call.caller));
            is_shared.then_some("depends on variables beyond a monitor's boundary")
        }
    }

    /// The variables that other processes may change while the body of `block` waits.
    pub fn shared_variables(&self, block: BlockId) -> Variables {
        if self[block].kind != BlockKind::Monitor {
            return Variables::new();
        }
        let entries = self
            .blocks_within(block)
            .filter(|&b| self[b].exported_from.contains(&block));
        let written = entries.flat_map(|entry| {
            let is_global = move |variable: &VariableId| self[*variable].owner != entry;
            self[entry].effects.writes.iter().filter(is_global)
        });
        written.collect()
    }
}
