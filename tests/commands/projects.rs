//! Options from a Lazarus project or a configuration file of the compiler.

use std::process::Command;

use pasaudit::{Demands, Given, Mode, Program, Verdict, audit_demanding};
use pasver_syntax::ABSENT;
use serde_json::{Value, json};

use crate::support::{Scratch, errors_of, pasver};

/// It verifies only in a mode with 32-bit integers and long strings, with METRIC and all folders.
const MAIN: &str = "program shop;
uses Prices, Stock;
{$I limits.inc}
var s: string; n: Integer;
begin
  n := 100000; SetLength(s, 300);
  assert(Length(s) = 300);
  assert(Price * Count = Limit);
  WriteLn(n)
end.";

const LPI: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<CONFIG>
  <ProjectOptions>
    <Version Value="12"/>
    <PathDelim Value="\"/>
    <BuildModes>
      <Item Name="Debug" Default="True"/>
      <Item Name="Release">
        <CompilerOptions>
          <Version Value="11"/>
          <PathDelim Value="\"/>
          <SearchPaths>
            <IncludeFiles Value="inc"/>
            <OtherUnitFiles Value="lib\money;lib\store"/>
          </SearchPaths>
          <CodeGeneration><Optimizations><OptimizationLevel Value="3"/></Optimizations></CodeGeneration>
        </CompilerOptions>
      </Item>
    </BuildModes>
    <Units>
      <Unit><Filename Value="app\shop.lpr"/><IsPartOfProject Value="True"/></Unit>
    </Units>
  </ProjectOptions>
  <CompilerOptions>
    <Version Value="11"/>
    <PathDelim Value="\"/>
    <Target><Filename Value="shop"/></Target>
    <SearchPaths>
      <IncludeFiles Value="$(ProjOutDir);inc"/>
      <OtherUnitFiles Value="lib\money;lib\store"/>
      <UnitOutputDirectory Value="out"/>
    </SearchPaths>
    <Parsing><SyntaxOptions><IncludeAssertionCode Value="True"/></SyntaxOptions></Parsing>
    <Other><CustomOptions Value="-dMETRIC&#10;-gl"/></Other>
  </CompilerOptions>
</CONFIG>
"#;

