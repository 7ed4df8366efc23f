//! Free Pascal 3.2.2 for x86-64, to a typed program. Trusted: `spec/free-pascal.md` gives the meaning.
//!
//! What is read and not modelled makes its routine unsupported. That routine's unit is one goal that
//! cannot be proved, so the program is never verified, and the other routines are still analysed.

mod assumptions;
mod constants;
mod definedness;
mod elaborate;
mod escapes;
mod integers;
mod library;
mod modules;
mod restrictions;
mod sharing;

use pasver_fpc_syntax::ast::ModuleKind;
use pasver_fpc_syntax::{Options, read_annotation};
use pasver_semantics::{FrontEnd, Input, Program, add_annotations, add_main};
use pasver_syntax::{Diagnostic, Loader, Sources, Span};

pub use pasver_fpc_syntax::{Mode, PREDEFINED};

/// The language that a claim of this front end names.
pub const LANGUAGE: &str = "free-pascal";

/// The front end, with what the compiler's command line would say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FreePascal {
    /// As `-M`. A module's `{$mode}` overrides it.
    pub mode: Mode,
    /// As `-Sh`, after the mode.
    pub has_long_strings: bool,
    /// As `-d`.
    pub defines: Vec<String>,
    /// As `-Fu`: folders, as the [`Loader`] understands them.
    pub unit_paths: Vec<String>,
    /// As `-Fi`, likewise.
    pub include_paths: Vec<String>,
    /// Whether every loop and every recursion has to end.
    pub proves_termination: bool,
    /// Whether every cell has to be disposed of before the main program's end.
    pub forbids_leaks: bool,
}

impl FreePascal {
    /// The front end that a certificate's options describe. They are a claim like any other: whoever
    /// generates the statement again gets them back, and has to compare.
    pub fn recorded(options: &[(&str, &str)]) -> FreePascal {
        let all = |key: &str| -> Vec<String> {
            let matching = options.iter().filter(|(name, _)| *name == key);
            matching.map(|(_, value)| (*value).to_owned()).collect()
        };
        let mode = all("default-mode").first().and_then(|it| Mode::named(it));
        FreePascal {
            mode: mode.unwrap_or_default(),
            has_long_strings: all("strings") == ["long"],
            defines: all("define"),
            unit_paths: all("unit-path"),
            include_paths: all("include-path"),
            proves_termination: all("termination") == ["proved"],
            forbids_leaks: all("leaks") == ["none"],
        }
    }

    fn reading(&self) -> Options {
        Options {
            mode: self.mode,
            has_long_strings: self.has_long_strings,
            defines: self.defines.clone(),
            include_paths: self.include_paths.clone(),
        }
    }
}

impl FrontEnd for FreePascal {
    fn language(&self) -> &'static str {
        LANGUAGE
    }

    fn options(&self, program: &Program) -> Vec<(String, String)> {
        let termination = if self.proves_termination {
            "proved"
        } else {
            "not proved"
        };
        let mut options = vec![
            ("compiler", "fpc 3.2.2 x86_64-linux"),
            ("mode", program.mode.unwrap_or_default()),
            ("default-mode", self.mode.name()),
            ("termination", termination),
        ];
        options.extend(self.forbids_leaks.then_some(("leaks", "none")));
        options.extend(self.has_long_strings.then_some(("strings", "long")));
        options.extend(self.defines.iter().map(|it| ("define", &**it)));
        options.extend(self.unit_paths.iter().map(|it| ("unit-path", &**it)));
        options.extend(self.include_paths.iter().map(|it| ("include-path", &**it)));
        let owned = |(key, value): (&str, &str)| (key.to_owned(), value.to_owned());
        options.into_iter().map(owned).collect()
    }

    fn load(
        &self,
        input: &Input,
        loader: &mut dyn Loader,
        sources: &mut Sources,
    ) -> Result<Program, Vec<Diagnostic>> {
        add_main(input, sources)?;
        if !input.rules.is_empty() {
            let error = Diagnostic::new("rule", Span::default(), "a rule file is Pascal-F");
            return Err(vec![error.help("declare the rules in a `{@ … }` comment")]);
        }
        let modules = modules::read_all(self, loader, sources)?;
        let main = &modules.main().reading.module;
        if self.forbids_leaks && main.kind != ModuleKind::Program {
            let message = "only a program has an end at which no cell may be left";
            let error = Diagnostic::new("usage", Span::default(), message);
            return Err(vec![
                error.help("give --leaks for the program that uses this"),
            ]);
        }
        let dialect = modules.main().reading.dialect;
        let annotations = add_annotations(input, sources, |sources, file| {
            read_annotation(sources, file, dialect)
        })?;
        let models = library::read_models(&modules, sources);
        let read = |shared: &sharing::Shared, annotations| {
            let (mut program, facts, errors) =
                elaborate::program(self, &models, &modules, shared, annotations);
            if errors.is_empty() {
                program.analyse();
                constants::find(&mut program, &facts);
                restrictions::apply(&mut program, &facts);
            }
            (program, facts, errors)
        };
        let (mut program, mut facts, mut errors) =
            read(&Default::default(), Some(annotations.clone()));
        let is_in_doubt = !errors.is_empty() || !sharing::wanted(&program, &facts).is_empty();
        if is_in_doubt && !facts.sharing.texts.is_empty() {
            let shared = sharing::choose(|shared| {
                let (program, facts, _) = read(shared, None);
                (program, facts)
            });
            (program, facts, errors) = read(&shared, Some(annotations));
        }
        if !errors.is_empty() {
            return Err(errors);
        }
        escapes::choose(&mut program, &facts);
        definedness::choose(&mut program, &facts);
        program.assumptions = assumptions::of(self, &program, &facts);
        Ok(program)
    }
}
