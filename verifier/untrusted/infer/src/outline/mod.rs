//! One walk through a block, which gathers what the proposers of candidates look at.

pub mod links;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use pasver_semantics::{
    BlockId, Call, Comparison, Effects, Expr, ExprKind, Loop, LoopKind, Place, Program, Statement,
    StatementKind, Time, VariableId, VariableKind, Variables, With, unsealed,
};
use pasver_syntax::{Sources, Span};
use pasver_vcgen::Loaded;

use crate::expressions::build;

/// A statement, without those within it.
pub struct Step<'a> {
    pub statement: &'a Statement,
    /// The conditions of the IF and CASE statements around it.
    pub conditions: Vec<Expr>,
    pub effects: Effects,
    /// What it assigns, itself or through a call, and the value if that is at hand.
    pub writes: Vec<(Place, Option<Expr>)>,
    /// What it evaluates.
    pub operands: Vec<Expr>,
    /// What it asserts, and the contracts of what it calls in the caller's terms.
    pub assertions: Vec<Expr>,
}

pub struct OutlinedLoop<'a> {
    pub it: &'a Loop,
    /// Its own step, then those of its body.
    pub steps: Range<usize>,
    /// The loop around it.
    pub parent: Option<usize>,
    /// The records that are open at the loop.
    pub opened: Vec<Place>,
}

/// Within it, the saved subscripts of a WITH that lies in a loop give way to their expressions.
pub struct Outline<'a> {
    pub program: &'a Program,
    pub block: BlockId,
    pub steps: Vec<Step<'a>>,
    /// In the order of the source.
    pub loops: Vec<OutlinedLoop<'a>>,
    /// The block's contract, and the invariants of the modules around it.
    pub contract: Vec<&'a Expr>,
    /// The variables that the block can name.
    pub nameable: Variables,
    /// Those among them that its callers know of, and that it or its callees use.
    pub outside: Variables,
    /// What each saved subscript stands for.
    pub saved: BTreeMap<VariableId, Expr>,
    /// Variables for quantifiers, whose names the block does not use.
    pub bound: Vec<VariableId>,
}

#[derive(Clone, Default)]
struct Context {
    conditions: Vec<Expr>,
    parent: Option<usize>,
    opened: Vec<Place>,
}

