//! A Lazarus project file. What it leaves out has Lazarus's default.

use std::path::{Path, PathBuf};

use roxmltree::{Document, Node, ParsingOptions};

use super::options::{Origin, expanded};
use super::{Build, CONFIGURATION, Reader, configuration, folder_of};

/// Versions of the element `CompilerOptions`.
const FIRST_WITH_MODES: u32 = 5;
const FIRST_WITH_LONG_STRINGS: u32 = 9;
const MAX_NODES: u32 = 100_000;
/// The parser recurses, and all nodes may lie within each other.
const STACK_BYTES: usize = 256 << 20;

/// An element that may be absent.
#[derive(Clone, Copy)]
struct Element<'a>(Option<Node<'a, 'a>>);

impl<'a> Element<'a> {
    fn children(self) -> impl Iterator<Item = Element<'a>> {
        let all = self.0.into_iter().flat_map(|it| it.children());
        all.filter(Node::is_element).map(|it| Element(Some(it)))
    }

    fn at(self, path: &str) -> Element<'a> {
        let child = |node: Node<'a, 'a>, name| node.children().find(|it| it.has_tag_name(name));
        Element(self.0.and_then(|it| path.split('/').try_fold(it, child)))
    }

    fn attribute(self, name: &str) -> &'a str {
        self.0.and_then(|it| it.attribute(name)).unwrap_or_default()
    }

    fn value(self) -> &'a str {
        self.attribute("Value")
    }

    fn flag(self, default: bool) -> bool {
        match self.value().chars().next() {
            Some('t' | 'T') => true,
            Some('f' | 'F') => false,
            _ => default,
        }
    }

    fn origin(self, file: &'a Path) -> Origin<'a> {
        let line = |it: Node| it.document().text_pos_at(it.range().start).row as usize;
        let (line, folder) = (self.0.map_or(1, line), folder_of(file));
        Origin {
            file,
            line,
            folder,
            is_command_line: true,
        }
    }
}

fn parse<'a>(text: &'a str, file: &Path) -> Result<Document<'a>, String> {
    let limits = ParsingOptions {
        nodes_limit: MAX_NODES,
        ..Default::default()
    };
    stacker::grow(STACK_BYTES, || Document::parse_with_options(text, limits))
        .map_err(|error| format!("`{}` is not a Lazarus project: {error}", file.display()))
}

/// Obeys what Lazarus would have the compiler read, in the compiler's order.
pub(super) fn obey(
    reader: &mut Reader,
    file: &Path,
    build_mode: Option<&str>,
    build: &mut Build,
) -> Result<(), String> {
    let text = reader.text(file)?;
    let document = parse(&text, file)?;
    let root = Element(Some(document.root_element()));
    let project = root.at("ProjectOptions");
    if project.0.is_none() {
        return Err(format!("`{}` is not a Lazarus project", file.display()));
    }
    sources(project, file, build);
    let active = match build_mode {
        Some(name) => Some(name.to_owned()),
        None => active_mode(reader, project, file)?,
    };
    let (name, options) = chosen_mode(root, file, active.as_deref())?;
    let mut command_line = language(options, file, build)?;
    for (key, option) in [("OtherUnitFiles", "-Fu"), ("IncludeFiles", "-Fi")] {
        let paths = options.at("SearchPaths").at(key);
        command_line.push((format!("{option}{}", paths.value()), paths));
    }
    let custom = [options.at("Other/CustomOptions")].into_iter();
    for custom in custom.chain(additions(project, name, file, build)) {
        command_line.extend(words(custom.value()).into_iter().map(|it| (it, custom)));
    }
    // The files see the symbols of the command line, which then has the last word.
    for (option, at) in command_line.iter().filter(|it| it.0.starts_with("-d")) {
        build.obey(reader.files, option, at.origin(file))?;
    }
    for path in configuration_files(reader, options, file) {
        configuration::obey(reader, &path, folder_of(file), build)?;
    }
    let later = [&mut build.unit_paths, &mut build.include_paths].map(std::mem::take);
    for (option, at) in &command_line {
        build.obey(reader.files, option, at.origin(file))?;
    }
    let [unit_paths, include_paths] = later;
    build.unit_paths.extend(unit_paths);
    build.include_paths.extend(include_paths);
    warn(project, options, file, build);
    Ok(())
}

