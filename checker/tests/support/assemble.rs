//! Text to certificate, written from `spec/format.md`. `../README.md` describes the text.

use std::collections::HashMap;

use sha2::{Digest, Sha256};

use super::encode::{Packed, array, bytes, from_hex, head, text};
use super::expression::Expression;
use super::tables::Tables;

/// The rules, each at the index of its code.
pub const RULES: [&str; 15] = [
    "resolve",
    "define",
    "congruence",
    "residue",
    "choose",
    "antisymmetry",
    "divide",
    "read_store",
    "read_fill",
    "extensionality",
    "expand",
    "product",
    "instantiate",
    "witness",
    "induct",
];
const STREAMS: [&str; 4] = ["tables", "items", "proof-tables", "goals"];
const SOURCE: &[u8] = b"source";

pub fn assemble(forms: &[Expression]) -> Result<Vec<u8>, String> {
    let (mut names, mut units, mut proofs) = (Vec::new(), Vec::new(), Vec::new());
    for unit in forms.split(|form| form.form() == Ok(("unit", &[]))) {
        let [tables, items, proof_tables, goals] = streams(unit, &mut names)?.map(|s| bytes(&s));
        units.push(array(&[text("unit"), tables, items]));
        proofs.push(array(&[proof_tables, goals]));
    }
    let (mut options, mut annotations) = (Vec::new(), Vec::new());
    for form in forms {
        match form.form()? {
            ("option", [name, value]) => {
                options.push(array(&[text(name.atom()?), text(value.atom()?)]));
            }
            ("annotation", [source, clauses]) => {
                let [source, line, column] = [source.number()?, 1, 1].map(|n| head(0, n));
                annotations.push(array(&[source, line, column, text(clauses.atom()?)]));
            }
            _ => {}
        }
    }
    let digest = bytes(&Sha256::digest(SOURCE));
    let claim = array(&[
        text("assembler"),
        text("none"),
        array(&options),
        array(&[array(&[text("main"), text("case"), digest, bytes(SOURCE)])]),
        array(&annotations),
        array(&names.iter().map(|name| text(name)).collect::<Vec<_>>()),
        array(&units),
    ]);
    let file = array(&[text("pcert"), head(0, 1), claim, array(&proofs)]);
    forms.iter().try_fold(file, edit)
}

fn edit(mut file: Vec<u8>, form: &Expression) -> Result<Vec<u8>, String> {
    match form.form()? {
        ("replace", [old, new]) => {
            let old = from_hex(old.atom()?);
            let start = file.windows(old.len()).position(|window| window == old);
            let start = start.ok_or(format!("{form} finds nothing"))?;
            file.splice(start..start + old.len(), from_hex(new.atom()?));
        }
        ("append", [more]) => file.extend(from_hex(more.atom()?)),
        ("cut", [count]) => file.truncate(file.len().saturating_sub(count.number()?)),
        _ => {}
    }
    Ok(file)
}

fn streams(forms: &[Expression], names: &mut Vec<String>) -> Result<[Vec<u8>; 4], String> {
    let tables = &mut Tables::new(names);
    let (mut count, mut items) = (0, Packed::default());
    for form in forms {
        let (word, parts) = form.form()?;
        let literal = match (word, parts) {
            _ if tables.declare(form)? => continue,
            ("assume" | "open", [literal]) | ("prove", [literal, ..]) => tables.term(literal)?,
            _ if RULES.contains(&word) => 0,
            ("option" | "annotation" | "replace" | "append" | "cut" | "in-proof", _) => continue,
            _ if word.ends_with(':') || STREAMS.contains(&word) => continue,
            _ => return Err(format!("{form} is not understood")),
        };
        count += 1;
        let is_goal = word != "assume";
        items.nat(if is_goal { 1 + tables.name("goal") } else { 0 });
        items.near(literal);
        if is_goal {
            // Source 0, the next line, column 1.
            items.bytes.extend([0, 2, 1]);
        }
    }
    let mut counted = Packed::default();
    counted.nat(count);
    counted.bytes.extend(items.bytes);
    let own_tables = tables.take_stream();
    let mut proof = Proof::default();
    forms.iter().try_for_each(|form| proof.item(form, tables))?;
    let proof_tables = tables.take_stream();
    let mut streams = [own_tables, counted.bytes, proof_tables, proof.goals.bytes];
    for form in forms {
        if let (word, [digits]) = form.form()?
            && let Some(index) = STREAMS.iter().position(|stream| *stream == word)
        {
            streams[index] = from_hex(digits.atom()?);
        }
    }
    Ok(streams)
}

#[derive(Default)]
struct Proof {
    goals: Packed,
    last_clause: usize,
    labels: HashMap<String, usize>,
}

impl Proof {
    fn item(&mut self, form: &Expression, tables: &mut Tables) -> Result<(), String> {
        match form.form()? {
            ("assume", _) => {}
            ("open", _) => self.goals.nat(0),
            ("prove", [_, steps @ ..]) => self.steps(steps, tables)?,
            (word, _) if RULES.contains(&word) => self.steps(std::slice::from_ref(form), tables)?,
            ("in-proof", [declaration]) => return tables.declare(declaration).map(drop),
            (word, _) => {
                self.label(word);
                return Ok(());
            }
        }
        self.last_clause += 1;
        Ok(())
    }

    fn label(&mut self, word: &str) {
        if let Some(label) = word.strip_suffix(':') {
            self.labels.insert(label.to_owned(), self.last_clause + 1);
        }
    }

    fn steps(&mut self, steps: &[Expression], tables: &mut Tables) -> Result<(), String> {
        let count = steps.iter().filter(|step| step.list().is_ok()).count();
        self.goals.nat(1 + count);
        for step in steps {
            match step.atom() {
                Ok(word) => self.label(word),
                Err(_) => self.step(step, tables)?,
            }
        }
        Ok(())
    }

    fn step(&mut self, step: &Expression, tables: &mut Tables) -> Result<(), String> {
        let (rule, [literals, fields @ ..]) = step.form()? else {
            return Err(format!("{step} lists no literals"));
        };
        let code = RULES.iter().position(|known| *known == rule);
        let (literals, out) = (literals.list()?, &mut self.goals);
        out.nat(16 * literals.len() + code.ok_or(format!("{rule} is no rule"))?);
        for literal in literals {
            out.near(tables.term(literal)?);
        }
        if let "resolve" | "congruence" = rule {
            out.nat(fields.len());
        }
        for field in fields {
            match rule {
                "resolve" => {
                    let labelled = self.labels.get(field.atom()?);
                    let number = labelled.map_or_else(|| field.number(), |&number| Ok(number))?;
                    let distance = self.last_clause.checked_sub(number);
                    out.nat(distance.ok_or(format!("clause {field} comes later"))?);
                }
                "define" => out.nat(field.number()?),
                "residue" => out.int(field.number()?),
                "congruence" => {
                    for term in field.list()? {
                        out.near(tables.term(term)?);
                    }
                }
                _ => out.near(tables.term(field)?),
            }
        }
        self.last_clause += 1;
        Ok(())
    }
}
