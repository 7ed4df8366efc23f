//! Running the trusted front end of the certificate's language.

use std::sync::Arc;

use pasver_certificates::{Claim, Source};
use pasver_syntax::Role;
use pasver_vcgen::{Bounded, FrontEnd, Generated, Loaded, PascalFrontEnd, Rejected, StackClaims};

use crate::inputs::Inputs;
use crate::language::has_contract;
use crate::report::{Assumption, annotations_of, shortened};

pub(crate) struct Regenerated {
    pub generator: &'static str,
    pub claim: Claim,
    pub assumptions: Vec<Assumption>,
    /// Absent for a script.
    pub program: Option<Loaded>,
}

type Reading = (Claim, Vec<Assumption>, Option<Loaded>);

pub(crate) struct Refusal {
    /// Absent if the language is unknown.
    pub generator: Option<&'static str>,
    pub reason: String,
}

pub(crate) fn regenerate(inputs: &mut Inputs) -> Result<Regenerated, Refusal> {
    type Reader = fn(&mut Inputs, Source) -> Result<Reading, String>;
    let (generator, front_end): (_, Reader) = match inputs.language {
        pasver_vcgen::LANGUAGE => (pasver_vcgen::GENERATOR, pascal_f),
        pasver_fpc::LANGUAGE => (pasver_vcgen::GENERATOR, free_pascal),
        pasver_smtlib::LANGUAGE => (pasver_smtlib::GENERATOR, smt_lib),
        other => {
            return Err(Refusal {
                generator: None,
                reason: format!("the language \"{}\" is unknown", shortened(other)),
            });
        }
    };
    let main = inputs.main.take().ok_or("there is no main file".to_owned());
    match main.and_then(|main| front_end(inputs, main)) {
        Ok((claim, assumptions, program)) => Ok(Regenerated {
            generator,
            claim,
            assumptions,
            program,
        }),
        Err(reason) => Err(Refusal {
            generator: Some(generator),
            reason: format!("the source gives no statement: {reason}"),
        }),
    }
}

/// The generator fills in the options itself, so a certificate cannot choose them.
fn pascal_f(inputs: &mut Inputs, main: Source) -> Result<Reading, String> {
    let brings_rules = !inputs.has_own_rules && !inputs.rules.is_empty();
    if inputs.prefers_pascal_f && brings_rules && !is_legal_pascal_f(inputs, &main) {
        let reason = "it is no legal Pascal-F by itself; if it needs rule files, name them";
        return Err(reason.to_owned());
    }
    let (claim, mut assumptions, loaded) = program(Arc::new(PascalFrontEnd), inputs, main)?;
    let mut files = loaded.iter().flat_map(|it| it.sources.files());
    assumptions.extend(files.any(|it| has_contract(&it.text)).then(|| Assumption {
        kind: "comments".to_owned(),
        text: "The program is Pascal-F, in which `{@ … }` is a comment. The contracts that it has in that form are not proved.".to_owned(),
        position: None,
    }));
    Ok((claim, assumptions, loaded))
}

fn free_pascal(inputs: &mut Inputs, main: Source) -> Result<Reading, String> {
    if inputs.prefers_pascal_f && is_legal_pascal_f(inputs, &main) {
        return Err("it is legal Pascal-F; if it is Free Pascal, give --mode".to_owned());
    }
    program(Arc::new(inputs.free_pascal.clone()), inputs, main)
}

/// With no rule file, so that a certificate cannot change the answer. What this reads is not noted.
fn is_legal_pascal_f(inputs: &mut Inputs, main: &Source) -> bool {
    let noted = (inputs.given_files.clone(), inputs.lacks_include);
    let input = pasver_vcgen::recorded_input(std::slice::from_ref(main), &[]);
    let is_legal = Loaded::new(&input, inputs).is_ok();
    (inputs.given_files, inputs.lacks_include) = noted;
    is_legal
}

