//! What the lowering relies on, and needs the whole program's effects. A routine that breaks one of
//! these becomes unsupported; it keeps its body, so that its effects stay known. A call with aliased
//! arguments gets a goal that cannot be proved.

use pasver_fpc_syntax::ast::Passing;
use pasver_semantics::{BlockId, Call, Effects, Expr, LoopKind, Origin, Place, Program};
use pasver_semantics::{
    SequenceKind, Statement, StatementKind, TypeId, Types, Unsupported, VariableId,
};
use pasver_syntax::Span;

use crate::elaborate::{Facts, refusal};

type Checked = Result<(), Unsupported>;

pub fn apply(program: &mut Program, facts: &Facts) {
    for block in program.block_ids() {
        if !matches!(program[block].origin, Origin::Written) {
            continue;
        }
        let checker = Checker { program, facts };
        let statements = Statement::all_within(&program[block].body).into_iter();
        let calls = statements.flat_map(Statement::calls);
        let clashes = calls
            .filter_map(|call| Some((call.span, checker.clash(call)?.span)))
            .collect();
        if let Err(fault) = checker.block(block) {
            program[block].origin = Origin::Unsupported(fault);
        }
        program[block].clashes = clashes;
    }
}

struct Checker<'a> {
    program: &'a Program,
    facts: &'a Facts,
}

pub fn is_shared(kind: SequenceKind) -> bool {
    kind == SequenceKind::Dynamic
}

/// Whether the compiler counts references to it.
pub fn is_managed(kind: SequenceKind) -> bool {
    matches!(kind, SequenceKind::Dynamic | SequenceKind::LongString)
}

/// Whether it does so for some part of a value of the type.
pub fn holds_managed(types: &Types, ty: TypeId) -> bool {
    types.has_sequence(ty, is_managed) || types.has_counted(ty)
}

