//! The `pasaudit` command and its four kinds of output.

mod folder;
mod names;
mod outputs;
#[path = "../support/mod.rs"]
mod support;

use std::fs;

use folder::Folder;
use pasaudit::render::hex;
use pasver_certificates::digest_of;
use serde_json::{Value, json};
use support::{LIMITS, PUMP, certify, claim_of};

#[test]
fn the_text_says_what_is_proved_assumed_and_compared() {
    let folder = Folder::new("text");
    let (status, text) = folder.run("pump.pcert src/pump.pf");
    assert_eq!(status, 0, "{text}");
    let source = format!(
        "{}  pump.pf (main, same as your copy)",
        hex(&digest_of(PUMP.as_bytes()))
    );
    for part in [
        "pump.pcert: valid: ",
        "\n  limited ",
        "pump.pf:6:5: Every read",
        &source,
    ] {
        assert!(text.contains(part), "{part} in {text}");
    }
    assert!(!text.contains("Not established"), "{text}");
    let (status, text) = folder.run("pump.pcert");
    assert!(status == 0 && text.contains("That these are your files: pump.pf, limits.inc."));
}

#[test]
fn json_agrees_with_the_checker() {
    let folder = Folder::new("json");
    let checked = pascheck::check(&fs::read(folder.0.join("pump.pcert")).unwrap()).unwrap();
    let (status, report) = folder.json("pump.pcert");
    assert_eq!((status, &report["verdict"]), (0, &json!("valid")));
    assert_eq!(report["digest"], hex(&checked.digest));
    assert_eq!(
        report["obligations"],
        json!({"total": checked.goals, "proved": checked.goals})
    );
    assert_eq!(report["kinds"]["assert"], json!({"total": 1, "proved": 1}));
    assert_eq!(
        report["sources"][1]["sha256"],
        hex(&digest_of(LIMITS[0].1.as_bytes()))
    );
    assert_eq!(report["assumptions"][0]["kind"], "integer-width");
}

#[test]
fn each_failure_has_its_verdict_and_status_and_no_attestation() {
    let folder = Folder::new("failures");
    let honest = fs::read(folder.0.join("pump.pcert")).unwrap();
    let mut edited = honest.clone();
    edited[honest.windows(5).position(|word| word == b"Keeps").unwrap()] = b'k';
    let faulty = claim_of(PUMP.replace("speed <= top", "speed < top").as_bytes());
    let mut foreign = claim_of(PUMP.as_bytes());
    foreign.language = "ada".to_owned();
    folder.write("cut.pcert", &honest[..honest.len() - 1]);
    folder.write("edited.pcert", edited);
    folder.write("open.pcert", certify(&faulty));
    folder.write("foreign.pcert", certify(&foreign));
    for (arguments, status, verdict) in [
        ("open.pcert", 1, "incomplete"),
        ("edited.pcert", 1, "invalid"),
        ("open.pcert src/pump.pf", 1, "mismatch"),
        ("foreign.pcert", 2, "unconfirmed"),
        ("cut.pcert", 2, "unreadable"),
        ("missing.pcert", 2, "unreadable"),
        ("pump.pcert missing.pf", 2, "unreadable"),
        ("pump.pcert src", 2, "unreadable"),
        ("pump.pcert --rules missing", 2, "unreadable"),
    ] {
        let (code, report) = folder.json(arguments);
        assert_eq!(
            (code, &report["verdict"]),
            (status, &json!(verdict)),
            "{arguments}"
        );
        assert_eq!(
            folder.run(&format!("{arguments} --attestation a.json")).0,
            status
        );
        assert!(!folder.0.join("a.json").exists(), "{arguments}");
    }
}

#[test]
fn the_attestation_names_each_source_by_its_digest() {
    let folder = Folder::new("attestation");
    assert_eq!(
        folder.run("pump.pcert src/pump.pf --attestation=a.json").0,
        0
    );
    let statement: Value = serde_json::from_str(&folder.read("a.json")).unwrap();
    let subject = |name, text: &str| json!({"name": name, "digest": {"sha256": hex(&digest_of(text.as_bytes()))}});
    assert_eq!(statement["_type"], "https://in-toto.io/Statement/v1");
    assert_eq!(
        statement["subject"],
        json!([subject("pump.pf", PUMP), subject("limits.inc", LIMITS[0].1)])
    );
    let certificate = digest_of(&fs::read(folder.0.join("pump.pcert")).unwrap());
    assert_eq!(
        statement["predicate"]["certificate_sha256"],
        hex(&certificate)
    );
}

