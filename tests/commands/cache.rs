//! The cache saves time and changes nothing else.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, errors_of, pasver, report_of};

const PROGRAM: &str = "program cached;
const limit = 9;
type small = 0..9;
procedure lower(var n: integer);
entry n > 0;
exit n = n.old - 1;
begin n := n - 1 end;
procedure client(var n: integer);
entry n > 1;
begin lower(n); lower(n) end;
procedure narrow(n: integer; var r: small);
entry n >= 0; n <= limit;
begin r := n end;
begin end.
";

/// How many units were proved again, and how many came from the cache.
fn counts(report: &Value) -> (u64, u64) {
    (
        report["units"]["reproved"].as_u64().unwrap(),
        report["units"]["cached"].as_u64().unwrap(),
    )
}

fn warm() -> Scratch {
    let scratch = Scratch::with("p.pf", PROGRAM);
    assert_eq!(counts(&scratch.report(&["p.pf"])), (4, 0));
    scratch
}

fn entries(scratch: &Scratch) -> Vec<std::path::PathBuf> {
    let listing = fs::read_dir(scratch.path("p_d/proofs")).unwrap();
    let mut entries: Vec<_> = listing.map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries
}

fn assert_same_as_uncached(scratch: &Scratch) {
    for jobs in ["1", "3"] {
        let report = scratch.report(&["p.pf", "--no-cache", "--jobs", jobs, "-o", "fresh.pcert"]);
        assert_eq!(counts(&report), (4, 0));
        assert!(scratch.read("fresh.pcert") == scratch.read("p.pcert"));
    }
}

#[test]
fn only_an_edited_unit_is_proved_again() {
    let scratch = warm();
    scratch.write("p.pf", PROGRAM.replace("n := n - 1", "n := -1 + n"));
    assert_eq!(counts(&scratch.report(&["p.pf"])), (1, 3));
    assert_same_as_uncached(&scratch);
}

#[test]
fn moving_lines_and_renaming_keep_every_proof() {
    let scratch = warm();
    scratch.write(
        "p.pf",
        PROGRAM
            .replace("procedure", "{ moved }\n\n  procedure")
            .replace("lower", "reduce"),
    );
    assert_eq!(counts(&scratch.report(&["p.pf"])), (0, 4));
    assert_same_as_uncached(&scratch);
}

#[test]
fn a_changed_contract_constant_or_subrange_changes_the_verdict() {
    let edits = [
        ("exit n = n.old - 1", "exit n < n.old", ("entry", 10)),
        ("limit = 9", "limit = 10", ("range", 13)),
        ("small = 0..9", "small = 1..9", ("range", 13)),
    ];
    for (old, new, error) in edits {
        let scratch = warm();
        scratch.write("p.pf", PROGRAM.replace(old, new));
        assert_eq!(errors_of(&scratch.report(&["p.pf"])), [error]);
        scratch.write("p.pf", PROGRAM);
        assert_eq!(counts(&scratch.report(&["p.pf"])), (0, 4));
    }
}

#[test]
fn a_damaged_cache_costs_only_time() {
    let scratch = warm();
    let entries = entries(&scratch);
    let mut flipped = fs::read(&entries[0]).unwrap();
    *flipped.last_mut().unwrap() ^= 1;
    fs::copy(&entries[0], &entries[1]).unwrap();
    fs::write(&entries[0], flipped).unwrap();
    fs::write(&entries[2], "").unwrap();
    fs::remove_file(&entries[3]).unwrap();
    fs::create_dir(&entries[3]).unwrap();
    assert_eq!(counts(&scratch.report(&["p.pf"])), (4, 0));
    assert_same_as_uncached(&scratch);
    assert_eq!(counts(&scratch.report(&["p.pf"])), (1, 3));
}

