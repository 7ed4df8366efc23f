//! The settings at each statement, and the other things that a reading tells about a module.

use crate::outline::outline;
use crate::{Input, MAIN};
use pasver_fpc_syntax::Setting::{self, Bytes, CommandLine, Off, On};
use pasver_fpc_syntax::ast::{DeclarationKind, StatementKind};
use pasver_fpc_syntax::{Dialect, Feature, Mode, Switch, read_annotation};
use pasver_syntax::{Role, Sources, Span};

fn at_statements(switch: Switch, input: &Input) -> Vec<Option<Setting>> {
    let (_, reading) = input.read();
    assert_eq!((reading.errors, reading.caveats), (vec![], vec![]));
    let StatementKind::Compound(all) = *reading.module.body.unwrap().kind else {
        panic!("no main block");
    };
    let setting = |span| reading.switches.within(switch, span);
    all.iter()
        .map(|statement| setting(statement.span))
        .collect()
}

#[test]
fn a_statement_has_the_setting_that_holds_throughout() {
    let rows: [(&str, &[Option<Setting>]); 7] = [
        (
            "a; {$R+} b; {$R-} c",
            &[Some(CommandLine), Some(On), Some(Off)],
        ),
        ("{$Q-,R+} a; {$Q+} b", &[Some(On), Some(On)]),
        (
            "{$push}{$rangechecks off} a; {$pop} b",
            &[Some(Off), Some(CommandLine)],
        ),
        ("{$R+} a := {$R-} b; c", &[None, Some(Off)]),
        ("{$R+} a({$R-} b {$R+}); c", &[None, Some(On)]),
        ("{$R+} a {$R-}; c", &[None, Some(Off)]),
        (
            "{$ifdef no}{$R+}{$endif} a; { $R+} b",
            &[Some(CommandLine); 2],
        ),
    ];
    for (statements, expected) in rows {
        let input = Input::new(format!("begin {statements} end."), Mode::Fpc);
        let settings = at_statements(Switch::RangeChecks, &input);
        assert_eq!(settings, expected, "{statements}");
    }
}

#[test]
fn settings_pass_into_and_out_of_includes() {
    let text = "begin {$R+} a; {$I part} d; {$I part} e({$I value}); f end.";
    let mut input = Input::new(text, Mode::Fpc);
    input.files.insert("part".into(), "b; {$R-} c;\n".into());
    input.files.insert("value".into(), "{$R+} 1 {$R-}\n".into());
    let (on, off) = (Some(On), Some(Off));
    let expected = [on, on, off, off, off, off, None, off];
    assert_eq!(at_statements(Switch::RangeChecks, &input), expected);
}

#[test]
fn a_mode_sets_some_switches() {
    let rows = [
        ("", Mode::ObjFpc, Switch::LongStrings, CommandLine),
        ("", Mode::Delphi, Switch::LongStrings, On),
        ("{$H+}{$mode objfpc}", Mode::Fpc, Switch::LongStrings, Off),
        ("{$mode objfpc}{$H+}", Mode::Fpc, Switch::LongStrings, On),
        ("{$mode tp}", Mode::Fpc, Switch::PackEnum, Bytes(1)),
        ("{$mode objfpc}", Mode::Tp, Switch::PackEnum, Bytes(4)),
        ("{$mode objfpc}", Mode::Tp, Switch::PackSet, Bytes(1)),
    ];
    for (directives, mode, switch, expected) in rows {
        let input = Input::new(format!("{directives} begin a end."), mode);
        let settings = at_statements(switch, &input);
        assert_eq!(settings, [Some(expected)], "{directives} {switch:?}");
    }
}

#[test]
fn a_reading_tells_its_dialect() {
    let text = "{$mode objfpc}{$modeswitch result-}{$codepage utf8} begin end.";
    let (_, reading) = Input::new(text, Mode::Tp).read();
    assert!(reading.declares_mode && reading.is_utf8);
    assert_eq!(reading.dialect.mode, Mode::ObjFpc);
    assert_eq!(Vec::from_iter(reading.dialect.changes()), [Feature::Result]);
}

#[test]
fn a_routine_knows_the_names_that_it_mentions() {
    let text =
        "var a: t; procedure p(b: t); {@ entry c } begin asm mov d end; &e end; begin f end.";
    let module = Input::new(text, Mode::Fpc).read().1.module;
    let DeclarationKind::Routine(routine) = &*module.implementation.declarations[1].kind else {
        panic!("no routine");
    };
    assert_eq!(outline(&module.mentions(routine)), "[p b t mov d e]");
}

#[test]
fn an_annotation_holds_only_clauses() {
    let read = |text: &str| {
        let mut sources = Sources::default();
        sources.add(Role::Main, MAIN, Vec::new());
        let file = sources.add(Role::Annotation(Span::default()), "loop", text.into());
        let statements = read_annotation(&sources, file, Dialect::new(Mode::Fpc));
        statements.map(|all| outline(&all.cut)).ok()
    };
    let clauses = read("state(defined(i)); measure(n)");
    assert_eq!(clauses.unwrap(), "[State([Defined([i])]) Measure(n)]");
    for text in ["state(a); x := 1", "{$R-} state(a)", "state(a", "state(?)"] {
        assert_eq!(read(text), None, "{text}");
    }
}