#[test]
fn the_page_annotates_lines_and_keeps_markup_as_text() {
    let folder = Folder::new("page");
    assert_eq!(folder.run("pump.pcert --html a.html").0, 0);
    let page = folder.read("a.html");
    let line = |number: u32| {
        page.lines()
            .find(|row| row.contains(&format!("id=\"s0-{number}\"")))
            .unwrap()
    };
    assert!(line(12).contains("&lt;script&gt;") && line(25).contains("&lt;b&gt;&amp;amp;"));
    assert!(line(34).contains("✓ assert") && line(6).contains("Every read"));
    assert!(!page.contains("<script") && !page.contains("<!--") && !page.contains("http://"));
}

#[test]
fn a_forged_certificate_gets_no_ticks_and_cannot_write_markup_or_escapes() {
    let (folder, hostile) = (Folder::new("hostile"), "<i>\"\u{1b}[2J\n\u{202e}");
    let mut claim = claim_of(PUMP.as_bytes());
    claim.generator = hostile.to_owned();
    claim.options.push((hostile.to_owned(), hostile.to_owned()));
    claim.sources[0].name = hostile.to_owned();
    claim.units[0].name = hostile.to_owned();
    claim.units[1]
        .items
        .iter_mut()
        .flat_map(|item| &mut item.goal)
        .for_each(|goal| goal.kind = hostile.into());
    folder.write("a.pcert", certify(&claim));
    let (_, text) = folder.run("a.pcert --html a.html");
    let (page, json) = (folder.read("a.html"), folder.run("a.pcert --json").1);
    assert!(!page.contains("<i>") && !page.contains('✓'));
    for output in [&text, &page, &json] {
        assert!(!output.contains(['\u{1b}', '\u{202e}']) && !output.contains("[2J\n"));
    }
    assert_eq!(folder.json("a.pcert").1["tools"]["generator"], hostile);
}

#[test]
fn a_report_never_replaces_an_input_or_another_report() {
    let folder = Folder::new("overwrite");
    for output in [
        "src/pump.pf",
        "src/limits.inc",
        "./pump.pcert",
        "a --attestation a",
        "no/folder",
    ] {
        let (status, text) = folder.run(&format!("pump.pcert src/pump.pf --html {output}"));
        assert!(
            status == 2 && text.contains("cannot write"),
            "{output}: {text}"
        );
    }
    assert_eq!(
        folder.run("missing.pcert src/pump.pf --html src/pump.pf").0,
        2
    );
    assert_eq!(folder.run("pump.pcert src/pump.pf").0, 0);
}

#[test]
fn bad_usage_is_never_a_success() {
    let folder = Folder::new("usage");
    for arguments in [
        "",
        "--json",
        "--json=no pump.pcert",
        "pump.pcert --html",
        "pump.pcert --html --json",
        "pump.pcert --html a --html b",
        "pump.pcert src/pump.pf src/limits.inc",
    ] {
        let (status, text) = folder.run(arguments);
        assert!(
            status == 2 && text.contains("see pasaudit --help"),
            "{arguments}: {text}"
        );
    }
    assert!(folder.run("--help").1.contains("Usage: pasaudit"));
}

#[test]
fn a_huge_source_is_refused_without_being_read() {
    let folder = Folder::new("huge");
    for file in ["src/limits.inc", "src/pump.pf"] {
        fs::File::create(folder.0.join(file))
            .unwrap()
            .set_len(1 << 30)
            .unwrap();
        let (status, text) = folder.run("pump.pcert src/pump.pf");
        assert!(
            status == 2 && text.contains("larger than the limit"),
            "{text}"
        );
    }
    fs::remove_dir_all(&folder.0).unwrap();
}
