//! Reading the main file and the units that it uses.

use pasver_fpc_syntax::ast::{ExprKind, ModuleKind, Use};
use pasver_fpc_syntax::{CaveatKind, Reading, is_plain_path, read};
use pasver_semantics::Unsupported;
use pasver_syntax::limits::MAX_SOURCE_BYTES;
use pasver_syntax::{ABSENT, Diagnostic, Loader, Role, Sources, Span};
use rustc_hash::FxHashSet;

use crate::{FreePascal, library};

const MAX_UNITS: usize = 1_000;

/// Units that the compiler adds by itself, always or for some option or type.
pub const IMPLICIT: &str = "system objpas iso7185 fpintres si_prc si_c si_g si_dll cmem heaptrc \
    lineinfo lnfodwrf variants";

/// Units that those or the modelled ones load. One that is loaded stands in for any namesake.
const INDIRECT: &str = "baseunix errors exeinfo linux math rtlconsts strings syscall sysconst \
    sysutils termio types typinfo unix unixtype unixutil varutils";

/// How the compiler's own units spell some of those, which is tried as a file's name too.
const SPELLINGS: &str = "BaseUnix Linux RtlConsts SysConst System TypInfo Unix";

pub struct Module {
    /// In lower case.
    pub name: String,
    pub reading: Reading,
}

#[derive(Default)]
pub struct Modules {
    /// In the order of initialisation, so the main file comes last.
    pub all: Vec<Module>,
    /// The library units that are used, by their names in lower case.
    pub modelled: Vec<String>,
    /// What is not modelled, and may affect any routine.
    pub unsupported: Vec<Unsupported>,
    /// Whether some text may hold a handler for exceptions.
    pub has_handlers: bool,
}

impl Modules {
    pub fn main(&self) -> &Module {
        self.all.last().expect("there is a main file")
    }
}

struct Reader<'a> {
    settings: &'a FreePascal,
    loader: &'a mut dyn Loader,
    sources: &'a mut Sources,
    found: Modules,
    /// The modules that are being read, each with whether its interface is done.
    open: Vec<(String, bool)>,
    /// Each unit that has been looked for, with the path of its source.
    seen: Vec<(String, Option<String>)>,
    /// The spellings of their names that have been tried.
    spellings: FxHashSet<String>,
    /// Those that have been given a path.
    given_paths: FxHashSet<String>,
}

pub fn read_all(
    settings: &FreePascal,
    loader: &mut dyn Loader,
    sources: &mut Sources,
) -> Result<Modules, Vec<Diagnostic>> {
    let mut reader = Reader {
        settings,
        loader,
        sources,
        found: Modules::default(),
        open: Vec::new(),
        seen: vec![("system".to_owned(), None)],
        spellings: FxHashSet::default(),
        given_paths: FxHashSet::default(),
    };
    let reading = read(reader.sources, 0, reader.loader, &settings.reading());
    if !reading.errors.is_empty() {
        return Err(reading.errors);
    }
    let span = reading
        .module
        .name
        .as_ref()
        .map_or(reading.module.span, |it| it.span);
    reader.options(span);
    reader
        .module(reading)
        .and_then(|()| reader.replaced_units(span))
        .map_err(|error| vec![error])?;
    let mut texts = reader.sources.files().iter();
    reader.found.has_handlers = texts.any(|it| it.text.to_ascii_lowercase().contains("except"));
    Ok(reader.found)
}

/// What `-gl` loads in any program.
const FOR_DEBUGGING: [&str; 2] = ["exeinfo", "strings"];

