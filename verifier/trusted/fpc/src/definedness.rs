//! What each routine requires and promises to be defined, where its contract does not say.
//!
//! Any choice is sound, since callers prove the one and the routine proves the other. This one follows
//! the flow of control and looks at no values.

use std::collections::BTreeSet;

use pasver_fpc_syntax::ast::Passing;
use pasver_semantics::{Automatic, BlockId, Call, Expr, ExprKind, Label, Loop, LoopKind, Origin};
use pasver_semantics::{Place, Primitive, Program, Selector, SequenceOperation, Statement};
use pasver_semantics::{StatementKind, Type, TypeId, Value, VariableId, VariableSet, Variables};

use crate::elaborate::Facts;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Field(usize),
    /// The element that a FOR loop has reached.
    At(VariableId),
    /// Any element.
    Each,
}

/// The parts that are surely assigned; none where control cannot get.
type Assigned = Option<BTreeSet<(VariableId, Vec<Step>)>>;

pub fn is_whole(value: &Value) -> bool {
    match value {
        Value::Undefined => false,
        Value::Every(part) => is_whole(part),
        Value::Parts(parts) => parts.iter().all(is_whole),
        _ => true,
    }
}

pub fn choose(program: &mut Program, facts: &Facts) {
    let steady = always_defined(program);
    let mut blocks: Vec<BlockId> = program.block_ids().skip(1).collect();
    blocks.sort_by_key(|block| facts.finished.get(block));
    for &block in &blocks {
        let (automatic, returns) = conditions(program, facts, block, &steady);
        let never = Expr::literal(0, TypeId::BOOLEAN, program[block].heading);
        program[block]
            .contract
            .exit
            .extend((!returns).then(|| never.into()));
        program[block].automatic = Some(automatic);
    }
    // Inferred clauses replace these conditions too, but do not change those of the callers.
    for &block in blocks
        .iter()
        .filter(|it| facts.written_clauses.contains_key(it))
    {
        let contract = &program[block].contract;
        let (spoken_for, mut automatic) = (
            said_defined(contract.entry.iter().chain(&contract.exit).map(|it| &**it)),
            program.automatic_conditions(block),
        );
        automatic.entry = &automatic.entry - &spoken_for;
        automatic.exit = &automatic.exit - &spoken_for;
        automatic.kept.retain(|it| !spoken_for.contains(it));
        program[block].automatic = Some(automatic);
    }
    // No caller proves what a unit's routines need of its variables, so all of them keep it.
    let needs = |block: &BlockId| program.automatic_conditions(*block).entry;
    let mut needed: Variables = facts.public_routines.iter().flat_map(needs).collect();
    needed.retain(|&it| program[it].owner == BlockId::MAIN);
    for &block in &facts.public_routines {
        let mut automatic = program.automatic_conditions(block);
        let written = &program[block].effects.writes & &needed;
        automatic.kept.extend(Vec::from_iter(
            written
                .iter()
                .filter(|it| !automatic.exit.contains(it) && !automatic.kept.contains(it)),
        ));
        program[block].automatic = Some(automatic);
    }
    let exit = needed.into_iter().collect();
    program[BlockId::MAIN].automatic = Some(Automatic {
        exit,
        ..Automatic::default()
    });
}

fn said_defined<'e>(clauses: impl Iterator<Item = &'e Expr>) -> VariableSet {
    let mut variables = VariableSet::default();
    for clause in clauses {
        clause.walk(&mut |part| {
            if let ExprKind::Defined(place, _) = &part.kind {
                variables.insert(place.variable);
            }
        });
    }
    variables
}

/// The globals that start defined, and that no FOR loop, tag or longer string can undefine.
fn always_defined(program: &Program) -> Variables {
    let starts_defined = |&id: &VariableId| {
        let it = &program[id];
        it.owner == BlockId::MAIN
            && !program.is_heap(id)
            && it.initial.as_ref().is_some_and(is_whole)
            && !program.types.has_variants(it.ty)
    };
    let mut steady: Variables = program.variable_ids().filter(starts_defined).collect();
    for statement in program
        .blocks
        .iter()
        .flat_map(|it| Statement::all_within(&it.body))
    {
        match &statement.kind {
            StatementKind::Loop(it) if let LoopKind::For { variable, .. } = it.kind => {
                steady.remove(&variable)
            }
            StatementKind::Assign(target, value)
                if is_resize(value)
                    && program
                        .types
                        .sequence(target.ty)
                        .is_some_and(|it| it.is_string()) =>
            {
                steady.remove(&target.variable)
            }
            _ => continue,
        };
    }
    steady
}

