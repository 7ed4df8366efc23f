//! Where each inferred clause goes in a file, and the bytes that result.

use std::ops::Range;

use pasver_semantics::{
    Assertion, BlockId, Loop, LoopKind, Statement, StatementKind, VariableId, Variables,
};
use pasver_syntax::{File, Span};
use pasver_vcgen::Loaded;

use super::tokens::{Token, Tokens};
use crate::explain::inferred::{contract_text, outputs_read_by};

/// The words with which what follows a heading and its directives can start, in Free Pascal.
const AFTER_HEADING: [&str; 12] = [
    "begin",
    "const",
    "function",
    "generic",
    "implementation",
    "label",
    "operator",
    "procedure",
    "resourcestring",
    "threadvar",
    "type",
    "var",
];

pub struct Editor<'a> {
    loaded: &'a Loaded,
    file: &'a File,
    file_index: usize,
    is_free_pascal: bool,
    /// Offsets into the file's text. Of two at one offset, the earlier stands first.
    insertions: Vec<(usize, String)>,
    /// The routines that have got clauses, and the loops, each by its ordinal in its block.
    pub places: Vec<(BlockId, Option<usize>)>,
}

impl<'a> Editor<'a> {
    pub fn new(loaded: &'a Loaded, file_index: usize) -> Editor<'a> {
        Editor {
            loaded,
            file: &loaded.sources.files()[file_index],
            file_index,
            is_free_pascal: loaded.program.mode.is_some(),
            insertions: Vec::new(),
            places: Vec::new(),
        }
    }

    /// None for a text in another file.
    fn range(&self, span: Span) -> Option<Range<usize>> {
        let (file, range) = self.loaded.sources.range(span);
        (file == self.file_index).then_some(range)
    }

    fn tokens(&self, offset: usize) -> Tokens<'a> {
        Tokens {
            text: &self.file.text,
            offset,
            comments_nest: matches!(self.loaded.program.mode, Some("fpc" | "objfpc")),
        }
    }

    /// A line break, and the blanks that start the line of this offset.
    fn new_line(&self, offset: usize) -> String {
        let text = &self.file.text;
        let line = &text[text[..offset].rfind('\n').map_or(0, |it| it + 1)..];
        let blanks = line.len() - line.trim_start_matches([' ', '\t']).len();
        format!("\n{}", &line[..blanks])
    }

    /// The end of the line, if only a comment follows the offset on it; else the offset.
    fn past_remark(&self, offset: usize) -> usize {
        let rest = self.file.text[offset..].lines().next().unwrap_or_default();
        let remark = rest.trim();
        let is_braced = remark.starts_with('{') && remark.find('}') == Some(remark.len() - 1);
        match remark.starts_with("//") || is_braced && !remark[1..].contains(['{', '$']) {
            true => offset + rest.trim_end().len(),
            false => offset,
        }
    }

    /// For the compiler, a brace within quotes would open or close a comment.
    fn quoted(&self, clauses: &str) -> String {
        match self.is_free_pascal {
            true => clauses.replace("'{'", "#123").replace("'}'", "#125"),
            false => clauses.to_owned(),
        }
    }

    fn as_written(&self, clauses: &str) -> String {
        match self.is_free_pascal {
            true => format!("{{@ {} }}", self.quoted(clauses)),
            false => clauses.to_owned(),
        }
    }

    pub fn block(&mut self, block: BlockId) {
        self.parts(block, &|_| true);
    }

    /// Adds the clauses of those of a block's [`Editor::places`] that are wanted.
    pub fn parts(&mut self, block: BlockId, is_wanted: &dyn Fn(Option<usize>) -> bool) {
        let (loaded, routine) = (self.loaded, &self.loaded.program[block]);
        let mut outputs = Variables::new();
        // Where two loops end together, the inner one's clauses come first.
        let mut statements = Statement::all_within(&routine.body);
        statements.retain(|it| matches!(it.kind, StatementKind::Loop(_)));
        for (ordinal, statement) in statements.into_iter().enumerate().rev() {
            if let StatementKind::Loop(it) = &statement.kind
                && is_wanted(Some(ordinal))
                && (!it.inferred_state.is_empty() || it.inferred_measure.is_some())
                && self.looping(statement, it).is_some()
            {
                self.places.push((block, Some(ordinal)));
                outputs.extend(outputs_read_by(loaded, block, it));
            }
        }
        let promise = |&it: &VariableId| format!(" defined({});", loaded.program[it].name);
        let promises = String::from_iter(outputs.iter().map(promise));
        let promises = (!promises.is_empty()).then(|| format!("exit{promises}"));
        let contract = contract_text(loaded, block).filter(|_| is_wanted(None));
        if let Some(contract) = contract.or(promises) {
            self.after(self.range(routine.heading), block, &contract);
        }
    }

