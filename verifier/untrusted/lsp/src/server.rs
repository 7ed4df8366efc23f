//! The conversation: each message to its handler, and each new result to the client.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::answers::actions;
use crate::answers::diagnostics::{self, Diagnostics};
use crate::client::{Abilities, Client};
use crate::programs::{News, Programs};
use crate::protocol::{InDocument, Opened};
use crate::transport::Malformed;
use crate::uri;
use crate::workspace::Workspace;

/// Comparing contents at this interval works on every file system and with every editor.
const WATCH_INTERVAL: Duration = Duration::from_secs(1);

/// How a conversation has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The client has sent `shutdown`.
    Orderly,
    /// It has sent `exit`, or gone away, without that.
    Abrupt,
}

pub enum Event {
    Received(Result<Message, Malformed>),
    InputClosed,
    Verified(Box<News>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Serving,
    ShutDown,
}

type Refusal = (ErrorCode, String);

pub struct Server<'a> {
    client: Client<'a>,
    workspace: Workspace,
    phase: Phase,
    /// What the client has last been told, by URI.
    diagnostics: Diagnostics,
    statuses: BTreeMap<String, Value>,
}

fn read<T: DeserializeOwned>(params: Value) -> Result<T, Refusal> {
    serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

/// A fault in one answer should not cost the user the server.
fn guarded<T>(work: impl FnOnce() -> Result<T, Refusal>) -> Result<T, Refusal> {
    let fault = "internal fault; please report it with the input";
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err((ErrorCode::InternalError, fault.to_owned())))
}

impl<'a> Server<'a> {
    pub fn new(output: &'a mut dyn Write, events: Sender<Event>) -> Server<'a> {
        let programs =
            Programs::new(move |news| drop(events.send(Event::Verified(Box::new(news)))));
        Server {
            client: Client::new(output),
            workspace: Workspace::new(programs),
            phase: Phase::New,
            diagnostics: Diagnostics::new(),
            statuses: BTreeMap::new(),
        }
    }

    pub fn run(mut self, events: &Receiver<Event>) -> io::Result<Ending> {
        let mut watch = Instant::now() + WATCH_INTERVAL;
        loop {
            let start = self.workspace.programs.next_start();
            let wake = start.map_or(watch, |it| it.min(watch));
            // Messages that are waiting come first, so no run starts on a text that they replace.
            let handled = match events.recv_timeout(wake.saturating_duration_since(Instant::now()))
            {
                Ok(Event::InputClosed) => break,
                Ok(Event::Received(Ok(Message::Notification(it)))) if it.method == "exit" => break,
                Ok(event) => guarded(|| self.handle(event)),
                Err(_) => guarded(|| self.use_pause(&mut watch)),
            };
            if let Err((_, cause)) = handled {
                self.client.log(&cause);
            }
            if self.phase == Phase::Serving {
                self.publish_statuses();
            }
            if let Some(error) = self.client.failure.take() {
                return Err(error);
            }
        }
        Ok(match self.phase {
            Phase::ShutDown => Ending::Orderly,
            _ => Ending::Abrupt,
        })
    }

    fn use_pause(&mut self, watch: &mut Instant) -> Result<(), Refusal> {
        let Workspace {
            documents,
            programs,
            options,
        } = &mut self.workspace;
        if *watch <= Instant::now() {
            *watch = Instant::now() + WATCH_INTERVAL;
            programs.compare_with(&documents.files);
        }
        let started = programs.start(options, &documents.files);
        started.map_err(|error| {
            (
                ErrorCode::InternalError,
                format!("cannot start a thread: {error}"),
            )
        })
    }

    fn handle(&mut self, event: Event) -> Result<(), Refusal> {
        match event {
            Event::Received(Err(malformed)) => self.client.refuse(malformed),
            Event::Received(Ok(Message::Request(Request { id, method, params }))) => {
                let response = match guarded(|| self.answer(&method, params)) {
                    Ok(result) => Response::new_ok(id, result),
                    Err((code, cause)) => Response::new_err(id, code as i32, cause),
                };
                self.client.send(response);
            }
            Event::Received(Ok(Message::Notification(Notification { method, params })))
                if self.phase == Phase::Serving =>
            {
                let named = |(code, cause)| (code, format!("{method} is ignored: {cause}"));
                self.take_note(&method, params).map_err(named)?;
            }
            Event::Verified(news) => {
                if self.workspace.programs.receive(*news) {
                    self.publish_diagnostics();
                    self.client.refresh_states();
                }
            }
            Event::Received(Ok(_)) | Event::InputClosed => {}
        }
        Ok(())
    }

    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        let (workspace, abilities) = (&mut self.workspace, self.client.abilities);
        let refuse = |code, cause: &str| Err((code, cause.to_owned()));
        Ok(match (self.phase, method) {
            (Phase::New, "initialize") => self.initialize(&params),
            (Phase::New, _) => {
                return refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first");
            }
            (Phase::ShutDown, _) => {
                return refuse(
                    ErrorCode::InvalidRequest,
                    "only `exit` may follow `shutdown`",
                );
            }
            (_, "initialize") => {
                return refuse(ErrorCode::InvalidRequest, "`initialize` comes only once");
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                workspace.programs.all.clear();
                Value::Null
            }
            (_, "textDocument/hover") => json!(workspace.hover(read(params)?, abilities)),
            (_, "textDocument/codeAction") => json!(
                workspace
                    .actions(read(params)?, abilities)
                    .unwrap_or_default()
            ),
            (_, "textDocument/codeLens") => json!(
                workspace
                    .lenses(read(params)?, abilities.encoding)
                    .unwrap_or_default()
            ),
            _ => {
                return refuse(
                    ErrorCode::MethodNotFound,
                    &format!("there is no method `{method:.100}`"),
                );
            }
        })
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let abilities = Abilities::read(&params["capabilities"]);
        (self.phase, self.client.abilities) = (Phase::Serving, abilities);
        let mut roots = [&params["rootUri"], &params["workspaceFolders"][0]["uri"]].into_iter();
        self.workspace.options.workspace = roots.find_map(|it| uri::to_path(it.as_str()?));
        let options = &params["initializationOptions"];
        self.configure(options.get("pasver").unwrap_or(options));
        json!({
            "serverInfo": { "name": "pasver", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": abilities.encoding.name(),
                // Whole texts: a change that is lost then spoils no later one.
                "textDocumentSync": { "openClose": true, "change": 1, "save": true },
                "hoverProvider": true,
                "codeActionProvider": { "codeActionKinds": [actions::MENDS, actions::WRITES_DOWN] },
                "codeLensProvider": { "resolveProvider": false },
            },
        })
    }

