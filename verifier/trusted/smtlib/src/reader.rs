//! Reading one command at a time, and knowing its place.

use pasver_certificates::{Position, Table, Term};
use pasver_syntax::with_line_feeds;

use crate::commands::{Command, Parser};
use crate::context::Context;
use crate::lexer::{Fault, Kind, Lexer, Token};
use crate::stream::{Piece, Stream};
use crate::{Error, Label, Query};

/// Reads a script whose bytes may still be arriving. After an error it gives no more commands.
#[derive(Default)]
pub struct Reader {
    stream: Stream,
    context: Context,
    /// The piece that is being read. The offsets below are in it.
    text: String,
    offset: usize,
    last_line_feed: usize,
    /// Where the last command has its name.
    command: usize,
    /// An offset no later than that, the lines before it, and the characters before it on its line.
    landmark: (usize, u32, u32),
    queries: usize,
    /// Whether the last command was a query.
    is_at_query: bool,
    has_ended: bool,
}

impl Reader {
    /// A reader of a whole script.
    pub fn of(bytes: Vec<u8>) -> Reader {
        let mut reader = Reader::default();
        reader.stream.bytes = bytes;
        reader.close();
        reader
    }

    /// Adds bytes to the input, unless that is closed.
    pub fn receive(&mut self, bytes: &[u8]) {
        if !self.stream.is_closed {
            self.stream.bytes.extend_from_slice(bytes);
        }
    }

    /// Says that no more bytes will come.
    pub fn close(&mut self) {
        self.stream.is_closed = true;
    }

    /// A script in which all the commands so far read as they have done here.
    pub fn script(&self) -> &[u8] {
        &self.stream.bytes[..self.stream.cut]
    }

    /// Whether the script is over: at `exit`, at an error, or at the end of closed input.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// How many queries have been read.
    pub fn queries(&self) -> usize {
        self.queries
    }

    /// Reads and obeys a command. There is none at the end, or while its bytes are incomplete.
    pub fn next_command(&mut self) -> Result<Option<Command>, Error> {
        self.is_at_query = false;
        while !self.has_ended {
            let lexer = Lexer {
                text: &self.text,
                offset: self.offset,
                last_line_feed: self.last_line_feed,
            };
            let mut parser = Parser::new(lexer, &mut self.context);
            let read = parser.command();
            self.offset = parser.lexer.offset;
            match read {
                Ok(Some((at, command))) => {
                    self.command = at;
                    self.is_at_query = command == Command::Check;
                    self.queries += usize::from(self.is_at_query);
                    self.has_ended = command == Command::Exit;
                    return Ok(Some(command));
                }
                Ok(None) if self.next_piece()? => {}
                Ok(None) => {
                    self.has_ended = self.stream.is_closed;
                    break;
                }
                Err(fault) => return Err(self.refuse(fault)),
            }
        }
        Ok(None)
    }

    fn next_piece(&mut self) -> Result<bool, Error> {
        self.command = self.text.len();
        let Some(Piece { text, refusal }) = self.stream.piece() else {
            return Ok(false);
        };
        self.position();
        (self.landmark.0, self.command, self.offset) = (0, 0, 0);
        self.last_line_feed = text.trim_ascii_end().rfind('\n').unwrap_or(0);
        self.text = text;
        match refusal {
            Some((at, message)) => Err(self.refuse(Fault { at, message })),
            None => Ok(true),
        }
    }

    fn refuse(&mut self, fault: Fault) -> Error {
        (self.command, self.has_ended) = (fault.at, true);
        self.error(fault.message)
    }

    /// The place of the last command. No text is counted twice.
    pub fn position(&mut self) -> Position {
        let (start, lines, characters) = &mut self.landmark;
        let passed = with_line_feeds(self.text[*start..self.command].to_owned());
        *start = self.command;
        *lines += passed.bytes().filter(|&byte| byte == b'\n').count() as u32;
        *characters = match passed.rsplit_once('\n') {
            Some((_, last)) => last.chars().count() as u32,
            None => *characters + passed.chars().count() as u32,
        };
        let (source, line, column) = (0, *lines + 1, *characters + 1);
        Position {
            source,
            line,
            column,
        }
    }

    /// An error at the last command.
    pub fn error(&mut self, message: String) -> Error {
        let Position { line, column, .. } = self.position();
        Error {
            line,
            column,
            message,
        }
    }

    /// The query of the [`Command::Check`] that has just been read.
    pub fn query(&mut self) -> Result<Query, Error> {
        if !self.is_at_query {
            return Err(self.error("this command is no query".to_owned()));
        }
        let position = self.position();
        let (kind, text, at) = (Kind::Symbol, "check-sat", self.command);
        let query = (self.context).query(Token { kind, text, at }, self.queries, position);
        query.map_err(|fault| self.refuse(fault))
    }

    /// A term of [`Command::Values`] or of a label, in a table that extends the query's. The query
    /// must be the last one, with no `reset` since. This may add to its table.
    pub fn locate<'a>(&'a self, query: &'a mut Query, term: Term) -> (&'a Table, Term) {
        query.locate(&self.context, term)
    }

    /// The labels of the assertions in force.
    pub fn labels(&self) -> &[Label] {
        &self.context.labels
    }

    /// What `:named` calls each assertion in force. A query's items start with these assertions.
    pub fn assertion_names(&self) -> impl Iterator<Item = Option<&str>> {
        self.context.assertions.iter().map(|it| it.name.as_deref())
    }

    /// The text of each literal that the last query assumes. Its items go on with these.
    pub fn assumed_texts(&self) -> impl Iterator<Item = &str> {
        (self.context.assumed.iter()).filter_map(|it| it.name.as_deref())
    }
}