fn program(
    front_end: Arc<dyn FrontEnd>,
    inputs: &mut Inputs,
    main: Source,
) -> Result<Reading, String> {
    // The goals prove what the certificate claims of the stack.
    let front_end = match StackClaims::recorded(&inputs.certificate.options) {
        Some(claims) => Arc::new(Bounded(front_end, claims)),
        None => front_end,
    };
    // The generator works on nameless files, so that no label can steer it to an include.
    let mut sources = [&[main], &inputs.rules[..]].concat();
    let labels = Vec::from_iter(sources.iter_mut().map(|it| std::mem::take(&mut it.name)));
    let input = pasver_vcgen::recorded_input(&sources, &annotations_of(inputs.certificate));
    let Generated { loaded, mut claim } = pasver_vcgen::generate_with(front_end, &input, inputs)
        .map_err(|rejected| first_error(rejected, &labels))?;
    let is_nameless = |source: &&mut Source| ["main", "rules"].contains(&&*source.role);
    for (source, label) in claim.sources.iter_mut().filter(is_nameless).zip(labels) {
        source.name = label;
    }
    let placed = |assumption: pasver_vcgen::Assumption| Assumption {
        kind: assumption.kind.to_owned(),
        text: assumption.text,
        position: assumption.span.map(|span| loaded.position(span)),
    };
    let assumptions = pasver_vcgen::assumptions(&loaded.program);
    // Rules are proved, but definitions decide what the contracts say.
    let defining = inputs.rules.iter().map(|file| Assumption {
        kind: "rule-file".to_owned(),
        text: format!(
            "The definitions in {} say what the program's RULE functions should mean.",
            shortened(&file.name)
        ),
        position: None,
    });
    let assumptions = assumptions.into_iter().map(placed).chain(defining);
    let assumptions = assumptions.collect();
    Ok((claim, assumptions, Some(loaded)))
}

fn first_error(Rejected { sources, errors }: Rejected, labels: &[String]) -> String {
    let mut labels = labels.iter();
    let names = Vec::from_iter(sources.files().iter().map(|file| match file.role {
        Role::Main | Role::Rules => labels.next().unwrap_or(&file.path),
        _ => &file.path,
    }));
    let placed = errors.first().map(|error| {
        let at = sources.locate(error.span);
        let file = shortened(names[at.file]);
        format!("{file}:{}:{}: {}", at.line, at.column, error.message)
    });
    placed.unwrap_or_default()
}

/// The certificate chooses its queries, so the report says which they are.
fn smt_lib(inputs: &mut Inputs, main: Source) -> Result<Reading, String> {
    let numbers = pasver_smtlib::claimed_queries(&inputs.certificate.options);
    let numbers = numbers.ok_or("the list of queries is malformed")?;
    let coverage = pasver_smtlib::read_queries(&main.name, &main.content, &numbers);
    let coverage = coverage.map_err(|error| format!("{}:{error}", shortened(&main.name)))?;
    let mut assumptions = Vec::new();
    let mut assume = |kind: &str, text, position| {
        let kind = kind.to_owned();
        assumptions.push(Assumption {
            kind,
            text,
            position,
        });
    };
    let is_only_query = coverage.queries == 1 && coverage.refusal.is_none();
    if !is_only_query {
        let (covered, all) = (numbers.len(), coverage.queries);
        let mut text = format!("The certificate covers {covered} of the script's {all} queries");
        text += if covered < all {
            ", and says nothing of the others."
        } else {
            "."
        };
        if let Some(error) = &coverage.refusal {
            text += &format!(" The script is read only up to {error}.");
        }
        assume("queries", text, None);
    }
    let mut symbols = 0;
    for (unit, number) in coverage.claim.units.iter().zip(numbers) {
        let count = unit.items.len() - 1;
        let (subject, position) = match is_only_query {
            true => ("the script's assertions".to_owned(), None),
            false => (
                format!("the assertions of query {number}"),
                unit.goals().next().map(|goal| goal.position),
            ),
        };
        let text = format!(
            "The goal is false, so the proof shows that {subject} ({count}) cannot all hold."
        );
        assume("assertions", text, position);
        symbols = symbols.max(unit.table.signatures().len());
    }
    assume("integer-width", "Integers are unbounded.".to_owned(), None);
    let text = format!("The declared constants and functions ({symbols}) may have any values.");
    assume("uninterpreted", text, None);
    if coverage.is_approximate {
        let text = "The axioms of datatypes are counted among the assertions. Reals, bit-vectors, \
            floating point and strings are uninterpreted.";
        assume("theories", text.to_owned(), None);
    }
    Ok((coverage.claim, assumptions, None))
}
