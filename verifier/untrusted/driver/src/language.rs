//! Which language a program is in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pasaudit::folders::seen_from;
use pasaudit::language::{Choice, choose};
use pasver_fpc::{FreePascal, Mode};
use pasver_syntax::Loader;
use pasver_vcgen::{Input, Loaded, Rejected};

use crate::slips;

/// What the command line of the Free Pascal compiler would say. With any of it, every file but a
/// `.pf` file is Free Pascal.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Compiler {
    /// As `-M`.
    pub mode: Option<Mode>,
    /// As `-Sh`, after the mode.
    pub has_long_strings: bool,
    /// As `-d`.
    pub defines: Vec<String>,
    /// As `-Fu`.
    pub unit_paths: Vec<PathBuf>,
    /// As `-Fi`.
    pub include_paths: Vec<PathBuf>,
    /// Whether to prove that every loop and every recursion ends.
    pub proves_termination: bool,
    /// Whether to prove that every cell is disposed of before the program's end.
    pub forbids_leaks: bool,
}

impl Compiler {
    fn front_end(&self, main: &Path) -> FreePascal {
        let seen = |folders: &[PathBuf]| folders.iter().map(|it| seen_from(main, it)).collect();
        FreePascal {
            mode: self.mode.unwrap_or_default(),
            has_long_strings: self.has_long_strings,
            defines: self.defines.clone(),
            unit_paths: seen(&self.unit_paths),
            include_paths: seen(&self.include_paths),
            proves_termination: self.proves_termination,
            forbids_leaks: self.forbids_leaks,
        }
    }

    /// How the program is read, as options of `pasver` and `pasaudit`.
    pub(crate) fn arguments(&self) -> Vec<String> {
        let folders = |all: &[PathBuf]| {
            let text = |it: &PathBuf| Some(it.display().to_string()).filter(|it| !it.is_empty());
            Vec::from_iter(all.iter().map(|it| text(it).unwrap_or(".".to_owned())))
        };
        let mut words = Vec::new();
        for (option, values) in [
            (
                "--mode",
                Vec::from_iter(self.mode.map(|it| it.name().to_owned())),
            ),
            ("--define", self.defines.clone()),
            ("--unit-path", folders(&self.unit_paths)),
            ("--include-path", folders(&self.include_paths)),
        ] {
            words.extend(values.into_iter().flat_map(|it| [option.to_owned(), it]));
        }
        words.extend(self.has_long_strings.then(|| "--long-strings".to_owned()));
        words
    }

    pub(crate) fn load(
        &self,
        main: &Path,
        input: &Input,
        loader: &mut dyn Loader,
    ) -> Result<Loaded, Rejected> {
        let front_end = self.front_end(main);
        let has_options = self.mode.is_some() || front_end != FreePascal::default();
        let choice = choose(main, &input.main.bytes, has_options);
        if choice != Choice::FreePascal {
            let loaded = Loaded::new(input, loader);
            if loaded.is_ok() || choice == Choice::PascalF {
                return loaded.map_err(|mut it| {
                    slips::advise(&it.sources, &mut it.errors);
                    it
                });
            }
        }
        Loaded::with(Arc::new(front_end), input, loader)
    }
}