    /// Adds clauses where the callers see them: in the interface, if the routine is in that.
    pub fn for_callers(&mut self, block: BlockId, clauses: &str) {
        let routine = &self.loaded.program[block];
        if routine.is_module() {
            return self.among_declarations(block, clauses);
        }
        let heading = self.range(routine.heading);
        match self.is_free_pascal && routine.has_unknown_callers {
            true => self.after(heading.and_then(|it| self.in_interface(it)), block, clauses),
            false => self.after(heading, block, clauses),
        }
    }

    /// A module's clauses have to follow its variables. They go before the next routine.
    fn among_declarations(&mut self, module: BlockId, clauses: &str) {
        let program = &self.loaded.program;
        let variables = program.variables.iter().filter(|it| it.owner == module);
        let declared = variables.map(|it| it.span.end).max().unwrap_or(0);
        let inner = program.blocks.iter().filter(|it| it.parent == Some(module));
        let next = inner.map(|it| it.heading).find(|it| it.start >= declared);
        if let Some(Range { start, .. }) = next.and_then(|it| self.range(it)) {
            self.insertions
                .push((start, clauses.to_owned() + &self.new_line(start)));
        }
    }

    /// The heading in the interface that has the same name, and among overloads the same parameters.
    fn in_interface(&self, heading: Range<usize>) -> Option<Range<usize>> {
        let name = self
            .tokens(heading.start)
            .take_while(|it| it.start < heading.end)
            .last()?;
        let interface = self.tokens(0).take_while(|it| !it.is("implementation"));
        let interface = Vec::from_iter(interface);
        let is_named =
            |it: &&[Token]| (it[0].is("procedure") || it[0].is("function")) && it[1].is(name.text);
        let named = interface.windows(2).filter(is_named);
        let mut all = Vec::from_iter(named.map(|it| it[0].start..it[1].end()));
        let parameters = |name_end| {
            let mut tokens = self.tokens(name_end).peekable();
            let has_any = tokens.peek().is_some_and(|it| it.is("("));
            let tokens = tokens.take_while(|it| has_any && !it.is(")"));
            Vec::from_iter(tokens.map(|it| it.text.to_ascii_lowercase()))
        };
        if all.len() > 1 {
            all.retain(|it| parameters(it.end) == parameters(heading.end));
        }
        all.pop()
    }

    fn after(&mut self, heading: Option<Range<usize>>, block: BlockId, clauses: &str) {
        if let Some(heading) = heading
            && let Some(end) = self.end_of_heading(heading.end)
        {
            let text = self.new_line(heading.start) + &self.as_written(clauses);
            self.insertions.push((self.past_remark(end), text));
            self.places.push((block, None));
        }
    }

    /// Each text with the empty span where it goes. No two have one place.
    pub fn into_insertions(mut self) -> Vec<(Span, String)> {
        self.insertions.retain(|it| !it.1.is_empty());
        self.insertions.sort_by_key(|it| it.0);
        let joined = |same: &[(usize, String)]| {
            let start = self.file.base + same[0].0 as u32;
            let text = String::from_iter(same.iter().map(|it| &*it.1));
            (Span { start, end: start }, text)
        };
        self.insertions
            .chunk_by(|a, b| a.0 == b.0)
            .map(joined)
            .collect()
    }

    /// Where the parameters, the result and the directives that follow a routine's name end.
    fn end_of_heading(&self, name_end: usize) -> Option<usize> {
        let (mut depth, mut end) = (0, None);
        for token in self.tokens(name_end) {
            let starts_part = || AFTER_HEADING.iter().any(|it| token.is(it));
            match token.text {
                "(" => depth += 1,
                ")" => depth -= 1,
                ";" if depth == 0 && !self.is_free_pascal => return Some(token.end()),
                ";" if depth == 0 => end = Some(token.end()),
                _ if end.is_some() && starts_part() => return end,
                _ => {}
            }
        }
        None
    }

