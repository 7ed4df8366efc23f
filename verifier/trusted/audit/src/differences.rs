//! Naming how a certificate differs from what its source gives. Nothing here can make it valid.

use std::collections::{BTreeMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};

use pascheck::{Certificate, Item, Op, Ref, Terms, Unit};
use pasver_certificates::{Source, digest_of};
use pasver_syntax::decode;

use crate::formula::{Printer, bottom_up};
use crate::inputs::Inputs;
use crate::render::hex;
use crate::report::{File, Report, shortened};

/// One change to a source can alter every item after it, so only the first are named.
const MAX_DIFFERENCES: usize = 20;

/// The differences that no other version of the generator could explain.
pub(crate) fn in_inputs(inputs: &Inputs, report: &mut Report) {
    in_given_files(&inputs.given_files, report);
    for what in &inputs.unmet_demands {
        report.differ("option", format!("the certificate does not claim {what}"));
    }
    let certificate = inputs.certificate;
    if inputs.language != certificate.language {
        let (theirs, ours) = (shortened(certificate.language), inputs.language);
        report.differ(
            "option",
            format!("the certificate is for {theirs}, and your file is read as {ours}"),
        );
    }
    let embedded = |role| certificate.sources.iter().filter(move |it| it.role == role);
    let unnamed = embedded("rules").skip(inputs.rules.len());
    for source in unnamed.take(MAX_DIFFERENCES) {
        let name = shortened(source.name);
        let message = format!("the certificate brings the rule file {name}, which you do not name");
        report.differ("unnamed-rules", message);
    }
    // A reader would look for the includes in that folder, though the audit does not.
    let misleading = embedded("main").find(|source| source.name.contains('/'));
    if let Some(source) = misleading.filter(|_| certificate.language != pasver_smtlib::LANGUAGE) {
        let name = shortened(source.name);
        let message = format!("the certificate names its main file with a folder: {name}");
        report.differ("source-name", message);
    }
}

fn in_given_files(given: &[Source], report: &mut Report) {
    let mut matched = vec![false; report.files.len()];
    for copy in given {
        let is_its = |&at: &usize| {
            let file = &report.files[at];
            !matched[at] && file.role == copy.role && file.name == copy.name
        };
        let name = shortened(&copy.name);
        let Some(at) = (0..report.files.len()).find(is_its) else {
            report.differ(
                "missing-source",
                format!("the certificate lacks the file {name}"),
            );
            continue;
        };
        matched[at] = true;
        let file = &mut report.files[at];
        file.is_same = Some(file.content == copy.content);
        if let Some((kind, how)) = in_content(&file.content, &copy.content) {
            let digest = hex(&digest_of(&copy.content));
            let message = format!("your copy of {name} {how}; its SHA-256 is {digest}");
            report.differ(kind, message);
        }
    }
    // A file is read once, and embedded each time that it is included.
    let is_repeat = |file: &&mut File| file.role == "include" && file.is_same.is_none();
    for file in report.files.iter_mut().filter(is_repeat) {
        let is_its = |copy: &&Source| copy.role == file.role && copy.name == file.name;
        let copy = given.iter().find(is_its);
        file.is_same = copy.map(|copy| copy.content == file.content);
    }
}

fn in_content(embedded: &[u8], copy: &[u8]) -> Option<(&'static str, String)> {
    let without_line_ends = |bytes: &[u8]| {
        let kept = bytes.iter().filter(|byte| !b"\r\n".contains(byte));
        kept.copied().collect::<Vec<u8>>()
    };
    let (theirs, ours) = (decode(embedded), decode(copy));
    if embedded == copy {
        None
    } else if theirs != ours {
        let pairs = theirs.split('\n').zip(ours.split('\n'));
        let line = 1 + pairs.take_while(|(a, b)| a == b).count();
        Some(("source", format!("is another text, first at line {line}")))
    } else if without_line_ends(embedded) == without_line_ends(copy) {
        Some(("line-endings", "differs only in line endings".to_owned()))
    } else {
        let how = "differs only in encoding, and perhaps line endings";
        Some(("encoding", how.to_owned()))
    }
}