const CFG: &str = "# Shared by all builds.
#INCLUDE /etc/fpc.cfg
-Mobjfpc
-Sach
#IFDEF WINDOWS
-Fusomewhere
#ELSE
-Fulib/*
#ENDIF
-Fiwrong
#INCLUDE more.cfg
";

fn shop(project: &str, text: &str) -> Scratch {
    let scratch = Scratch::with(project, text);
    for (path, text) in [
        (".git", ""),
        ("more.cfg", "-Fiinc\r\n#DEFINE METRIC\r\n-dOLD\r\n-uOLD\r\n"),
        ("app/shop.lpr", MAIN),
        (
            "inc/limits.inc",
            "const Limit = {$if defined(METRIC) and not defined(OLD)} 12 {$else} 0 {$endif};",
        ),
        ("wrong/limits.inc", "const Limit = 1;"),
        (
            "lib/money/prices.pas",
            "unit Prices; interface const Price = 3; implementation end.",
        ),
        (
            "lib/store/stock.pas",
            "unit Stock; interface uses Prices; const Count = Price + 1; implementation end.",
        ),
    ] {
        scratch.write(path, text);
    }
    scratch
}

fn warnings(report: &Value) -> Vec<&str> {
    let all = report["diagnostics"].as_array().unwrap().iter();
    let warnings = all.filter(|it| it["severity"] == "warning");
    warnings.map(|it| it["message"].as_str().unwrap()).collect()
}

#[test]
fn a_lazarus_project_verifies_with_no_flags_and_audits_with_those_shown() {
    let scratch = shop("shop.lpi", LPI);
    let report = scratch.report(&["shop.lpi"]);
    assert_eq!(
        (&report["verdict"], warnings(&report)),
        (&json!("verified"), vec![])
    );
    let certificate = scratch.read("shop.pcert");
    let shown = report["project"]["arguments"].as_array().unwrap().iter();
    let shown = Vec::from_iter(shown.map(|it| it.as_str().unwrap()));
    for arguments in [
        vec!["app/shop.lpr"],
        [&["app/shop.lpr", "--no-project"], &shown[..]].concat(),
    ] {
        std::fs::remove_file(scratch.path("shop.pcert")).unwrap();
        assert_eq!(scratch.report(&arguments)["verdict"], "verified");
        assert_eq!(scratch.read("shop.pcert"), certificate);
    }
    let below = pasver(&scratch.path("app"), &["shop.lpr"])
        .output()
        .unwrap();
    assert!(below.status.success());
    assert_eq!(scratch.read("app/shop.pcert"), certificate);
    assert_eq!(
        scratch.report(&["app/shop.lpr", "--no-project"])["verdict"],
        "rejected"
    );
    assert_eq!(
        scratch.report(&["lib/store/stock.pas"])["verdict"],
        "verified"
    );
    assert!(scratch.text(&["run", "shop.lpi"]).starts_with("100000\n"));

    let mut demands = Demands::default();
    let compiler = &mut demands.compiler;
    (compiler.mode, compiler.defines) = (Mode::ObjFpc, vec!["METRIC".to_owned()]);
    compiler.unit_paths = ["..", "../lib/money", "../lib/store"]
        .map(String::from)
        .into();
    compiler.include_paths = ["..", "../inc"].map(String::from).into();
    for (has_long_strings, verdict) in [(true, Verdict::Valid), (false, Verdict::Mismatch)] {
        let mut includes =
            |path: &str| std::fs::read(scratch.path("app").join(path)).or(Err(ABSENT.to_owned()));
        let program = Some(Program {
            name: "shop.lpr".to_owned(),
            content: MAIN.into(),
            includes: &mut includes,
        });
        let given = Given {
            program,
            ..Given::default()
        };
        demands.compiler.has_long_strings = has_long_strings;
        assert_eq!(
            audit_demanding(&certificate, given, &demands).verdict,
            verdict
        );
    }
}

#[test]
fn a_build_mode_has_options_of_its_own() {
    let scratch = shop("shop.lpi", LPI);
    let report = scratch.report(&["shop.lpi", "--build-mode", "release"]);
    assert_eq!(errors_of(&report), [("assert", 8)]);
    assert!(
        warnings(&report)[0]
            .starts_with("shop.lpi:16: the proof does not cover the optimisation level 3")
    );
    let with_symbol = ["shop.lpi", "--build-mode", "release", "--define", "METRIC"];
    assert_eq!(scratch.report(&with_symbol)["verdict"], "verified");
    let (status, text) = scratch.outcome(&["shop.lpi", "--build-mode", "fast"]);
    assert!(
        status == 2 && text.contains("it has: Debug, Release"),
        "{text}"
    );
}

#[test]
fn long_strings_are_the_projects_choice_until_a_file_names_its_mode() {
    let short = LPI.replace(
        "<IncludeAssertionCode",
        "<UseAnsiStrings Value=\"False\"/><IncludeAssertionCode",
    );
    assert_eq!(
        shop("shop.lpi", &short).report(&["shop.lpi"])["verdict"],
        "failed"
    );
    let scratch = shop("shop.lpi", LPI);
    scratch.write("app/shop.lpr", format!("{{$mode objfpc}}{MAIN}"));
    assert_eq!(scratch.report(&["shop.lpi"])["verdict"], "failed");
}

#[test]
fn a_configuration_file_is_obeyed() {
    let scratch = shop("fpc.cfg", CFG);
    assert_eq!(scratch.report(&["app/shop.lpr"])["verdict"], "verified");
    std::fs::rename(scratch.path("fpc.cfg"), scratch.path("own.cfg")).unwrap();
    assert_eq!(scratch.report(&["app/shop.lpr"])["verdict"], "rejected");
    assert_eq!(
        scratch.report(&["app/shop.lpr", "--project", "own.cfg"])["verdict"],
        "verified"
    );
}

#[test]
fn what_would_change_the_meaning_is_refused_with_its_place() {
    let deep = "<a>".repeat(90_000);
    for (project, text, message) in [
        (
            "fpc.cfg",
            "-O2\n-Fcutf8",
            "fpc.cfg:2: the option `-Fcutf8` is not modelled",
        ),
        ("fpc.cfg", "-Sgy", "`-Sgy` is not modelled"),
        ("fpc.cfg", "-Mmacpas", "`-Mmacpas` is not modelled"),
        ("fpc.cfg", "-Sd\n-Sh-", "`-Sh-` is not modelled"),
        ("fpc.cfg", "-uLINUX", "`-uLINUX` is not modelled"),
        ("fpc.cfg", "-dN:=3", "`-dN:=3` is not modelled"),
        ("fpc.cfg", "\n#IFDEF A", "fpc.cfg:2: this has no `#ENDIF`"),
        ("fpc.cfg", "#SECTION COMMON", "`#SECTION` is not read"),
        (
            "fpc.cfg",
            "#IFDEF FPC_OBJFPC\n-Xs\n-dA\n#ENDIF",
            "fpc.cfg:3: it is not certain",
        ),
        ("fpc.cfg", "#ELSE", "`#ELSE` has no `#IFDEF`"),
        ("fpc.cfg", "#INCLUDE fpc.cfg", "over 64 includes"),
        ("fpc.cfg", "#INCLUDE gone.cfg", "cannot read `gone.cfg`"),
        ("shop.lpi", &LPI[..900], "is not a Lazarus project"),
        (
            "shop.lpi",
            &format!("<shop.lpr>{deep}"),
            "is not a Lazarus project",
        ),
        (
            "shop.lpi",
            &LPI.replace("-gl", "-FaExtra"),
            "shop.lpi:34: the option `-FaExtra`",
        ),
    ] {
        let (status, output) = shop(project, text).outcome(&["app/shop.lpr", "--project", project]);
        assert!(
            status == 2 && output.contains(message),
            "{message}: {output}"
        );
    }
}

#[test]
fn the_project_of_another_program_is_left_alone() {
    let scratch = shop("shop.lpi", LPI);
    scratch.write("broken.lpi", "<CONFIG>");
    scratch.write("p.pas", "program p; begin end.");
    let report = scratch.report(&["p.pas"]);
    assert_eq!(
        (&report["language"], &report["project"]),
        (&json!("pascal-f"), &Value::Null)
    );
    scratch.write("fpc.cfg", "nonsense");
    scratch.write("p.pf", "program p; begin end.");
    assert_eq!(scratch.report(&["p.pf"])["verdict"], "verified");
}

/// The options that the files come to, for a program beside them.
fn options_of(files: &[(&str, &str)], flags: &[&str]) -> String {
    let scratch = Scratch::with("p.pas", "{$mode objfpc} begin end.");
    files.iter().for_each(|it| scratch.write(it.0, it.1));
    let report = scratch.report(&[&["p.pas"], flags].concat());
    let words = report["project"]["arguments"].as_array().unwrap().iter();
    Vec::from_iter(
        words
            .map(|it| it.as_str().unwrap())
            .chain(warnings(&report)),
    )
    .join(" ")
}

#[test]
fn a_configuration_file_is_read_in_the_compilers_way() {
    for (text, flags, options) in [
        (
            "#IFDEF DEBUG\n-dA\n#ENDIF",
            &["--define", "DEBUG"][..],
            "--define A --define DEBUG",
        ),
        ("# one\r#IFDEF LINUX; so\r-dA\r#ENDIF", &[], "--define A"),
        ("-Mobjfpc\n-Sh", &["--mode", "objfpc"], "--mode objfpc"),
        ("-Sh\n-Mtp", &[], "--mode tp"),
        ("-Cg", &[], "--define FPC_PIC --define PIC"),
    ] {
        assert_eq!(options_of(&[("fpc.cfg", text)], flags), options);
    }
    assert!(options_of(&[("fpc.cfg", "-XsX")], &[]).contains("--define FPC_LINK_SMART"));
    assert!(options_of(&[("fpc.cfg", "-Cni-")], &[]).contains("does not cover `-Ci-`"));
}

#[test]
fn a_lazarus_project_is_read_in_its_own_way() {
    let project = |modes: &str, options: &str| {
        format!(
            "<CONFIG><ProjectOptions>{modes}<Units><Unit><Filename Value='p.pas'/></Unit></Units>
            </ProjectOptions><CompilerOptions>{options}</CompilerOptions></CONFIG>"
        )
    };
    let two = "<BuildModes><Item Name='A'/><Item Name='B'/><SharedMatrixOptions>
        <Item1 Modes='b' Value='-dB'/><Item2 Modes='A,B' Targets='LCL' Value='-dL'/></SharedMatrixOptions></BuildModes>";
    let session = "<CONFIG><ProjectSession><BuildModes Active='B'/></ProjectSession></CONFIG>";
    let short = "<Version Value='11'/><Parsing><SyntaxOptions><UseAnsiStrings Value='false'/></SyntaxOptions></Parsing>";
    let custom = "<Other><CustomOptions Value='-dC'/></Other>";
    for (text, beside, options) in [
        (project(two, "<Version Value='8'/>"), ("other", ""), ""),
        (project("", short), ("other", ""), ""),
        (project(two, ""), ("p.lps", session), " --define B"),
        (
            project(&two.replacen('>', " Active='B'>", 1), ""),
            ("other", ""),
            " --define B",
        ),
        (
            project("", custom),
            ("fpc.cfg", "-Mtp\n#IFDEF C\n-dD\n#ENDIF\n-uC"),
            " --define D --define C",
        ),
    ] {
        assert_eq!(
            options_of(&[("p.lpi", &text), beside], &[]),
            format!("--mode objfpc{options}")
        );
    }
}

#[test]
fn an_include_is_sought_first_where_the_compiler_runs() {
    let scratch = shop("shop.lpi", LPI);
    scratch.write("limits.inc", "const Limit = 1;");
    assert_eq!(errors_of(&scratch.report(&["shop.lpi"])), [("assert", 8)]);
    scratch.write("app/limits.inc", "const Limit = 12;");
    assert!(warnings(&scratch.report(&["shop.lpi"]))[0].contains("has a namesake"));
}

#[test]
#[ignore = "needs fpc"]
fn the_compiler_reads_the_configuration_file_alike() {
    let scratch = shop("fpc.cfg", CFG);
    scratch.compile("app/shop.lpr");
    let run = scratch.feed(&mut Command::new(scratch.path("app/shop")), "");
    assert_eq!(
        (run.status.code(), &run.stdout[..]),
        (Some(0), &b"100000\n"[..])
    );
}