fn configuration_files(reader: &Reader, options: Element, file: &Path) -> Vec<PathBuf> {
    let (choice, at) = (options.at("Other/ConfigFile"), options.origin(file));
    let usual = at.path(CONFIGURATION);
    let has_usual = !choice.at("DontUseConfigFile").flag(false) && reader.files.has(&usual);
    let name = Some(choice.at("ConfigFilePath").value()).filter(|it| !it.is_empty());
    let extra = at.path(&expanded(name.unwrap_or("extrafpc.cfg")));
    let has_extra = choice.at("CustomConfigFile").flag(false);
    let files = [has_usual.then_some(usual), has_extra.then_some(extra)];
    files.into_iter().flatten().collect()
}

/// The custom options that are added to a build mode.
fn additions<'a>(
    project: Element<'a>,
    mode: &str,
    file: &Path,
    build: &mut Build,
) -> Vec<Element<'a>> {
    let mut added = Vec::new();
    for item in project.at("BuildModes/SharedMatrixOptions").children() {
        let mut modes = item.attribute("Modes").split(',');
        let (targets, kind) = (item.attribute("Targets"), item.attribute("Type"));
        let is_for_all = ["", "*", "#project"]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(targets));
        let is_for_packages = !is_for_all && !targets.contains(['#', '*', '?', '-']);
        if !modes.any(|it| it.eq_ignore_ascii_case(mode)) || is_for_packages || kind == "OutDir" {
            continue;
        }
        if is_for_all && ["", "Custom"].contains(&kind) {
            added.push(item);
        } else {
            let remark =
                "this addition to the build mode is not applied; give its effect as options";
            build.warnings.push(item.origin(file).says(remark));
        }
    }
    added
}

/// The build mode that was last chosen in Lazarus, as the session's file or else the project's has it.
fn active_mode(
    reader: &mut Reader,
    project: Element,
    file: &Path,
) -> Result<Option<String>, String> {
    let (mut name, session) = (
        project.at("BuildModes").attribute("Active").to_owned(),
        file.with_extension("lps"),
    );
    if reader.files.has(&session) {
        let text = reader.text(&session)?;
        let document = parse(&text, &session)?;
        let modes = Element(Some(document.root_element())).at("ProjectSession/BuildModes");
        if !modes.attribute("Active").is_empty() {
            name = modes.attribute("Active").to_owned();
        }
    }
    let mut known = project
        .at("BuildModes")
        .children()
        .map(|it| it.attribute("Name"));
    let is_known = !name.is_empty() && known.any(|it| it.eq_ignore_ascii_case(&name));
    Ok(is_known.then_some(name))
}

fn sources(project: Element, file: &Path, build: &mut Build) {
    let units = Vec::from_iter(project.at("Units").children());
    let path = |unit: &Element| {
        let name = Some(unit.at("Filename").value()).filter(|it| !it.is_empty())?;
        Some(project.origin(file).path(name))
    };
    let main = match project.at("General/MainUnit").value() {
        "" => Some(0),
        number => number.parse().ok(),
    };
    // The others were merely open in the editor.
    let members = units
        .iter()
        .filter(|it| it.at("IsPartOfProject").flag(false));
    build.main = main.and_then(|at: usize| path(units.get(at)?));
    build.members = members.filter_map(path).collect();
}