fn is_resize(value: &Expr) -> bool {
    matches!(
        value.kind,
        ExprKind::Apply(Primitive::Sequence(SequenceOperation::Resize), _)
    )
}

/// How many items it replaces, if the value is an array with a new stretch.
fn overwritten(value: &Expr) -> Option<&Expr> {
    match &value.kind {
        ExprKind::Apply(Primitive::Sequence(SequenceOperation::Overwrite), operands) => {
            Some(&operands[2])
        }
        _ => None,
    }
}

/// The conditions, and whether the block can return at all.
fn conditions(
    program: &Program,
    facts: &Facts,
    id: BlockId,
    steady: &Variables,
) -> (Automatic, bool) {
    let (block, mut automatic) = (&program[id], Automatic::default());
    // Cells are defined one by one, which only a clause can say.
    let heaps = VariableSet::from_iter(program.heaps.values().copied());
    if matches!(block.origin, Origin::Unsupported(_)) || block.reach.is_opaque {
        automatic.exit = &block.effects.writes - &heaps;
        return (automatic, true);
    }
    let mut flow = Flow {
        program,
        exposed: Variables::new(),
        spoilt: Variables::new(),
        jumps: Vec::new(),
        returned: None,
    };
    let at_end = flow.statements(&block.body, Some(BTreeSet::new()));
    let assigned = Flow::meet(at_end, flow.returned.take());
    let (contract, written) = (&block.contract, facts.written_clauses.get(&id));
    let [entries, exits] = written.copied().unwrap_or([usize::MAX; 2]);
    let written = contract
        .entry
        .iter()
        .take(entries)
        .chain(contract.exit.iter().take(exits));
    let spoken_for = &said_defined(written.map(|it| &**it)) | &heaps;
    for variable in &(&block.effects.reads | &block.effects.writes) - &spoken_for {
        let is_out =
            facts.passing.get(&variable) == Some(&Passing::Out) && program[variable].owner == id;
        let is_given = steady.contains(&variable) || flow.exposed.contains(&variable) && !is_out;
        automatic.entry.extend(is_given.then_some(variable));
        let is_set = flow.covers(&assigned, variable, &mut Vec::new(), program[variable].ty);
        match (
            block.effects.writes.contains(&variable),
            flow.spoilt.contains(&variable),
        ) {
            (true, _) if is_set => automatic.exit.insert(variable),
            (true, false) if is_given => automatic.exit.insert(variable),
            (true, false) => automatic.kept.push(variable),
            _ => {}
        }
    }
    (automatic, assigned.is_some())
}

struct Flow<'a> {
    program: &'a Program,
    /// What may be read before it is assigned.
    exposed: Variables,
    /// What a FOR loop may leave undefined.
    spoilt: Variables,
    jumps: Vec<(Label, Assigned)>,
    returned: Assigned,
}

