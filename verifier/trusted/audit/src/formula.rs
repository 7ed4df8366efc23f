//! Terms as people read them, in a notation close to Pascal's.
//!
//! A long part of a term is written `#n` and defined once, so the text stays linear in the table
//! however terms are shared.

use std::collections::{BTreeMap, BTreeSet};

use pascheck::{Op, Ref, Terms};

use crate::report::shortened;

const MAX_INLINE_BYTES: usize = 60;

/// How tightly a text holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Loose,
    Connective,
    Comparison,
    Sum,
    Product,
    Atom,
}

struct Written {
    text: String,
    binding: Binding,
    /// The long parts that the text cites by number.
    cited: Vec<Ref>,
}

/// Prints the terms of one unit. The names in its output are not escaped.
pub struct Printer<'a> {
    terms: &'a Terms,
    symbols: Vec<String>,
    written: BTreeMap<Ref, Written>,
    defined: BTreeSet<Ref>,
    undefined: Vec<Ref>,
}

/// Gives `root` and all its parts a value, parts first, without recursion.
pub fn bottom_up<T>(
    root: Ref,
    values: &mut BTreeMap<Ref, T>,
    parts: impl Fn(Ref) -> Vec<Ref>,
    mut value: impl FnMut(Ref, &BTreeMap<Ref, T>) -> T,
) {
    let mut pending = vec![(root, false)];
    while let Some((term, has_parts_done)) = pending.pop() {
        if has_parts_done {
            values.insert(term, value(term, values));
        } else if !values.contains_key(&term) {
            pending.push((term, true));
            pending.extend(parts(term).into_iter().map(|part| (part, false)));
        }
    }
}

impl<'a> Printer<'a> {
    /// Symbols that share a name are told apart as `x`, `x'2`, `x'3`.
    pub fn new(terms: &'a Terms, names: &[&str]) -> Self {
        let mut uses: BTreeMap<String, usize> = BTreeMap::new();
        let mut distinct = |name: String| {
            let count = uses.entry(name.clone()).or_default();
            *count += 1;
            if *count == 1 {
                name
            } else {
                format!("{name}'{count}")
            }
        };
        let symbols = terms
            .symbols
            .iter()
            .map(|symbol| shortened(names[symbol.name as usize]));
        Printer {
            terms,
            symbols: symbols.map(&mut distinct).collect(),
            written: BTreeMap::new(),
            defined: BTreeSet::new(),
            undefined: Vec::new(),
        }
    }

    /// The term, or its number if it is very long or has one already.
    pub fn text(&mut self, term: Ref) -> String {
        self.enclosed(term, Binding::Loose)
    }

    /// Likewise, in parentheses if it is a connective or a quantifier.
    pub fn case(&mut self, term: Ref) -> String {
        self.enclosed(term, Binding::Comparison)
    }

    /// Likewise, in parentheses if it could not stand beside `=` without them.
    pub fn operand(&mut self, term: Ref) -> String {
        self.enclosed(term, Binding::Sum)
    }

    fn enclosed(&mut self, term: Ref, loosest: Binding) -> String {
        self.prepare(term);
        let written = &self.written[&term];
        let is_long = written.text.len() > 2 * MAX_INLINE_BYTES;
        if is_long || self.defined.contains(&term) || is_choice(self.terms, term) {
            self.undefined.push(term);
            return label(term);
        }
        self.undefined.extend(&written.cited);
        match written.binding >= loosest {
            true => written.text.clone(),
            false => format!("({})", written.text),
        }
    }

    /// A line for each `#n` that has been cited and not yet defined, parts first.
    pub fn definitions(&mut self) -> Vec<String> {
        let mut new = BTreeSet::new();
        while let Some(term) = self.undefined.pop() {
            if self.defined.insert(term) {
                new.insert(term);
                self.undefined.extend(&self.written[&term].cited);
            }
        }
        let line = |term: Ref| format!("{} := {}", label(term), self.written[&term].text);
        new.into_iter().map(line).collect()
    }

    /// The start of the term, with nothing to define.
    pub(crate) fn summary(&mut self, term: Ref) -> String {
        self.prepare(term);
        let written = &self.written[&term];
        let (mut text, mut cited) = (shortened(&written.text), written.cited.clone());
        // Later terms have longer numbers, so no label is taken for the start of another.
        cited.sort_unstable_by(|a, b| b.cmp(a));
        for part in cited {
            text = text.replace(&label(part), "(...)");
        }
        text
    }

    fn prepare(&mut self, root: Ref) {
        let (terms, symbols) = (self.terms, &self.symbols);
        let parts = |term| printed_parts(terms, term);
        bottom_up(root, &mut self.written, parts, |term, written| {
            let cited = Vec::new();
            let mut writer = Writer {
                terms,
                symbols,
                written,
                cited,
            };
            let (text, binding) = writer.write(term);
            Written {
                text,
                binding,
                cited: writer.cited,
            }
        });
    }
}

/// A chosen value reads best as a name.
fn is_choice(terms: &Terms, term: Ref) -> bool {
    matches!(terms.term(term).0, Op::Witness(..) | Op::Differ)
}

fn label(term: Ref) -> String {
    format!("#{}", 2 * term.index() + usize::from(term.is_negated()))
}

/// Negations move inwards: past `and` to give `or`, and past `forall` to give `exists`.
fn printed_parts(terms: &Terms, term: Ref) -> Vec<Ref> {
    let inwards = |part: Ref| if term.is_negated() { !part } else { part };
    match terms.term(term) {
        (Op::And, all) => all.iter().copied().map(inwards).collect(),
        (Op::Forall(_, body), given) => [&[inwards(body)], given].concat(),
        (Op::Witness(_, body, measure, _), given) => [&[!body, measure], given].concat(),
        (_, arguments) => arguments.to_vec(),
    }
}