impl<'a> Outline<'a> {
    /// `program` declares the `spare` variables, and need not hold the block's body.
    pub fn new(
        program: &'a Program,
        spare: &[VariableId],
        loaded: &'a Loaded,
        block: BlockId,
    ) -> Outline<'a> {
        let sources = &loaded.sources;
        let outer = program.modules_around(block).filter(|&it| it != block);
        let invariants = outer.flat_map(|module| &program[module].contract.invariant);
        let mut outline = Outline {
            program,
            block,
            steps: Vec::new(),
            loops: Vec::new(),
            contract: program[block]
                .contract
                .clauses()
                .chain(invariants.map(|it| &**it))
                .collect(),
            nameable: Variables::new(),
            outside: Variables::new(),
            saved: BTreeMap::new(),
            bound: spare.to_vec(),
        };
        outline.walk(&loaded.program[block].body, &Context::default());
        outline.nameable = outline.find_nameable(sources);
        let (routine, touched) = (
            &program[block],
            Variables::from_iter(program[block].effects.touched()),
        );
        let is_outside = |it: &&VariableId| {
            routine.parameters.contains(it) || touched.contains(it) || program.is_heap(**it)
        };
        outline.outside = outline
            .nameable
            .iter()
            .filter(is_outside)
            .copied()
            .collect();
        let text = sources.text(program[block].heading.to(program[block].end));
        let names = outline.nameable.iter().map(|&it| &*program[it].name);
        let taken: BTreeSet<String> = words(text)
            .chain(names)
            .map(str::to_ascii_lowercase)
            .collect();
        outline
            .bound
            .retain(|&it| !taken.contains(&program[it].name));
        outline
    }

    /// A loop of jumps has a variable that says at which label a circuit starts, and only its own
    /// clauses can name that. These are the variables of the other loops.
    pub fn choosers_beside(&self, index: usize) -> Vec<VariableId> {
        let is_of_other_loop = |&id: &VariableId| {
            let variable = &self.program[id];
            variable.name.starts_with("from_")
                && variable.span != self.loops[index].it.keyword
                && self.loops.iter().any(|it| it.it.keyword == variable.span)
        };
        self.nameable
            .iter()
            .copied()
            .filter(is_of_other_loop)
            .collect()
    }

    fn walk(&mut self, statements: &'a [Statement], context: &Context) {
        for statement in statements {
            let first = self.steps.len();
            self.steps.push(self.step(statement, context));
            let under = |condition: Option<Expr>| {
                let mut inner = context.clone();
                inner.conditions.extend(condition);
                inner
            };
            match &statement.kind {
                StatementKind::If(_, yes, no) => {
                    let test = self.steps[first].operands[0].clone();
                    let denial = build::not(self.program, &test);
                    self.walk(yes, &under(Some(test)));
                    self.walk(no, &under(Some(denial)));
                }
                StatementKind::Case(_, arms) => {
                    let selector = self.steps[first].operands[0].clone();
                    for (labels, arm) in arms {
                        let is_chosen =
                            matches!(labels[..], [(low, high)] if low == high).then(|| {
                                let label = build::constant(labels[0].0, selector.ty);
                                build::compare(Comparison::Equal, selector.clone(), label)
                            });
                        self.walk(arm, &under(is_chosen));
                    }
                }
                StatementKind::Loop(it) => {
                    let (index, mut inner) = (self.loops.len(), context.clone());
                    self.loops.push(OutlinedLoop {
                        it,
                        steps: first..first,
                        parent: inner.parent.replace(index),
                        opened: context.opened.clone(),
                    });
                    self.walk(&it.before, &inner);
                    self.walk(&it.after, &inner);
                    self.loops[index].steps.end = self.steps.len();
                }
                StatementKind::With(With {
                    subscripts,
                    records,
                    body,
                }) => {
                    for (variable, subscript) in subscripts {
                        self.saved
                            .insert(*variable, build::as_assertion(self.program, subscript));
                    }
                    let mut inner = context.clone();
                    inner
                        .opened
                        .extend(records.iter().map(|it| plain_place(self.program, it)));
                    self.walk(body, &inner);
                }
                StatementKind::Try(_) => statement
                    .bodies()
                    .into_iter()
                    .for_each(|it| self.walk(it, context)),
                StatementKind::Proof(body) | StatementKind::Labelled(_, body) => {
                    self.walk(body, context)
                }
                _ => {}
            }
        }
    }

    fn step(&self, statement: &'a Statement, context: &Context) -> Step<'a> {
        let program = self.program;
        let mut effects = Effects::default();
        program.add_statement(statement, &mut effects);
        let plain = |expr: &Expr| build::as_assertion(self.program, expr);
        let mut writes = Vec::new();
        let mut assertions: Vec<Expr> = statement.assertions().into_iter().cloned().collect();
        if let StatementKind::Assign(target, value) = &statement.kind {
            writes.push((plain_place(program, target), Some(plain(value))));
        }
        for call in statement.calls() {
            let callee = &program[call.callee];
            let arguments = program.var_arguments(call).into_iter();
            let assigned = arguments.filter(|(formal, _)| callee.effects.writes.contains(formal));
            writes.extend(assigned.map(|(_, place)| (plain_place(program, place), None)));
            let globals = callee.effects.writes.iter();
            let globals = globals.filter(|variable| !callee.parameters.contains(variable));
            writes.extend(globals.map(|global| (build::whole(program, global), None)));
            assertions.extend(self.contract_at(call));
        }
        Step {
            statement,
            conditions: context.conditions.clone(),
            effects,
            writes,
            operands: statement.operands().into_iter().map(plain).collect(),
            assertions,
        }
    }

    /// Candidates are only guesses, so a clause need not be exact about `.old`.
    fn contract_at(&self, call: &Call) -> Vec<Expr> {
        let callee = &self.program[call.callee];
        let actual = |variable| {
            let position = callee.parameters.iter().position(|&it| it == variable)?;
            // An array that stands for an open array has other parts.
            let types = &self.program.types;
            let is_alike =
                |it: &&Expr| types.is_scalar(it.ty) || it.ty == self.program[variable].ty;
            call.arguments.get(position).filter(is_alike)
        };
        let translate = |clause| {
            let clause = build::as_assertion(self.program, &build::substitute(clause, actual));
            build::rewrite(&clause, &mut |part| match &mut unsealed::open(part).kind {
                ExprKind::Read(place) => unsealed::open(place).time = Time::Now,
                ExprKind::Call(call) => (call.time, call.caller) = (Time::Now, self.block),
                _ => {}
            })
        };
        callee.contract.clauses().map(translate).collect()
    }

    /// Those that the block spells, and others that it touches if nothing is seen to hide them.
    fn find_nameable(&self, sources: &Sources) -> Variables {
        let program = self.program;
        let in_body = self.steps.iter().flat_map(|step| places_of(step.statement));
        let in_contract = program[self.block]
            .contract
            .clauses()
            .flat_map(Expr::places);
        let is_spelt = |place: &&Place| {
            first_word(sources.text(place.span)).eq_ignore_ascii_case(&program[place.variable].name)
        };
        let spelt = in_body.chain(in_contract).filter(is_spelt);
        let mut nameable: Variables = spelt.map(|place| place.variable).collect();
        nameable.extend(&program[self.block].parameters);
        let taken: BTreeSet<String> = nameable
            .iter()
            .map(|&it| program[it].name.to_ascii_lowercase())
            .collect();
        // What another unit declares may be hidden in its implementation.
        let file = |span| sources.range(span).0;
        let is_in_reach = |&variable: &VariableId| {
            let variable = &program[variable];
            variable.owner == self.block
                || program.encloses(variable.exported_to, self.block)
                    && (program.mode.is_none()
                        || file(variable.span) == file(program[self.block].end)
                        || sources.files()[file(variable.span)].role
                            == pasver_syntax::Role::Library)
                    && !taken.contains(&variable.name.to_ascii_lowercase())
        };
        let touched = self.steps.iter().flat_map(|step| step.effects.touched());
        let mentioned = self.contract.iter().flat_map(|it| program.mentions(it));
        nameable.extend(touched.chain(mentioned).filter(is_in_reach));
        // A routine that only hands on a pointer may still have to know that its cell is live.
        if nameable
            .iter()
            .any(|&it| program.types.has_pointers(program[it].ty))
            || self
                .steps
                .iter()
                .flat_map(|it| it.effects.touched())
                .any(|it| program.is_heap(it))
        {
            nameable.extend(program.heaps.values());
        }
        nameable.retain(|&it| {
            !program[it].name.starts_with('(')
                && !matches!(
                    program[it].kind,
                    VariableKind::Result | VariableKind::Subscript
                )
        });
        nameable
    }

    /// The index of the innermost statement around a text. One statement of the source, such as a
    /// `writeln`, may have become several with the same span; then it is the one that evaluates the text.
    pub fn position_of(&self, text: Span) -> Option<usize> {
        let span_at = |index: usize| self.steps[index].statement.span;
        let last = (0..self.steps.len()).rfind(|&it| span_at(it).holds(text))?;
        let evaluates = |&index: &usize| {
            let statement = self.steps[index].statement;
            let mut operands = statement.operands().into_iter().flat_map(build::parts);
            operands.any(|it| it.span == text) || statement.calls().iter().any(|it| it.span == text)
        };
        let mut pieces = (0..=last)
            .rev()
            .take_while(|&it| span_at(last).holds(span_at(it)));
        pieces.find(evaluates).or(Some(last))
    }

    pub fn step_at(&self, text: Span) -> Option<&Step<'a>> {
        self.position_of(text).map(|index| &self.steps[index])
    }

    /// The variables that the checks at these places, or the conditions around them, look at.
    pub fn involved_in(&self, checks: impl Iterator<Item = Span>) -> Variables {
        let mut involved = Variables::new();
        for check in checks {
            let step = self.step_at(check);
            involved.extend(step.iter().flat_map(|it| it.effects.touched()));
            let clauses = self.contract.iter().copied().filter(|it| it.span == check);
            let conditions = step.iter().flat_map(|it| &it.conditions);
            involved.extend(
                clauses
                    .chain(conditions)
                    .flat_map(|it| self.program.mentions(it)),
            );
        }
        involved
    }

    /// The condition under which a loop goes round again.
    pub fn test_of(&self, it: &Loop) -> Option<Expr> {
        match &it.kind {
            _ if it.is_infinite => None,
            LoopKind::While(test) => Some(build::as_assertion(self.program, test)),
            LoopKind::Repeat(test) => Some(build::not(
                self.program,
                &build::as_assertion(self.program, test),
            )),
            LoopKind::For { .. } => None,
        }
    }
}

fn plain_place(program: &Program, place: &Place) -> Place {
    let read = build::as_assertion(program, &build::read(place.clone()));
    read.place().expect("it reads a place").clone()
}

fn places_of(statement: &Statement) -> Vec<&Place> {
    let expressions = statement.operands().into_iter();
    let expressions = expressions.chain(statement.assertions());
    let mut places: Vec<&Place> = expressions.flat_map(Expr::places).collect();
    if let StatementKind::Assign(target, _) = &statement.kind {
        places.push(target);
    }
    places
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let pieces = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    pieces.filter(|word| !word.is_empty())
}

fn first_word(text: &str) -> &str {
    words(text).next().unwrap_or_default()
}