impl Flow<'_> {
    /// The steps as far as they are known, and whether that is all the way.
    fn steps(place: &Place) -> (Vec<Step>, bool) {
        let step = |selector: &Selector| match selector {
            Selector::Field(index, _) => Some(Step::Field(*index)),
            Selector::Index(index) => index
                .place()
                .filter(|it| it.path.is_empty())
                .map(|it| Step::At(it.variable)),
        };
        let steps: Vec<Step> = place.path.iter().map_while(step).collect();
        let is_complete = steps.len() == place.path.len();
        (steps, is_complete)
    }

    fn covers(
        &self,
        assigned: &Assigned,
        variable: VariableId,
        steps: &mut Vec<Step>,
        ty: TypeId,
    ) -> bool {
        let Some(all) = assigned else {
            return true;
        };
        let own = || {
            all.range((variable, Vec::new())..)
                .take_while(|it| it.0 == variable)
        };
        let leads_here = |known: &[Step]| {
            known.len() <= steps.len()
                && known
                    .iter()
                    .zip(&*steps)
                    .all(|(a, b)| a == b || *a == Step::Each)
        };
        if own().any(|(_, known)| leads_here(known)) {
            return true;
        }
        let parts: Vec<(Step, TypeId)> = match &self.program.types[ty] {
            _ if own().next().is_none() => return false,
            Type::Array { element, .. } => vec![(Step::Each, *element)],
            Type::Record { fields, .. } => (0..)
                .map(Step::Field)
                .zip(fields.iter().map(|it| it.ty))
                .collect(),
            _ => return false,
        };
        parts.into_iter().all(|(step, ty)| {
            steps.push(step);
            let is_covered = self.covers(assigned, variable, steps, ty);
            steps.pop();
            is_covered
        })
    }

    fn meet(a: Assigned, b: Assigned) -> Assigned {
        match (a, b) {
            (Some(a), Some(b)) => Some(&a & &b),
            (a, b) => a.or(b),
        }
    }

    fn read(&mut self, place: &Place, assigned: &Assigned) {
        let (mut steps, _) = Flow::steps(place);
        let mut containers = self.program.steps(place).skip(steps.len());
        let ty = containers
            .next()
            .map_or(place.ty, |(container, _)| container);
        if !self.covers(assigned, place.variable, &mut steps, ty) {
            self.exposed.insert(place.variable);
        }
    }

    fn write(&mut self, place: &Place, assigned: &mut Assigned) {
        let (steps, is_complete) = Flow::steps(place);
        if self.program.sequences_along(place) > 0 || self.program.is_in_variant(place) {
            self.read(
                &Place::whole(self.program, place.variable, place.span),
                assigned,
            );
        } else if let (Some(all), true) = (assigned, is_complete) {
            all.insert((place.variable, steps));
        }
    }

    fn expr(&mut self, expr: &Expr, assigned: &mut Assigned) {
        match &expr.kind {
            ExprKind::Call(call) if call.is_executed => return self.call(call, assigned),
            ExprKind::Read(place) | ExprKind::Defined(place, _) => self.read(place, assigned),
            ExprKind::Apply(_, operands)
                if overwritten(expr).is_some()
                    && self.program.types.sequence(expr.ty).is_none() =>
            {
                let others = operands[0].parts().into_iter().chain(&operands[1..]);
                return others.for_each(|it| self.expr(it, assigned));
            }
            ExprKind::Conditional(test, yes, no) => {
                self.expr(test, assigned);
                return [yes, no]
                    .into_iter()
                    .for_each(|arm| self.expr(arm, &mut assigned.clone()));
            }
            _ => {}
        }
        expr.parts()
            .into_iter()
            .for_each(|part| self.expr(part, assigned));
    }

    fn call(&mut self, call: &Call, assigned: &mut Assigned) {
        let (program, callee) = (self.program, &self.program[call.callee]);
        for (&parameter, argument) in callee.parameters.iter().zip(&call.arguments) {
            match program.var_argument(parameter, argument) {
                Some(place) => place.subscripts().for_each(|it| self.expr(it, assigned)),
                None => self.expr(argument, assigned),
            }
        }
        let arguments = program.var_arguments(call);
        let place_of = |variable: &VariableId| match arguments.iter().find(|it| it.0 == *variable) {
            Some((_, place)) => (*place).clone(),
            None => Place::whole(program, *variable, call.span),
        };
        // A routine that is still being looked at is taken to need and to keep all that it uses.
        let guess = || Automatic {
            entry: callee.effects.reads.clone(),
            exit: callee.effects.writes.clone(),
            kept: Vec::new(),
        };
        let known = callee.automatic.clone().unwrap_or_else(guess);
        known
            .entry
            .iter()
            .for_each(|it| self.read(&place_of(&it), assigned));
        known
            .exit
            .iter()
            .for_each(|it| self.write(&place_of(&it), assigned));
        for variable in callee
            .effects
            .writes
            .iter()
            .filter(|it| !known.exit.contains(it) && !known.kept.contains(it))
        {
            self.spoil(place_of(&variable).variable, assigned);
        }
        if callee
            .contract
            .exit
            .iter()
            .any(|it| it.constant() == Some(0))
        {
            *assigned = None;
        }
    }

    fn is_all(&self, array: &Place, count: &Expr) -> bool {
        let types = &self.program.types;
        matches!(types[array.ty], Type::Array { index, .. } if count.bare().constant() == Some(types.count(index)))
    }

    fn spoil(&mut self, variable: VariableId, assigned: &mut Assigned) {
        self.spoilt.insert(variable);
        assigned
            .iter_mut()
            .for_each(|all| all.retain(|it| it.0 != variable));
    }

    fn statements(&mut self, statements: &[Statement], assigned: Assigned) -> Assigned {
        statements
            .iter()
            .fold(assigned, |assigned, it| self.statement(it, assigned))
    }

    fn statement(&mut self, statement: &Statement, mut assigned: Assigned) -> Assigned {
        match &statement.kind {
            StatementKind::Call(call) => self.call(call, &mut assigned),
            StatementKind::Loop(it) => return self.looping(it, assigned),
            StatementKind::Require(optional) => self.expr(optional, &mut assigned.clone()),
            _ => statement
                .operands()
                .into_iter()
                .chain(statement.assertions())
                .for_each(|it| self.expr(it, &mut assigned)),
        }
        match &statement.kind {
            StatementKind::Assign(target, value) => match overwritten(value) {
                // It may stay as undefined as it was.
                Some(count) if !self.is_all(target, count) => {}
                _ => self.write(target, &mut assigned),
            },
            StatementKind::Stop | StatementKind::Raise | StatementKind::Throw(_) => return None,
            StatementKind::Try(it) => {
                let ending = self.statements(&it.body, assigned.clone());
                let caught = it.message.into_iter().chain([it.code]);
                assigned
                    .iter_mut()
                    .for_each(|all| all.extend(caught.clone().map(|it| (it, Vec::new()))));
                let arms = it
                    .arms
                    .iter()
                    .map(|(_, arm)| self.statements(arm, assigned.clone()));
                return arms.fold(ending, Flow::meet);
            }
            StatementKind::Return => {
                self.returned = Flow::meet(self.returned.take(), assigned.take())
            }
            StatementKind::Leave(label) => self.jumps.push((*label, assigned.take())),
            StatementKind::Labelled(label, body) => {
                let ending = self.statements(body, assigned);
                let jumps: Vec<_> = self.jumps.extract_if(.., |it| it.0 == *label).collect();
                return jumps
                    .into_iter()
                    .fold(ending, |all, it| Flow::meet(all, it.1));
            }
            _ => {
                let endings = Vec::from_iter(
                    statement
                        .bodies()
                        .into_iter()
                        .map(|it| self.statements(it, assigned.clone())),
                );
                return endings.into_iter().reduce(Flow::meet).unwrap_or(assigned);
            }
        }
        assigned
    }

    fn looping(&mut self, it: &Loop, mut assigned: Assigned) -> Assigned {
        let body = |me: &mut Self, assigned| {
            let assigned = me.statements(&it.before, assigned);
            me.statements(&it.after, assigned)
        };
        match &it.kind {
            LoopKind::While(test) => {
                self.expr(test, &mut assigned);
                body(self, assigned.clone());
                assigned.filter(|_| test.constant() != Some(1))
            }
            LoopKind::Repeat(test) => {
                let mut assigned = body(self, assigned);
                self.expr(test, &mut assigned);
                assigned.filter(|_| test.constant() != Some(0))
            }
            &LoopKind::For {
                variable,
                ref first,
                ref last,
                ..
            } => {
                [first, last]
                    .into_iter()
                    .for_each(|bound| self.expr(bound, &mut assigned));
                let mut inside = assigned.clone();
                self.write(
                    &Place::whole(self.program, variable, it.keyword),
                    &mut inside,
                );
                let ends = first.bare().constant().zip(last.bare().constant());
                let range = ends.map(|(a, b)| (a.min(b), a.max(b)));
                let filled = body(self, inside).into_iter().flatten();
                let filled = filled.filter_map(|(id, steps)| {
                    Some((id, self.filled(id, steps, variable, range?)?))
                });
                if let Some(all) = &mut assigned {
                    all.extend(filled);
                }
                self.spoil(variable, &mut assigned);
                assigned
            }
        }
    }

    /// What is assigned in each circuit is assigned for every subscript, if the loop takes them all.
    fn filled(
        &self,
        id: VariableId,
        mut steps: Vec<Step>,
        counter: VariableId,
        range: (i128, i128),
    ) -> Option<Vec<Step>> {
        let (types, mut ty) = (&self.program.types, self.program[id].ty);
        let position = steps.iter().position(|&it| it == Step::At(counter))?;
        for step in &steps[..position] {
            ty = match (step, &types[ty]) {
                (Step::Field(index), _) => types.fields(ty)[*index].ty,
                (_, Type::Array { element, .. }) => *element,
                _ => return None,
            };
        }
        steps[position] = Step::Each;
        matches!(types[ty], Type::Array { index, .. } if types.bounds(index) == range)
            .then_some(steps)
    }
}
