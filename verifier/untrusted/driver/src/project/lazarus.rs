//! A Lazarus project file. What it leaves out has Lazarus's default.

use std::path::Path;

use pasver_fpc::Mode;
use roxmltree::{Document, Node, ParsingOptions};

use super::options::Origin;
use super::{Build, Reader, configuration, folder_of};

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

pub(super) fn read(
    reader: &mut Reader,
    file: &Path,
    build_mode: Option<&str>,
) -> Result<Build, String> {
    let text = reader.text(file)?;
    let limits = ParsingOptions {
        nodes_limit: MAX_NODES,
        ..Default::default()
    };
    let document = stacker::grow(STACK_BYTES, || Document::parse_with_options(&text, limits))
        .map_err(|error| format!("`{}` is not a Lazarus project: {error}", file.display()))?;
    let root = Element(Some(document.root_element()));
    let project = root.at("ProjectOptions");
    if project.0.is_none() {
        return Err(format!("`{}` is not a Lazarus project", file.display()));
    }
    let mut build = sources(project, file);
    let (name, options) = chosen_mode(root, file, build_mode)?;
    language(options, file, &mut build)?;
    for (key, option) in [("OtherUnitFiles", "-Fu"), ("IncludeFiles", "-Fi")] {
        let paths = options.at("SearchPaths").at(key);
        build.obey(
            reader.files,
            &format!("{option}{}", paths.value()),
            paths.origin(file),
        )?;
    }
    let shared = project.at("BuildModes/SharedMatrixOptions").children();
    let shared = shared.filter(|it| {
        ["", "Custom"].contains(&it.attribute("Type"))
            && it.attribute("Modes").split(',').any(|it| it == name)
    });
    for custom in [options.at("Other/CustomOptions")]
        .into_iter()
        .chain(shared)
    {
        for option in words(custom.value()) {
            build.obey(reader.files, &option, custom.origin(file))?;
        }
    }
    let extra = options.at("Other/ConfigFile");
    if extra.at("CustomConfigFile").value() == "True" {
        let name = Some(extra.at("ConfigFilePath").value()).filter(|it| !it.is_empty());
        let path = extra.origin(file).path(name.unwrap_or("extrafpc.cfg"));
        configuration::include(reader, &path, folder_of(file), &mut build, &mut 0)?;
    }
    warn(project, options, file, &mut build);
    Ok(build)
}

fn sources(project: Element, file: &Path) -> Build {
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
        .filter(|it| it.at("IsPartOfProject").value() == "True");
    Build {
        main: main.and_then(|at: usize| path(units.get(at)?)),
        members: members.filter_map(path).collect(),
        ..Build::default()
    }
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

fn language(options: Element, file: &Path, build: &mut Build) -> Result<(), String> {
    let syntax = options.at("Parsing/SyntaxOptions");
    let (mode, macros) = (syntax.at("SyntaxMode"), syntax.at("CStyleMacros"));
    build.set_mode(match mode.value() {
        "" => Mode::ObjFpc,
        name => Mode::named(&name.to_ascii_lowercase()).ok_or_else(|| {
            let remark = format!("the mode `{name}` is not read");
            mode.origin(file).says(&remark)
        })?,
    });
    build.has_long_strings = syntax.at("UseAnsiStrings").value() != "False";
    for (element, what) in [
        (macros, "C style macros are"),
        (syntax.at("TypedAddress"), "typed addresses are"),
    ] {
        if element.value() == "True" {
            return Err(element.origin(file).says(&format!("{what} not modelled")));
        }
    }
    Ok(())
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
    for package in project.at("RequiredPackages").children() {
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
