//! Files as people save them give the result of a clean file.

use crate::support::{Scratch, errors_of};

const MAIN: &str = "{ Température, 20 °C }\nprogram saved;\n{$I:pièces jointes/types.inc}\nvar x: small;\nbegin\n  x := 9;\n  x := x + 1;\nend.\n";
const INCLUDE: &str =
    "{ dépend }\ntype small = 0..9;\nprocedure p(n: small);\nbegin\n  assert(n > 0)\nend;\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// A name for each way of saving a text, and the bytes.
pub fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let latin1: Vec<u8> = text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    let quoted = latin1
        .iter()
        .map(|&byte| if byte == 0xE9 { 0x93 } else { byte });
    vec![
        ("clean", text.into()),
        ("UTF-8 with a mark", marked.clone().into()),
        (
            "UTF-16LE",
            utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        ),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", quoted.collect()),
        ("Latin-1", latin1),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace("\n  ", "\n\t").into()),
        ("form feeds", text.replace('\n', "\n\u{c}").into()),
        ("Ctrl-Z", format!("{text}\u{1a}").into()),
        ("no last newline", text.trim_end().into()),
    ]
}

#[test]
fn sources_and_includes_give_the_same_errors_in_every_form() {
    for ((name, main), (_, include)) in forms(MAIN).into_iter().zip(forms(INCLUDE)) {
        let scratch = Scratch::with("mon dossier/été 1.pf", main);
        scratch.write("mon dossier/pièces jointes/types.inc", include);
        let report = scratch.report(&["mon dossier/été 1.pf"]);
        assert_eq!(errors_of(&report), [("range", 7), ("assert", 5)], "{name}");
        assert_eq!(
            report["diagnostics"][1]["file"], "mon dossier/pièces jointes/types.inc",
            "{name}"
        );
    }
}

#[test]
fn letter_case_does_not_matter() {
    let text = "program p; var x: 0..9;\nbegin x := 1;\nassert(x > 1) end.";
    let scratch = Scratch::with("P.PF", text.to_uppercase().replacen("X :=", "x :=", 1));
    assert_eq!(errors_of(&scratch.report(&["P.PF"])), [("assert", 3)]);
}

#[test]
fn a_certificate_holds_the_bytes_as_saved_and_no_folder() {
    for (name, bytes) in forms("{ été }\nprogram p;\nbegin\nend.\n") {
        let scratch = Scratch::with("a b/é.pf", &bytes);
        let path = scratch.path("a b/é.pf");
        assert_eq!(
            scratch.report(&[path.to_str().unwrap()])["verdict"],
            "verified",
            "{name}"
        );
        let certificate = scratch.read("é.pcert");
        let source = pascheck::Certificate::read(&certificate).unwrap().sources[0];
        assert_eq!(
            (source.name, source.content),
            ("é.pf", &bytes[..]),
            "{name}"
        );
    }
}

#[test]
fn smt_lib_scripts_give_the_same_answer_in_every_form() {
    let script =
        "; été\n(set-logic QF_LIA)\n(declare-fun x () Int)\n(assert\n  (< x x))\n(check-sat)\n";
    for (name, bytes) in forms(script) {
        let text = Scratch::with("é 1.smt2", bytes).text(&["smt", "é 1.smt2"]);
        assert!(text.starts_with("unsat\n"), "{name}: {text}");
    }
}

#[test]
fn rule_files_of_both_kinds_give_the_same_error_in_every_form() {
    let program = "program p; rule function g(n: integer): integer; begin end; begin end.";
    let pascal = "{ été }\nrule function g;\n  begin g := n end;\nrule wrong(n: integer);\n  exit g(n) = 0; begin end;\n";
    let events = "; été\n(defn g (n)\n  n)\n(prove-lemma wrong (rewrite)\n  (equal (g n) 0))\n";
    for (name, bytes) in forms(pascal).into_iter().chain(forms(events)) {
        let scratch = Scratch::with("p.pf", program);
        scratch.write("mes règles", bytes);
        let report = scratch.report(&["p.pf", "--rules", "mes règles"]);
        assert_eq!(errors_of(&report), [("rule", 4)], "{name}");
    }
}
