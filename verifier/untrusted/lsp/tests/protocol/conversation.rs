//! The order of messages, and messages that are wrong.

use pasver_lsp::Ending;
use serde_json::{Value, json};

use crate::client::Client;
use crate::programs::{DAYS, HALF};

#[test]
fn requests_count_only_between_initialize_and_shutdown() {
    let mut client = Client::connect();
    assert_eq!(
        client.request("shutdown", Value::Null)["error"]["code"],
        -32002
    );
    let answer = client.ask("initialize", json!({}));
    assert_eq!(answer["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(
        client.request("initialize", json!({}))["error"]["code"],
        -32600
    );
    assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(
        client.request("textDocument/hover", json!({}))["error"]["code"],
        -32600
    );
    assert_eq!(client.end(), Ending::Orderly);
    assert_eq!(Client::new().end(), Ending::Abrupt);
}

#[test]
fn input_that_stops_anywhere_ends_the_server() {
    let whole = b"Content-Length: 30\r\n\r\n{\"id\":1,\"method\":\"initialize\"}";
    for length in 0..=whole.len() {
        let mut output = Vec::new();
        assert_eq!(
            pasver_lsp::serve(&whole[..length], &mut output).unwrap(),
            Ending::Abrupt
        );
        assert_eq!(output.is_empty(), length < whole.len());
    }
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_is_served() {
    let mut client = Client::new();
    let deep = "[".repeat(100_000);
    for (body, code, id) in [
        (&b"{\"id\": 7, "[..], -32700, json!(null)),
        (b"", -32700, json!(null)),
        (b"\xFF\xFE", -32700, json!(null)),
        (deep.as_bytes(), -32700, json!(null)),
        (b"[1, \"shutdown\"]", -32600, json!(null)),
        (b"{\"id\": 7, \"method\": 3}", -32600, json!(7)),
        (
            b"{\"id\": 1.5, \"method\": \"shutdown\"}",
            -32600,
            json!(1.5),
        ),
        (
            b"{\"id\": \"a\", \"method\": \"textDocument/hover\", \"params\": 4}",
            -32602,
            json!("a"),
        ),
    ] {
        client.write_body(body);
        let response = client.response();
        assert_eq!(
            (&response["error"]["code"], &response["id"]),
            (&json!(code), &id)
        );
    }
    for header in [
        "Content-Length: many",
        "Content-Length: -1",
        "Content-Length: 99999999999",
        "Length 2",
    ] {
        client.write(format!("{header}\r\n\r\n{{}}").as_bytes());
        assert_eq!(client.response()["error"]["code"], -32700, "{header}");
        client.catch_up();
    }
    client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": "file:///x" }, "contentChanges": [] }),
    );
    client.notify("$/unheardOf", json!([]));
    assert_eq!(client.verify("days.pas", DAYS), "verified");
    let logged = client
        .heard
        .iter()
        .filter(|it| it["method"] == "window/logMessage");
    assert_eq!(logged.count(), 2);
}

#[test]
fn half_a_surrogate_pair_is_one_column() {
    let mut client = Client::new();
    let text = r"program p; begin {\ud83d} assert(false) end.";
    let document = format!(r#"{{"uri": "untitled:1", "text": "{text}"}}"#);
    client.write_body(
        format!(
            r#"{{"method": "textDocument/didOpen", "params": {{"textDocument": {document}}}}}"#
        )
        .as_bytes(),
    );
    client.settle("untitled:1");
    assert_eq!(
        client.diagnostics("untitled:1")[0]["range"]["start"]["character"],
        28
    );
}

#[test]
fn no_position_and_no_beginning_of_a_text_is_a_fault() {
    let mut client = Client::new();
    for (name, text) in [("half.pf", HALF), ("days.pas", DAYS)] {
        for length in (0..text.len()).step_by(7).chain([text.len()]).rev() {
            client.verify(name, &text[..length]);
            assert!(
                client
                    .faults(name)
                    .iter()
                    .all(|it| !it.starts_with("internal"))
            );
            for (line, character) in [(0, 0), (4, 11), (length as u32, 3), (u32::MAX, u32::MAX)] {
                let at = json!({ "line": line, "character": character });
                let range = json!({ "start": at, "end": { "line": 2, "character": 0 } });
                let params = json!({ "textDocument": { "uri": client.uri(name) }, "position": at, "range": range });
                for method in ["hover", "codeAction", "codeLens"] {
                    client.ask(&format!("textDocument/{method}"), params.clone());
                }
            }
        }
    }
}

#[test]
fn settings_take_effect_and_a_wrong_one_is_named() {
    let text = "{$mode objfpc} program P; begin {$ifdef SLIP} Assert(False) {$endif} end.";
    let mut client = Client::with(json!({}), json!({ "defines": ["SLIP"] }));
    assert_eq!(client.verify("p.pas", text), "failed");
    let settings =
        json!({ "pasver": { "defines": [], "budget": "lots", "mode": "cobol", "leak": true } });
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": settings }),
    );
    assert_eq!(client.settle("p.pas")["state"], "verified");
    let shown = client
        .heard
        .iter()
        .filter(|it| it["method"] == "window/showMessage");
    let names = shown.map(|it| {
        it["params"]["message"]
            .as_str()
            .unwrap()
            .split('`')
            .nth(1)
            .unwrap()
    });
    assert_eq!(Vec::from_iter(names), ["budget", "leak", "mode"]);
}
