//! A description of all that inference looks at for one unit, by which its result can be cached.
//!
//! It is made from `Debug` texts, so that a new field of the typed program enters it unasked.
//! Positions are cut out. Identifiers are numbered afresh as they appear, and what each stands for
//! is described in turn, so an edit elsewhere in the program changes nothing.

use std::fmt::Write;

use pasver_semantics::{
    Block, BlockId, Condition, Effects, Expr, ExprKind, Program, Statement, StatementKind,
};
use pasver_semantics::{Type, TypeId, VariableId};
use rustc_hash::FxHashMap;

use crate::build;
use crate::survey::Survey;

const KINDS: [&str; 4] = ["VariableId", "BlockId", "TypeId", "Enumeration"];

struct Describer<'a> {
    program: &'a Program,
    unit: BlockId,
    text: String,
    /// The kind and the number of each identifier, in order of appearance.
    met: Vec<(&'static str, u32)>,
    numbers: FxHashMap<(&'static str, u32), usize>,
    /// A type's identifier cannot be made from its number, so those seen are kept by their text.
    types: FxHashMap<String, TypeId>,
}

/// None if some type could not be followed.
pub fn describe(survey: &Survey, body: &[Statement]) -> Option<String> {
    let mut it = Describer {
        program: survey.program,
        unit: survey.block,
        text: String::new(),
        met: Vec::new(),
        numbers: FxHashMap::default(),
        types: FxHashMap::default(),
    };
    for statement in Statement::all_within(body) {
        it.note_types(
            statement
                .operands()
                .into_iter()
                .chain(statement.assertions()),
        );
        match &statement.kind {
            StatementKind::Assign(target, _) => it.note_type(target.ty),
            StatementKind::Loop(looping) => {
                it.note_types(looping.measure.iter().map(|it| it.1.checked()))
            }
            _ => {}
        }
    }
    let opened: Vec<_> = survey.loops.iter().map(|it| &it.opened).collect();
    let shared = survey.program.shared_variables(survey.block);
    let names = (&survey.nameable, &survey.bound, opened, shared);
    it.add(&format!("{:?}", (survey.block, body, names)));
    let mut next = 0;
    while let Some(&(kind, number)) = it.met.get(next) {
        it.define(kind, number)?;
        next += 1;
    }
    // Sets of variables are gone through in the order of their declarations.
    let mut order: Vec<usize> = (0..it.met.len()).collect();
    order.retain(|&at| it.met[at].0 == "VariableId");
    order.sort_by_key(|&at| it.met[at]);
    Some(it.text + &format!("{order:?}"))
}

impl Describer<'_> {
    fn add(&mut self, mut text: &str) {
        while let Some(start) = text.find(char::is_uppercase) {
            let (before, rest) = text.split_at(start);
            self.text += before;
            let length = rest.find(|c: char| !c.is_alphanumeric());
            let (word, rest) = rest.split_at(length.unwrap_or(rest.len()));
            let number = rest.strip_prefix('(').and_then(|it| it.split_once(')'));
            let number = number.and_then(|(digits, rest)| Some((digits.parse().ok()?, rest)));
            self.text += word;
            text = match (KINDS.iter().find(|&&kind| kind == word), number) {
                (Some(&kind), Some((number, rest))) => {
                    let count = self.met.len();
                    let fresh = *self.numbers.entry((kind, number)).or_insert(count);
                    self.met.extend((fresh == count).then_some((kind, number)));
                    write!(self.text, "{fresh}").expect("a string takes any text");
                    rest
                }
                _ if word == "Span" && rest.starts_with(" {") => {
                    rest.split_once('}').map_or("", |it| it.1)
                }
                _ => rest,
            };
        }
        self.text += text;
    }

    fn define(&mut self, kind: &str, number: u32) -> Option<()> {
        let (program, types) = (self.program, &self.program.types);
        let text = match kind {
            "VariableId" => {
                let variable = &program[VariableId(number)];
                self.note_type(variable.ty);
                format!("{variable:?}")
            }
            "BlockId" => self.block(BlockId(number)),
            "TypeId" => {
                let ty = *self.types.get(&format!("TypeId({number})"))?;
                format!("{:?}", (&types[ty], types.constant_names(ty)))
            }
            _ => String::new(),
        };
        self.add(&text);
        Some(())
    }

    /// The effects of a module or program around the unit change with all its other routines.
    fn block(&mut self, id: BlockId) -> String {
        let block = &self.program[id];
        let definition = block.definition.iter().map(|it| &*it.value);
        self.note_types(block.contract.clauses().chain(definition));
        if id == self.unit || block.is_routine() || !self.program.encloses(id, self.unit) {
            return format!("{block:?}");
        }
        let effects = Effects::default();
        format!(
            "{:?}",
            Block {
                effects,
                ..block.clone()
            }
        )
    }

    fn note_types<'e>(&mut self, expressions: impl Iterator<Item = &'e Expr>) {
        for part in expressions.flat_map(build::parts) {
            self.note_type(part.ty);
            if let ExprKind::Check(check) = &part.kind
                && let Condition::Within(ty, _) = check.condition
            {
                self.note_type(ty);
            }
        }
    }

    fn note_type(&mut self, ty: TypeId) {
        if self.types.insert(format!("{ty:?}"), ty).is_some() {
            return;
        }
        let parts = match &self.program.types[ty] {
            Type::Array { index, element } => vec![*index, *element],
            Type::Record { fields, .. } => fields.iter().map(|field| field.ty).collect(),
            Type::Set { base } => Vec::from_iter(*base),
            _ => Vec::new(),
        };
        parts.into_iter().for_each(|part| self.note_type(part));
    }
}