    fn looping(&mut self, statement: &Statement, it: &Loop) -> Option<()> {
        let text = |clause: &Assertion| self.loaded.sources.text(clause.span);
        let clauses = Vec::from_iter(it.inferred_state.iter().map(text)).join(", ");
        let measure = it.inferred_measure.as_ref().map(|it| text(it.value()));
        // A loop that is proved with none cannot go round, and then any will do.
        let measure = measure.or((it.must_end && it.measure.is_none()).then_some("0"));
        let measure = measure.map_or(String::new(), |it| format!("; measure({it})"));
        if let Some(written) = it.state_span {
            let end = self.file.text[..self.range(written)?.end].rfind(')')?;
            let added =
                (!clauses.is_empty()).then(|| (end, format!(", {}", self.quoted(&clauses))));
            self.insertions.extend(added);
            self.insertions.push((end + 1, measure));
            return Some(());
        }
        let state = match clauses.is_empty() {
            true => "state(true)".to_owned(),
            false => format!("state({clauses})"),
        };
        if let Some((written, _)) = it.measure {
            let start = self.range(written)?.start;
            self.insertions.push((start, self.quoted(&state) + "; "));
            return Some(());
        }
        let whole = self.range(statement.span)?;
        let line = self.new_line(whole.start);
        let clauses = format!("{line}  {}", self.as_written(&(state + &measure)));
        let tokens = self.tokens(whole.start);
        let tokens = Vec::from_iter(tokens.take_while(|it| it.start < whole.end));
        let closer = match it.kind {
            LoopKind::Repeat(_) if self.is_free_pascal => {
                let start = self.past_remark(tokens.first()?.end());
                self.insertions.push((start, clauses));
                return Some(());
            }
            LoopKind::Repeat(_) => tokens.iter().rposition(|it| it.is("until"))?,
            _ => {
                let opener = tokens.iter().position(|it| it.is("do"))?;
                if !tokens.get(opener + 1).is_some_and(|it| it.is("begin")) {
                    let separator = if self.is_free_pascal { "" } else { ";" };
                    let start = tokens[opener].end();
                    self.insertions.push((start, " begin".to_owned()));
                    self.insertions
                        .push((whole.end, format!("{separator}{clauses}{line}end")));
                    return Some(());
                }
                tokens.len() - 1
            }
        };
        self.insert_between(tokens[closer - 1], tokens[closer], clauses);
        Some(())
    }

    /// Puts clauses after the last token of a body and any comments that follow it.
    fn insert_between(&mut self, last: Token, closer: Token, mut clauses: String) {
        if !self.is_free_pascal && !last.is(";") {
            self.insertions.push((last.end(), ";".to_owned()));
        }
        let end = self.file.text[..closer.start].trim_end().len();
        if end == closer.start {
            clauses.push(' ');
        }
        self.insertions.push((end, clauses));
    }

    /// The file's bytes with the insertions, whose lines end as its first does. None if its encoding
    /// is neither UTF-8 nor one byte for each character.
    pub fn bytes(&mut self) -> Option<Vec<u8>> {
        self.insertions.sort_by_key(|it| it.0);
        let File { text, bytes, .. } = self.file;
        let line_end = |rest: &[u8]| {
            let mut all = ["\r\r\n", "\r\n", "\r", "\n"].into_iter();
            all.find(|it| rest.starts_with(it.as_bytes()))
        };
        let usual = (0..bytes.len()).find_map(|at| line_end(&bytes[at..]));
        let mut rest = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
        let is_utf8 = str::from_utf8(rest).is_ok();
        let mut edited = bytes[..bytes.len() - rest.len()].to_vec();
        let (mut wanted, mut copied) = (String::new(), 0);
        for (offset, insertion) in &self.insertions {
            for character in text[copied..*offset].chars() {
                let width = match character {
                    '\n' => line_end(rest)?.len(),
                    _ if is_utf8 => character.len_utf8(),
                    _ => 1,
                };
                edited.extend(rest.split_off(..width)?);
            }
            edited.extend(insertion.replace('\n', usual.unwrap_or("\n")).bytes());
            wanted.extend([&text[copied..*offset], insertion]);
            copied = *offset;
        }
        edited.extend(rest);
        (pasver_syntax::decode(&edited) == wanted + &text[copied..]).then_some(edited)
    }
}
