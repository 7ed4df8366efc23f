//! Small programs, and how their runs end.

use pasver_interpreter::{Ending, Interpreter, Settings};
use pasver_semantics::{Input, load};
use pasver_syntax::Sources;
use pasver_syntax::limits::STACK_BYTES;

/// The kind of trap, or the ending and the main program's variables.
fn outcome(text: &str, seed: u64) -> String {
    let mut input = Input::default();
    input.main.bytes = format!("program sample; {text}.").into();
    let work = move || {
        let loader = &mut |_: &str| Err(String::new());
        let program = load(&input, loader, &mut Sources::default()).expect("it is well formed");
        let steps = 1_000_000;
        let run = Interpreter::new(&program).run(Settings { seed, steps }, &mut |_| {});
        let values = run.globals.iter();
        let values = values.map(|(id, value)| value.show(&program.types, program[*id].ty));
        match run.ending {
            Ending::Trapped(trap) => trap.kind.to_owned(),
            other => format!("{other:?} {}", Vec::from_iter(values).join(" ")),
        }
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    let result = thread.spawn(work).expect("a thread starts").join();
    result.unwrap_or_else(|_| panic!("in {text}"))
}

/// Each case is a line with its outcome, then the program without its heading.
#[test]
fn each_program_ends_as_listed() {
    let cases = Vec::from_iter(include_str!("cases.txt").split("\n== ").skip(1));
    assert!(cases.len() > 30);
    for case in cases {
        let (expected, text) = case.split_once('\n').expect("a case has a program");
        assert_eq!(outcome(text, 0).trim(), expected, "{text}");
    }
}

fn outcomes(text: &str) -> Vec<String> {
    let all = (0..40).map(|seed| outcome(text, seed));
    Vec::from_iter(std::collections::BTreeSet::from_iter(all))
}

#[test]
fn the_seed_decides_devices_and_rounding() {
    let device = "var d: device [8] b: 0..2 end; x: integer; begin x := d.b end";
    assert_eq!(outcomes(device), ["Finished 0", "Finished 1", "Finished 2"]);
    assert_eq!(outcome(device, 7), outcome(device, 7));
    let rounding = "var x: fixed 0..4 precision 0.5; begin x := 1.2 end";
    assert_eq!(outcomes(rounding), ["Finished 1.0", "Finished 1.5"]);
}

#[test]
fn an_interrupt_comes_between_calls_of_a_monitor_and_never_within_one() {
    let text = "var x: 0..2;
        monitor m priority 1; exports clear, get; var n: 0..2; tick: signal[2];
        procedure clear; begin n := 1; n := n; assert(n = 1); n := 0 end;
        function get: 0..2; begin get := n end;
        begin n := 0; wait(tick); n := 2 end;
        begin init m; clear; x := get end";
    assert_eq!(outcomes(text), ["Finished 0", "Finished 2"]);
}
