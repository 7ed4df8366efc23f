//! Putting the inferred clauses into the text of a program.

use pasaudit::output;
use pasver_infer::loops_of;
use pasver_semantics::{Assertion, BlockId, Loop, LoopKind, Statement, StatementKind};
use pasver_syntax::{File, Span};
use pasver_vcgen::Loaded;

use crate::control::Control;
use crate::explain::inferred::contract_text;
use crate::files::cause;
use crate::load::Program;
use crate::report::Report;
use crate::save::cannot_write;
use crate::settings::Settings;
use crate::verdict::Stop;
use crate::{inference, threads};

/// Infers clauses, and adds to the main file on disk those that belong in it. Nothing else in the file
/// changes. Returns how many loops and routines got any. An error is the report on a program that is
/// left as it was.
pub fn write_inferred(
    program: &Program,
    settings: &Settings,
    control: &Control,
) -> Result<usize, Box<Report>> {
    let mut report = Report::new(&program.main);
    let written = threads::in_parallel(settings.jobs, || {
        let loaded = program.load(&mut report, |loaded, input, includes| {
            inference::complete(&loaded, loaded.units(), input, includes, settings, control)
                .unwrap_or(loaded)
        })?;
        control.stop_if_cancelled()?;
        loaded.map(|it| write(program, &it, &report)).transpose()
    });
    report.unless_done(written)
}

fn write(program: &Program, loaded: &Loaded, report: &Report) -> Result<usize, Stop> {
    let (mut editor, path) = (
        Editor {
            loaded,
            insertions: Vec::new(),
            places: 0,
        },
        &program.main,
    );
    for block in loaded.units() {
        editor.block(block);
    }
    if editor.places == 0 {
        return Ok(0);
    }
    let bytes = editor
        .text()
        .ok_or_else(|| cannot_write(path, "save it as UTF-8 first"))?;
    let mut edited = program.clone();
    edited.files.insert(path, bytes.clone());
    let is_legal = edited.load(&mut Report::new(path), |it, _, _| it)?;
    if is_legal.is_none_or(|it| it.program.mode != loaded.program.mode) {
        return Err(cannot_write(
            path,
            "some clause does not fit its place; paste them from --print-inferred",
        ));
    } else if report.snapshot.is_outdated(&program.files) {
        return Err(cannot_write(path, "it has changed meanwhile"));
    }
    let target = path
        .canonicalize()
        .map_err(|error| cannot_write(path, &cause(&error)))?;
    output::replace(&target, &bytes).map_err(|error| cannot_write(path, &cause(&error)))?;
    Ok(editor.places)
}

struct Editor<'a> {
    loaded: &'a Loaded,
    /// Offsets into the main file's text. Of two at one offset, the earlier stands first.
    insertions: Vec<(usize, String)>,
    places: usize,
}

