//! What each block reads, writes and calls, worked out apart from the front end's analysis.

use std::collections::BTreeSet;

use pasver_semantics::{BlockId, Call, Expr, ExprKind, LoopKind, Place, Program};
use pasver_semantics::{Statement, StatementKind, Time, VariableId, VariableKind};

pub type Variables = BTreeSet<VariableId>;

#[derive(Clone, Default, PartialEq)]
pub struct Footprint {
    /// The VAR parameters and outer variables that it reads, or mentions in its body's assertions,
    /// and the flags of the modules that it uses.
    pub inputs: Variables,
    pub outputs: Variables,
    /// Those of which it assigns, or lends, a part that lies in a variant.
    pub varied: Variables,
    pub callees: BTreeSet<BlockId>,
}

/// What a call of a block needs at hand.
#[derive(Default)]
pub struct Profile {
    pub footprint: Footprint,
    /// Its variables, parameters and result.
    pub own: Vec<VariableId>,
    /// The modules that it declares.
    pub modules: Vec<BlockId>,
    /// The variables whose entry values EXIT and EFFECT may need.
    pub remembered: Variables,
    pub started_at_entry: Vec<BlockId>,
    pub defined_at_entry: Vec<VariableId>,
    pub defined_at_exit: Vec<VariableId>,
}

pub struct Profiles(Vec<Profile>);

impl std::ops::Index<BlockId> for Profiles {
    type Output = Profile;

    fn index(&self, block: BlockId) -> &Profile {
        &self.0[block.0 as usize]
    }
}

/// The variables that an assertion depends on.
pub fn mentioned(program: &Program, assertion: &Expr, variables: &mut Variables) {
    assertion.walk(&mut |part| match &part.kind {
        ExprKind::Read(place) | ExprKind::Defined(place, _) => {
            variables.extend(Some(place.variable).filter(|&it| program[it].is_state()));
        }
        ExprKind::Call(call) if let Some(definition) = &program[call.callee].definition => {
            variables.extend(&definition.state);
        }
        _ => {}
    });
}

impl Profiles {
    pub fn new(program: &Program) -> Profiles {
        let mut all = Profiles(program.block_ids().map(|_| Profile::default()).collect());
        let mut order = Vec::from_iter(program.block_ids());
        order.sort_by_key(|&block| program[block].end);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &block in &order {
                let found = Survey::of(program, &all, block);
                has_grown |= found != all[block].footprint;
                all.0[block.0 as usize].footprint = found;
            }
        }
        for variable in program.variable_ids() {
            let owner = &mut all.0[program[variable].owner.0 as usize];
            let is_saved = program[variable].kind == VariableKind::Subscript;
            if program[variable].is_state() || is_saved {
                owner.own.push(variable);
            }
        }
        for block in program.block_ids() {
            all.0[block.0 as usize].read_contract(program, block);
            if let (true, Some(parent)) = (program[block].is_module(), program[block].parent) {
                all.0[parent.0 as usize].modules.push(block);
            }
        }
        all
    }

    /// Whether running `from` can lead to a call of `to`.
    pub fn leads_to(&self, from: BlockId, to: BlockId) -> bool {
        let (mut seen, mut pending) = (BTreeSet::from([from]), vec![from]);
        while let Some(block) = pending.pop() {
            let callees = self[block].footprint.callees.iter();
            pending.extend(callees.filter(|&&callee| seen.insert(callee)));
        }
        seen.contains(&to)
    }
}

impl Profile {
    fn read_contract(&mut self, program: &Program, id: BlockId) {
        let (block, contract) = (&program[id], &program[id].contract);
        let abrupt = contract.abrupt.iter().map(|it| &it.1);
        for clause in contract.exit.iter().chain(&contract.effect).chain(abrupt) {
            mentioned(program, clause, &mut self.remembered);
        }
        // Where a front end chooses the conditions, they are a matter of proof, not of the language.
        if block.automatic.is_some() {
            return self.defined_at_exit.extend(block.result);
        }
        let mut explicit = Variables::new();
        let invariant = contract.invariant.iter().filter(|_| block.is_routine());
        let lists = [&contract.entry, &contract.exit, &contract.effect];
        for clause in lists.into_iter().flatten().chain(invariant) {
            clause.walk(&mut |part| match &part.kind {
                ExprKind::Defined(place, _) => explicit.extend([place.variable]),
                ExprKind::Read(place) if program[place.variable].is_started_flag() => {
                    explicit.extend([place.variable])
                }
                _ => {}
            });
        }
        let outermost = block.exported_from.last().unwrap_or(&id);
        let callers = program[*outermost].parent.unwrap_or(id);
        let is_automatic = |variable: &VariableId| {
            let is_known = block.parameters.contains(variable)
                || program.encloses(program[*variable].home, callers);
            is_known && !explicit.contains(variable)
        };
        let Footprint {
            inputs, outputs, ..
        } = &self.footprint;
        let is_older = |variable: &VariableId| {
            let is_own = program.encloses(id, program[*variable].owner);
            block.is_routine() || !is_own && block.started != Some(*variable)
        };
        for input in inputs.iter().copied().filter(is_older).filter(is_automatic) {
            match program[input].kind {
                VariableKind::Started(module) => self.started_at_entry.push(module),
                _ => self.defined_at_entry.push(input),
            }
        }
        self.defined_at_exit = outputs.iter().copied().filter(is_automatic).collect();
        self.defined_at_exit.extend(block.result);
    }
}

