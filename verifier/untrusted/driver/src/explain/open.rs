//! Values that proofs leave open. A model gives them any value, so a case that fails only by such a
//! value does not show that the goal is false.

use std::collections::{BTreeMap, BTreeSet};

use pasver_certificates::{Op, Sort, Table, Term, Unit};
use pasver_prover::{Model, Value};
use pasver_semantics::{BlockId, BlockKind, Comparison, Expr, ExprKind, Program, VariableId};
use pasver_vcgen::NEGATIVE_MOD;

/// Only this many of the latest assumptions with calls are examined for each goal.
const EXAMINED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Open {
    /// A call in an assertion.
    Call(BlockId),
    NegativeMod,
    ZeroDivisor,
    Rounding,
    Beyond,
    /// A call in an assertion, with a set that its parameter cannot hold.
    WideSet,
    Shift,
    Bits,
    Real,
}

impl Open {
    /// Whether it has one true value, with which the case may well satisfy the goal.
    pub fn has_true_value(self, program: &Program) -> bool {
        match self {
            Open::Call(id) => program[id].kind != BlockKind::Rule && !is_abstraction(program, id),
            _ => matches!(self, Open::Bits | Open::Real),
        }
    }

    /// What is open, and what to do about it.
    pub fn words(self, program: &Program) -> (String, String) {
        let (note, help) = match self {
            Open::Call(id) => return words_for_call(program, id),
            Open::NegativeMod => (
                "`mod` of a negative number can be any integer",
                "keep both operands of `mod` from being negative, by their types, an ENTRY or `abs`; or write `a - a div b * b`",
            ),
            Open::ZeroDivisor => (
                "a divisor is 0 here, and in an assertion a quotient by zero can be any integer",
                "exclude that case in the clause: `(b <> 0) implies …`",
            ),
            Open::Rounding => (
                "this depends on which way a fixed-point value is rounded, and a proof has to hold for both",
                "allow for one step of the precision, or choose the way with `trunc`, `round`, `floor` or `ceil`",
            ),
            Open::Beyond => (
                "`succ(true)` and `pred(false)` can be either truth value",
                "exclude that case, or write `not`",
            ),
            Open::WideSet => (
                "a set argument has a member outside its parameter's base type, so the result can be any value",
                "widen the parameter's type, or cut the set down with `*`",
            ),
            Open::Shift => (
                "a shift by a count outside 0..63 can give any integer",
                "bound the count",
            ),
            Open::Bits => (
                "of `and`, `or` and `xor` on integers, proofs know only bounds, unless one operand is a simple mask",
                "use a constant mask, or `div` and `mod`",
            ),
            Open::Real => (
                "this depends on a real value, of which proofs know only rough bounds",
                "test the value before it is used, or compute in integers",
            ),
        };
        (note.to_owned(), help.to_owned())
    }
}

fn is_abstraction(program: &Program, function: BlockId) -> bool {
    program[function].definition.is_some()
}

fn words_for_call(program: &Program, id: BlockId) -> (String, String) {
    let name = &program[id].name;
    let (known, help) = if program[id].kind == BlockKind::Rule {
        let help = format!("give `{name}` a body, here or in a rule file");
        ("which has no definition", help)
    } else if is_abstraction(program, id) {
        let help = format!(
            "say what `{name}` is in an ENTRY or STATE here, or in the EFFECT of what was called"
        );
        ("of which only contracts tell outside its module", help)
    } else if may_be_fixed(program, id) {
        let help = format!(
            "the EXIT of `{name}` is known only in later routines, outside quantifiers, and for arguments that meet its types and ENTRY; elsewhere write the condition out"
        );
        ("whose EXIT cannot be used here", help)
    } else if may_be_consulted(program, id) {
        let help = format!("give `{name}` an `exit return = …`, or write the condition out");
        ("whose body an assertion does not see", help)
    } else {
        let help = "write the condition out, or define it as a RULE function".to_owned();
        ("whose body an assertion does not see", help)
    };
    (
        format!("this depends on the value of `{name}`, {known}"),
        help,
    )
}

/// Roughly, whether assertions know the function's EXIT.
fn may_be_consulted(program: &Program, id: BlockId) -> bool {
    let is_ordinal = |&it: &VariableId| program.types.family(program[it].ty).is_some();
    program.dialect.calls_return()
        && program[id].parameters.iter().all(is_ordinal)
        && program[id].contract.depth.is_none()
        && program.modules_around(id).next().is_none()
}

