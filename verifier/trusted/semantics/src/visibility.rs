//! What a block's callers can see of it: hidden variables, boundaries and automatic conditions.

use crate::program::{BlockId, Program, Variable, VariableId, VariableKind};
use crate::tree::{Call, Expr, ExprKind};
use crate::tree::{LoopKind, Statement, StatementKind};
use crate::variable_set::VariableSet;

/// The variables that a block's contract requires and promises to be defined, without saying so.
#[derive(Clone, Debug, Default)]
pub struct Automatic {
    /// Defined at entry. For a module's flag, true at entry.
    pub entry: VariableSet,
    /// Defined at exit.
    pub exit: VariableSet,
    /// Defined at exit if they were defined at entry.
    pub kept: Vec<VariableId>,
}

/// Gives each variable the innermost block that holds every use of it.
pub(crate) fn find_homes(program: &mut Program) {
    let mut is_called = vec![false; program.blocks.len()];
    for caller in program.block_ids() {
        for callee in program.blocks_run_by(caller) {
            is_called[callee.0 as usize] |= !program.encloses(callee, caller);
        }
    }
    // Only a plain variable gets no value from the block that declares it.
    let given =
        |variable: &Variable| (variable.kind != VariableKind::Plain).then_some(variable.owner);
    let mut homes: Vec<Option<BlockId>> = program.variables.iter().map(given).collect();
    for block in program.block_ids() {
        // A routine that nothing calls is verified for callers that could use all that it does.
        let is_uncalled =
            |&outer: &BlockId| program[outer].is_routine() && !is_called[outer.0 as usize];
        let outermost = program.ancestors(block).filter(is_uncalled).last();
        let user = outermost
            .and_then(|routine| program[routine].parent)
            .unwrap_or(block);
        let in_body = uses_in_body(program, block)
            .into_iter()
            .map(|variable| (variable, user));
        for (variable, user) in in_body.chain(uses_in_contract(program, block)) {
            let home = &mut homes[variable.0 as usize];
            *home = program
                .ancestors(home.unwrap_or(user))
                .find(|&outer| program.encloses(outer, user));
        }
    }
    for (variable, home) in program.variables.iter_mut().zip(homes) {
        variable.home = home.unwrap_or(variable.owner);
    }
    let is_plain =
        |&id: &VariableId| program[id].home == BlockId::MAIN && !program[id].is_started_flag();
    program.plain_globals = program.variable_ids().filter(is_plain).collect();
}

fn uses_in_body(program: &Program, block: BlockId) -> Vec<VariableId> {
    let mut uses = Vec::new();
    for statement in Statement::all_within(&program[block].body) {
        let expressions = statement
            .operands()
            .into_iter()
            .chain(statement.assertions());
        uses.extend(
            expressions
                .flat_map(Expr::places)
                .map(|place| place.variable),
        );
        match &statement.kind {
            StatementKind::Assign(target, _) => uses.push(target.variable),
            StatementKind::Loop(it) if let LoopKind::For { variable, .. } = it.kind => {
                uses.push(variable)
            }
            _ => {}
        }
    }
    uses
}

/// A name in a contract is a use by the callers, as far out as the name is known.
fn uses_in_contract(program: &Program, id: BlockId) -> Vec<(VariableId, BlockId)> {
    let (block, reach) = (&program[id], program.reach(id));
    let mut uses = Vec::new();
    for clause in block.contract.clauses() {
        let is_private = block.is_module()
            && block
                .contract
                .invariant
                .iter()
                .any(|it| it.span == clause.span);
        for place in clause.places() {
            let known_in = program[place.variable].exported_to;
            let user = match program.encloses(known_in, reach) {
                _ if is_private => id,
                true => reach,
                false => known_in,
            };
            uses.push((place.variable, user));
        }
    }
    uses
}

impl Program {
    /// The outermost block from which a block can be called or initialised.
    pub fn reach(&self, block: BlockId) -> BlockId {
        let outermost = self[block].exported_from.last().unwrap_or(&block);
        self[*outermost].parent.unwrap_or(BlockId::MAIN)
    }