struct Survey<'a> {
    program: &'a Program,
    known: &'a Profiles,
    found: Footprint,
}

impl Survey<'_> {
    fn of(program: &Program, known: &Profiles, block: BlockId) -> Footprint {
        let found = Footprint::default();
        let mut survey = Survey {
            program,
            known,
            found,
        };
        for statement in Statement::all_within(&program[block].body) {
            survey.statement(statement);
        }
        survey.contract(block);
        let outlives = |variable: &VariableId| {
            let it = &program[*variable];
            let is_local = it.owner == block && program[block].is_routine();
            match it.kind {
                VariableKind::VarParameter => true,
                // Whoever enters a module has initialised all within it.
                VariableKind::Started(module) => !program[block]
                    .exported_from
                    .iter()
                    .any(|&outer| program.encloses(outer, module)),
                _ => it.is_state() && !is_local,
            }
        };
        survey.found.inputs.retain(outlives);
        survey.found.outputs.retain(outlives);
        survey.found.varied.retain(outlives);
        survey.found
    }

    /// An output is an input too if the contract speaks of what it was.
    fn contract(&mut self, block: BlockId) {
        let (contract, found) = (&self.program[block].contract, &mut self.found);
        let in_entry = contract.entry.iter().flat_map(|it| it.places());
        let old = contract.clauses().flat_map(Expr::places);
        for place in in_entry.chain(old.filter(|it| it.time == Time::Old)) {
            if found.outputs.contains(&place.variable) && !found.varied.contains(&place.variable) {
                found.inputs.insert(place.variable);
            }
        }
    }

    fn note_variant(&mut self, place: &Place) {
        if self.program.is_in_variant(place) {
            self.found.varied.insert(place.variable);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        for assertion in statement.assertions() {
            mentioned(self.program, assertion, &mut self.found.inputs);
        }
        match &statement.kind {
            StatementKind::Call(call) => return self.call(call),
            StatementKind::Init(module) => self.block(*module),
            StatementKind::Assign(target, _) => {
                self.found.outputs.insert(target.variable);
                self.note_variant(target);
            }
            StatementKind::Loop(it) if let LoopKind::For { variable, .. } = it.kind => {
                self.found.outputs.insert(variable);
            }
            _ => {}
        }
        for operand in statement.operands() {
            self.expr(operand);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Call(call) => return self.call(call),
            ExprKind::Read(place) => self.found.inputs.extend([place.variable]),
            _ => {}
        }
        expr.parts().into_iter().for_each(|part| self.expr(part));
    }

    fn call(&mut self, call: &Call) {
        let (program, theirs) = (self.program, &self.known[call.callee].footprint);
        for (parameter, argument) in program[call.callee].parameters.iter().zip(&call.arguments) {
            let Some(place) = reference(program, *parameter, argument) else {
                self.expr(argument);
                continue;
            };
            place.subscripts().for_each(|index| self.expr(index));
            self.note_variant(place);
            if theirs.varied.contains(parameter) {
                self.found.varied.insert(place.variable);
            }
            if theirs.inputs.contains(parameter) {
                self.found.inputs.insert(place.variable);
            }
            if theirs.outputs.contains(parameter) {
                self.found.outputs.insert(place.variable);
            }
        }
        for module in modules_needed_by(program, call) {
            self.found.inputs.extend(program[module].started);
        }
        self.block(call.callee);
    }

    fn block(&mut self, callee: BlockId) {
        let (parameters, theirs) = (&self.program[callee].parameters, &self.known[callee]);
        let is_outer = |variable: &&VariableId| !parameters.contains(variable);
        let Footprint {
            inputs, outputs, ..
        } = &theirs.footprint;
        self.found.inputs.extend(inputs.iter().filter(is_outer));
        self.found.outputs.extend(outputs.iter().filter(is_outer));
        let varied = theirs.footprint.varied.iter();
        self.found.varied.extend(varied.filter(is_outer));
        self.found.callees.insert(callee);
    }
}

/// The modules that must have been initialised when an export is called: the outermost one that the
/// call enters, and those declared in the ones that it is already in.
pub fn modules_needed_by(program: &Program, call: &Call) -> Vec<BlockId> {
    let mut needed = Vec::new();
    for &module in program[call.callee].exported_from.iter().rev() {
        if !program.encloses(module, call.caller) {
            needed.push(module);
            break;
        }
        let is_child =
            |&it: &BlockId| program[it].is_module() && program[it].parent == Some(module);
        needed.extend(program.blocks_within(module).filter(is_child));
    }
    needed
}

/// The place that an executed call passes by reference.
pub fn reference<'e>(program: &Program, parameter: VariableId, it: &'e Expr) -> Option<&'e Place> {
    it.place()
        .filter(|_| program[parameter].kind == VariableKind::VarParameter)
}
