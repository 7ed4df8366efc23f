//! An editor in small. It waits for what the server says, never for time to pass.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, PipeWriter, Read, Write, pipe};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::thread::{JoinHandle, spawn};
use std::time::Duration;

use pasver_lsp::Ending;
use serde_json::{Value, json};
use tempfile::TempDir;

/// It only ends a hang.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Client {
    input: PipeWriter,
    messages: Receiver<Value>,
    server: JoinHandle<Ending>,
    folder: TempDir,
    /// The version and text of each open URI.
    open: BTreeMap<String, (i64, String)>,
    /// Every notification so far.
    pub heard: Vec<Value>,
}

impl Client {
    pub fn connect() -> Client {
        let ((requests, input), (answers, mut output)) = (pipe().unwrap(), pipe().unwrap());
        let server = spawn(move || pasver_lsp::serve(requests, &mut output).unwrap());
        let (sender, messages) = channel();
        spawn(move || {
            let (mut answers, mut header) = (BufReader::new(answers), String::new());
            while answers.read_line(&mut header).unwrap() > 0 {
                let length = header.strip_prefix("Content-Length: ").unwrap().trim();
                let mut body = vec![0; length.parse::<usize>().unwrap() + 2];
                answers.read_exact(&mut body).unwrap();
                sender.send(serde_json::from_slice(&body).unwrap()).ok();
                header.clear();
            }
        });
        Client {
            input,
            messages,
            server,
            folder: TempDir::new().unwrap(),
            open: BTreeMap::new(),
            heard: Vec::new(),
        }
    }

    pub fn new() -> Client {
        Client::with(json!({}), json!({}))
    }

    pub fn with(capabilities: Value, mut settings: Value) -> Client {
        let mut client = Client::connect();
        settings["delay"] = json!(0);
        let params = json!({ "capabilities": capabilities, "initializationOptions": settings, "rootUri": client.uri("") });
        client.ask("initialize", params);
        client
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        match name.contains(':') {
            true => name.to_owned(),
            false => format!("file://{}", self.path(name).display()),
        }
    }

    pub fn save(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub fn write_body(&mut self, body: &[u8]) {
        self.write(
            &[
                format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(),
                body,
            ]
            .concat(),
        );
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write_body(
            json!({ "jsonrpc": "2.0", "method": method, "params": params })
                .to_string()
                .as_bytes(),
        );
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).unwrap();
        self.heard
            .extend(message.get("method").map(|_| message.clone()));
        message
    }

    pub fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive())
            .find(|it| it.get("method").is_none())
            .unwrap()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.write_body(
            json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params })
                .to_string()
                .as_bytes(),
        );
        self.response()
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let response = self.request(method, params);
        response
            .get("result")
            .unwrap_or_else(|| panic!("{response}"))
            .clone()
    }

    /// Returns once the server has handled all that was sent.
    pub fn catch_up(&mut self) {
        assert_eq!(self.request("ping", Value::Null)["error"]["code"], -32601);
    }

    pub fn end(mut self) -> Ending {
        self.notify("exit", Value::Null);
        self.server.join().unwrap()
    }

    /// Opens the document, or changes it.
    pub fn enter(&mut self, name: &str, text: &str) {
        let uri = self.uri(name);
        let version = self.open.get(&uri).map_or(1, |it| it.0 + 1);
        self.open.insert(uri.clone(), (version, text.to_owned()));
        let document =
            json!({ "uri": uri, "version": version, "languageId": "pascal", "text": text });
        match version {
            1 => self.notify("textDocument/didOpen", json!({ "textDocument": document })),
            _ => self.notify(
                "textDocument/didChange",
                json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
            ),
        }
    }

    pub fn close(&mut self, name: &str) {
        self.open.remove(&self.uri(name));
        self.notify(
            "textDocument/didClose",
            json!({ "textDocument": { "uri": self.uri(name) } }),
        );
        self.catch_up();
    }

    /// The parameters of each notification of this method about the file.
    pub fn all(&self, method: &str, name: &str) -> Vec<&Value> {
        let all = self.heard.iter().filter(|it| it["method"] == method);
        all.map(|it| &it["params"])
            .filter(|it| it["uri"] == self.uri(name))
            .collect()
    }

    pub fn await_status(&mut self, name: &str, is_wanted: impl Fn(&Value) -> bool) -> Value {
        // The status that follows a message is sent before the next is handled.
        self.catch_up();
        loop {
            match self.all("pasver/status", name).pop() {
                Some(status) if is_wanted(status) => return status.clone(),
                _ => self.receive(),
            };
        }
    }

    /// The last word on the document.
    pub fn settle(&mut self, name: &str) -> Value {
        self.await_status(name, |it| it["done"] == true)
    }

    /// Enters the text, and returns the state in which it ends.
    pub fn verify(&mut self, name: &str, text: &str) -> Value {
        self.enter(name, text);
        self.settle(name)["state"].clone()
    }

    pub fn diagnostics(&self, name: &str) -> Vec<Value> {
        let last = self.all("textDocument/publishDiagnostics", name).pop();
        last.map_or(Vec::new(), |it| {
            it["diagnostics"].as_array().unwrap().clone()
        })
    }

    /// The kind and the line of each diagnostic.
    pub fn faults(&self, name: &str) -> Vec<String> {
        let fault = |it: &Value| {
            format!(
                "{} {}",
                it["code"].as_str().unwrap(),
                it["range"]["start"]["line"]
            )
        };
        self.diagnostics(name).iter().map(fault).collect()
    }

    pub fn text(&self, name: &str) -> String {
        self.open[&self.uri(name)].1.clone()
    }

    /// Where these words first stand.
    pub fn position(&self, name: &str, words: &str) -> Value {
        let text = self.text(name);
        let before = &text[..text.find(words).unwrap()];
        let line = before.rsplit('\n').next().unwrap();
        json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
    }

    pub fn ask_at(&mut self, method: &str, name: &str, words: &str) -> Value {
        let at = self.position(name, words);
        let params = json!({ "textDocument": { "uri": self.uri(name) }, "position": at, "range": { "start": at, "end": at } });
        self.ask(&format!("textDocument/{method}"), params)
    }

    pub fn hover(&mut self, name: &str, words: &str) -> String {
        let hover = self.ask_at("hover", name, words);
        hover["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    }

    /// The line and the title of each lens.
    pub fn lenses(&mut self, name: &str) -> Vec<String> {
        let lens = |it: &Value| {
            format!(
                "{} {}",
                it["range"]["start"]["line"],
                it["command"]["title"].as_str().unwrap()
            )
        };
        self.ask_at("codeLens", name, "")
            .as_array()
            .unwrap()
            .iter()
            .map(lens)
            .collect()
    }

    /// The text after the action at these words whose title starts so. Its lines must be ASCII.
    pub fn after_action(&mut self, name: &str, words: &str, title: &str) -> String {
        let (actions, mut text) = (self.ask_at("codeAction", name, words), self.text(name));
        let mut all = actions.as_array().unwrap().iter();
        let action = all.find(|it| it["title"].as_str().unwrap().starts_with(title));
        let edits =
            &action.unwrap_or_else(|| panic!("{actions}"))["edit"]["changes"][self.uri(name)];
        for edit in edits.as_array().unwrap().iter().rev() {
            assert_eq!(edit["range"]["start"], edit["range"]["end"]);
            let [line, column] = ["line", "character"]
                .map(|it| edit["range"]["start"][it].as_u64().unwrap() as usize);
            let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
            text.insert_str(start + column, edit["newText"].as_str().unwrap());
        }
        text
    }
}
