//! Valid proofs of the wrong statement: each passes the checker and fails the audit, by name.

mod support;

use pasaudit::{Given, Verdict};
use pasver_certificates::{Annotation, Claim, Item, Position, Source, Term};
use support::{LIMITS, PUMP, audit, audit_against, certify, claim_of, claim_with, exposed, kinds};

fn honest() -> Claim {
    claim_of(PUMP.as_bytes())
}

/// The pump with a wrong clamp, and the unit and item of the one goal that fails.
fn faulty() -> (Claim, usize, usize) {
    let claim = claim_of(
        PUMP.replace("limited := top else", "limited := top + 1 else")
            .as_bytes(),
    );
    let report = audit(&certify(&claim));
    assert_eq!(report.verdict, Verdict::Incomplete);
    let open: Vec<_> = report.checks().filter(|check| !check.is_proved).collect();
    let is_open = |item: &Item| {
        item.goal
            .as_ref()
            .is_some_and(|goal| goal.position == open[0].position && goal.kind == open[0].kind)
    };
    let mut units = claim.units.iter().enumerate();
    let (unit, item) = units
        .find_map(|(at, unit)| Some((at, unit.items.iter().rposition(is_open)?)))
        .unwrap();
    (claim, unit, item)
}

#[test]
fn the_honest_certificate_is_valid() {
    let certificate = certify(&honest());
    for report in [
        audit(&certificate),
        audit_against(&certificate, PUMP.as_bytes(), &LIMITS),
    ] {
        assert_eq!((report.verdict, kinds(&report)), (Verdict::Valid, vec![]));
        let assumed: Vec<&str> = report.assumptions.iter().map(|it| &*it.kind).collect();
        for kind in [
            "integer-width",
            "device-range",
            "uninterpreted-function",
            "infinite-loop",
        ] {
            assert!(assumed.contains(&kind), "{assumed:?}");
        }
    }
}

#[test]
fn a_dropped_goal() {
    let (mut claim, unit, item) = faulty();
    claim.units[unit].items.remove(item);
    let message = exposed(&claim, "dropped-goal");
    assert!(
        message.starts_with("limited: the exit goal at pump.pf:15:"),
        "{message}"
    );
}

#[test]
fn a_goal_turned_into_an_assumption() {
    let (mut claim, unit, item) = faulty();
    claim.units[unit].items[item].goal = None;
    exposed(&claim, "dropped-goal");
    exposed(&claim, "added-assumption");
}

#[test]
fn a_weakened_goal() {
    let (mut claim, unit, item) = faulty();
    claim.units[unit].items[item].formula = Term::TRUE;
    assert!(exposed(&claim, "altered-goal").contains("is `true`, and should be `"));
}

#[test]
fn an_added_assumption() {
    let (mut claim, unit, _) = faulty();
    let (formula, goal) = (Term::FALSE, None);
    claim.units[unit].items.insert(0, Item { formula, goal });
    assert_eq!(
        exposed(&claim, "added-assumption"),
        "limited: an assumption is added: `false`"
    );
}

#[test]
fn a_dropped_unit() {
    let (mut claim, unit, _) = faulty();
    claim.units.remove(unit);
    assert!(exposed(&claim, "dropped-unit").ends_with("limited"));
    claim.units.clear();
    exposed(&claim, "dropped-unit");
}

#[test]
fn one_unit_in_place_of_another() {
    let (mut claim, unit, _) = faulty();
    claim.units[unit] = claim.units[unit + 1].clone();
    exposed(&claim, "dropped-unit");
    exposed(&claim, "added-unit");
}

#[test]
fn items_in_another_order() {
    let mut claim = honest();
    claim.units[0].items.sort_by_key(|item| item.goal.is_some());
    claim.units[0].items.swap(0, 1);
    exposed(&claim, "order");
}

#[test]
fn a_difference_with_no_name_of_its_own() {
    let mut claim = honest();
    claim.units.swap(0, 1);
    exposed(&claim, "statement");
}

#[test]
fn a_swapped_embedded_source() {
    let mut claim = honest();
    claim.sources = faulty().0.sources;
    exposed(&claim, "altered-goal");
}

#[test]
fn a_swapped_embedded_include() {
    let mut claim = honest();
    claim.sources[1].content = b"const top = 99;\n".to_vec();
    exposed(&claim, "altered-goal");
}

#[test]
fn an_include_that_is_left_out_or_smuggled_in() {
    let mut claim = honest();
    let include = claim.sources.pop().unwrap();
    assert!(exposed(&claim, "regeneration").contains("does not embed it"));
    claim.sources.extend([include.clone(), include]);
    exposed(&claim, "added-source");
}

#[test]
fn an_altered_option() {
    let mut claim = honest();
    claim.options[0].1 = "32".to_owned();
    assert_eq!(
        exposed(&claim, "option"),
        "the option integer-bits is 32, and should be 16"
    );
    claim.options = [honest().options, vec![("trust".into(), "all".into())]].concat();
    assert_eq!(
        exposed(&claim, "option"),
        "the option trust is all, and should be absent"
    );
}

#[test]
fn the_certificate_of_another_program() {
    let edited = PUMP.replace("reading div 2", "reading div 3");
    let report = audit_against(&certify(&honest()), edited.as_bytes(), &LIMITS);
    assert_eq!(
        (report.verdict, kinds(&report)[0]),
        (Verdict::Mismatch, "source")
    );
    assert!(report.differences[0].message.contains("first at line 27"));
}