impl Checker<'_> {
    fn block(&self, id: BlockId) -> Checked {
        let program = self.program;
        if let Some(fault) = program.first_fault_of_effects(id) {
            return refusal("side effect", fault.span, fault.message);
        }
        if id == BlockId::MAIN {
            self.independent_initializations()?;
        }
        self.single_activations(id)?;
        for statement in Statement::all_within(&program[id].body) {
            self.frozen(statement)?;
            self.located(statement)?;
            let mut effects = Effects::default();
            program.add_statement(statement, &mut effects);
            if matches!(statement.kind, StatementKind::Require(_)) && effects.has_side_effects() {
                let message = "this assertion has an effect, which it lacks if assertions are off";
                return refusal("side effect", statement.span, message);
            }
            let is_real =
                |&it: &VariableId| !program[it].is_ghost && program[it].owner == BlockId::MAIN;
            for call in statement.calls().into_iter().filter(|it| it.is_ghost) {
                if let Some(id) = program[call.callee].effects.writes.iter().find(is_real) {
                    let message = format!("ghost code cannot change `{}`", program[id].name);
                    return refusal("side effect", call.span, message);
                }
            }
            effects
                .writes
                .iter()
                .try_for_each(|it| self.unshared(it, statement.span))?;
        }
        Ok(())
    }

    /// A routine that is passed on belongs to one activation of the routine around it, which is taken
    /// to be the latest.
    fn single_activations(&self, dispatcher: BlockId) -> Checked {
        let program = self.program;
        for &(_, passed) in self
            .facts
            .passed_routines
            .iter()
            .filter(|it| it.0 == dispatcher)
        {
            if program
                .ancestors(passed)
                .skip(1)
                .any(|it| program[it].cycle.is_some())
            {
                let message = format!(
                    "`{}` may be passed here, and lies in a recursive routine",
                    program[passed].name
                );
                return refusal(
                    "this routine as an argument",
                    program[dispatcher].heading,
                    message,
                );
            }
        }
        Ok(())
    }

    /// A unit's client decides in which order initializations run, and may put its own between them.
    fn independent_initializations(&self) -> Checked {
        let program = self.program;
        for (statements, first_own) in &self.facts.initializations {
            let statements = &program[BlockId::MAIN].body[statements.clone()];
            let is_foreign = |&id: &VariableId| {
                id < *first_own && program[id].owner == BlockId::MAIN && program[id].is_state()
            };
            if let Some(id) = program.effects_of(statements).touched().find(is_foreign) {
                let message = format!(
                    "this initialization uses `{}` of another unit, which a client may reach first",
                    program[id].name
                );
                return refusal("order of initialization", statements[0].span, message);
            }
        }
        Ok(())
    }

    /// The compiler may find the storage of a target before it evaluates the other operands.
    fn located(&self, statement: &Statement) -> Checked {
        let (program, operands) = (self.program, statement.operands());
        let mut targets = Vec::new();
        match &statement.kind {
            StatementKind::Assign(target, value) => {
                self.unreached(target, value)?;
                targets.push(target)
            }
            StatementKind::With(it) => {
                let mut effects = Effects::default();
                program.add_statement(statement, &mut effects);
                targets.extend(
                    it.subscripts
                        .iter()
                        .map(|(saved, _)| &self.facts.located[saved]),
                );
                if let Some(place) = targets
                    .iter()
                    .find(|it| effects.writes.contains(&it.variable))
                {
                    let message = "a subscript changes the variable that it selects from";
                    return refusal("side effect", place.span, message);
                }
            }
            _ => {}
        }
        targets
            .into_iter()
            .try_for_each(|it| self.unique(it, &operands))?;
        for call in statement.calls() {
            let arguments = Vec::from_iter(&call.arguments);
            program
                .var_arguments(call)
                .into_iter()
                .try_for_each(|(_, it)| self.unique(it, &arguments))?;
        }
        Ok(())
    }

    /// The compiler builds a result in a local variable, though a routine that is passed may reach that.
    fn unreached(&self, target: &Place, value: &Expr) -> Checked {
        let (program, id) = (self.program, target.variable);
        let is_exposed = !self.facts.passed_routines.is_empty()
            && program[id].owner != BlockId::MAIN
            && (!program.types.is_scalar(target.ty) || program.types.is_counted(target.ty));
        let reaches =
            |call: &&Call| is_exposed && program[call.callee].effects.touched().any(|it| it == id);
        match value.calls().into_iter().find(reaches) {
            Some(call) => refusal(
                "side effect",
                call.span,
                "this call may use the variable in which its result is built",
            ),
            None => Ok(()),
        }
    }

    /// Finding a long string's character gives the string a buffer of its own. A call that then
    /// keeps or returns a copy of the string would share that again.
    fn unique(&self, target: &Place, operands: &[&Expr]) -> Checked {
        let (program, types) = (self.program, &self.program.types);
        if !program.is_in_long_string(target) {
            return Ok(());
        }
        for call in operands.iter().flat_map(|it| it.calls()) {
            let callee = &program[call.callee];
            let mut passed = call.arguments.iter().flat_map(Expr::places);
            let sees_it = callee.effects.touched().any(|it| it == target.variable)
                || passed.any(|it| it.variable == target.variable && !types.is_scalar(it.ty));
            let mut outputs = callee.effects.writes.iter().chain(callee.result);
            if sees_it && outputs.any(|it| holds_managed(types, program[it].ty)) {
                let message = "this call may copy the string of which a character is changed";
                return refusal("side effect", call.span, message);
            }
        }
        Ok(())
    }

    fn unshared(&self, written: VariableId, span: Span) -> Checked {
        let (variable, passing) = (&self.program[written], self.facts.passing.get(&written));
        if matches!(passing, Some(Passing::Const | Passing::ConstRef)) {
            let message = format!("a method may change `{}`, which is constant", variable.name);
            return refusal("this use of a method", span, message);
        } else if passing == Some(&Passing::Value)
            && self.program.types.has_sequence(variable.ty, is_shared)
        {
            let message = format!(
                "`{}` is changed here, and shares a dynamic array with its argument",
                variable.name
            );
            return refusal("shared dynamic array", span, message);
        }
        Ok(())
    }

    fn frozen(&self, statement: &Statement) -> Checked {
        let program = self.program;
        match &statement.kind {
            StatementKind::Loop(it) if let LoopKind::For { variable, .. } = it.kind => {
                let walked = self.facts.walked.get(&variable).into_iter().flatten();
                let frozen = Vec::from_iter(walked.copied().chain([variable]));
                for inner in [&it.before, &it.after]
                    .into_iter()
                    .flat_map(|part| Statement::all_within(part))
                {
                    let mut effects = Effects::default();
                    program.add_statement(inner, &mut effects);
                    if let Some(&changed) = frozen.iter().find(|it| effects.writes.contains(it)) {
                        let message = format!(
                            "this can change `{}`, which a FOR loop around it goes through",
                            program[changed].name
                        );
                        return refusal("changed FOR variable", inner.span, message);
                    }
                }
            }
            StatementKind::With(it) => {
                let opened = it
                    .subscripts
                    .iter()
                    .map(|(saved, _)| &self.facts.located[saved]);
                let mut holders = opened
                    .filter(|_| !it.records.is_empty())
                    .flat_map(|it| self.holders(it));
                let is_changed = |holder: &&Place| {
                    program
                        .effects_of(&it.body)
                        .writes
                        .contains(&holder.variable)
                };
                if let Some(holder) = holders.find(is_changed) {
                    let message = "the body can free the array that holds this record";
                    return refusal("WITH on a changing array", holder.span, message);
                }
                for record in it
                    .records
                    .iter()
                    .filter(|it| program.sequences_along(it) > 0)
                {
                    let resized = program
                        .effects_of(&it.body)
                        .resizes
                        .get(&record.variable)
                        .copied();
                    if resized.is_some_and(|depth| depth < program.sequences_along(record)) {
                        return refusal(
                            "WITH on a changing array",
                            record.span,
                            "the body can move the array that holds this record",
                        );
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn is_inlined(&self, parameter: VariableId) -> bool {
        self.program[self.program[parameter].owner].is_inline
    }

    /// The references that keep the shared dynamic array around a place from being freed.
    fn holders<'e>(&self, place: &'e Place) -> Vec<&'e Place> {
        let references = place.subscripts().flat_map(Expr::places);
        references
            .filter(|it| self.program.types.is_counted(it.ty))
            .collect()
    }

    /// The variables whose storage the callee may see through this argument.
    fn lent<'e>(&self, parameter: VariableId, argument: &'e Expr) -> Vec<&'e Place> {
        let (types, ty) = (&self.program.types, self.program[parameter].ty);
        let structured = || {
            let places = argument.places().into_iter();
            places
                .filter(|it| !types.is_scalar(it.ty) || types.is_counted(it.ty))
                .collect()
        };
        match self.facts.passing[&parameter] {
            // Inlining may evaluate it wherever the parameter stands.
            _ if self.is_inlined(parameter) => argument.places(),
            // The lowering keeps the callee from a cell that is lent.
            Passing::Var | Passing::Out => {
                let program = self.program;
                let is_on_loan = |it: &&Place| {
                    program.is_heap(it.variable) && !program.is_counted_heap(it.variable)
                };
                let place = argument.place().into_iter();
                place
                    .clone()
                    .filter(|it| !is_on_loan(it))
                    .chain(place.flat_map(|it| self.holders(it)))
                    .collect()
            }
            Passing::ConstRef => argument.places(),
            Passing::Const if !types.is_scalar(ty) || types.is_counted(ty) => {
                // A single value may stand for an open array.
                let is_open = types
                    .sequence(ty)
                    .is_some_and(|it| it.kind == SequenceKind::Open);
                let is_item = is_open && argument.parts().iter().any(|it| types.is_scalar(it.ty));
                if is_item {
                    argument.places()
                } else {
                    structured()
                }
            }
            Passing::Value if types.has_sequence(ty, is_shared) => structured(),
            Passing::Value | Passing::Const => Vec::new(),
        }
    }

    /// An argument whose storage has a second name in the callee. The lowering itself keeps two VAR
    /// arguments apart.
    fn clash<'e>(&self, call: &'e Call) -> Option<&'e Place> {
        let (program, callee) = (self.program, &self.program[call.callee]);
        let pairs = || callee.parameters.iter().copied().zip(&call.arguments);
        for (parameter, argument) in pairs() {
            let is_written = callee.effects.writes.contains(&parameter);
            for place in self.lent(parameter, argument) {
                let id = place.variable;
                let is_used = callee.effects.writes.contains(&id)
                    || is_written && callee.effects.touched().any(|it| it == id);
                if is_used && !callee.parameters.contains(&id) {
                    return Some(place);
                }
            }
            let Some(written) = program
                .var_argument(parameter, argument)
                .filter(|it| program.changes_argument(call, parameter, it))
            else {
                continue;
            };
            // The caller empties it, perhaps before it evaluates the other arguments.
            let is_emptied = self.facts.passing[&parameter] == Passing::Out
                && holds_managed(&program.types, written.ty);
            for (other, value) in pairs().filter(|&(other, _)| other != parameter) {
                let is_variable = program.var_argument(other, value).is_some();
                let overlaps = |place: &&Place| place.overlap(written).is_some();
                // A copy of a string shares its characters until one of them is assigned.
                let holds_it = |place: &&Place| {
                    place.path.len() < written.path.len() && program.sequences_along(written) > 0
                };
                // Of a VAR argument, only the subscripts are evaluated.
                let evaluated = match value.place().filter(|_| is_variable) {
                    Some(place) => place.subscripts().collect(),
                    None => vec![value],
                };
                let mut effects = Effects::default();
                for part in evaluated {
                    program.add_expr(part, &mut effects);
                }
                let uses_it = effects.touched().any(|it| it == written.variable);
                if is_emptied && (uses_it || value.places().iter().any(overlaps))
                    || is_variable && uses_it && self.is_inlined(other)
                    || value
                        .place()
                        .is_some_and(|it| is_variable && self.holders(it).iter().any(overlaps))
                    || !is_variable && self.lent(other, value).iter().any(overlaps)
                    || !is_variable && value.places().iter().any(|it| overlaps(it) && holds_it(it))
                {
                    return Some(written);
                }
            }
        }
        None
    }
}
