//! Which files an audit is about: the auditor's, or else the embedded ones.
//!
//! A name in a certificate is a label, never a location. An include is looked for only where the
//! text of the program says, starting from the folder of the auditor's own main file.

use std::path::Path;

use pascheck::Certificate;
use pasver_certificates::Source;
use pasver_fpc::FreePascal;
use pasver_syntax::{ABSENT, Loader, recorded_name};

use crate::language::{self, Choice};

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

/// What an auditor asks of a certificate beyond the default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Demands {
    /// The certificate may bring no rule file but those in [`Given::rules`], even if that is empty.
    pub only_given_rules: bool,
    /// How the auditor's copy of a Free Pascal program is compiled. A certificate does not choose
    /// that, since it decides which files are read and what they mean.
    pub compiler: FreePascal,
    /// The program is Free Pascal, though it may be legal as Pascal-F too. Any setting in `compiler` says so as well.
    pub only_free_pascal: bool,
}

pub(crate) struct Inputs<'a, 'b> {
    pub certificate: &'a Certificate<'a>,
    pub language: &'a str,
    pub main: Option<Source>,
    pub rules: Vec<Source>,
    pub free_pascal: FreePascal,
    /// Whether the auditor's file is Free Pascal only if it is not legal Pascal-F.
    pub prefers_pascal_f: bool,
    includes: Option<&'b mut (dyn Loader + Send)>,
    /// The auditor's files that have been read, under the names that they have in the claim.
    pub given_files: Vec<Source>,
    /// Whether the auditor has chosen the rule files.
    pub has_own_rules: bool,
    /// What the auditor demands, and the certificate does not claim.
    pub unmet_demands: Vec<&'static str>,
    /// Whether one of the auditor's included files could not be read.
    pub lacks_include: bool,
}

impl<'a, 'b> Inputs<'a, 'b> {
    pub fn new(certificate: &'a Certificate<'a>, given: Given<'b>, demands: &Demands) -> Self {
        let (mut main, mut includes) = (Vec::new(), None);
        let has_options = demands.only_free_pascal || demands.compiler != FreePascal::default();
        let is_script = certificate.language == pasver_smtlib::LANGUAGE && !has_options;
        let choice = match &given.program {
            Some(it) if is_script && !language::is_pascal(Path::new(&it.name)) => None,
            Some(it) => Some(language::choose(
                Path::new(&it.name),
                &it.content,
                has_options,
            )),
            None => (has_options || is_mislabelled(certificate)).then_some(Choice::FreePascal),
        };
        let language = match (choice, certificate.language) {
            // Regenerating tries whether the file is legal, and refuses the wrong one of the two.
            (None, language)
            | (Some(Choice::PascalFIfLegal), language @ pasver_vcgen::LANGUAGE) => language,
            (Some(Choice::PascalF), _) => pasver_vcgen::LANGUAGE,
            (Some(_), _) => pasver_fpc::LANGUAGE,
        };
        let has_own_rules = !given.rules.is_empty() || demands.only_given_rules;
        if let Some(program) = given.program {
            main.push(Source {
                role: "main".to_owned(),
                name: program.name,
                content: program.content,
            });
            includes = Some(program.includes);
        }
        // What is proved beyond safety is the certificate's to say, unless the auditor demands it.
        let recorded = FreePascal::recorded(&certificate.options);
        let wanted = [
            (
                demands.compiler.proves_termination && !recorded.proves_termination,
                "that the program ends",
            ),
            (
                demands.compiler.forbids_leaks && !recorded.forbids_leaks,
                "that no cell is leaked",
            ),
        ];
        let free_pascal = match includes {
            Some(_) => FreePascal {
                proves_termination: recorded.proves_termination,
                forbids_leaks: recorded.forbids_leaks,
                ..demands.compiler.clone()
            },
            None => recorded,
        };
        let mut given_files = Vec::new();
        let mut choose = |role: &str, mut files: Vec<Source>, may_be_embedded: bool| {
            let embedded = certificate.sources.iter().filter(|it| it.role == role);
            if files.is_empty() && may_be_embedded {
                return embedded.map(owned).collect();
            }
            // The generator never sees these names, so a copy may have another.
            for (file, source) in files.iter_mut().zip(embedded) {
                file.name = source.name.to_owned();
            }
            given_files.extend_from_slice(&files);
            files
        };
        Inputs {
            certificate,
            language,
            unmet_demands: Vec::from_iter(
                wanted
                    .into_iter()
                    .filter_map(|(is_unmet, what)| is_unmet.then_some(what)),
            ),
            prefers_pascal_f: choice == Some(Choice::PascalFIfLegal),
            has_own_rules,
            main: choose("main", main, true).into_iter().next(),
            rules: choose("rules", given.rules, !demands.only_given_rules),
            free_pascal,
            includes,
            given_files,
            lacks_include: false,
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
                .ok_or_else(|| format!("{ABSENT}: the certificate does not embed it"))?
                .content
                .to_vec());
        };
        // Most places in which a unit or an include is sought have none.
        let is_embedded = self.certificate.sources.iter().any(|it| it.name == name);
        let is_lack = |cause: &String| is_embedded || !cause.starts_with(ABSENT);
        let content = includes
            .load(path)
            .inspect_err(|it| self.lacks_include |= is_lack(it))?;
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

/// Whether the embedded main file is Free Pascal by its own name and text, in a certificate of Pascal-F.
fn is_mislabelled(certificate: &Certificate) -> bool {
    let mut main = certificate.sources.iter().filter(|it| it.role == "main");
    certificate.language == pasver_vcgen::LANGUAGE
        && main
            .any(|it| language::choose(Path::new(it.name), it.content, false) == Choice::FreePascal)
}

fn owned(source: &pascheck::Source) -> Source {
    Source {
        role: source.role.to_owned(),
        name: source.name.to_owned(),
        content: source.content.to_vec(),
    }
}
