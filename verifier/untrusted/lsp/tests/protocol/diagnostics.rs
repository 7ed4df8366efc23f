//! What a failure looks like, and where it stands.

use serde_json::json;

use crate::client::Client;
use crate::programs::{DAYS, HALF};

#[test]
fn a_counterexample_comes_and_goes_and_no_file_is_written() {
    let mut client = Client::new();
    assert_eq!(client.verify("half.pf", HALF), "failed");
    assert_eq!(client.faults("half.pf"), ["exit 2"]);
    let message = client.diagnostics("half.pf")[0]["message"].to_string();
    assert!(
        message.contains("counterexample:") && message.contains("low = 100, high = 100"),
        "{message}"
    );
    assert!(client.lenses("half.pf")[1].starts_with("1 1 of "));
    assert_eq!(
        client.verify("half.pf", &HALF.replace('<', "<=")),
        "verified"
    );
    assert!(client.faults("half.pf").is_empty());
    assert_eq!(client.path("").read_dir().unwrap().count(), 0);
}

#[test]
fn a_bug_has_its_input_and_its_call() {
    let text = "{$mode objfpc} program P;
procedure Show(n: LongInt); begin WriteLn(100 div (n - 7)) end;
var n: Byte;
begin ReadLn(n);
  Show(n) end.";
    let mut client = Client::new();
    client.verify("p.pas", text);
    let bug = &client.diagnostics("p.pas")[0];
    assert_eq!(
        (&bug["code"], &bug["severity"]),
        (&json!("divisor"), &json!(1))
    );
    assert!(
        bug["message"]
            .as_str()
            .unwrap()
            .contains("this fails: the program, on the input \"7"),
        "{bug}"
    );
    let call = &bug["relatedInformation"][0]["location"];
    assert_eq!(
        call["range"]["start"],
        client.position("p.pas", "Show(n) end")
    );
    client.close("p.pas");
    assert!(client.faults("p.pas").is_empty());
}

#[test]
fn columns_are_in_the_encoding_that_was_agreed() {
    let text = "\u{feff}program p; begin {é😀} assert(false)\r\nend.";
    for (offer, column) in [
        (json!(null), 31),
        (json!(["ebcdic", "utf-8"]), 36),
        (json!(["utf-32"]), 30),
    ] {
        let mut client = Client::with(
            json!({ "general": { "positionEncodings": offer } }),
            json!({}),
        );
        client.verify("p.pf", text);
        let range = json!({ "start": { "line": 0, "character": column }, "end": { "line": 0, "character": column + 5 } });
        assert_eq!(client.diagnostics("p.pf")[0]["range"], range, "{offer}");
    }
}

#[test]
fn any_uri_comes_back_as_it_was_spelt() {
    let mut client = Client::new();
    for name in [
        "untitled:Untitled-1",
        "git:/a/half.pf?%7Bref%7D",
        "a%20b/%c3%a9.pf",
        "100%.pf",
    ] {
        client.verify(name, HALF);
        assert_eq!(client.faults(name), ["exit 2"], "{name}");
    }
    assert_eq!(client.verify("untitled:Untitled-2", DAYS), "verified");
}

#[test]
fn a_routine_that_is_not_modelled_says_so() {
    let text = "{$mode objfpc} program P;\nprocedure Raw; begin asm nop end end;\nbegin end.";
    let mut client = Client::new();
    assert_eq!(client.verify("p.pas", text), "failed");
    let lenses = client.lenses("p.pas");
    assert!(
        lenses[0] == "0 1 check open, none in the main body"
            && lenses[1].starts_with("1 unsupported: "),
        "{lenses:?}"
    );
}
