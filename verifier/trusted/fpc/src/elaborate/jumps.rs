//! `exit`, `break`, `continue` and `goto`, as jumps to the end of a labelled statement.

use pasver_fpc_syntax::ast::{self, ModuleKind, Name, StatementKind as Written};
use pasver_fpc_syntax::{Feature, Switch};
use pasver_semantics::{
    BlockId, Comparison, Expr, Int, Label, Loop, LoopKind, Statement, StatementKind, TypeId,
};
use pasver_semantics::{Try, VariableId, VariableKind, Variables};
use pasver_syntax::Span;

use super::exceptions::Caught;
use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};

/// Each label in one list of statements nests what comes before it once more.
const MAX_LABELS: usize = 200;

/// Where the statements that are being read may jump to.
#[derive(Default)]
pub struct Jumps {
    exit: Option<Label>,
    /// For `break` and `continue`.
    pub loops: Vec<(Label, Label)>,
    targets: Vec<Target>,
    used: Vec<Label>,
    /// The statement after which the routine ends.
    pub last_act: Span,
    /// All statements of the routine.
    pub body: Span,
    /// The labels of its outermost list. A `goto` out of a routine can reach no others.
    outermost: Vec<String>,
    /// What such a jump leaves undefined.
    spoilt: Vec<VariableId>,
    /// The `try … finally` statements around them, innermost last.
    pub cleanups: Vec<Cleanup>,
    /// The exceptions whose handlers they are in.
    pub caught: Vec<Caught>,
}

/// A way out of a statement, other than its end, a `goto` or an exception.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Exit,
    Break,
    Continue,
}

/// A `try` whose body is being read, and which has a `finally` part.
pub struct Cleanup {
    /// Gets the position among `ways` of the one that is taken.
    pub way: VariableId,
    pub ways: Vec<Way>,
    /// The start of the `finally` part.
    pub label: Label,
    /// How many loops are around it.
    pub loops: usize,
}

/// A label, as the routines within its block see it.
pub struct OuterLabel {
    name: String,
    block: BlockId,
    /// What a jump from one of those throws, once there is any.
    code: Option<Int>,
}

struct Target {
    name: String,
    /// Where a `goto` from the present statement lands.
    label: Label,
    /// If that is the top of a loop: the variable that says where to go from there, and its value.
    number: Option<(VariableId, Int)>,
}

fn labels_of(mut tree: &ast::Statement) -> Vec<&Name> {
    let mut names = Vec::new();
    while let Written::Labelled(name, inner) = &*tree.kind {
        names.push(name);
        tree = inner;
    }
    names
}

fn add_gotos(tree: &ast::Statement, names: &mut Vec<String>) {
    let inner: Vec<&ast::Statement> = match &*tree.kind {
        Written::Goto(name) => return names.push(name.key()),
        Written::Compound(all) | Written::Repeat(all, _) => all.iter().collect(),
        Written::If(_, yes, no) => no.iter().chain([yes]).collect(),
        Written::Case {
            arms, otherwise, ..
        } => arms
            .iter()
            .map(|it| &it.body)
            .chain(otherwise.iter().flatten())
            .collect(),
        Written::While(_, body)
        | Written::For { body, .. }
        | Written::ForIn { body, .. }
        | Written::With(_, body)
        | Written::Labelled(_, body) => vec![body],
        _ => Vec::new(),
    };
    inner.into_iter().for_each(|it| add_gotos(it, names));
}

