//! Each action gives a text that verifies.

use serde_json::json;

use crate::client::Client;
use crate::programs::{DAYS, SHARES};

/// Returns the text after the action.
fn mend(name: &str, text: &str, words: &str, title: &str) -> String {
    let mut client = Client::new();
    assert_eq!(client.verify(name, text), "failed");
    let mended = client.after_action(name, words, title);
    assert_eq!(
        client.verify(name, &mended),
        "verified",
        "{mended}\n{:?}",
        client.diagnostics(name)
    );
    mended
}

#[test]
fn an_interface_routine_gets_its_entry_with_the_files_line_ends() {
    let mended = mend(
        "shares.pas",
        &SHARES.replace('\n', "\r\n"),
        "begin",
        "Add `entry parts >= 1;` to `Share`",
    );
    assert!(
        mended.contains("Word;\r\n{@ entry parts >= 1; }\r\nimplementation"),
        "{mended}"
    );
}

#[test]
fn an_entry_goes_to_the_right_overload() {
    let text = "{$mode objfpc} unit Shares; interface
function Share(parts: Byte): Word; overload; // of a hundred
function Share(a, b: Byte): Word; overload;
implementation
function Share(a, b: Byte): Word; begin Result := a + b end;
function Share(parts: Byte): Word; begin Result := 100 div parts end;
end.";
    let mended = mend("shares.pas", text, "div", "Add `entry");
    assert!(
        mended.contains("hundred\n{@ entry parts >= 1; }\n"),
        "{mended}"
    );
}

#[test]
fn a_module_gets_its_invariant() {
    let text = "program p;
module counter;
exports tick;
var n: 0..9;
procedure tick; begin n := (n + 1) mod 10 end;
begin n := 0 end;
begin init counter; tick end.";
    mend(
        "p.pf",
        text,
        "n + 1",
        "Add `invariant defined(n);` to `counter`",
    );
}

#[test]
fn a_pascal_f_routine_gets_its_entry() {
    let text = "program p;
function share(total: 0..99; parts: 0..9): integer;
exit return >= 0;
begin share := total div parts end;
begin end.";
    mend("p.pf", text, "div", "Add `entry parts >= 1;`");
}

#[test]
fn a_written_state_gets_what_it_lacks() {
    let text = "program p;
procedure count(var total: integer);
exit defined(total);
var i: 1..10;
begin
  total := 0;
  for i := 1 to 10 do begin
    total := total + 3;
    state(defined(total), total >= 0)
  end
end;
begin end.";
    assert!(mend("p.pf", text, "total + 3", "Add `total").contains("total >= 0, total"));
}

#[test]
fn an_output_that_is_read_gets_its_exit() {
    let text = "program p;
var n: 0..9;
procedure start(var k: 0..9);
begin k := 1; k := k + 1 end;
begin
  start(n)
end.";
    mend(
        "p.pf",
        text,
        "start(n)",
        "Add `exit defined(k);` to `start`",
    );
}

#[test]
fn what_is_inferred_can_be_written_down_once() {
    let mut client = Client::new();
    client.verify("days.pas", DAYS);
    let text = client.after_action(
        "days.pas",
        "Write(",
        "Write the inferred clauses of this loop",
    );
    assert_eq!(client.verify("days.pas", &text), "verified");
    let text = client.after_action(
        "days.pas",
        "if day",
        "Write the inferred contract of `Next`",
    );
    assert_eq!(client.verify("days.pas", &text), "verified");
    for words in ["Write(", "if day"] {
        assert_eq!(
            client.ask_at("codeAction", "days.pas", words),
            json!([]),
            "{text}"
        );
    }
    let mut modular = Client::with(json!({}), json!({ "modular": true }));
    assert_eq!(modular.verify("days.pas", DAYS), "failed");
    assert_eq!(modular.verify("days.pas", &text), "verified");
}

#[test]
fn an_edit_names_its_version_and_only_wanted_kinds_come() {
    let versions = json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } });
    let mut client = Client::with(versions, json!({}));
    client.verify("shares.pas", SHARES);
    let (at, uri) = (
        client.position("shares.pas", "div"),
        client.uri("shares.pas"),
    );
    let mut ask = |kind: &str| {
        let params = json!({ "textDocument": { "uri": uri }, "range": { "start": at, "end": at }, "context": { "only": [kind] } });
        client.ask("textDocument/codeAction", params)
    };
    assert_eq!(ask("refactor"), json!([]));
    let action = &ask("quickfix")[0];
    assert_eq!(
        action["edit"]["documentChanges"][0]["textDocument"]["version"],
        1
    );
    assert_eq!(action["diagnostics"][0]["code"], "divisor");
}
