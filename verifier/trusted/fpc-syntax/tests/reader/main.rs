//! Tests of the reader. Those in `compiler` need `fpc`, and run only with `--ignored`.

mod cases;
mod compiler;
mod limits;
mod outline;
mod random;
mod specification;
mod switches;

use pasver_fpc_syntax::ast::{ExprKind, StatementKind};
use pasver_fpc_syntax::limits::STACK_BYTES;
use pasver_fpc_syntax::{Mode, Options, Reading};
use pasver_syntax::{Role, Sources};
use std::collections::BTreeMap;

const MAIN: &str = "main.pas";

/// A module with its includes and its command line.
#[derive(Clone, Debug, Default)]
struct Input {
    files: BTreeMap<String, Vec<u8>>,
    options: Options,
}

impl Input {
    fn new(text: impl Into<Vec<u8>>, mode: Mode) -> Input {
        let mut input = Input::default();
        input.files.insert(MAIN.to_owned(), text.into());
        input.options.mode = mode;
        input
    }

    fn read(&self) -> (Sources, Reading) {
        let mut sources = Sources::default();
        let file = sources.add(Role::Main, MAIN, self.files[MAIN].clone());
        let mut loader = |path: &str| {
            self.files
                .get(path)
                .cloned()
                .ok_or(pasver_syntax::ABSENT.to_owned())
        };
        let reading = pasver_fpc_syntax::read(&mut sources, file, &mut loader, &self.options);
        (sources, reading)
    }
}

/// What a main block that only calls `writeln` with literals prints, with spaces between.
fn printed(reading: &Reading) -> String {
    let body = reading.module.body.as_ref().expect("a main block");
    let StatementKind::Compound(statements) = &*body.kind else {
        panic!("the main block is {body:?}");
    };
    let values = statements.iter().map(|statement| {
        let StatementKind::Call(call) = &*statement.kind else {
            panic!("{statement:?} is no call");
        };
        let ExprKind::Call(_, arguments) = &*call.kind else {
            panic!("{call:?} has no arguments");
        };
        match &*arguments[0].kind {
            ExprKind::Integer(value) => value.to_string(),
            ExprKind::Text(bytes) => bytes.escape_ascii().to_string(),
            other => panic!("{other:?} is no literal"),
        }
    });
    values.collect::<Vec<_>>().join(" ")
}

fn with_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    thread.spawn(test).unwrap().join().unwrap();
}
