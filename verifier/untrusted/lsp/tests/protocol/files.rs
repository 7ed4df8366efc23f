//! Programs of several files, some open and some on the disk.

use serde_json::json;

use crate::client::Client;

const UNIT: &str = "{$mode objfpc} unit Sizes; interface const Last = 9; implementation end.";
const USER: &str = "{$mode objfpc} program User; uses Sizes;
var a: array [0..Last] of Byte; i: Byte;
begin i := 9; a[i] := 0 end.";
const OUTER: &str =
    "{$mode objfpc} program Outer; var n: Byte;\nbegin ReadLn(n); {$i ../parts/Body.inc} end.";

#[test]
fn a_program_follows_the_unsaved_text_of_its_unit() {
    let mut client = Client::with(json!({}), json!({ "unitPaths": ["lib"] }));
    client.save("lib/sizes.pas", UNIT);
    assert_eq!(client.verify("user.pas", USER), "verified");
    client.verify("lib/sizes.pas", UNIT);
    client.verify("lib/sizes.pas", &UNIT.replace('9', "8"));
    client.settle("user.pas");
    assert_eq!(client.faults("user.pas"), ["subscript 2"]);
    client.close("lib/sizes.pas");
    assert_eq!(client.settle("user.pas")["state"], "verified");
}

#[test]
fn a_change_on_the_disk_is_noticed() {
    let mut client = Client::new();
    client.save("sizes.pas", UNIT);
    client.verify("user.pas", USER);
    client.save("sizes.pas", UNIT.replace('9', "8"));
    client.await_status("user.pas", |it| it["state"] == "failed");
    assert_eq!(client.faults("user.pas"), ["subscript 2"]);
}

#[test]
fn an_include_is_verified_as_a_part_of_its_includer() {
    let mut client = Client::new();
    client.save("source/outer.pas", OUTER);
    client.save("parts/Body.inc", "");
    assert_eq!(
        client.verify("parts/Body.inc", "\nWriteLn(9 div n)"),
        "failed"
    );
    assert_eq!(client.faults("parts/Body.inc"), ["divisor 1"]);
    assert!(client.hover("parts/Body.inc", "n)").contains("n = 0"));
    assert_eq!(client.verify("parts/Body.inc", "WriteLn(n)"), "verified");
    assert_eq!(client.verify("parts/Body.inc", "\n?"), "rejected");
    assert_eq!(client.faults("parts/Body.inc"), ["syntax 1"]);
    assert_eq!(client.faults("source/outer.pas"), ["syntax 0"]);
    assert_eq!(client.verify("parts/stray.inc", "WriteLn(n)"), "unused");
    assert!(client.faults("parts/stray.inc").is_empty());
}

#[test]
fn a_file_in_an_old_code_page_keeps_its_columns_and_its_bytes() {
    let mut client = Client::new();
    client.save("parts/Body.inc", b"\r\n{\xE9\x80} WriteLn(9 div n)");
    client.save("source/outer.pas", OUTER);
    client.verify("source/outer.pas", OUTER);
    let start = &client.diagnostics("parts/Body.inc")[0]["range"]["start"];
    assert_eq!(*start, json!({ "line": 1, "character": 13 }));

    let text =
        "{$mode objfpc} program P; var s: string; begin s := 'é'; Assert(Length(s) = 1) end.";
    client.save("old.pas", Vec::from_iter(text.chars().map(|it| it as u8)));
    assert_eq!(client.verify("old.pas", text), "verified");
    assert_eq!(client.verify("new.pas", text), "failed");
}

#[test]
fn a_file_takes_its_options_from_its_project() {
    let project = r#"<CONFIG><ProjectOptions><Units><Unit><Filename Value="app.lpr"/></Unit></Units></ProjectOptions>
<CompilerOptions><SearchPaths><IncludeFiles Value="deep/er/parts"/><OtherUnitFiles Value="lib"/></SearchPaths></CompilerOptions></CONFIG>"#;
    let main = "program App; uses Sizes; var a: array [0..Last] of Byte; i: Byte; begin {$i body.inc} end.";
    let (mut client, body) = (Client::new(), "deep/er/parts/body.inc");
    for (name, text) in [
        ("app.lpi", project),
        ("app.lpr", main),
        ("lib/sizes.pas", UNIT),
        (body, ""),
    ] {
        client.save(name, text);
    }
    assert_eq!(client.verify(body, "i := 9; a[i] := 0"), "verified");
    assert_eq!(client.verify("app.lpr", main), "verified");
    client.save("app.lpi", &project[..120]);
    client.await_status("app.lpr", |it| it["state"] == "rejected");
    assert_eq!(client.faults("app.lpr"), ["project 0"]);
    client.save("app.lpi", project);
    client.await_status("app.lpr", |it| it["state"] == "verified");
}

#[test]
fn an_open_rule_file_is_read_by_the_programs_and_is_none_itself() {
    let rules = |factor| {
        format!("rule function twice(n: integer): integer; begin twice := {factor} * n end;")
    };
    let mut client = Client::with(json!({}), json!({ "rules": ["laws.pf"] }));
    client.enter("laws.pf", &rules(2));
    let state = client.verify("p.pf", "program p; rule function twice(n: integer): integer; begin end; begin assert(twice(2) = 4) end.");
    assert_eq!(state, "verified", "{:?}", client.diagnostics("laws.pf"));
    assert_eq!(client.verify("laws.pf", &rules(3)), "failed");
    assert_eq!(client.faults("p.pf"), ["assert 0"]);
    assert!(client.faults("laws.pf").is_empty());
}
