//! SARIF logs meet what GitHub's code scanning documents as required.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Scratch, pasver, root};

/// It has one fault, on its last line.
const SHARED: &str = "procedure halve(n: integer; var r: integer);\nbegin r := 10 div n end;\n";

fn includer(name: &str, include: &str) -> String {
    format!("program {name};\n{{$I:{include}}}\nbegin end.")
}

fn entries(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn place(result: &Value) -> &Value {
    &result["locations"][0]["physicalLocation"]
}

fn uris(run: &Value) -> Vec<&str> {
    let uris = entries(&run["results"])
        .iter()
        .map(|it| &place(it)["artifactLocation"]["uri"]);
    uris.map(|it| it.as_str().unwrap()).collect()
}

fn fingerprints(run: &Value) -> Vec<&str> {
    let all = entries(&run["results"])
        .iter()
        .map(|it| &it["partialFingerprints"]);
    all.map(|it| it["primaryLocationLineHash"].as_str().unwrap())
        .collect()
}

/// The only run of the log, which has every required property.
fn run_in(scratch: &Scratch, folder: &str, arguments: &[&str]) -> Value {
    let mut command = pasver(&scratch.path(folder), arguments);
    let output = command.args(["--format", "sarif"]).output().unwrap();
    let log: Value = serde_json::from_slice(&output.stdout).unwrap();
    let run = &log["runs"][0];
    let has_text = |it: &Value| (1..=1024).contains(&it["text"].as_str().unwrap().len());
    let rules = entries(&run["tool"]["driver"]["rules"]);
    for rule in rules {
        let texts = ["shortDescription", "fullDescription", "help"];
        assert!(texts.iter().all(|&it| has_text(&rule[it])), "{rule}");
    }
    for result in entries(&run["results"]) {
        assert!(rules.iter().any(|it| it["id"] == result["ruleId"]));
        assert_ne!(result["message"]["text"].as_str().unwrap(), "");
        for end in ["startLine", "startColumn", "endLine", "endColumn"] {
            assert!(place(result)["region"][end].as_u64() >= Some(1), "{result}");
        }
    }
    let alerts = BTreeSet::from_iter(uris(run).into_iter().zip(fingerprints(run)));
    assert_eq!(alerts.len(), uris(run).len());
    run.clone()
}

#[test]
fn every_documented_kind_has_a_rule() {
    let run = run_in(
        &Scratch::with("p.pf", "program p; begin end."),
        "",
        &["p.pf"],
    );
    let rules = entries(&run["tool"]["driver"]["rules"]).iter();
    let described = BTreeSet::from_iter(rules.map(|it| it["id"].as_str().unwrap()));
    let page = std::fs::read_to_string(root().join("docs/diagnostics.md")).unwrap();
    let tables = page
        .split("\n| Kind |")
        .skip(1)
        .map(|it| it.split("\n\n").next().unwrap());
    let rows = tables
        .flat_map(str::lines)
        .filter_map(|it| it.strip_prefix("| `")?.split_once('`'));
    let documented = BTreeSet::from_iter(rows.map(|it| it.0));
    assert_eq!(described, documented, "see cli/src/report/sarif/rules.txt");
}

#[test]
fn a_file_has_one_uri_and_a_shared_fault_one_result() {
    let scratch = Scratch::with("lib/shared.inc", SHARED);
    scratch.write("a/one.pf", includer("one", "../lib/shared.inc"));
    scratch.write("two.pf", includer("two", "a/../lib/./shared.inc"));
    let absolute = scratch.path("two.pf");
    let run = run_in(&scratch, "", &["./a/one.pf", absolute.to_str().unwrap()]);
    assert_eq!(uris(&run), ["lib/shared.inc"]);
    assert_eq!(run["properties"]["programs"][1]["uri"], "two.pf");

    let run = run_in(&scratch, "a", &["one.pf"]);
    let uri = uris(&run)[0];
    assert!(
        uri.starts_with("file:///") && uri.ends_with("/lib/shared.inc") && !uri.contains("/../")
    );
    scratch.write(".git/HEAD", "");
    assert_eq!(
        uris(&run_in(&scratch, "a", &["one.pf"])),
        ["lib/shared.inc"]
    );
}

#[cfg(unix)]
#[test]
fn a_link_is_resolved() {
    let scratch = Scratch::with("lib/shared.inc", SHARED);
    std::os::unix::fs::symlink("lib/shared.inc", scratch.path("link.inc")).unwrap();
    scratch.write("p.pf", includer("p", "link.inc"));
    assert_eq!(uris(&run_in(&scratch, "", &["p.pf"])), ["lib/shared.inc"]);
}

#[test]
fn a_run_fails_only_if_it_could_not_do_its_work() {
    let scratch = Scratch::with("lacking.pf", includer("p", "absent.inc"));
    scratch.write("faulty.pf", "program p; begin assert(false) end.");
    scratch.write("garbled.pf", "program p; begin begin end.");
    for (arguments, is_successful) in [
        (&["faulty.pf"][..], true),
        (&["garbled.pf"], true),
        (&["faulty.pf", "no/../missing.pf"], false),
        (&["lacking.pf"], false),
        (&["faulty.pf", "--rules", "missing.rules"], false),
        (&["faulty.pf", "--unit", "q"], false),
    ] {
        let run = run_in(&scratch, "", arguments);
        let invocation = &run["invocations"][0];
        assert_eq!(
            invocation["executionSuccessful"], is_successful,
            "{arguments:?}"
        );
        assert_eq!(
            entries(&invocation["toolExecutionNotifications"]).is_empty(),
            is_successful
        );
        assert!(uris(&run).iter().all(|it| !it.contains('/')), "{run}");
    }
}

#[test]
fn a_fingerprint_survives_a_move_of_its_line() {
    let scratch = Scratch::with("p.pf", format!("program p;\n{SHARED}begin end."));
    let before = run_in(&scratch, "", &["p.pf"]);
    scratch.write(
        "p.pf",
        format!("program p;\nconst top = 9;\n\n{SHARED}begin end."),
    );
    let after = run_in(&scratch, "", &["p.pf"]);
    assert_ne!(place(&before["results"][0]), place(&after["results"][0]));
    assert_eq!(fingerprints(&before), fingerprints(&after));
}

#[test]
fn no_location_lies_in_the_model_of_a_library_routine() {
    let text = "program p; var f: Text; begin WriteLn(f, 1) end.";
    let run = run_in(&Scratch::with("p.pas", text), "", &["p.pas"]);
    let results = run["results"].to_string();
    let named = results
        .split("\"uri\":\"")
        .skip(1)
        .map(|it| it.split('"').next().unwrap());
    assert_eq!(BTreeSet::from_iter(named), ["p.pas"].into());
}