/// Writes one term whose parts are written.
struct Writer<'a> {
    terms: &'a Terms,
    symbols: &'a [String],
    written: &'a BTreeMap<Ref, Written>,
    cited: Vec<Ref>,
}

impl Writer<'_> {
    /// In parentheses unless it binds more tightly than `context`.
    fn part(&mut self, part: Ref, context: Binding) -> String {
        let written = &self.written[&part];
        if written.text.len() > MAX_INLINE_BYTES || is_choice(self.terms, part) {
            self.cited.push(part);
            return label(part);
        }
        self.cited.extend(&written.cited);
        match written.binding > context {
            true => written.text.clone(),
            false => format!("({})", written.text),
        }
    }

    fn joined(&mut self, parts: &[Ref], between: &str, binding: Binding) -> (String, Binding) {
        let parts: Vec<String> = parts.iter().map(|&part| self.part(part, binding)).collect();
        (parts.join(between), binding)
    }

    fn list(&mut self, parts: &[Ref]) -> String {
        self.joined(parts, ", ", Binding::Loose).0
    }

    /// The values of a quantifier's first variables.
    fn given(&mut self, given: &[Ref]) -> String {
        let mut text = String::new();
        for (at, &value) in given.iter().enumerate() {
            let (word, value) = (
                if at == 0 { " where" } else { "," },
                self.part(value, Binding::Comparison),
            );
            text += &format!("{word} {} = {value}", variable(at));
        }
        text
    }

    fn write(&mut self, term: Ref) -> (String, Binding) {
        use Binding::{Atom, Comparison, Connective, Loose, Product, Sum};
        let (parts, is_negated) = (printed_parts(self.terms, term), term.is_negated());
        let pick = |plain, negated| if is_negated { negated } else { plain };
        let (text, binding) = match (self.terms.term(term).0, &parts[..]) {
            (Op::True | Op::And, []) => return (pick("true", "false").to_owned(), Atom),
            (Op::And, all) => return self.joined(all, pick(" and ", " or "), Connective),
            (Op::Equal, both) => return self.joined(both, pick(" = ", " <> "), Comparison),
            (Op::AtMost, &[s, t]) if is_negated => return self.joined(&[t, s], " < ", Comparison),
            (Op::AtMost, both) => self.joined(both, " <= ", Comparison),
            (Op::Forall(scope, _), &[body, ref given @ ..]) => {
                let (word, count) = (
                    pick("forall", "exists"),
                    self.terms.scopes[scope as usize].len(),
                );
                let (first, last) = (variable(given.len()), variable(count - 1));
                let bound = match count - given.len() {
                    1 => first,
                    2 => format!("{first}, {last}"),
                    _ => format!("{first}, ..., {last}"),
                };
                let (body, given) = (self.part(body, Loose), self.given(given));
                return (format!("{word} {bound}: {body}{given}"), Loose);
            }
            (Op::Witness(.., at), &[failure, measure, ref given @ ..]) => {
                let (chosen, failure) = (variable(at as usize), self.part(failure, Loose));
                let order = match self.terms.numeral(measure) {
                    Some(_) => String::new(),
                    None => format!(" with least {}", self.part(measure, Loose)),
                };
                let given = self.given(given);
                (
                    format!("some {chosen}{order} such that {failure}{given}"),
                    Loose,
                )
            }
            (Op::Ite, &[c, a, b]) => {
                let [c, a, b] = [c, a, b].map(|part| self.part(part, Loose));
                (format!("if {c} then {a} else {b}"), Loose)
            }
            _ if let Some(value) = self.terms.numeral(term) => (value.to_string(), Atom),
            (Op::Add, []) => ("0".to_owned(), Atom),
            (Op::Add, all) => self.joined(all, " + ", Sum),
            (Op::Subtract, both) => self.joined(both, " - ", Sum),
            (Op::Multiply, both) => self.joined(both, " * ", Product),
            (Op::Div, both) => self.joined(both, " div ", Product),
            (Op::Mod, both) => self.joined(both, " mod ", Product),
            (Op::Select, &[array, at]) => (
                format!("{}[{}]", self.part(array, Product), self.part(at, Loose)),
                Atom,
            ),
            (Op::Store, &[array, at, new]) => {
                let (array, at, new) = (
                    self.part(array, Product),
                    self.part(at, Loose),
                    self.part(new, Loose),
                );
                (format!("{array}[{at} := {new}]"), Atom)
            }
            (Op::Variable(_, at), _) => (variable(at as usize), Atom),
            (Op::Apply(symbol), []) => (self.symbols[symbol as usize].clone(), Atom),
            (Op::Apply(symbol), all) => (
                format!("{}({})", &self.symbols[symbol as usize], self.list(all)),
                Atom,
            ),
            (Op::Fill(_), all) => (format!("fill({})", self.list(all)), Atom),
            (_differ, all) => (format!("differ({})", self.list(all)), Atom),
        };
        match (is_negated, binding) {
            (false, _) => (text, binding),
            (true, Atom) => (format!("not {text}"), Comparison),
            (true, _) => (format!("not ({text})"), Comparison),
        }
    }
}

/// `?0`, `?1` and so on. A body sees no variables but its own quantifier's.
fn variable(position: usize) -> String {
    format!("?{position}")
}