#[test]
fn a_well_sealed_entry_with_another_units_proof_is_refused() {
    let scratch = warm();
    let entries = entries(&scratch);
    let proofs: Vec<Vec<u8>> = entries
        .iter()
        .map(|entry| fs::read(entry).unwrap()[32..].to_vec())
        .collect();
    let forge = |shift: usize| {
        for (index, entry) in entries.iter().enumerate() {
            let key = blake3::Hash::from_hex(entry.file_name().unwrap().to_str().unwrap()).unwrap();
            let proof = &proofs[(index + shift) % proofs.len()];
            fs::write(
                entry,
                [
                    blake3::keyed_hash(key.as_bytes(), proof).as_bytes(),
                    &proof[..],
                ]
                .concat(),
            )
            .unwrap();
        }
        counts(&scratch.report(&["p.pf"]))
    };
    assert_eq!(forge(0), (0, 4));
    assert_eq!(forge(1), (4, 0));
    assert_same_as_uncached(&scratch);
}

#[test]
fn a_cache_that_cannot_be_written_is_not_used() {
    let scratch = Scratch::with("p.pf", PROGRAM);
    scratch.write("p_d", "a file in the folder's place");
    for _ in 0..2 {
        let report = scratch.report(&["p.pf"]);
        assert_eq!(
            (counts(&report), &report["verdict"]),
            ((4, 0), &"verified".into())
        );
    }
}

#[test]
fn runs_at_the_same_time_can_share_a_cache() {
    let scratch = Scratch::new();
    let start = |name: &str| {
        scratch.write(&format!("{name}.pf"), PROGRAM);
        let mut command = pasver(
            scratch.folder(),
            &[
                &format!("{name}.pf"),
                "--cache",
                "shared",
                "--format",
                "json",
            ],
        );
        command
            .stdout(std::process::Stdio::piped())
            .spawn()
            .unwrap()
    };
    for run in ["a", "b", "c", "d"].map(start) {
        assert_eq!(
            report_of(&run.wait_with_output().unwrap())["verdict"],
            "verified"
        );
    }
    assert_eq!(
        counts(&report_of(&start("e").wait_with_output().unwrap())),
        (0, 4)
    );
    assert_eq!(
        fs::read_dir(scratch.path("shared/proofs")).unwrap().count(),
        4
    );
    assert!(!scratch.path("e_d").exists());
}

#[test]
fn no_cache_leaves_no_folder() {
    let scratch = Scratch::with("p.pf", PROGRAM);
    assert_eq!(
        scratch.report(&["p.pf", "--no-cache"])["verdict"],
        "verified"
    );
    assert!(!scratch.path("p_d").exists());
}

#[test]
fn a_changed_rule_or_definition_changes_the_verdict() {
    let program = "program ruled;
rule function double(n: integer): integer; begin end;
procedure user(n: 0..9); begin assert(double(n) = 2 * n) end;
procedure other(n: 0..9); begin assert(n < 10) end;
begin end.";
    let rules = "rule function double;
begin if n <= 0 then double := 0 else double := double(n - 1) + 2 end;
rule twice(n: integer); entry n >= 0; exit double(n) = 2 * n; begin end;";
    let scratch = Scratch::with("p.pf", program);
    let verify = |rules: &str| {
        scratch.write("p.rules", rules);
        scratch.report(&["p.pf", "--rules", "p.rules"])
    };
    assert_eq!(verify(rules)["verdict"], "verified");
    for (old, new) in [("entry n >= 0;", ""), ("+ 2 end", "+ 3 end")] {
        let report = verify(&rules.replace(old, new));
        assert_eq!(errors_of(&report), [("rule", 3)]);
        assert!(counts(&report).1 >= 2, "units that name no rule are kept");
    }
    assert_eq!(counts(&verify(rules)).0, 0);
}

#[test]
fn a_first_run_counts_nothing_as_cached() {
    let twin = |name| format!("procedure {name}(n: digit); begin assert(n >= 0) end;");
    let text = format!(
        "program p; type digit = 0..9; {} {} begin end.",
        twin("a"),
        twin("b")
    );
    let scratch = Scratch::with("p.pf", text);
    for cached in [0, 3] {
        assert_eq!(
            scratch.report(&["p.pf", "--jobs", "1"])["units"]["cached"],
            cached
        );
    }
}
