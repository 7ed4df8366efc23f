//! Nodes that Pascal-F cannot write: jumps to labels, and wrap-around. They are put into a typed
//! program here, and the verifier and the interpreter must both give them their meaning.

use pasver_interpreter::{Ending, Interpreter};
use pasver_prover::Outcome;
use pasver_semantics::{BlockId, Expr, ExprKind, Label, Statement, StatementKind, Unary, unsealed};
use pasver_syntax::Sources;
use pasver_vcgen::{Input, Loaded, NamedFile};

const DECLARATIONS: &str = "program p;
var a, b: record f: integer end; i, n: integer; dial: device k: 0..9 end;";

/// `with a do S` becomes `S` with a label, and `raise a_end` a jump to its end.
fn rewrite(statements: &mut [Statement], sources: &Sources) {
    for statement in statements.iter_mut().map(unsealed::open) {
        let text = sources.text(statement.span);
        let label = || Label(text.split(' ').nth(1).unwrap().as_bytes()[0].into());
        match &mut statement.kind {
            StatementKind::With(with) => {
                rewrite(&mut with.body, sources);
                statement.kind = StatementKind::Labelled(label(), with.body.clone());
            }
            StatementKind::Raise => statement.kind = StatementKind::Leave(label()),
            StatementKind::If(_, yes, no) => {
                rewrite(yes, sources);
                rewrite(no, sources);
            }
            StatementKind::Case(_, arms) => {
                arms.iter_mut().for_each(|(_, arm)| rewrite(arm, sources));
            }
            StatementKind::Loop(it) => {
                rewrite(&mut it.before, sources);
                rewrite(&mut it.after, sources);
            }
            StatementKind::Assign(_, value) => wrap(value),
            _ => {}
        }
    }
}

/// `ord(e)` becomes the low 16 bits of `e`.
fn wrap(expr: &mut Expr) {
    if let ExprKind::Unary(op @ Unary::Ord, _) = &mut unsealed::open(expr).kind {
        *op = Unary::Wrap;
    }
    unsealed::parts(expr).into_iter().for_each(wrap);
}

/// The kinds of the goals that are not proved, and of the traps of some runs.
fn results(body: &str) -> [Vec<String>; 2] {
    let main = NamedFile {
        name: "p.pf".into(),
        bytes: format!("{DECLARATIONS}\nbegin {body} end.").into(),
    };
    let input = Input {
        main,
        ..Input::default()
    };
    let loaded = Loaded::new(&input, &mut |_: &str| Err(String::new()));
    let mut loaded = loaded.map_err(|it| it.errors).unwrap();
    rewrite(&mut loaded.program[BlockId::MAIN].body, &loaded.sources);

    let lowered = pasver_notes::lower(&loaded, BlockId::MAIN);
    let outcomes = pasver_prover::prove(&lowered.unit, &Default::default()).outcomes;
    let goals = lowered.notes.goals.iter().zip(outcomes);
    let failed = goals.filter(|(_, outcome)| !matches!(outcome, Outcome::Proved));
    let failed = failed
        .map(|(note, _)| note.reason.kind().to_owned())
        .collect();

    let interpreter = Interpreter::new(&loaded.program);
    let mut traps = Vec::new();
    for seed in 0..200 {
        let settings = pasver_interpreter::Settings {
            seed,
            steps: 10_000,
        };
        match interpreter.run(settings, &mut |_| {}).ending {
            Ending::Trapped(trap) => traps.push(trap.kind.to_owned()),
            ending => assert_eq!(ending, Ending::Finished),
        }
    }
    traps.sort();
    traps.dedup();
    [failed, traps]
}

/// The body is right where `@` stands for `good`, and has one fault where it stands for `bad`.
#[track_caller]
fn pair(body: &str, good: &str, bad: &str, kind: &str) {
    assert_eq!(results(&body.replace('@', good)), [[""; 0]; 2]);
    assert_eq!(results(&body.replace('@', bad)), [[kind]; 2]);
}

#[test]
fn a_jump_out_of_a_branch_is_not_taken_for_unreachable() {
    let body =
        "n := dial.k; with a do begin if n = 0 then raise a_end; n := 9 div n end; assert(@)";
    pair(body, "n >= 0", "n > 0", "assert");
}

#[test]
fn what_a_jump_skips_does_not_happen() {
    let body = "with a do begin if dial.k > 4 then raise a_end; n := 1 end; @ i := n";
    pair(body, "n := 2;", "", "defined");
}

#[test]
fn jumps_from_several_places_keep_their_own_values() {
    let body = "i := dial.k;
        with a do begin
          with b do begin
            n := 1; if i = 1 then raise a_end;
            n := 2; if i = 2 then raise b_end;
            case i mod 3 of 0: begin n := 3; raise a_end end; 1: n := 4; 2: raise b_end end;
            n := n + 1
          end;
          n := 10 * n
        end;
        assert(n = (if i = 1 then 1 else if i mod 3 = 0 then 3 else if i mod 3 = 1 then 50 else @))";
    pair(body, "20", "2", "assert");
}

#[test]
fn a_break_leaves_its_loop_in_any_circuit() {
    let body = "n := 0;
        with a do while n < 9 do begin
          state(defined(n), n >= 0, n < 9); measure(9 - n);
          n := n + 1;
          if n = 3 then if dial.k > 4 then raise a_end
        end;
        assert(@)";
    pair(body, "(n = 9) or (n = 3)", "n = 9", "assert");
}

#[test]
fn a_break_before_the_cut_keeps_the_control_variable() {
    let body = "with a do begin
          for i := 1 to 5 do if dial.k = i then raise a_end;
          i := 0
        end;
        assert(defined(i), i <= @)";
    pair(body, "5", "4", "assert");
}

#[test]
fn a_continue_still_arrives_at_the_cut() {
    let body = "n := 0;
        for i := 1 to 5 do begin
          with a do begin n := 1; if dial.k = 0 then raise a_end; n := 0 end;
          state(defined(n), n <= @)
        end";
    pair(body, "1", "0", "state");
}

#[test]
fn wrapping_keeps_the_low_bits() {
    let body = "i := dial.k; n := ord(32765 + i);
        assert(n = (if i <= @ then 32765 + i else i - 32771))";
    pair(body, "2", "3", "assert");
    let body = "i := dial.k; n := ord(-32767 - i); assert((n > 0) = (i > @))";
    pair(body, "1", "0", "assert");
}
