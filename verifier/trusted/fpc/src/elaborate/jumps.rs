//! `exit`, `break`, `continue` and `goto`, as jumps to the end of a labelled statement.

use pasver_fpc_syntax::ast::{self, Name, StatementKind as Written};
use pasver_semantics::{
    BlockId, Comparison, Expr, Int, Label, Loop, LoopKind, Statement, StatementKind, TypeId,
};
use pasver_semantics::{VariableId, VariableKind};
use pasver_syntax::Span;

use super::{Elaborator, MISMATCH, Result, refusal, unmodelled};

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
            let statements = it.branch(tree)?;
            Ok(it.labelled(exit, statements, tree.span))
        })
    }

    pub(super) fn exit(&mut self, value: Option<&ast::Expr>, span: Span) -> Result<Vec<Statement>> {
        let Some(exit) = self.jumps.exit else {
            return refusal(MISMATCH, span, "ghost code cannot leave the code around it");
        };
        let mut statements = Vec::new();
        if let Some(tree) = value {
            let Some(result) = self.program[self.block].result else {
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
        // The initialization of a unit is only a part of the main block.
        statements.push(match self.block {
            BlockId::MAIN => self.leave(exit, span),
            _ => self.step(StatementKind::Return, span),
        });
        Ok(statements)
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
            return unmodelled("goto into a statement or out of a routine", span);
        };
        let choice = number.map(|(variable, number)| self.choice(variable, number, span));
        Ok(choice
            .into_iter()
            .chain([self.leave(label, span)])
            .collect())
    }

    fn choice(&self, variable: VariableId, number: Int, span: Span) -> Statement {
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
        let (mut later, mut goes_back) = (Vec::new(), false);
        for tree in trees[first..].iter().rev() {
            add_gotos(tree, &mut later);
            goes_back |= labels_of(tree)
                .iter()
                .any(|name| later.contains(&name.key()));
        }
        let chooser = goes_back.then(|| {
            self.new_variable("(label)", keyword, TypeId::INTEGER, VariableKind::Subscript)
        });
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
        let mut body = self.each_statement(&trees[..first])?;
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
            body.extend(self.each_statement(
                &trees[start..starts.get(index + 1).copied().unwrap_or(trees.len())],
            )?);
        }
        self.jumps.targets.truncate(outer);
        if chooser.is_none() {
            return Ok(body);
        }
        body.push(self.leave(done, keyword));
        let (always, body) = (
            Expr::literal(1, TypeId::BOOLEAN, keyword),
            self.labelled(again, body, span),
        );
        let mut it: Loop = self.bare_loop(LoopKind::While(always), keyword, body);
        self.add_inferred(&mut it)?;
        let looping = vec![self.step(StatementKind::Loop(it.into()), span)];
        prelude.extend(self.labelled(done, looping, span));
        Ok(prelude)
    }
}
