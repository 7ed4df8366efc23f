//! Which files an audit is about: the auditor's, or else the embedded ones.
//!
//! A name in a certificate is a label, never a location. An include is looked for only where the
//! text of the program says, starting from the folder of the auditor's own main file.

use std::path::Path;

use pascheck::Certificate;
use pasver_certificates::Source;
use pasver_fpc::FreePascal;
use pasver_syntax::{ABSENT, Loader, recorded_name};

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
    /// Whether one of the auditor's included files could not be read.
    pub lacks_include: bool,
}

impl<'a, 'b> Inputs<'a, 'b> {
    pub fn new(certificate: &'a Certificate<'a>, given: Given<'b>, demands: &Demands) -> Self {
        let (mut main, mut includes) = (Vec::new(), None);
        let name = given.program.as_ref().map(|it| Path::new(&it.name));
        let ending = name.and_then(Path::extension);
        let is_pascal_f = ending.is_some_and(|it| it.eq_ignore_ascii_case("pf"));
        // No statement of Pascal-F meets these, so one must not pass for it.
        let has_demands = demands.compiler.proves_termination || demands.compiler.forbids_leaks;
        if let Some(program) = given.program {
            main.push(Source {
                role: "main".to_owned(),
                name: program.name,
                content: program.content,
            });
            includes = Some(program.includes);
        }
        let mut free_pascal = FreePascal::recorded(&certificate.options);
        if includes.is_some() {
            // The report says what is proved of termination and leaks, unless the auditor demands it.
            let proves_termination =
                free_pascal.proves_termination || demands.compiler.proves_termination;
            free_pascal = FreePascal {
                proves_termination,
                forbids_leaks: free_pascal.forbids_leaks || demands.compiler.forbids_leaks,
                ..demands.compiler.clone()
            };
        }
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
        let is_free_pascal = demands.only_free_pascal || demands.compiler != FreePascal::default();
        let language = match certificate.language {
            _ if is_free_pascal => pasver_fpc::LANGUAGE,
            language => language,
        };
        Inputs {
            certificate,
            language: match language {
                pasver_fpc::LANGUAGE if is_pascal_f && !has_demands => pasver_vcgen::LANGUAGE,
                _ => language,
            },
            prefers_pascal_f: includes.is_some() && !is_free_pascal,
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
