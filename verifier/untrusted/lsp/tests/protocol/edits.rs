//! What an edit costs, and what is shown while its text is not yet verified.

use serde_json::json;

use crate::client::Client;
use crate::programs::{DAYS, HALF};

#[test]
fn only_what_has_changed_is_proved_again() {
    let mut client = Client::new();
    for (text, reproved) in [
        (DAYS.to_owned(), 2),
        (format!("{{ moved }}\n\n{DAYS}"), 0),
        (DAYS.replace("day = 6", "day >= 6"), 1),
        (DAYS.to_owned(), 0),
    ] {
        client.enter("days.pas", &text);
        let status = client.settle("days.pas");
        assert_eq!(
            (&status["state"], &status["units"]["reproved"]),
            (&json!("verified"), &json!(reproved)),
            "{text}"
        );
    }
}

#[test]
fn a_fault_is_shown_where_the_program_fails_and_never_on_an_inferred_clause() {
    let mut client = Client::new();
    client.verify("days.pas", DAYS);
    assert_eq!(
        client.verify("days.pas", &DAYS.replace("day = 6", "day = 7")),
        "failed"
    );
    assert_eq!(client.faults("days.pas"), ["subscript 13"]);
    assert!(
        client.diagnostics("days.pas")[0]["message"]
            .to_string()
            .contains("this fails")
    );
    let published = client.all("textDocument/publishDiagnostics", "days.pas");
    assert!(published.len() > 1);
    assert!(
        published
            .iter()
            .all(|it| !it.to_string().contains("the inferred"))
    );
    assert_eq!(client.verify("days.pas", DAYS), "verified");
}

#[test]
fn an_edit_that_needs_other_clauses_gets_them_without_an_error() {
    let mut client = Client::new();
    client.verify("days.pas", DAYS);
    let longer = DAYS.replace('6', "8").replace("MTWTFSS", "MTWTFSSXY");
    let renamed = longer.replace("day", "place");
    for text in [longer, renamed] {
        assert_eq!(client.verify("days.pas", &text), "verified");
    }
    let published = client.all("textDocument/publishDiagnostics", "days.pas");
    let mut all = published
        .iter()
        .flat_map(|it| it["diagnostics"].as_array().unwrap());
    assert!(all.all(|it| it["severity"] == 2));
}

#[test]
fn a_routine_that_loses_its_callers_loses_its_inferred_entry() {
    let mut client = Client::new();
    client.verify("days.pas", DAYS);
    assert_eq!(
        client.verify("days.pas", &DAYS.replace("Next(day)", "0")),
        "failed"
    );
    assert_eq!(client.faults("days.pas"), ["range 6"]);
}

#[test]
fn an_edit_cancels_a_proof_that_would_not_end() {
    let hard = "program fermat;
procedure hard(x, y, z: 1..32767);
begin assert(x * x * x + y * y * y <> z * z * z) end;
begin end.";
    let mut client = Client::with(json!({}), json!({ "budget": u64::MAX }));
    client.enter("fermat.pf", hard);
    while client.lenses("fermat.pf") != ["0 waiting", "1 waiting"] {
        std::thread::yield_now();
    }
    assert_eq!(
        client.verify(
            "fermat.pf",
            &hard.replace("<> z * z * z", "> 0").replace("32767", "9")
        ),
        "verified"
    );
}

#[test]
fn while_the_text_is_broken_old_answers_move_with_it() {
    let mut client = Client::new();
    client.verify("days.pas", DAYS);
    assert_eq!(
        client.verify("days.pas", &DAYS.replace("\nfunction", "\n?\n\nfunction")),
        "rejected"
    );
    assert_eq!(client.faults("days.pas"), ["syntax 4"]);
    assert_eq!(client.lenses("days.pas"), ["1 waiting", "6 waiting"]);
    assert!(client.hover("days.pas", "day]").contains("earlier text"));
    assert_eq!(client.ask_at("codeAction", "days.pas", "for i"), json!([]));
}

#[test]
fn each_publication_fits_the_version_that_it_names() {
    let mut client = Client::new();
    for lines in 0..30 {
        client.enter("half.pf", &("\n".repeat(lines) + HALF));
        if lines % 10 == 9 {
            client.settle("half.pf");
        }
    }
    let published = client.all("textDocument/publishDiagnostics", "half.pf");
    assert!(published.len() >= 3);
    for it in published.iter().filter(|it| it["diagnostics"] != json!([])) {
        assert_eq!(
            it["diagnostics"][0]["range"]["start"]["line"],
            it["version"].as_u64().unwrap() + 1
        );
    }
}

#[test]
fn a_change_may_give_a_range() {
    let mut client = Client::new();
    client.verify("half.pf", HALF);
    let at = client.position("half.pf", " 100;\nbegin");
    let changes = json!([{ "range": { "start": at, "end": at }, "text": "=" }]);
    let document = json!({ "uri": client.uri("half.pf"), "version": 2 });
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": changes }),
    );
    assert_eq!(client.settle("half.pf")["state"], "verified");
}

#[test]
fn clauses_about_lists_are_kept_and_their_laws_have_no_lens() {
    let text = "{$mode objfpc} program P;
type Link = ^Cell; Cell = record next: Link end;
var head, p: Link; i: Byte;
begin head := nil;
  for i := 1 to 5 do begin New(p); p^.next := head; head := p end;
  while head <> nil do begin p := head; head := p^.next; Dispose(p) end
end.";
    let mut client = Client::new();
    assert_eq!(client.verify("p.pas", text), "verified");
    assert_eq!(client.settle("p.pas")["units"]["total"], 2);
    assert_eq!(client.lenses("p.pas").len(), 1);
    client.verify("p.pas", &text.replace("Dispose(p)", "Dispose(head)"));
    assert_eq!(client.faults("p.pas")[0], "pointer 5");
    assert_eq!(client.verify("p.pas", text), "verified");
}