    fn configure(&mut self, settings: &Value) {
        let before = self.workspace.options.clone();
        for complaint in self.workspace.options.update(settings) {
            self.client.warn(&complaint);
        }
        if self.workspace.options != before {
            self.workspace.programs.start_afresh();
            self.workspace.survey();
        }
    }

    fn take_note(&mut self, method: &str, params: Value) -> Result<(), Refusal> {
        let workspace = &mut self.workspace;
        match method {
            "textDocument/didChange" => {
                let is_open = workspace.change(read(params)?, self.client.abilities.encoding);
                // The editor moves what it shows along with the text, and may have lost some of it.
                self.diagnostics.values_mut().for_each(Vec::clear);
                let cause = (
                    ErrorCode::InvalidParams,
                    "the document is not open".to_owned(),
                );
                return is_open.then_some(()).ok_or(cause);
            }
            "textDocument/didOpen" => workspace
                .documents
                .open(read::<Opened>(params)?.text_document),
            "textDocument/didSave" => workspace
                .documents
                .note_saved(&read::<InDocument>(params)?.text_document.uri),
            "textDocument/didClose" => workspace
                .documents
                .close(&read::<InDocument>(params)?.text_document.uri),
            "workspace/didChangeWatchedFiles" => {}
            "workspace/didChangeConfiguration" => {
                self.configure(&params["settings"]["pasver"]);
                return Ok(());
            }
            _ => return Ok(()),
        }
        self.workspace.survey();
        self.publish_diagnostics();
        Ok(())
    }

    fn publish_diagnostics(&mut self) {
        let Workspace {
            documents,
            programs,
            ..
        } = &self.workspace;
        let all = diagnostics::all(programs, documents, self.client.abilities.encoding);
        let gone = self.diagnostics.keys().filter(|it| !all.contains_key(*it));
        let changed = all
            .keys()
            .filter(|&it| self.diagnostics.get(it) != all.get(it));
        for uri in gone.chain(changed) {
            let mut params =
                json!({ "uri": uri, "diagnostics": all.get(uri).map_or(&[][..], |it| it) });
            if let Some(version) = documents
                .id_of(uri)
                .and_then(|it| documents.get(it)?.version)
            {
                params["version"] = json!(version);
            }
            self.client
                .notify("textDocument/publishDiagnostics", params);
        }
        self.diagnostics = all;
    }

    fn publish_statuses(&mut self) {
        let (all, mut has_begun) = (self.workspace.statuses(), false);
        for (uri, status) in all
            .iter()
            .filter(|it| self.statuses.get(it.0) != Some(it.1))
        {
            self.client.notify("pasver/status", status.clone());
            has_begun |= status["state"] == "waiting"
                && self
                    .statuses
                    .get(uri)
                    .is_some_and(|it| it["state"] != "waiting");
        }
        if has_begun {
            self.client.refresh_states();
        }
        self.statuses = all;
        let mut programs = self.workspace.programs.all.values();
        self.client.show_busy(programs.any(|it| !it.is_done()));
    }
}
