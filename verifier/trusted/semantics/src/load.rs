//! From the bytes of the sources to a typed program.

use std::collections::BTreeMap;
use std::fmt::Debug;

use pasver_syntax::limits::MAX_SOURCE_BYTES;
use pasver_syntax::{Diagnostic, Loader, Location, Role, Sources, Span};

use crate::errors::{Errors, Phase};

use crate::program::Program;
use crate::{checks, elaborate, pascal_f, visibility};

/// A file's name and contents.
#[derive(Clone, Debug, Default)]
pub struct NamedFile {
    /// Without a folder.
    pub name: String,
    /// As saved.
    pub bytes: Vec<u8>,
}

/// Everything that a statement depends on, apart from included files.
#[derive(Clone, Debug, Default)]
pub struct Input {
    /// The program.
    pub main: NamedFile,
    /// Files of definitions and rules, in order.
    pub rules: Vec<NamedFile>,
    /// Inferred clauses, by the location of their loop or of their routine's heading.
    pub annotations: Vec<(Location, String)>,
}

/// A language, with whatever else decides what its texts mean.
pub trait FrontEnd: Debug + Send + Sync {
    /// The name by which a certificate knows the language.
    fn language(&self) -> &'static str;

    /// What a certificate records beside the sources of this program.
    fn options(&self, program: &Program) -> Vec<(String, String)>;

    /// Parses and checks a program. `sources` starts empty and receives every text that is read, so
    /// that errors can be shown.
    ///
    /// The calling thread needs [`pasver_syntax::limits::STACK_BYTES`] of stack.
    fn load(
        &self,
        input: &Input,
        loader: &mut dyn Loader,
        sources: &mut Sources,
    ) -> Result<Program, Vec<Diagnostic>>;
}

/// That of Pascal-F.
#[derive(Debug)]
pub struct PascalFrontEnd;

impl FrontEnd for PascalFrontEnd {
    fn language(&self) -> &'static str {
        "pascal-f"
    }

    fn options(&self, program: &Program) -> Vec<(String, String)> {
        let bits = program.machine.integer_bits;
        vec![("integer-bits".to_owned(), bits.to_string())]
    }

    fn load(
        &self,
        input: &Input,
        loader: &mut dyn Loader,
        sources: &mut Sources,
    ) -> Result<Program, Vec<Diagnostic>> {
        load(input, loader, sources)
    }
}

/// Makes the main file the first of the sources, if the input is within the limit on size.
pub fn add_main(input: &Input, sources: &mut Sources) -> Result<(), Vec<Diagnostic>> {
    let inferred_bytes: usize = input
        .annotations
        .iter()
        .map(|(_, text)| text.len() + 1)
        .sum();
    let rule_bytes: usize = input.rules.iter().map(|file| file.bytes.len() + 1).sum();
    if input.main.bytes.len().max(inferred_bytes).max(rule_bytes) > MAX_SOURCE_BYTES {
        sources.add(Role::Main, &input.main.name, Vec::new());
        let message = format!(
            "the program or its rules are larger than {} MiB",
            MAX_SOURCE_BYTES >> 20
        );
        return Err(vec![Diagnostic::new("limit", Span::default(), message)]);
    }
    sources.add(Role::Main, &input.main.name, input.main.bytes.clone());
    Ok(())
}

/// [`FrontEnd::load`] for Pascal-F.
pub fn load(
    input: &Input,
    loader: &mut dyn Loader,
    sources: &mut Sources,
) -> Result<Program, Vec<Diagnostic>> {
    add_main(input, sources)?;
    let tree = pasver_syntax::parse_program(sources, loader)?;
    let mut rules = Vec::new();
    for NamedFile { name, bytes } in &input.rules {
        let file = sources.add(Role::Rules, name, bytes.clone());
        rules.push(pasver_syntax::parse_rules(sources, file)?);
    }
    let annotations = add_annotations(input, sources, |sources, file| {
        pasver_syntax::parse_annotation(sources, file)
    })?;
    let errors = &mut Errors::default();
    let mut program = elaborate::program(&tree, &rules, annotations, errors);
    errors.up_to(Phase::NamesAndTypes)?;
    program.analyse();
    program.assumptions.push(pascal_f::width_of_integers());
    program.assumptions.push(pascal_f::conforming_compiler());
    visibility::find_homes(&mut program);
    pascal_f::restrict(&program, errors);
    checks::run(&program, errors);
    errors.up_to(Phase::Statements)?;
    Ok(program)
}

/// Adds the inferred clauses to the sources, and parses them. Each is keyed by its place's offset.
pub fn add_annotations<Tree>(
    input: &Input,
    sources: &mut Sources,
    parse: impl Fn(&mut Sources, usize) -> Result<Tree, Vec<Diagnostic>>,
) -> Result<BTreeMap<u32, Tree>, Vec<Diagnostic>> {
    let mut annotations = BTreeMap::new();
    let real_files = sources.files().len();
    for (location, text) in &input.annotations {
        let anchor = sources
            .span_at(*location)
            .filter(|_| location.file < real_files);
        let Some(anchor) = anchor.filter(|span| !annotations.contains_key(&span.start)) else {
            let message = "an inferred clause has no place in the source, or shares one";
            return Err(vec![Diagnostic::new(
                "annotation",
                Span::default(),
                message,
            )]);
        };
        let file = sources.add(Role::Annotation(anchor), "(inferred)", text.clone().into());
        annotations.insert(anchor.start, parse(sources, file)?);
    }
    Ok(annotations)
}
