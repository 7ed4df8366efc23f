//! Running the trusted front end of the certificate's language.

use pascheck::Certificate;
use pasver_certificates::{Claim, Source};
use pasver_syntax::{Loader, recorded_name};
use pasver_vcgen::{Generated, Rejected};

use crate::report::{Assumption, annotations_of, shortened};

/// The auditor's own files. For what is not given, the embedded text stands in.
#[derive(Default)]
pub struct Given<'a> {
    /// The main file and its includes.
    pub program: Option<Program<'a>>,
    /// The rule files, in order. If there is one, they replace all of the embedded ones.
    pub rules: Vec<Source>,
}

/// The auditor's copy of a program or script.
pub struct Program<'a> {
    /// The main file's name. It need not be the one in the certificate.
    pub name: String,
    /// The main file.
    pub content: Vec<u8>,
    /// Reads the files that it includes.
    pub includes: &'a mut (dyn Loader + Send),
}

pub(crate) struct Regenerated {
    pub generator: &'static str,
    pub claim: Claim,
    pub assumptions: Vec<Assumption>,
}

pub(crate) struct Refusal {
    /// Absent if the language is unknown.
    pub generator: Option<&'static str>,
    pub reason: String,
}

pub(crate) struct Inputs<'a, 'b> {
    certificate: &'a Certificate<'a>,
    main: Option<Source>,
    rules: Vec<Source>,
    includes: Option<&'b mut (dyn Loader + Send)>,
    /// The auditor's files that have been read, under the names that they have in the claim.
    pub given_files: Vec<Source>,
    /// Whether one of the auditor's included files could not be read.
    pub lacks_include: bool,
}

impl<'a, 'b> Inputs<'a, 'b> {
    pub fn new(certificate: &'a Certificate<'a>, given: Given<'b>) -> Self {
        let (given_main, includes) = match given.program {
            Some(Program {
                name,
                content,
                includes,
            }) => {
                let role = "main".to_owned();
                (
                    vec![Source {
                        role,
                        name,
                        content,
                    }],
                    Some(includes),
                )
            }
            None => (Vec::new(), None),
        };
        let mut given_files = Vec::new();
        let mut choose = |role: &str, mut files: Vec<Source>| {
            let embedded = certificate
                .sources
                .iter()
                .filter(|source| source.role == role);
            if files.is_empty() {
                return embedded.map(owned).collect();
            }
            // A file's name has no bearing on what is proved, so a copy may have another.
            for (file, source) in files.iter_mut().zip(embedded) {
                file.name = source.name.to_owned();
            }
            given_files.extend_from_slice(&files);
            files
        };
        Inputs {
            certificate,
            main: choose("main", given_main).into_iter().next(),
            rules: choose("rules", given.rules),
            includes,
            given_files,
            lacks_include: false,
        }
    }

    pub fn regenerate(&mut self) -> Result<Regenerated, Refusal> {
        type FrontEnd = fn(&mut Inputs, Source) -> Result<(Claim, Vec<Assumption>), String>;
        let (generator, front_end): (_, FrontEnd) = match self.certificate.language {
            pasver_vcgen::LANGUAGE => (pasver_vcgen::GENERATOR, pascal_f),
            pasver_smtlib::LANGUAGE => (pasver_smtlib::GENERATOR, smt_lib),
            other => {
                return Err(Refusal {
                    generator: None,
                    reason: format!("the language \"{}\" is unknown", shortened(other)),
                });
            }
        };
        let main = self.main.take().ok_or("there is no main file".to_owned());
        match main.and_then(|main| front_end(self, main)) {
            Ok((claim, assumptions)) => Ok(Regenerated {
                generator,
                claim,
                assumptions,
            }),
            Err(reason) => Err(Refusal {
                generator: Some(generator),
                reason: format!("the source gives no statement: {reason}"),
            }),
        }
    }
}

/// Without the auditor's copy of the program, no file is opened: a certificate cannot name one.
impl Loader for Inputs<'_, '_> {
    fn load(&mut self, path: &str) -> Result<Vec<u8>, String> {
        let (role, name) = ("include".to_owned(), recorded_name(path));
        let Some(includes) = &mut self.includes else {
            let mut embedded = self.certificate.sources.iter();
            let source = embedded.find(|source| source.role == role && source.name == name);
            return Ok(source
                .ok_or("the certificate does not embed it")?
                .content
                .to_vec());
        };
        let content = includes
            .load(path)
            .inspect_err(|_| self.lacks_include = true)?;
        let file = Source {
            role,
            name,
            content: content.clone(),
        };
        if !self.given_files.contains(&file) {
            self.given_files.push(file);
        }
        Ok(content)
    }
}

fn owned(source: &pascheck::Source) -> Source {
    Source {
        role: source.role.to_owned(),
        name: source.name.to_owned(),
        content: source.content.to_vec(),
    }
}

/// The generator fills in the options itself, so a certificate cannot choose them.
fn pascal_f(inputs: &mut Inputs, main: Source) -> Result<(Claim, Vec<Assumption>), String> {
    let sources = [&[main], &inputs.rules[..]].concat();
    let input = pasver_vcgen::recorded_input(&sources, &annotations_of(inputs.certificate));
    let Generated { loaded, claim } =
        pasver_vcgen::generate(&input, inputs).map_err(first_error)?;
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
    Ok((claim, assumptions.collect()))
}

fn first_error(Rejected { sources, errors }: Rejected) -> String {
    let placed = errors.first().map(|error| {
        let at = sources.locate(error.span);
        let file = shortened(&sources.files()[at.file].path);
        format!("{file}:{}:{}: {}", at.line, at.column, error.message)
    });
    placed.unwrap_or_default()
}

fn smt_lib(_: &mut Inputs, main: Source) -> Result<(Claim, Vec<Assumption>), String> {
    let script = pasver_smtlib::read(&main.name, &main.content);
    let script = script.map_err(|error| format!("{}:{error}", shortened(&main.name)))?;
    let assumption = |kind: &str, text| Assumption {
        kind: kind.to_owned(),
        text,
        position: None,
    };
    let unit = script.unit();
    let assertions = unit.items.len() - unit.goals().count();
    let symbols = unit.table.signatures().len();
    let assumptions = vec![
        assumption(
            "assertions",
            format!(
                "The goal is false, so the proof shows that the script's assertions ({assertions}) cannot all hold."
            ),
        ),
        assumption("integer-width", "Integers are unbounded.".to_owned()),
        assumption(
            "uninterpreted",
            format!("The declared constants and functions ({symbols}) may have any values."),
        ),
    ];
    Ok((script.claim, assumptions))
}