/// Whether contracts can say exactly what a call gives.
fn may_be_fixed(program: &Program, id: BlockId) -> bool {
    let is_result = |side: &Expr| {
        side.place()
            .is_some_and(|it| Some(it.variable) == program[id].result)
    };
    let is_equation = |clause: &Expr| matches!(&clause.kind, ExprKind::Compare(Comparison::Equal, a, b) if is_result(a) || is_result(b));
    let mut clauses = program[id]
        .contract
        .exit
        .iter()
        .flat_map(|it| it.conjuncts());
    is_abstraction(program, id) || may_be_consulted(program, id) && clauses.any(is_equation)
}

/// The terms of one unit that may be open.
pub struct Openings<'a> {
    program: &'a Program,
    terms: BTreeMap<Term, Open>,
    /// The items that hold calls, with their positions.
    calling: Vec<(usize, Term)>,
}

impl<'a> Openings<'a> {
    pub fn new(program: &'a Program, block: BlockId, unit: &Unit) -> Openings<'a> {
        let table = &unit.table;
        let kinds = symbols(program, block, table);
        let (mut terms, mut has_call) = (BTreeMap::new(), Vec::<bool>::new());
        for term in (0..table.term_count()).map(Term::at) {
            let open = match table.op(term) {
                Op::Apply(symbol) => kinds[symbol.0 as usize],
                Op::Div | Op::Mod if !table.is_open(term) => Some(Open::ZeroDivisor),
                _ => None,
            };
            terms.extend(open.map(|open| (term, open)));
            let is_below = parts(table, term).any(|part| has_call[part.index()]);
            has_call.push(is_below || matches!(open, Some(Open::Call(_))));
        }
        let items = unit.items.iter().map(|item| item.formula).enumerate();
        let calling = items.filter(|(_, it)| has_call[it.index()]).collect();
        Openings {
            program,
            terms,
            calling,
        }
    }

    /// The open values without which the model would not refute the goal at this position among the
    /// items. `is_run` tells the results of calls in code, which their EXITs stand for.
    pub fn behind(
        &self,
        table: &mut Table,
        model: &Model,
        (position, goal): (usize, Term),
        is_run: impl Fn(Term) -> bool,
    ) -> BTreeSet<Open> {
        if self.terms.is_empty() {
            return BTreeSet::new();
        }
        let earlier = &self.calling[..self.calling.partition_point(|it| it.0 < position)];
        let latest = earlier.iter().rev().take(EXAMINED);
        let facts = Vec::from_iter(latest.map(|&(_, fact)| (fact, within(table, fact))));
        let mut verdicts = BTreeMap::new();
        let mut open_within = |table: &mut Table, terms: &BTreeSet<Term>| {
            let mut found =
                Vec::from_iter(terms.iter().filter_map(|it| self.terms.get_key_value(it)));
            found.retain(|&(&term, &open)| {
                let decide = || !is_run(term) && self.is_open(table, model, &facts, term, open);
                *verdicts.entry(term).or_insert_with(decide)
            });
            BTreeMap::from_iter(found.into_iter().map(|(&term, &open)| (term, open)))
        };
        let own = within(table, goal);
        let open = open_within(table, &own);
        let mut causes = needed(table, model, goal, &open);
        // The case may also meet an assumption only by a made-up result.
        for (fact, terms) in &facts {
            if own
                .intersection(terms)
                .any(|&it| matches!(table.op(it), Op::Apply(_)))
            {
                let mut calls = open_within(table, terms);
                calls
                    .retain(|_, it| matches!(it, Open::Call(_)) && it.has_true_value(self.program));
                causes.extend(needed(table, model, *fact, &calls));
            }
        }
        causes
    }

    /// A call is not open if the facts exclude the values next to the model's.
    fn is_open(
        &self,
        table: &mut Table,
        model: &Model,
        facts: &[(Term, BTreeSet<Term>)],
        term: Term,
        open: Open,
    ) -> bool {
        match open {
            Open::ZeroDivisor => {
                model.evaluate(table, table.arguments(term)[1]) == Some(Value::Int(0.into()))
            }
            Open::Call(id) if !table.is_open(term) && may_be_fixed(self.program, id) => {
                let neighbours = match model.evaluate(table, term) {
                    Some(Value::Bool(truth)) => vec![Term::from_bool(!truth)],
                    Some(Value::Int(value)) => {
                        vec![table.numeral(&value - 1), table.numeral(value + 1)]
                    }
                    _ => return true,
                };
                let is_allowed = |other| {
                    facts
                        .iter()
                        .filter(|it| it.1.contains(&term))
                        .all(|&(fact, _)| {
                            let changed =
                                replaced(table, fact, BTreeMap::from([(term, other)]), &|_| false);
                            model.evaluate(table, changed) != Some(Value::Bool(false))
                        })
                };
                neighbours.into_iter().any(is_allowed)
            }
            _ => true,
        }
    }
}

/// What each symbol of a unit stands for, if that is open. The lowering tells only by the name.
fn symbols(program: &Program, block: BlockId, table: &Table) -> Vec<Option<Open>> {
    let mut functions = BTreeMap::<&str, Vec<BlockId>>::new();
    for id in program
        .block_ids()
        .filter(|&id| program[id].result.is_some())
    {
        functions.entry(&program[id].name).or_default().push(id);
    }
    let is_variable = |name: &str| program.variables.iter().any(|it| it.name == name);
    let kind = |name: &str, arguments: &[Sort]| {
        let has_operands =
            |&id: &BlockId| !program[id].parameters.is_empty() || !program.state_of(id).is_empty();
        // A function's own result has the function's name.
        let fits = |id: &&BlockId| {
            has_operands(id) != arguments.is_empty() && (**id != block || has_operands(id))
        };
        let mut named = functions.get(name).into_iter().flatten();
        match (named.find(fits), name, arguments.len()) {
            (Some(&id), ..) => program.equation(id).is_none().then_some(Open::Call(id)),
            (_, NEGATIVE_MOD, 2) => Some(Open::NegativeMod),
            _ if name.ends_with(" out of range") => Some(Open::WideSet),
            (_, "rounds up", _) => Some(Open::Rounding),
            (_, "shift", 2) => Some(Open::Shift),
            (_, "and", 2) => Some(Open::Bits),
            (_, "real", count) if count > 0 || !is_variable(name) => Some(Open::Real),
            (_, "beyond", 0) if !is_variable(name) => Some(Open::Beyond),
            _ => None,
        }
    };
    let signatures = table.signatures().iter();
    signatures.map(|it| kind(&it.name, &it.arguments)).collect()
}

/// Those of the open terms that a formula needs for its value in the model.
fn needed(
    table: &mut Table,
    model: &Model,
    formula: Term,
    open: &BTreeMap<Term, Open>,
) -> BTreeSet<Open> {
    if open.is_empty() || model.evaluate(table, formula).is_none() {
        return BTreeSet::new();
    }
    let mut has_value_without = |is_unknown: &dyn Fn(Term) -> bool| {
        let masked = replaced(table, formula, BTreeMap::new(), is_unknown);
        model.evaluate(table, masked).is_some()
    };
    if has_value_without(&|term| open.contains_key(&term)) {
        return BTreeSet::new();
    }
    let all = BTreeSet::from_iter(open.values().copied());
    let mut alone = all.clone();
    alone.retain(|kind| !has_value_without(&|term| open.get(&term) == Some(kind)));
    if alone.is_empty() { all } else { alone }
}

fn parts(table: &Table, term: Term) -> impl Iterator<Item = Term> {
    let body = match table.op(term) {
        Op::Forall { body, .. } => Some(body),
        _ => None,
    };
    table.arguments(term).iter().copied().chain(body)
}

/// Without negations, and each after its parts.
fn within(table: &Table, root: Term) -> BTreeSet<Term> {
    let (mut terms, mut pending) = (BTreeSet::new(), vec![root]);
    while let Some(term) = pending.pop().map(Term::positive) {
        if terms.insert(term) {
            pending.extend(parts(table, term));
        }
    }
    terms
}

/// The formula with `images` in place of their terms. What is unknown gets a new symbol, to which no
/// model gives a value.
fn replaced(
    table: &mut Table,
    root: Term,
    mut images: BTreeMap<Term, Term>,
    is_unknown: &dyn Fn(Term) -> bool,
) -> Term {
    let image = |images: &BTreeMap<Term, Term>, term: Term| {
        let found = images.get(&term.positive());
        found.map_or(term, |it| it.negated_if(term.is_negated()))
    };
    for term in within(table, root) {
        let is_changed = parts(table, term).any(|it| images.contains_key(&it.positive()));
        if images.contains_key(&term) || !is_changed && !is_unknown(term) {
            continue;
        }
        let arguments = Vec::from_iter(table.arguments(term).iter().map(|&it| image(&images, it)));
        let op = match table.op(term) {
            _ if is_unknown(term) => {
                let sorts = Vec::from_iter(arguments.iter().map(|&it| table.sort(it)));
                Op::Apply(table.declare("open", &sorts, table.sort(term)))
            }
            Op::Forall { scope, body } => Op::Forall {
                scope,
                body: image(&images, body),
            },
            op => op,
        };
        images.insert(term, table.make(op, &arguments));
    }
    image(&images, root)
}