impl Reader<'_> {
    /// The compiler gives a meaning to some characters in a symbol or a folder.
    fn options(&mut self, span: Span) {
        let settings = self.settings;
        let is_name = |it: &str| {
            it.bytes()
                .all(|it| it.is_ascii_alphanumeric() || it == b'_')
        };
        let symbols = settings.defines.iter().filter(|it| !is_name(it));
        let folders = settings.unit_paths.iter().chain(&settings.include_paths);
        // It takes `link/..` out of a folder's name, where the system would follow the link.
        let turns_back = |it: &str| {
            let steps = it
                .split('/')
                .skip_while(|step| ["", ".", ".."].contains(step));
            steps.into_iter().any(|step| step == "..")
        };
        for option in symbols.chain(folders.filter(|it| !is_plain_path(it) || turns_back(it))) {
            let message = format!("it is not modelled what the compiler makes of `{option}`");
            self.refuse("option", span, message);
        }
    }

    /// The compiler builds a source that it finds for one of its own units, though no text names it.
    fn replaced_units(&mut self, span: Span) -> Result<(), Diagnostic> {
        // A variant loads the unit Variants, even if it is never used.
        let mut words = self
            .found
            .all
            .iter()
            .flat_map(|it| &it.reading.module.words);
        let loads_more =
            !self.found.modelled.is_empty() || words.any(|it| it.key().contains("variant"));
        let indirect = INDIRECT
            .split(' ')
            .filter(|it| loads_more || FOR_DEBUGGING.contains(it));
        for name in Vec::from_iter(IMPLICIT.split(' ').chain(indirect)) {
            let mut spellings = SPELLINGS.split(' ');
            let name = spellings
                .find(|it| it.eq_ignore_ascii_case(name))
                .unwrap_or(name);
            if let Some((path, bytes)) = self.only_of(self.places_for(name), span)?
                && may_be_unit(&bytes)
            {
                let message = format!("`{path}` may replace a unit of the compiler");
                self.refuse("replaced unit", span, message);
            }
        }
        Ok(())
    }

    fn module(&mut self, reading: Reading) -> Result<(), Diagnostic> {
        let (module, name) = (&reading.module, reading.module.name.as_ref());
        let name = name.map(|it| it.key()).unwrap_or_default();
        self.open.push((name.clone(), false));
        module
            .interface
            .uses
            .iter()
            .try_for_each(|it| self.used(it))?;
        *self.open.last_mut().expect("it was pushed") = (name.clone(), true);
        module
            .implementation
            .uses
            .iter()
            .try_for_each(|it| self.used(it))?;
        self.open.pop();
        for caveat in &reading.caveats {
            let (construct, what) = match caveat.kind {
                CaveatKind::UnmodelledDirective => ("directive", "the directive"),
                CaveatKind::UndecidedCondition => ("conditional compilation", "this condition of"),
                CaveatKind::Macro => ("macro", "the macro"),
                CaveatKind::Insert => ("directive", "the insert"),
            };
            self.refuse(
                construct,
                caveat.span,
                format!("{what} `{}` is not modelled", caveat.name),
            );
        }
        if module.kind == ModuleKind::Library {
            let span = module.name.as_ref().map_or(module.span, |it| it.span);
            self.refuse(
                "library",
                span,
                "a shared library is not modelled".to_owned(),
            );
        }
        self.found.all.push(Module { name, reading });
        Ok(())
    }

    /// One of each kind is enough to keep the program from being verified.
    fn refuse(&mut self, construct: &str, span: Span, message: String) {
        if !self
            .found
            .unsupported
            .iter()
            .any(|it| it.message == message)
        {
            let construct = construct.to_owned();
            self.found.unsupported.push(Unsupported {
                construct,
                span,
                message,
            });
        }
    }

    fn used(&mut self, it: &Use) -> Result<(), Diagnostic> {
        let (key, name, span) = (it.name.key(), &it.name.text, it.name.span);
        if let Some(first) = self.open.iter().position(|(open, _)| *open == key) {
            let message = format!("`{name}` uses itself, directly or through other units");
            if self.open[first..]
                .iter()
                .all(|&(_, is_past_interface)| !is_past_interface)
            {
                return Err(Diagnostic::new("include", span, message));
            }
            self.refuse("cycle of units", span, message);
            return Ok(());
        }
        let earlier = self.seen.iter().find(|(seen, _)| *seen == key).cloned();
        if it.path.is_none() && !self.spellings.insert(name.clone()) {
            return Ok(());
        }
        let source = self.source_of(it)?;
        let found = (key.clone(), source.as_ref().map(|(path, _)| path.clone()));
        // The compiler heeds the main file's path and spelling even for the units that stand before.
        let is_settled = it.path.is_none() && source.is_none() && self.given_paths.contains(&key);
        self.given_paths
            .extend(it.path.is_some().then(|| key.clone()));
        let mut reserved = IMPLICIT.split(' ').chain(INDIRECT.split(' '));
        if it.path.is_some() && (self.open.len() > 1 || source.is_none())
            || !is_settled && earlier.as_ref().is_some_and(|it| *it != found)
            || source.is_some() && reserved.any(|it| it == key)
        {
            let message = format!("it is not modelled which file holds `{name}`");
            self.refuse("ambiguous unit", span, message);
        }
        if earlier.is_some() {
            return Ok(());
        }
        self.seen.push(found);
        let Some((path, bytes)) = source else {
            match library::has_model(&key) {
                true => self.found.modelled.push(key),
                false => self.refuse(
                    "missing unit",
                    span,
                    format!("the unit `{name}` has neither a source nor a model"),
                ),
            }
            return Ok(());
        };
        let size: usize = self.sources.files().iter().map(|it| it.bytes.len()).sum();
        if self.seen.len() > MAX_UNITS || size + bytes.len() > MAX_SOURCE_BYTES {
            let message = format!(
                "the program has more than {MAX_UNITS} units or {} MiB",
                MAX_SOURCE_BYTES >> 20
            );
            return Err(Diagnostic::new("limit", span, message));
        }
        let file = self.sources.add(Role::Include, &path, bytes);
        let reading = read(self.sources, file, self.loader, &self.settings.reading());
        let is_named = reading
            .module
            .name
            .as_ref()
            .is_some_and(|own| own.key() == key);
        if let Some(error) = reading.errors.first() {
            let message = format!("the unit `{name}` cannot be read: {}", error.message);
            self.refuse("missing unit", error.span, message);
        } else if reading.module.kind != ModuleKind::Unit || !is_named {
            self.refuse(
                "missing unit",
                span,
                format!("`{path}` does not hold the unit `{name}`"),
            );
        } else {
            self.module(reading)?;
        }
        Ok(())
    }

    /// Looks where the compiler does. That ignores the ending of a written path.
    fn source_of(&mut self, it: &Use) -> Result<Option<(String, Vec<u8>)>, Diagnostic> {
        let paths = match it.path.as_ref().map(|it| &*it.kind) {
            Some(ExprKind::Text(path)) if path.is_ascii() => {
                let path = String::from_utf8_lossy(path).replace('\\', "/");
                let (folder, file) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
                let stem = file.rsplit_once('.').map_or(file, |it| it.0);
                if stem.is_empty() || !is_plain_path(&path) {
                    return Ok(None);
                }
                [
                    files_for(folder, stem),
                    files_for("", &format!("{folder}{stem}")),
                ]
                .concat()
            }
            Some(_) => return Ok(None),
            None => self.places_for(&it.name.text),
        };
        self.only_of(paths, it.name.span)
    }

    fn places_for(&self, unit: &str) -> Vec<String> {
        let folders = self.settings.unit_paths.iter();
        let folders = folders.map(|it| format!("{}/", it.trim_end_matches('/')));
        [String::new()]
            .into_iter()
            .chain(folders)
            .flat_map(|folder| files_for(&folder, unit))
            .collect()
    }

    /// The first file that is there. Any other has to be the same, since the order is not trusted.
    fn only_of(
        &mut self,
        paths: Vec<String>,
        span: Span,
    ) -> Result<Option<(String, Vec<u8>)>, Diagnostic> {
        let mut found: Option<(String, Vec<u8>)> = None;
        let plain = |path: &str| path.trim_start_matches("./").to_ascii_lowercase();
        for path in paths {
            match self.loader.load(&path) {
                Ok(bytes) => match &found {
                    Some((first, text)) if plain(first) != plain(&path) || *text != bytes => {
                        let message = format!("both `{first}` and `{path}` may hold one unit");
                        self.refuse("ambiguous unit", span, message);
                    }
                    Some(_) => {}
                    None => found = Some((path, bytes)),
                },
                Err(cause) if cause.starts_with(ABSENT) => {}
                Err(cause) => {
                    let message = format!("cannot read `{path}`: {cause}");
                    return Err(Diagnostic::new("include", span, message));
                }
            }
        }
        Ok(found)
    }
}

/// A text cannot be one without that word, or a directive that may include it.
fn may_be_unit(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text).to_ascii_lowercase();
    text.contains("unit") || text.contains("$i")
}

fn files_for(folder: &str, name: &str) -> Vec<String> {
    let mut paths = Vec::new();
    for ending in ["pp", "pas"] {
        let file = format!("{name}.{ending}");
        let spellings = [
            file.clone(),
            file.to_ascii_lowercase(),
            file.to_ascii_uppercase(),
        ];
        paths.extend(spellings.map(|it| format!("{folder}{it}")));
    }
    paths.dedup();
    paths
}
