//! What `pasver` does for whoever will audit its certificate.

use pasaudit::{Demands, Given};
use serde_json::{Value, json};

use crate::support::Scratch;

/// The audit's marks for the goals of a program that verifies.
fn marks(text: &str) -> Value {
    let scratch = Scratch::with("p.pf", text);
    assert_eq!(scratch.report(&["p.pf"])["verdict"], "verified");
    let certificate = scratch.read("p.pcert");
    scratch.run(&["p.pf"]);
    assert_eq!(scratch.read("p.pcert"), certificate, "with the cache");
    let audit = pasaudit::audit_in_full(&certificate, Given::default(), &Demands::default());
    serde_json::from_str::<Value>(&audit.json("")).unwrap()["marks"].take()
}

/// No goal of these programs needs the contradiction for its own proof.
#[test]
fn a_certificate_proves_what_the_warnings_call_vacuous() {
    let contradictory = "program p;
        procedure q(n, m: 0..99); entry n > 7; n + n < 3; begin assert(m = m) end;
        begin end.";
    assert_eq!(marks(contradictory), json!({"assert": {"unreachable": 1}}));
    let dead_branch = "program p; var d: device [100] n: 0..9; m: 0..9 end; n, m: 0..9;
        begin n := d.n; m := d.m;
          if n + n = 7 then begin assert(m = m); assert(n + n > 6) end;
          assert(m + n < 19)
        end.";
    assert_eq!(
        marks(dead_branch)["assert"],
        json!({"proved": 1, "unreachable": 2})
    );
}

fn notices(scratch: &Scratch, arguments: &[&str]) -> Vec<String> {
    let report = scratch.report(arguments);
    let all = report["diagnostics"].as_array().unwrap().iter();
    all.filter(|it| it["kind"] == "embedded")
        .map(|it| it["message"].to_string())
        .collect()
}

#[test]
fn embedding_a_file_from_outside_the_folder_gives_a_notice() {
    let scratch = Scratch::with("secret.inc", "const key = 7;");
    scratch.write("src/own/near.inc", "const key = 7;");
    let absolute = scratch.path("secret.inc");
    for (include, claim, count) in [
        ("own/near.inc", "key = 7", 0),
        ("../src/own/near.inc", "key = 7", 0),
        ("../secret.inc", "key = 7", 1),
        (absolute.to_str().unwrap(), "key = 7", 1),
        // No certificate is written.
        ("../secret.inc", "key = 8", 0),
    ] {
        scratch.write(
            "src/p.pf",
            format!("program p; {{$I:{include}}} begin assert({claim}) end."),
        );
        let notices = notices(&scratch, &["src/p.pf"]);
        assert_eq!(notices.len(), count, "{include}");
        assert!(notices.iter().all(|it| it.contains("secret.inc")));
    }
    assert_eq!(notices(&scratch, &["src/p.pf", "--partial"]).len(), 1);
    assert!(
        scratch
            .text(&["src/p.pf", "--partial"])
            .contains("outside the program's folder")
    );
}

#[cfg(unix)]
#[test]
fn so_does_a_link_or_a_unit_that_leads_outside() {
    let scratch = Scratch::with("lib/keys.pas", "unit keys; interface implementation end.");
    scratch.write("src/p.pas", "program p; uses keys; begin end.");
    assert_eq!(
        notices(&scratch, &["src/p.pas", "--unit-path", "lib"]).len(),
        1
    );
    std::os::unix::fs::symlink("../lib/keys.pas", scratch.path("src/keys.pas")).unwrap();
    assert_eq!(notices(&scratch, &["src/p.pas"]).len(), 1);
}