/// `expected` is the claim that the source gives.
pub(crate) fn in_claims(found: &Certificate, expected: &Certificate, report: &mut Report) {
    in_options(found, expected, report);
    let names = |source: &pascheck::Source| (source.role.to_owned(), source.name.to_owned());
    for pair in paired(&found.sources, &expected.sources, names) {
        if let (Some(source), None) = pair {
            let name = shortened(source.name);
            report.differ(
                "added-source",
                format!("the source does not use the file {name}"),
            );
        }
    }
    if found.annotations != expected.annotations {
        report.differ(
            "annotation",
            "the source does not take the recorded annotations".into(),
        );
    }
    for pair in paired(&found.units, &expected.units, |unit| unit.name) {
        match pair {
            _ if report.differences.len() > MAX_DIFFERENCES => break,
            (Some(theirs), Some(ours)) => in_units([(found, theirs), (expected, ours)], report),
            (Some(unit), None) => {
                let message = format!("the source has no unit {}", shortened(unit.name));
                report.differ("added-unit", message);
            }
            (None, Some(unit)) => {
                let message = format!("the certificate lacks the unit {}", shortened(unit.name));
                report.differ("dropped-unit", message);
            }
            (None, None) => {}
        }
    }
    if report.differences.is_empty() {
        let message = "the statement is not the source's in its order, tables or names";
        report.differ("statement", message.to_owned());
    }
    if report.differences.len() > MAX_DIFFERENCES {
        report.differences.truncate(MAX_DIFFERENCES);
        report.differ("more", "there are more differences".to_owned());
    }
}

fn in_options(found: &Certificate, expected: &Certificate, report: &mut Report) {
    for (theirs, ours) in paired(&found.options, &expected.options, |option| option.0) {
        if let (Some((name, _)), true) = (theirs.or(ours), theirs != ours) {
            let value =
                |option: Option<&(_, &str)>| option.map_or("absent".into(), |it| shortened(it.1));
            let (name, theirs, ours) = (shortened(name), value(theirs), value(ours));
            report.differ(
                "option",
                format!("the option {name} is {theirs}, and should be {ours}"),
            );
        }
    }
}

/// Pairs off entries with equal keys, in order. The rest stand alone.
fn paired<'a, T, Key: Ord>(
    left: &'a [T],
    right: &'a [T],
    key: impl Fn(&T) -> Key,
) -> Vec<(Option<&'a T>, Option<&'a T>)> {
    let mut waiting: BTreeMap<Key, VecDeque<usize>> = BTreeMap::new();
    for (at, entry) in right.iter().enumerate() {
        waiting.entry(key(entry)).or_default().push_back(at);
    }
    let mut unpaired: Vec<Option<&T>> = right.iter().map(Some).collect();
    let mut partner = |entry| unpaired[waiting.get_mut(&key(entry))?.pop_front()?].take();
    let mut pairs: Vec<_> = left
        .iter()
        .map(|entry| (Some(entry), partner(entry)))
        .collect();
    pairs.extend(
        unpaired
            .into_iter()
            .flatten()
            .map(|entry| (None, Some(entry))),
    );
    pairs
}

/// An item, in terms that do not depend on the order of the tables.
#[derive(Clone, PartialEq, Eq)]
struct Entry {
    /// A goal's kind and place; absent for an assumption.
    goal: Option<String>,
    fingerprint: u64,
    literal: Ref,
}

