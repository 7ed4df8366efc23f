//! Inferred contracts: what they prove, and how certificates keep them.

use pasaudit::{Given, Verdict, audit};
use pasver_certificates::{Annotation, Claim, Position, Source, write_certificate};

use crate::support::{Scratch, errors_of};

/// `Find` is safe only for the calls that are made, and the last line needs to know its result.
pub const SEARCH: &str = "{$mode objfpc}
var a: array [1..10] of LongInt; n, i: LongInt;
function Find(low, high, x: LongInt): LongInt;
var mid: LongInt;
begin
  if low > high then exit(0);
  mid := (low + high) div 2;
  if a[mid] = x then Result := mid
  else if a[mid] < x then Result := Find(mid + 1, high, x)
  else Result := Find(low, mid - 1, x)
end;
begin
  for i := 1 to 10 do a[i] := i * i;
  ReadLn(n);
  n := Find(1, 10, n);
  if n <> 0 then WriteLn(a[n])
end.
";

/// The recorded clauses of a certificate that is valid.
fn clauses_in(scratch: &Scratch, name: &str) -> Vec<String> {
    let report = audit(&scratch.read(name), Given::default());
    assert_eq!(report.verdict, Verdict::Valid);
    report.annotations.into_iter().map(|it| it.text).collect()
}

#[test]
fn a_contract_is_inferred_through_recursion() {
    let scratch = Scratch::with("p.pas", SEARCH);
    assert_eq!(scratch.report(&["p.pas"])["verdict"], "verified");
    let clauses = clauses_in(&scratch, "p.pcert");
    assert!(
        clauses
            .iter()
            .any(|it| it.starts_with("entry ") && it.contains("exit ")),
        "{clauses:?}"
    );

    for (right, wrong) in [
        ("Find(1, 10, n)", "Find(1, 11, n)"),
        ("(low, mid - 1", "(low - 1, mid - 1"),
    ] {
        scratch.write("p.pas", SEARCH.replace(right, wrong));
        let report = scratch.report(&["p.pas"]);
        assert_eq!(errors_of(&report)[0], ("subscript", 8), "{wrong}");
        assert!(report["diagnostics"][0]["stdin"].is_string(), "{wrong}");
    }
}

#[test]
fn with_modular_a_routine_has_to_be_right_for_any_call() {
    let scratch = Scratch::with("p.pas", SEARCH);
    // The cache now holds the contract.
    assert_eq!(scratch.report(&["p.pas"])["verdict"], "verified");
    let report = scratch.report(&["p.pas", "--modular"]);
    assert_eq!(errors_of(&report), [("subscript", 8), ("subscript", 16)]);
    let [inside, outside] = [0, 1].map(|at| &report["diagnostics"][at]);
    assert!(
        inside["run"]
            .as_str()
            .unwrap()
            .starts_with("the call `Find(")
    );
    assert!(
        outside["notes"].to_string().contains("the EXIT of `Find`"),
        "{outside}"
    );
}

#[test]
fn a_routine_that_nothing_calls_is_verified_for_any_call() {
    let text = SEARCH.replace("n := Find(1, 10, n)", "n := 0");
    let report = Scratch::with("p.pas", text).report(&["p.pas"]);
    assert_eq!(errors_of(&report), [("subscript", 8)]);
}

#[test]
fn the_bytes_depend_neither_on_the_jobs_nor_on_the_cache() {
    let scratch = Scratch::with("p.pas", SEARCH);
    let cached = |options: &[&str]| {
        let report = scratch.report(&[&["p.pas"], options].concat());
        (
            scratch.read("p.pcert"),
            report["units"]["cached"].as_u64().unwrap(),
        )
    };
    let (bytes, _) = cached(&["--no-cache", "--jobs", "1"]);
    assert!(cached(&["--no-cache", "--jobs", "4"]) == (bytes.clone(), 0));
    assert!(cached(&["--jobs", "2"]) == (bytes.clone(), 0));
    assert!(cached(&["--jobs", "3"]) == (bytes, 2));
}

#[test]
fn a_cached_contract_does_not_outlive_the_calls_that_it_came_from() {
    let scratch = Scratch::with("p.pas", SEARCH.replace("Find(1, 10, n)", "Find(3, 5, n)"));
    assert_eq!(scratch.report(&["p.pas"])["verdict"], "verified");
    scratch.write("p.pas", SEARCH);
    assert_eq!(scratch.report(&["p.pas"])["verdict"], "verified");
    scratch.report(&["p.pas", "--no-cache", "-o", "fresh"]);
    assert!(scratch.read("p.pcert") == scratch.read("fresh"));
}

#[test]
fn renewing_keeps_a_certificate_of_this_release_as_it_is() {
    let scratch = Scratch::with("p.pas", SEARCH);
    scratch.report(&["p.pas"]);
    assert_eq!(scratch.report(&["renew", "p.pcert"])["verdict"], "verified");
    assert!(scratch.read("p.pcert") == scratch.read("p.renewed.pcert"));
}

/// An older release's claim with these clauses, each at a line and a column.
fn older(text: &str, clauses: &[(u32, u32, &str)]) -> Scratch {
    let annotation = |&(line, column, text): &(u32, u32, &str)| Annotation {
        position: Position {
            source: 0,
            line,
            column,
        },
        text: text.to_owned(),
    };
    let claim = Claim {
        generator: "pasver 0.0.1".to_owned(),
        language: "free-pascal".to_owned(),
        sources: vec![Source {
            role: "main".to_owned(),
            name: "p.pas".to_owned(),
            content: text.into(),
        }],
        annotations: clauses.iter().map(annotation).collect(),
        ..Claim::default()
    };
    Scratch::with("old.pcert", write_certificate(&claim, &[]))
}

#[test]
fn renewing_infers_again_where_a_contract_no_longer_serves() {
    let apart =
        "procedure Apart; var k, s: Byte; begin s := 0;\nfor k := 1 to 9 do s := s + 1 end;";
    let text = SEARCH.replace("begin\n  for", &format!("{apart}\nbegin\n  for"));
    let (own, filled) = (
        (13, 1, "state(defined(s), s + 7 = k + 7)"),
        (15, 3, "state(defined(a))"),
    );
    for (contract, is_all_kept) in [
        (
            "entry low > 0; high < 11; exit return > -1; return < 11;",
            true,
        ),
        // The routine is proved and its caller is not, or the other way round.
        ("entry low > 0; high < 11;", false),
        (
            "entry low > 0; high < 6; exit return > -1; return < 11;",
            false,
        ),
        ("exit return > -1; return < 11;", false),
        ("entry false; exit false;", false),
    ] {
        let scratch = older(&text, &[(3, 1, contract), own, filled]);
        let report = scratch.report(&["renew", "old.pcert", "-o", "new"]);
        assert_eq!(report["verdict"], "verified", "{contract}: {report}");
        let clauses = clauses_in(&scratch, "new");
        assert_eq!(
            clauses.iter().any(|it| it == contract),
            is_all_kept,
            "{contract}"
        );
        assert!(
            clauses.iter().any(|it| it == own.2),
            "{contract}: {clauses:?}"
        );
    }
}

#[test]
fn renewing_believes_no_contract() {
    let text = SEARCH.replace("Find(1, 10, n)", "Find(1, 11, n)");
    let scratch = older(&text, &[(3, 1, "entry low >= 1; high <= 10; exit false;")]);
    let report = scratch.report(&["renew", "old.pcert"]);
    assert_eq!(errors_of(&report)[0], ("subscript", 8));
    assert!(!scratch.path("old.renewed.pcert").exists());
}