/// The build mode's name and options. Those of the first mode stand outside the list.
fn chosen_mode<'a>(
    root: Element<'a>,
    file: &Path,
    wanted: Option<&str>,
) -> Result<(&'a str, Element<'a>), String> {
    let modes = root.at("ProjectOptions/BuildModes").children();
    let modes = Vec::from_iter(modes.filter(|it| !it.attribute("Name").is_empty()));
    let names = Vec::from_iter(modes.iter().map(|it| it.attribute("Name")));
    let at = match wanted {
        None => 0,
        Some(wanted) => {
            (names.iter().position(|it| it.eq_ignore_ascii_case(wanted))).ok_or_else(|| {
                let (file, names) = (file.display(), names.join(", "));
                format!("`{file}` has no build mode `{wanted}`; it has: {names}")
            })?
        }
    };
    let holder = if at == 0 { root } else { modes[at] };
    let name = names.get(at).copied().unwrap_or("Default");
    Ok((name, holder.at("CompilerOptions")))
}

/// The options for what is chosen of the language and of linking, each with its element.
fn language<'a>(
    options: Element<'a>,
    file: &Path,
    build: &mut Build,
) -> Result<Vec<(String, Element<'a>)>, String> {
    let version: u32 = options.at("Version").value().parse().unwrap_or(0);
    let syntax = options.at("Parsing/SyntaxOptions");
    if version < FIRST_WITH_MODES {
        if options.at("SymantecChecking").0.is_some() {
            let remark = "this format is too old; save the project with a newer Lazarus";
            return Err(options.origin(file).says(remark));
        }
        let remark = "Lazarus passes over these options, since they have no `Version`";
        build
            .warnings
            .extend(syntax.0.map(|_| syntax.origin(file).says(remark)));
    }
    let mode = syntax.at("SyntaxMode");
    let name = Some(mode.value()).filter(|it| !it.is_empty());
    let mut chosen = vec![(format!("-M{}", name.unwrap_or("objfpc")), mode)];
    for (element, default, option) in [
        (
            syntax.at("UseAnsiStrings"),
            version >= FIRST_WITH_LONG_STRINGS,
            "-Sh",
        ),
        (syntax.at("CStyleMacros"), false, "-Sm"),
        (syntax.at("TypedAddress"), false, "-Sy"),
        (options.at("Linking/LinkSmart"), false, "-XX"),
    ] {
        chosen.extend(element.flag(default).then(|| (option.to_owned(), element)));
    }
    Ok(chosen)
}

fn warn(project: Element, options: Element, file: &Path, build: &mut Build) {
    let code = options.at("CodeGeneration");
    for (key, what, covered) in [
        ("TargetOS", "the system", &["linux"][..]),
        ("TargetCPU", "the processor", &["x86_64"]),
        ("TargetProcessor", "the instruction set", &["athlon64"]),
        (
            "Optimizations/OptimizationLevel",
            "the optimisation level",
            &["0", "1", "2"],
        ),
    ] {
        let (element, value) = (code.at(key), code.at(key).value());
        if !value.is_empty() && !covered.iter().any(|it| it.eq_ignore_ascii_case(value)) {
            build.warn_of(&format!("{what} {value}"), element.origin(file));
        }
    }
    let script = options.at("Conditionals");
    let mut lines = script.value().lines().map(str::trim);
    if lines.any(|it| !it.is_empty() && !it.starts_with("//")) {
        let remark = "the script of conditionals is not run; give what it adds as options";
        build.warnings.push(script.origin(file).says(remark));
    }
    // That package only stands for units that come with the compiler.
    let packages = project.at("RequiredPackages").children();
    for package in packages.filter(|it| it.at("PackageName").value() != "FCL") {
        let name = package.at("PackageName").value();
        let remark = format!("the folders and symbols of the package `{name}` are not added");
        build.warnings.push(package.origin(file).says(&remark));
    }
}

/// Splits at blanks, except between quotes.
fn words(text: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for letter in text.chars() {
        match (quote, letter) {
            (None, '"' | '\'') => quote = Some(letter),
            (Some(open), _) if open == letter => quote = None,
            (None, _) if letter.is_whitespace() => words.push(String::new()),
            _ => words.last_mut().expect("there is a word").push(letter),
        }
    }
    words.retain(|it| !it.is_empty());
    words
}
