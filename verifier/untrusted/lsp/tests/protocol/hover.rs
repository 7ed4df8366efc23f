//! What is told of variables, routines and loops.

use serde_json::json;

use crate::client::Client;
use crate::programs::{DAYS, HALF};

fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|it| text.contains(it)), "{text}");
}

#[test]
fn inferred_clauses_are_told_for_variables_routines_and_loops() {
    let mut client = Client::new();
    client.verify("days.pas", DAYS);
    let mut hover = |words| client.hover("days.pas", words);
    assert_has(
        &hover("day]"),
        &[
            "day: LongInt { -2147483648..2147483647 }",
            "Inferred for the loop at line 13:",
            "state(day <= 6)",
        ],
    );
    assert_has(
        &hover("day + 1"),
        &["Inferred for the routine:", "entry day <= 6"],
    );
    assert_has(
        &hover("Next(day)"),
        &[
            "Next(day: LongInt): LongInt",
            "verified",
            "exit return <= 6",
        ],
    );
    assert_eq!(hover("Next(day:"), hover("Next(day)"));
    assert_has(&hover("for i"), &["Inferred:", "state(day >= 0)"]);
    assert_has(&hover("i := 1"), &["i: LongInt"]);
    assert!(!hover("i := 1").contains("day"));
    assert_eq!(hover("do begin"), "");
}

#[test]
fn a_variable_has_its_values_in_a_counterexample() {
    let mut client = Client::new();
    client.verify("half.pf", HALF);
    let hover = client.hover("half.pf", "low +");
    assert_has(
        &hover,
        &[
            "low: 0..100",
            "counterexample to the exit check at line 3",
            "low = 100",
        ],
    );
    assert!(!hover.contains("high"));
    assert_has(
        &client.hover("half.pf", "middle("),
        &["Written:", "exit return < 100"],
    );
}

#[test]
fn a_field_has_its_own_type() {
    let text = "program p; var r: record size: 1..5 end; size: boolean; begin r.size := 2 end.";
    let mut client = Client::new();
    client.verify("p.pf", text);
    assert_eq!(client.hover("p.pf", "size :="), "r.size: 1..5");
}

#[test]
fn the_users_text_cannot_leave_its_code_block() {
    let text = "{$mode objfpc} program P; procedure Q(s: string); {@ entry s <> '```[a](b)'; } begin end; begin end.";
    let markdown = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let mut client = Client::with(markdown, json!({}));
    client.verify("p.pas", text);
    assert_has(
        &client.hover("p.pas", "Q("),
        &["````pascal\nentry s <> '```[a](b)'\n````"],
    );
}
