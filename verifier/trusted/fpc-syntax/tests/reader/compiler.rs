//! Comparisons with `fpc`. `FPC_ROUNDS` multiplies the number of random programs.

use crate::{Input, MAIN, cases, printed, random};
use fastrand::Rng;
use pasver_fpc_syntax::ast::{DeclarationKind, Expr, ExprKind, Statement, StatementKind};
use pasver_fpc_syntax::{Mode, PREDEFINED, Reading, Setting, Switch};
use std::collections::BTreeSet;
use std::process::Command;

/// The compiler's messages, and what the program prints, with spaces between the lines.
fn compile(input: &Input, option: &str) -> Result<(String, String), String> {
    let folder = tempfile::tempdir().unwrap();
    for (path, bytes) in &input.files {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    let options = &input.options;
    let compiled = Command::new("fpc")
        .args([option, &format!("-M{}", options.mode.name()), MAIN])
        .args(options.defines.iter().map(|name| format!("-d{name}")))
        .args(
            options
                .include_paths
                .iter()
                .map(|path| format!("-Fi{path}")),
        )
        .current_dir(&folder)
        .output()
        .expect("fpc is installed");
    let messages = String::from_utf8_lossy(&compiled.stdout).into_owned();
    if !compiled.status.success() {
        return Err(messages);
    }
    if option == WITHOUT_LINKING {
        return Ok((messages, String::new()));
    }
    let output = Command::new(folder.path().join("main")).output().unwrap();
    let lines = output.stdout.trim_ascii_end().split(|&byte| byte == b'\n');
    let lines = lines.map(|line| line.trim_ascii_start().escape_ascii().to_string());
    Ok((messages, lines.collect::<Vec<_>>().join(" ")))
}

const WITHOUT_LINKING: &str = "-Cn";

fn run(input: &Input) -> Result<String, String> {
    Ok(compile(input, "-O-")?.1)
}

fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    let rounds = std::env::var("FPC_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    (0..count * rounds).map(Rng::with_seed)
}

fn any_mode(rng: &mut Rng) -> Mode {
    rng.choice(Mode::ALL).unwrap()
}

#[test]
#[ignore = "needs fpc"]
fn the_compiler_agrees_with_each_case() {
    let mut failures = String::new();
    for case in cases::all() {
        let expected = |section| case.expected.get(section).map(|text| text.trim());
        let (observed, agrees);
        if let Some(lines) = expected("prints") {
            observed = run(&case.input);
            agrees = observed.as_deref() == Ok(lines);
        } else {
            observed = compile(&case.input, WITHOUT_LINKING).map(|output| output.0);
            let refuses = expected("compiler").map_or(expected("errors").is_some(), |verdict| {
                verdict.starts_with("refuses")
            });
            agrees = observed.is_err() == refuses;
        }
        if !agrees {
            failures += &format!("{}: {observed:?}\n", case.title);
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
#[ignore = "needs fpc"]
fn the_predefined_symbols_are_the_compilers() {
    let input = Input::new("begin end.", Mode::Fpc);
    let (messages, _) = compile(&input, "-vc").unwrap();
    let mut defined = BTreeSet::new();
    for line in messages.to_ascii_lowercase().lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["macro", "defined:", name] => defined.insert(name.to_owned()),
            ["macro", name, "set", "to", value] => defined.insert(format!("{name}={value}")),
            _ => false,
        };
    }
    assert_eq!(defined, PREDEFINED.split(' ').map(str::to_owned).collect());
}

#[test]
#[ignore = "needs fpc"]
fn comments_and_conditionals_hide_the_same_statements() {
    let (mut compared, mut refused) = (0, 0);
    for mut rng in seeds(150) {
        let text = format!("begin {}\nend.", random::commented_statements(&mut rng, 0));
        let input = Input::new(&*text, any_mode(&mut rng));
        let (_, reading) = input.read();
        if let Ok(output) = run(&input) {
            let context = format!("{text:?} in {:?}", input.options.mode);
            if !reading.errors.is_empty() || !reading.caveats.is_empty() {
                refused += 1;
                continue;
            }

            assert_eq!(printed(&reading), output, "{context}");
            compared += 1;
        }
    }
    println!("{compared} programs compared, {refused} refused");
    assert!(compared > 50 && compared > 2 * refused);
}

#[test]
#[ignore = "needs fpc"]
fn heaps_of_delimiters_end_at_the_same_places() {
    let mut compared = 0;
    for mut rng in seeds(10) {
        let mode = any_mode(&mut rng);
        let program = |text: &str| Input::new(format!("begin {text} end."), mode);
        let agrees = |text: &str| run(&program(text)) == Ok(printed(&program(text).read().1));
        let mut heaps: Vec<String> = (0..500)
            .map(|at| random::delimiters(&mut rng, at))
            .collect();
        heaps.retain(|heap| {
            let (_, reading) = program(heap).read();
            reading.errors.is_empty() && reading.caveats.is_empty()
        });
        if !agrees(&heaps.concat()) {
            let culprit = heaps.iter().find(|heap| !agrees(heap));
            panic!("{culprit:?} in {mode:?}");
        }
        compared += heaps.len();
    }
    println!("{compared} heaps compared");
    assert!(compared > 2_000);
}

#[test]
#[ignore = "needs fpc"]
fn conditions_have_the_same_truth() {
    let mut compared = 0;
    for mut rng in seeds(5) {
        let mut statements = Vec::new();
        while statements.len() < 200 {
            let condition = random::condition(&mut rng, 2);
            let statement =
                format!("{{$if {condition}}} writeln(1); {{$else}} writeln(0); {{$endif}}");
            let (_, reading) = Input::new(format!("begin {statement} end."), Mode::Fpc).read();
            if reading.caveats.is_empty() {
                statements.push((statement, printed(&reading)));
            }
        }
        let text: String = statements.iter().map(|it| format!("{}\n", it.0)).collect();
        let output = run(&Input::new(
            format!("begin {text} end."),
            any_mode(&mut rng),
        ))
        .unwrap();
        assert_eq!(output.split(' ').count(), statements.len());
        for ((statement, ours), theirs) in statements.iter().zip(output.split(' ')) {
            assert_eq!(ours, theirs, "{statement}");
            compared += 1;
        }
    }
    println!("{compared} conditions compared");
}

fn main_statements(reading: &Reading) -> &[Statement] {
    assert_eq!(
        (&reading.errors[..], &reading.caveats[..]),
        (&[][..], &[][..])
    );
    match &*reading.module.body.as_ref().unwrap().kind {
        StatementKind::Compound(statements) => statements,
        other => panic!("the main block is {other:?}"),
    }
}

/// Operators on a record, which spell out how the compiler grouped their operands.
fn spelling_operators() -> String {
    let binary = "+ Plus,- Minus,or Or,xor Xor,* Times,/ Slash,div Div,mod Mod,and And,shl Shl,\
        shr Shr,>< SymmetricDifference,** Power,= Equal,< Less,<= AtMost,> Greater,>= AtLeast,in In";
    let mut text = "type t = record s: ansistring end; var a, b, c: t;\n".to_owned();
    for (symbol, name) in binary.split(',').filter_map(|row| row.split_once(' ')) {
        let spelling = format!("'{name}(' + x.s + ',' + y.s + ')'");
        text += &format!("operator {symbol} (x, y: t) r: t; begin r.s := {spelling} end;\n");
    }
    for (symbol, name) in [("+", "Plus"), ("-", "Minus"), ("not", "Not")] {
        text +=
            &format!("operator {symbol} (x: t) r: t; begin r.s := '{name}(' + x.s + ')' end;\n");
    }
    text + "procedure show(x: t); begin writeln(x.s) end;\n"
}

fn spelled(expr: &Expr) -> String {
    match &*expr.kind {
        ExprKind::Name(name) => name.key(),
        ExprKind::Call(_, arguments) => spelled(&arguments[0]),
        ExprKind::Parenthesised(inner) => spelled(inner),
        ExprKind::Unary(operator, operand) => format!("{operator:?}({})", spelled(operand)),
        ExprKind::Binary(operator, left, right) => {
            format!("{operator:?}({},{})", spelled(left), spelled(right))
        }
        other => panic!("{other:?} was not generated"),
    }
}

#[test]
#[ignore = "needs fpc"]
fn operators_group_in_the_same_way() {
    let mut compared = 0;
    for (round, mut rng) in seeds(4).enumerate() {
        let expressions: Vec<String> = (0..100).map(|_| random::expression(&mut rng, 1)).collect();
        let calls = expressions.iter().map(|text| format!("show({text});\n"));
        let text = format!(
            "{}{} begin a.s := 'a'; b.s := 'b'; {} end.",
            ["", "{$modeswitch isounaryminus}"][round % 2],
            spelling_operators(),
            calls.collect::<String>()
        );
        let input = Input::new(text, Mode::ObjFpc);
        let (output, (_, reading)) = (run(&input).unwrap(), input.read());
        let mut theirs = output.split(' ');
        for (statement, text) in main_statements(&reading)[2..].iter().zip(&expressions) {
            let StatementKind::Call(call) = &*statement.kind else {
                panic!("{statement:?} is no call");
            };
            assert_eq!(Some(&*spelled(call)), theirs.next(), "{text}");
            compared += 1;
        }
    }
    println!("{compared} expressions compared");
}

/// A switch, a routine's declaration and statement that show it, and what they print when it is on.
const PROBES: [(Switch, &str, &str); 8] = [
    (
        Switch::RangeChecks,
        "",
        "try small := large; writeln(0) except writeln(1) end",
    ),
    (
        Switch::OverflowChecks,
        "",
        "try sum := large + large; writeln(0) except writeln(1) end",
    ),
    (
        Switch::Assertions,
        "",
        "try assert(large = 0); writeln(0) except writeln(1) end",
    ),
    (
        Switch::CompleteBooleans,
        "",
        "if (large = 0) and shows then else if hidden then writeln(0)",
    ),
    (Switch::LongStrings, "string", "writeln(sizeof(t))"),
    (Switch::PackEnum, "(a, b)", "writeln(sizeof(t))"),
    (
        Switch::PackRecords,
        "record a: byte; b: int64 end",
        "writeln(sizeof(t))",
    ),
    (Switch::PackSet, "set of 0..7", "writeln(sizeof(t))"),
];

const PROBED: &str = "var small: byte; large, sum: int64; hidden: boolean;
    function shows: boolean; begin writeln(1); hidden := false; shows := true end;\n";

fn shown(switch: Switch, setting: Setting) -> u8 {
    match (switch, setting) {
        (Switch::LongStrings, Setting::On) => 8,
        (Switch::LongStrings, _) => 0,
        (Switch::PackRecords, Setting::Bytes(bytes @ 1..=8)) => 8 + bytes,
        (Switch::PackRecords, _) => 16,
        (_, Setting::Bytes(bytes @ 1..)) => bytes,
        (Switch::PackEnum | Switch::PackSet, _) => 4,
        _ => u8::from(setting == Setting::On),
    }
}

#[test]
#[ignore = "needs fpc"]
fn switches_hold_at_the_same_places() {
    let mut compared = 0;
    for mut rng in seeds(20) {
        let mut pushes = 0;
        let mut directives = |rng: &mut Rng| random::switch_directives(rng, &mut pushes);
        let mode = rng.choice(["fpc", "objfpc", "delphi", "tp"]).unwrap();
        let mut text = format!("{}{{$mode {mode}}}", directives(&mut rng));
        text += &format!(
            "{{$modeswitch exceptions}} uses sysutils; {}{PROBED}",
            directives(&mut rng)
        );
        let probes: Vec<_> = (0..30).map(|_| rng.choice(PROBES).unwrap()).collect();
        let mut calls = String::new();
        for (index, (_, ty, statement)) in probes.iter().enumerate() {
            let [a, b, c, d] = [(); 4].map(|()| directives(&mut rng));
            let ty = if ty.is_empty() { "byte" } else { ty };
            let statement = statement.replace("sizeof(t)", "sizeof(t) mod 256");
            text += &format!(
                "procedure p{index}; type {a} t = {ty};{b} begin {c}{statement};{d} end;\n"
            );
            calls += &format!("hidden := true; p{index};");
        }
        text += &format!("begin large := high(int64); {calls} end.");
        let input = Input::new(&*text, rng.choice([Mode::Fpc, Mode::Delphi]).unwrap());
        let (output, (_, reading)) = (run(&input).unwrap(), input.read());
        let mut theirs = output.split(' ');
        let routines = &reading.module.implementation.declarations[4..];
        for (index, (declaration, (switch, ty, _))) in routines.iter().zip(probes).enumerate() {
            let DeclarationKind::Routine(routine) = &*declaration.kind else {
                panic!("{declaration:?} is no routine");
            };
            let block = routine.block.as_ref().unwrap();
            let span = match &*block.body.kind {
                StatementKind::Compound(statements) if ty.is_empty() => statements[0].span,
                _ => match &*block.declarations[0].kind {
                    DeclarationKind::Type(declaration) => {
                        declaration.name.span.to(declaration.ty.span)
                    }
                    other => panic!("{other:?} is no type"),
                },
            };
            let ours = shown(switch, reading.switches.within(switch, span).unwrap());
            assert_eq!(
                Some(&*ours.to_string()),
                theirs.next(),
                "p{index} of {text}"
            );
            compared += 1;
        }
    }
    println!("{compared} settings compared");
}