impl Editor<'_> {
    fn file(&self) -> &File {
        &self.loaded.sources.files()[0]
    }

    fn range(&self, span: Span) -> Option<std::ops::Range<usize>> {
        let (file, range) = self.loaded.sources.range(span);
        (file == 0).then_some(range)
    }

    /// A line break, and the blanks that start the line of this offset.
    fn new_line(&self, offset: usize) -> String {
        let text = &self.file().text;
        let line = &text[text[..offset].rfind('\n').map_or(0, |it| it + 1)..];
        let ending = if text.contains("\r\n") { "\r\n" } else { "\n" };
        format!(
            "{ending}{}",
            &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
        )
    }

    fn block(&mut self, block: BlockId) {
        let (loaded, routine) = (self.loaded, &self.loaded.program[block]);
        if let (Some(contract), Some(heading)) =
            (contract_text(loaded, block), self.range(routine.heading))
        {
            let rest = &self.file().text[heading.end..];
            let end = heading.end + rest.len()
                - rest.trim_start().strip_prefix(';').unwrap_or(rest).len();
            self.insertions
                .push((end, self.new_line(heading.start) + &contract));
            self.places += 1;
        }
        let statements = Statement::all_within(&routine.body).into_iter();
        let statements = statements.filter(|it| matches!(it.kind, StatementKind::Loop(_)));
        // Where two loops end together, the inner one's clauses come first.
        for (statement, it) in Vec::from_iter(statements.zip(loops_of(loaded, block)))
            .into_iter()
            .rev()
        {
            if !it.inferred_state.is_empty() || it.inferred_measure.is_some() {
                self.places += usize::from(self.looping(statement, it).is_some());
            }
        }
    }

    fn looping(&mut self, statement: &Statement, it: &Loop) -> Option<()> {
        let (sources, is_comment) = (&self.loaded.sources, self.loaded.program.mode.is_some());
        let text = |clause: &Assertion| sources.text(clause.span);
        let clauses = Vec::from_iter(it.inferred_state.iter().map(text)).join(", ");
        let state = format!(
            "state({})",
            if clauses.is_empty() { "true" } else { &clauses }
        );
        let measure = it
            .inferred_measure
            .as_ref()
            .map(|it| format!("; measure({})", text(it.value())));
        let measure = measure.unwrap_or_default();
        if let Some(written) = it.state_span {
            let written = self.range(written)?;
            let end = self.file().text[..written.end].rfind(')')?;
            self.insertions
                .extend((!clauses.is_empty()).then(|| (end, format!(", {clauses}"))));
            self.insertions.push((end + 1, measure));
            return Some(());
        } else if let Some((written, _)) = it.measure {
            self.insertions
                .push((self.range(written)?.start, state + "; "));
            return Some(());
        }
        let (whole, clauses) = (self.range(statement.span)?, state + &measure);
        let clauses = if is_comment {
            format!("{{@ {clauses} }}")
        } else {
            clauses
        };
        let line = self.new_line(whole.start);
        let last_operand = self.range(statement.operands().last()?.span);
        let source = self.file().text[..whole.end].to_ascii_lowercase();
        let word_before = |end: usize, word: &str| {
            let start = source[..end].rfind(word)?;
            let kept = source[..start].trim_end();
            Some((kept.len(), if kept.ends_with(';') { "" } else { ";" }))
        };
        let (at, separator) = match it.kind {
            LoopKind::Repeat(_) if is_comment => (self.range(it.keyword)?.end, ""),
            LoopKind::Repeat(_) => word_before(last_operand?.start, "until")?,
            _ => {
                let from = last_operand.map_or(whole.start, |it| it.end);
                let body = from + source[from..].find("do")? + "do".len();
                if !source[body..].trim_start().starts_with("begin") {
                    self.insertions.push((body, " begin".to_owned()));
                    self.insertions
                        .push((whole.end, format!(";{line}  {clauses}{line}end")));
                    return Some(());
                }
                word_before(whole.end, "end")?
            }
        };
        self.insertions
            .push((at, format!("{separator}{line}  {clauses}")));
        Some(())
    }

    /// The file's bytes with the insertions; none if its encoding is not plain enough.
    fn text(&mut self) -> Option<Vec<u8>> {
        self.insertions.sort_by_key(|it| it.0);
        let File { text, bytes, .. } = self.file();
        let (is_utf8, is_single_byte) = (
            bytes.ends_with(text.as_bytes()),
            text.chars().count() == bytes.len(),
        );
        let (mut edited, mut copied) = (Vec::new(), 0);
        for (offset, insertion) in &self.insertions {
            let end = match (is_utf8, is_single_byte && insertion.is_ascii()) {
                (true, _) => bytes.len() - text.len() + offset,
                (false, true) => text[..*offset].chars().count(),
                (false, false) => return None,
            };
            edited.extend([&bytes[copied..end], insertion.as_bytes()].concat());
            copied = end;
        }
        Some([&edited, &bytes[copied..]].concat())
    }
}
