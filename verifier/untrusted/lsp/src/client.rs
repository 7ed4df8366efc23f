//! What the client can do, and sending to it.

use std::io::{self, Write};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::text::Encoding;
use crate::transport::Malformed;

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    pub shows_markdown: bool,
    pub shows_progress: bool,
    pub refreshes_lenses: bool,
    /// Whether it refuses an edit that was made for another version of a text.
    pub checks_versions: bool,
}

impl Abilities {
    pub fn read(capabilities: &Value) -> Abilities {
        let at = |path| capabilities.pointer(path);
        let has = |path| at(path) == Some(&Value::Bool(true));
        let list = |path| at(path).and_then(Value::as_array).into_iter().flatten();
        let encoding =
            list("/general/positionEncodings").find_map(|it| Encoding::named(it.as_str()?));
        Abilities {
            encoding: encoding.unwrap_or_default(),
            shows_markdown: list("/textDocument/hover/contentFormat").any(|it| it == "markdown"),
            shows_progress: has("/window/workDoneProgress"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            checks_versions: has("/workspace/workspaceEdit/documentChanges"),
        }
    }
}

pub struct Client<'a> {
    output: &'a mut dyn Write,
    pub abilities: Abilities,
    /// After a failure nothing more is written.
    pub failure: Option<io::Error>,
    requests: i32,
    /// The token of the progress that is on show.
    progress: Option<i32>,
}

impl<'a> Client<'a> {
    pub fn new(output: &'a mut dyn Write) -> Client<'a> {
        Client {
            output,
            abilities: Abilities::default(),
            failure: None,
            requests: 0,
            progress: None,
        }
    }

    fn write(&mut self, bytes: &[u8]) {
        if self.failure.is_none() {
            self.failure = self
                .output
                .write_all(bytes)
                .and_then(|()| self.output.flush())
                .err();
        }
    }

    pub fn send(&mut self, message: impl Into<Message>) {
        let mut bytes = Vec::new();
        match message.into().write(&mut bytes) {
            Ok(()) => self.write(&bytes),
            Err(error) => self.failure = Some(error),
        }
    }

    /// `lsp-server` has no response whose id is null.
    pub fn refuse(&mut self, Malformed { id, code, cause }: Malformed) {
        let error = json!({ "code": code as i32, "message": cause });
        let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.to_owned(), params));
    }

    /// No answer is of use to the server.
    fn request(&mut self, method: &str, params: Value) {
        self.requests = self.requests.wrapping_add(1);
        self.send(Request::new(
            self.requests.into(),
            method.to_owned(),
            params,
        ));
    }

    pub fn warn(&mut self, message: &str) {
        self.notify(
            "window/showMessage",
            json!({ "type": 2, "message": message }),
        );
    }

    pub fn log(&mut self, message: &str) {
        self.notify(
            "window/logMessage",
            json!({ "type": 1, "message": message }),
        );
    }

    /// Has the client ask again for the state of each routine.
    pub fn refresh_states(&mut self) {
        if self.abilities.refreshes_lenses {
            self.request("workspace/codeLens/refresh", Value::Null);
        }
    }

    pub fn show_busy(&mut self, is_busy: bool) {
        let (token, value) = match self.progress {
            None if is_busy && self.abilities.shows_progress => {
                let token = *self.progress.insert(self.requests);
                self.request("window/workDoneProgress/create", json!({ "token": token }));
                (token, json!({ "kind": "begin", "title": "Verifying" }))
            }
            Some(token) if !is_busy => {
                self.progress = None;
                (token, json!({ "kind": "end" }))
            }
            _ => return,
        };
        self.notify("$/progress", json!({ "token": token, "value": value }));
    }
}