impl Elaborator<'_> {
    pub(super) fn new_label(&mut self) -> Label {
        self.labels_made += 1;
        Label(self.labels_made)
    }

    fn leave(&mut self, label: Label, span: Span) -> Statement {
        self.jumps.used.push(label);
        self.step(StatementKind::Leave(label), span)
    }

    pub(super) fn is_used(&self, label: Label) -> bool {
        self.jumps.used.contains(&label)
    }

    /// The statements, with a label if something jumps to it.
    pub(super) fn labelled(
        &self,
        label: Label,
        body: Vec<Statement>,
        span: Span,
    ) -> Vec<Statement> {
        match self.is_used(label) {
            true => vec![self.step(StatementKind::Labelled(label, body), span)],
            false => body,
        }
    }

    /// No jump can leave what `work` reads.
    pub(super) fn without_jumps<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.jumps);
        let result = work(self);
        self.jumps = outer;
        result
    }

    /// No `goto` can leave what `work` reads.
    pub(super) fn without_labels<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.jumps.targets);
        let result = work(self);
        self.jumps.targets = outer;
        result
    }

    /// That of a routine, a program or a unit.
    pub(super) fn body(&mut self, tree: &ast::Statement) -> Result<Vec<Statement>> {
        self.without_jumps(|it| {
            let exit = it.new_label();
            it.jumps.exit = Some(exit);
            it.jumps.body = tree.span;
            if let Written::Compound(all) = &*tree.kind
                && let Some(last) = all.last()
            {
                it.jumps.last_act = last.span;
            }
            if let Written::Compound(all) = &*tree.kind {
                it.jumps.outermost = all.iter().flat_map(labels_of).map(Name::key).collect();
            }
            if it
                .outer_labels
                .iter()
                .any(|label| label.block == it.block && label.code.is_some())
            {
                it.jumps.spoilt = it.unshared_variables();
                for &id in &it.jumps.spoilt {
                    it.program[id].stays_defined = false;
                }
            }
            let statements = it.branch(tree)?;
            Ok([
                it.whole_cells(&statements)?,
                it.labelled(exit, statements, tree.span),
            ]
            .concat())
        })
    }

    pub(super) fn exit(&mut self, value: Option<&ast::Expr>, span: Span) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        if let Some(tree) = value {
            let Some(result) = self.program[self.block]
                .result
                .filter(|_| !self.constructors.contains(&self.block))
            else {
                return unmodelled(&self.unfit_result(self.block), span);
            };
            let (target, last_act) = (
                self.whole(result, span),
                std::mem::replace(&mut self.jumps.last_act, span),
            );
            let value = self.expr_for(tree, target.ty)?;
            statements.push(self.assignment(target, value, span)?);
            self.jumps.last_act = last_act;
        }
        statements.extend(self.go_out(Way::Exit, span)?);
        Ok(statements)
    }

    /// It leads first to the innermost `finally` part on its way.
    pub(super) fn go_out(&mut self, way: Way, span: Span) -> Result<Vec<Statement>> {
        let loops = self.jumps.loops.len();
        if let Some(cleanup) = self
            .jumps
            .cleanups
            .last_mut()
            .filter(|it| way == Way::Exit || it.loops == loops)
        {
            let number = cleanup
                .ways
                .iter()
                .position(|&it| it == way)
                .unwrap_or(cleanup.ways.len());
            cleanup
                .ways
                .extend((number == cleanup.ways.len()).then_some(way));
            let (variable, label) = (cleanup.way, cleanup.label);
            return Ok(vec![
                self.choice(variable, number as Int, span),
                self.leave(label, span),
            ]);
        }
        Ok(vec![match (way, self.jumps.exit) {
            (Way::Exit, None) => {
                return refusal(MISMATCH, span, "ghost code cannot leave the code around it");
            }
            // The initialization of a unit is only a part of the main block.
            (Way::Exit, Some(exit)) if self.block == BlockId::MAIN => self.leave(exit, span),
            (Way::Exit, _) => self.step(StatementKind::Return, span),
            _ => self.leave_loop(way == Way::Break, span)?,
        }])
    }

    pub(super) fn leave_loop(&mut self, is_break: bool, span: Span) -> Result<Statement> {
        match self.jumps.loops.last() {
            Some(&(end, next)) => Ok(self.leave(if is_break { end } else { next }, span)),
            None => refusal(MISMATCH, span, "this stands in no loop"),
        }
    }

    pub(super) fn goto(&mut self, name: &Name, span: Span) -> Result<Vec<Statement>> {
        let Some(&Target { label, number, .. }) =
            self.jumps.targets.iter().rfind(|it| it.name == name.key())
        else {
            return self.goto_outer(name, span).map(|it| vec![it]);
        };
        let choice = number.map(|(variable, number)| self.choice(variable, number, span));
        Ok(choice
            .into_iter()
            .chain([self.leave(label, span)])
            .collect())
    }

    pub(super) fn declare_label(&mut self, name: &Name) {
        let (name, block, code) = (name.key(), self.block, None);
        self.outer_labels.push(OuterLabel { name, block, code });
    }

    /// A jump out of a routine throws a code, which the statements of the label's list catch.
    fn goto_outer(&mut self, name: &Name, span: Span) -> Result<Statement> {
        let may_leave = self.reading.dialect.has(Feature::NonLocalGoto)
            && self.reading.module.kind == ModuleKind::Program
            && self.mode == Mode::Code
            && !self.is_inline(self.block)
            && !self.may_be_set(Switch::LongStrings);
        let label = self
            .outer_labels
            .iter_mut()
            .rfind(|it| it.name == name.key());
        let Some(label) = label.filter(|it| may_leave && it.block != self.block) else {
            return unmodelled("goto into a statement", span);
        };
        let code = *label
            .code
            .get_or_insert(-1 - self.facts.label_owners.len() as Int);
        self.facts.label_owners.insert(code, label.block);
        Ok(self.throw(code, None, false, span))
    }

    /// The code of a label of this block that routines within it jump to.
    fn code_of(&self, name: &Name) -> Option<Int> {
        let is_it = |it: &&OuterLabel| it.block == self.block && it.name == name.key();
        self.outer_labels
            .iter()
            .find(is_it)?
            .code
            .filter(|_| self.mode == Mode::Code)
    }

    /// This block's variables that no other routine's code uses. They may lie in registers, to which a
    /// `goto` out of a routine gives older contents.
    fn unshared_variables(&self) -> Vec<VariableId> {
        let (program, mut shared) = (&self.program, Variables::new());
        let others = program
            .block_ids()
            .filter(|&it| it != self.block && !program[it].is_ghost);
        let mut pending = Vec::from_iter(others.flat_map(|it| &program[it].body));
        while let Some(statement) = pending.pop() {
            match &statement.kind {
                StatementKind::Proof(_) | StatementKind::Require(_) => continue,
                StatementKind::Assign(target, _) => shared.extend([target.variable]),
                _ => {}
            }
            let places = statement.operands().into_iter().flat_map(Expr::places);
            shared.extend(places.map(|it| it.variable));
            pending.extend(statement.bodies().into_iter().flatten());
        }
        let is_unshared = |id: &VariableId| {
            let it = &program[*id];
            let is_value = matches!(
                it.kind,
                VariableKind::Plain | VariableKind::ValueParameter | VariableKind::Result
            );
            let is_small = self.size_of(it.ty).is_none_or(|it| it <= 16);
            it.owner == self.block
                && id.0 >= self.first_own_variable
                && is_value
                && is_small
                && !it.is_ghost
                && !self.holds_file(it.ty)
                && !program.is_heap(*id)
                && !shared.contains(id)
        };
        (0..program.variables.len() as u32)
            .map(VariableId)
            .filter(is_unshared)
            .collect()
    }

    /// Some statements of a list, from which a call may jump to these of its labels.
    fn catching(
        &mut self,
        trees: &[&ast::Statement],
        labels: &[(&Name, Int)],
    ) -> Result<Vec<Statement>> {
        let body = self.each_statement(trees)?;
        let mut calls = Statement::all_within(&body)
            .into_iter()
            .flat_map(Statement::calls);
        if labels.is_empty() || calls.all(|it| self.is_model(it.callee)) {
            return Ok(body);
        }
        let (span, mut arms) = (trees[0].span.to(trees[trees.len() - 1].span), Vec::new());
        for &(name, code) in labels {
            arms.push((vec![(code, code)], self.goto(name, name.span)?));
        }
        let spoilt = self.jumps.spoilt.clone();
        let code = self.new_variable("(jump)", span, TypeId::INTEGER, VariableKind::Plain);
        let (message, handles) = (None, true);
        Ok(vec![
            self.step(
                StatementKind::Try(
                    Try {
                        body,
                        code,
                        message,
                        arms,
                        handles,
                        spoilt,
                    }
                    .into(),
                ),
                span,
            ),
        ])
    }

    pub(super) fn choice(&self, variable: VariableId, number: Int, span: Span) -> Statement {
        let number = Expr::literal(number, TypeId::INTEGER, span);
        self.step(
            StatementKind::Assign(self.whole(variable, span), number),
            span,
        )
    }

    fn each_statement(&mut self, trees: &[&ast::Statement]) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        for tree in trees {
            statements.extend(self.statement(tree)?);
        }
        Ok(statements)
    }

    /// A forward `goto` leaves what comes before its label. If one goes backward, all from the first
    /// label on is the body of a loop, which starts each circuit by jumping forward to a chosen label.
    pub(super) fn statements(&mut self, trees: &[&ast::Statement]) -> Result<Vec<Statement>> {
        let starts =
            Vec::from_iter((0..trees.len()).filter(|&at| !labels_of(trees[at]).is_empty()));
        let Some(&first) = starts.first() else {
            return self.each_statement(trees);
        };
        let keyword = labels_of(trees[first])[0].span;
        let span = keyword.to(trees[trees.len() - 1].span);
        if starts.len() + self.jumps.targets.len() > MAX_LABELS {
            return unmodelled("very many labels", keyword);
        }
        let labels = trees[first..].iter().flat_map(|it| labels_of(it));
        let entered = Vec::from_iter(labels.filter_map(|it| Some((it, self.code_of(it)?))));
        if let Some((name, _)) = entered
            .iter()
            .find(|it| !self.jumps.outermost.contains(&it.0.key()))
        {
            return unmodelled("goto from a routine into a statement", name.span);
        }
        let (mut later, mut goes_back) = (Vec::new(), false);
        for tree in trees[first..].iter().rev() {
            add_gotos(tree, &mut later);
            if !entered.is_empty() && self.may_call_own_code(tree.span) {
                later.extend(entered.iter().map(|it| it.0.key()));
            }
            goes_back |= labels_of(tree)
                .iter()
                .any(|name| later.contains(&name.key()));
        }
        // The loop's clauses know it by this name.
        let own_name = format!("from_{}", labels_of(trees[first])[0].key());
        let numbers = self.integer_type((0, starts.len() as Int - 1), crate::integers::INT_64);
        let chooser =
            goes_back.then(|| self.new_variable(&own_name, keyword, numbers, VariableKind::Plain));
        let [entering, again, done] = [(); 3].map(|()| self.new_label());
        let labels = Vec::from_iter(starts.iter().map(|_| self.new_label()));
        let outer = self.jumps.targets.len();
        // The labels up to `passed` are reached by way of `top`.
        let aim = |me: &mut Self, passed: usize, top: Label| {
            me.jumps.targets.truncate(outer);
            for (index, &start) in starts.iter().enumerate() {
                let number = chooser
                    .filter(|_| index < passed)
                    .map(|it| (it, index as Int));
                let label = if number.is_some() { top } else { labels[index] };
                let target = |name: &Name| Target {
                    name: name.key(),
                    label,
                    number,
                };
                me.jumps
                    .targets
                    .extend(labels_of(trees[start]).into_iter().map(target));
            }
        };
        aim(self, starts.len(), entering);
        let mut body = self.catching(&trees[..first], &entered)?;
        let mut prelude = Vec::new();
        if let Some(chooser) = chooser {
            body.push(self.choice(chooser, 0, keyword));
            prelude = self.labelled(entering, std::mem::take(&mut body), span);
            for (index, &label) in labels.iter().enumerate().skip(1) {
                let (chosen, number) = (
                    Expr::read(&self.program, self.whole(chooser, keyword)),
                    self.number(index as Int, keyword)?,
                );
                let (test, jump) = (
                    self.compare(Comparison::Equal, chosen, number, keyword)?,
                    self.leave(label, keyword),
                );
                body.push(self.step(StatementKind::If(test, vec![jump], Vec::new()), keyword));
            }
        }
        for (index, &start) in starts.iter().enumerate() {
            aim(self, index + 1, again);
            body = self.labelled(labels[index], body, span);
            let end = starts.get(index + 1).copied().unwrap_or(trees.len());
            let ahead = Vec::from_iter(trees[end..].iter().flat_map(|it| labels_of(it)));
            let mut reached = entered.clone();
            reached
                .retain(|it| chooser.is_some() || ahead.iter().any(|name| name.span == it.0.span));
            body.extend(self.catching(&trees[start..end], &reached)?);
        }
        self.jumps.targets.truncate(outer);
        let Some(chooser) = chooser else {
            return Ok(body);
        };
        body.push(self.leave(done, keyword));
        let (always, body) = (
            Expr::literal(1, TypeId::BOOLEAN, keyword),
            self.labelled(again, body, span),
        );
        let mut it: Loop = self.bare_loop(LoopKind::While(always), keyword, body);
        self.scopes.open("");
        self.scopes
            .declare(own_name, Entity::Variable(chooser), true);
        let inferred = self.add_inferred(&mut it);
        self.scopes.close();
        inferred?;
        let looping = vec![self.step(StatementKind::Loop(it.into()), span)];
        prelude.extend(self.labelled(done, looping, span));
        Ok(prelude)
    }
}