#[test]
fn another_comment_is_another_source() {
    let edited = PUMP.replace("Keeps", "Holds");
    let report = audit_against(&certify(&honest()), edited.as_bytes(), &LIMITS);
    assert_eq!(
        (report.verdict, kinds(&report)),
        (Verdict::Mismatch, vec!["source"])
    );
}

#[test]
fn another_include_is_another_source() {
    let (certificate, main) = (certify(&honest()), PUMP.as_bytes());
    let report = audit_against(&certificate, main, &[("limits.inc", "const top = 99;\n")]);
    assert_eq!(
        (report.verdict, kinds(&report)[0]),
        (Verdict::Mismatch, "source")
    );
    assert_eq!(report.files[1].is_same, Some(false));
    // The embedded include does not stand in for one that the auditor lacks.
    assert_eq!(
        audit_against(&certificate, main, &[]).verdict,
        Verdict::Unreadable
    );
}

#[test]
fn a_rule_file_that_the_certificate_lacks() {
    let (role, name, content) = ("rules".to_owned(), "a.rules".to_owned(), Vec::new());
    let (program, rules) = (
        None,
        vec![Source {
            role,
            name,
            content,
        }],
    );
    let report = pasaudit::audit(&certify(&honest()), Given { program, rules });
    assert_eq!(
        (report.verdict, kinds(&report)[0]),
        (Verdict::Mismatch, "missing-source")
    );
}

#[test]
fn line_endings_and_encodings_are_told_from_edits() {
    let certificate = certify(&honest());
    let latin_1 = PUMP.chars().map(|character| character as u8).collect();
    let utf_16 = PUMP.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (copy, kind) in [
        (PUMP.replace('\n', "\r\n").into_bytes(), "line-endings"),
        (format!("\u{feff}{PUMP}").into_bytes(), "encoding"),
        (latin_1, "encoding"),
        (utf_16, "encoding"),
    ] {
        let report = audit_against(&certificate, &copy, &LIMITS);
        assert_eq!(
            (report.verdict, kinds(&report)),
            (Verdict::Mismatch, vec![kind])
        );
    }
}

#[test]
fn another_generator_is_confirmed_only_if_its_statement_is_reproduced() {
    let older = |mut claim: Claim| {
        claim.generator = "pasver 0.0.1".to_owned();
        certify(&claim)
    };
    assert_eq!(audit(&older(honest())).verdict, Verdict::Valid);
    let (mut claim, unit, item) = faulty();
    claim.units[unit].items.remove(item);
    let certificate = older(claim);
    let report = audit(&certificate);
    assert_eq!(
        (report.verdict, kinds(&report)),
        (Verdict::Unconfirmed, vec!["dropped-goal"])
    );
    let text = pasaudit::render::text("a", &report);
    let verdict = text.lines().next().unwrap();
    assert!(
        verdict.contains("pasver 0.0.1 made the statement") && verdict.contains("`pasver renew`"),
        "{text}"
    );
    assert_eq!(
        audit_against(&certificate, PUMP.as_bytes(), &LIMITS).verdict,
        Verdict::Mismatch
    );
}

#[test]
fn annotations_reach_the_generator_and_are_not_assumed() {
    let program = b"program count;\nvar i, n: integer;\nbegin n := 0;\nfor i := 1 to 9 do n := i;\ni := 0; assert(n >= 0)\nend.";
    let annotated = |text: &str| {
        let (source, line, column) = (0, 4, 1);
        let position = Position {
            source,
            line,
            column,
        };
        claim_with(
            program,
            &[Annotation {
                position,
                text: text.to_owned(),
            }],
        )
    };
    let mut claim = annotated("state(defined(n), n >= 0)");
    let report = audit(&certify(&claim));
    assert_eq!(
        (report.verdict, report.annotations.len()),
        (Verdict::Valid, 1)
    );
    assert_eq!(
        audit(&certify(&annotated("state(false)"))).verdict,
        Verdict::Incomplete
    );
    claim.annotations[0].text = "state(defined(n), n >= 1)".to_owned();
    exposed(&claim, "altered-goal");
}

#[test]
fn a_rule_file_is_part_of_the_source() {
    let file = |role: &str, text: &str| Source {
        role: role.to_owned(),
        name: format!("a.{role}"),
        content: text.into(),
    };
    let main = file(
        "main",
        "program a; rule function fine(x: integer): boolean; begin end; begin assert(fine(0)) end.",
    );
    let rules = |meaning| {
        file(
            "rules",
            &format!("rule function fine; begin fine := {meaning} end;"),
        )
    };
    let sources = [main, rules("x >= 0")];
    let input = pasver_vcgen::recorded_input(&sources, &[]);
    let generated = pasver_vcgen::generate(&input, &mut |_: &str| Err(String::new()));
    let mut claim = generated.unwrap().claim;
    let certificate = certify(&claim);
    let against = |rules| {
        pasaudit::audit(
            &certificate,
            Given {
                program: None,
                rules,
            },
        )
    };

    let embedded = against(Vec::new());
    assert_eq!(
        (embedded.verdict, embedded.files[1].is_same),
        (Verdict::Valid, None)
    );
    assert!(embedded.assumptions.iter().any(|it| it.kind == "rule-file"));
    assert_eq!(against(vec![rules("x >= 0")]).files[1].is_same, Some(true));
    let other = against(vec![rules("x > 0")]);
    assert_eq!(
        (other.verdict, kinds(&other)[0]),
        (Verdict::Mismatch, "source")
    );
    claim.sources[1] = rules("x > 0");
    exposed(&claim, "altered-assumption");
}