fn in_units(sides: [(&Certificate, &Unit); 2], report: &mut Report) {
    let [Ok(theirs), Ok(ours)] = sides.map(|(certificate, unit)| certificate.statement(unit))
    else {
        return;
    };
    let found = entries(sides[0].0, &theirs.0, &theirs.1);
    let expected = entries(sides[1].0, &ours.0, &ours.1);
    let mut their_printer = Printer::new(&theirs.0, &sides[0].0.names);
    let mut our_printer = Printer::new(&ours.0, &sides[1].0.names);
    let unit = shortened(sides[0].1.name);
    let key = |entry: &Entry| (entry.goal.clone(), entry.fingerprint);
    let (mut added, mut dropped) = (Vec::new(), Vec::new());
    for pair in paired(&found, &expected, key) {
        match pair {
            (Some(entry), None) => added.push(entry.clone()),
            (None, Some(entry)) => dropped.push(entry.clone()),
            _ => {}
        }
    }
    let mut changes = paired(&added, &dropped, |entry| entry.goal.clone());
    if changes.is_empty() && !found.iter().map(key).eq(expected.iter().map(key)) {
        report.differ(
            "order",
            format!("{unit}: the assumptions and goals are in another order"),
        );
    }
    changes.truncate(MAX_DIFFERENCES + 1);
    for (added, dropped) in changes {
        let goal = added.or(dropped).and_then(|entry| entry.goal.as_ref());
        let added = added.map(|entry| their_printer.summary(entry.literal));
        let dropped = dropped.map(|entry| our_printer.summary(entry.literal));
        let (kind, message) = match (goal, added, dropped) {
            (Some(goal), Some(is), Some(was)) => (
                "altered-goal",
                format!("{goal} is `{is}`, and should be `{was}`"),
            ),
            (Some(goal), Some(is), None) => ("added-goal", format!("{goal} is added: `{is}`")),
            (Some(goal), None, Some(was)) => {
                ("dropped-goal", format!("{goal} is dropped: `{was}`"))
            }
            (None, Some(is), Some(was)) => (
                "altered-assumption",
                format!("an assumption is `{is}`, and should be `{was}`"),
            ),
            (None, Some(is), None) => (
                "added-assumption",
                format!("an assumption is added: `{is}`"),
            ),
            (None, None, Some(was)) => (
                "dropped-assumption",
                format!("an assumption is dropped: `{was}`"),
            ),
            (_, None, None) => continue,
        };
        report.differ(kind, format!("{unit}: {message}"));
    }
}

fn entries(certificate: &Certificate, terms: &Terms, items: &[Item]) -> Vec<Entry> {
    let name = |index: u32| shortened(certificate.names[index as usize]);
    let mut fingerprints = BTreeMap::new();
    let mut entry = |item: &Item| {
        let parts = |term| parts_of(terms, term);
        bottom_up(item.literal, &mut fingerprints, parts, |term, known| {
            let (op, mut hasher) = (terms.term(term).0, DefaultHasher::new());
            (
                std::mem::discriminant(&op),
                term.is_negated(),
                terms.numeral(term),
            )
                .hash(&mut hasher);
            match op {
                Op::Apply(symbol) => name(terms.symbols[symbol as usize].name).hash(&mut hasher),
                Op::Variable(_, at) | Op::Witness(_, _, _, at) => at.hash(&mut hasher),
                _ => {}
            }
            parts(term)
                .iter()
                .for_each(|part| hasher.write_u64(known[part]));
            hasher.finish()
        });
        let goal = item.goal.map(|goal| {
            let (kind, file) = (
                name(goal.kind),
                certificate.sources[goal.source as usize].name,
            );
            format!(
                "the {kind} goal at {}:{}:{}",
                shortened(file),
                goal.line,
                goal.column
            )
        });
        Entry {
            goal,
            fingerprint: fingerprints[&item.literal],
            literal: item.literal,
        }
    };
    items.iter().map(&mut entry).collect()
}

/// A term's arguments, and then its body and measure.
fn parts_of(terms: &Terms, term: Ref) -> Vec<Ref> {
    match terms.term(term) {
        (Op::Forall(_, body), arguments) => [arguments, &[body]].concat(),
        (Op::Witness(_, body, measure, _), arguments) => [arguments, &[body, measure]].concat(),
        (_, arguments) => arguments.to_vec(),
    }
}