    /// Whether code in `block` may know about a variable.
    pub fn is_visible(&self, variable: VariableId, block: BlockId) -> bool {
        self.encloses(self[variable].home, block)
    }

    /// The first variable of a clause of `callee` that is hidden from `caller`, or that another
    /// process can change.
    pub fn hidden_name(
        &self,
        clause: &Expr,
        caller: BlockId,
        callee: BlockId,
    ) -> Option<VariableId> {
        let mut named = clause.places().into_iter().map(|place| place.variable);
        let hidden = named.find(|&variable| {
            let is_formal = self[callee].is_routine() && self[variable].owner == callee;
            self[variable].is_state() && !is_formal && !self.is_visible(variable, caller)
        });
        hidden.or_else(|| self.stability(clause, caller).shared)
    }

    /// The outermost module that a call enters from outside.
    pub fn module_entered_by(&self, call: &Call) -> Option<BlockId> {
        let modules = self[call.callee].exported_from.iter().copied();
        modules
            .rev()
            .find(|&module| !self.encloses(module, call.caller))
    }

    /// The modules whose invariants must hold at a call, and hold after it: those around the
    /// caller that the call leaves, or whose exports it uses.
    pub fn modules_yielded_by(&self, call: &Call) -> impl Iterator<Item = BlockId> {
        self.modules_around(call.caller).filter(|module| {
            self[call.callee].exported_from.contains(module) || !self.encloses(*module, call.callee)
        })
    }

    /// The flags of a module and of the modules within it.
    pub fn flags_within(&self, module: BlockId) -> impl Iterator<Item = VariableId> {
        self.blocks_within(module)
            .filter_map(|inner| self[inner].started)
    }

    /// The flags of the modules that a block declares.
    pub fn flags_of_children(&self, block: BlockId) -> impl Iterator<Item = VariableId> {
        let children = self
            .blocks_within(block)
            .filter(move |&inner| self[inner].parent == Some(block));
        children.filter_map(|child| self[child].started)
    }

    /// The flags that must be true at a call. An export assumes that its modules, and all within
    /// them, are initialised; a module's flag vouches for those within it.
    pub fn flags_needed_by(&self, call: &Call) -> Vec<VariableId> {
        let mut flags = Vec::new();
        for &module in self[call.callee].exported_from.iter().rev() {
            if !self.encloses(module, call.caller) {
                flags.extend(self[module].started);
                break;
            }
            flags.extend(self.flags_of_children(module));
        }
        flags
    }

    /// The conditions on definedness that a block's contract has without saying so.
    pub fn automatic_conditions(&self, id: BlockId) -> Automatic {
        if let Some(chosen) = &self[id].automatic {
            return chosen.clone();
        } else if id == BlockId::MAIN {
            return Automatic::default();
        }
        let (block, reach) = (&self[id], self.reach(id));
        let mut spoken_for = VariableSet::default();
        let contract = &block.contract;
        // A module's invariant is no part of what its INIT requires or promises.
        let invariant = contract.invariant.iter().filter(|_| block.is_routine());
        for clause in contract
            .entry
            .iter()
            .chain(&contract.exit)
            .chain(&contract.effect)
            .chain(invariant)
        {
            clause.walk(&mut |part| match &part.kind {
                ExprKind::Defined(place, _) => spoken_for.extend([place.variable]),
                ExprKind::Read(place) if self[place.variable].is_started_flag() => {
                    spoken_for.insert(place.variable);
                }
                _ => {}
            });
        }
        let is_public = |v: &VariableId| block.parameters.contains(v) || self.is_visible(*v, reach);
        let is_promised = |v: &VariableId| is_public(v) && !self[*v].is_started_flag();
        let mut entry =
            (&block.effects.reads - &spoken_for).passing(is_public, &self.plain_globals);
        let exit = (&block.effects.writes - &spoken_for).passing(is_promised, &self.plain_globals);
        if !block.is_routine() {
            // A module's body finds its own variables undefined.
            let is_own =
                |v: VariableId| self.encloses(id, self[v].owner) || block.started == Some(v);
            entry = entry.into_iter().filter(|&v| !is_own(v)).collect();
        }
        let kept = Vec::new();
        Automatic { entry, exit, kept }
    }
}
