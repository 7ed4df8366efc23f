//! Both sides of each limit in `spec/format.md`, and inputs that are deep or heavily shared.

mod support;

use std::thread;

use num_bigint::BigInt;
use pascheck::{Fault, MAX_FILE_BYTES};

const TOO_WIDE: Outcome = Err((Fault::Limit, "a number is too wide"));
const TOO_MUCH_WORK: Outcome = Err((Fault::Limit, "the unit needs too much work for its size"));

type Outcome = Result<(), (Fault, &'static str)>;

fn with_stack<T: Send>(bytes: usize, job: impl FnOnce() -> T + Send) -> T {
    let builder = thread::Builder::new().stack_size(bytes);
    thread::scope(|scope| builder.spawn_scoped(scope, job).unwrap().join().unwrap())
}

/// The assembler recurses on terms. The checker must not, so it gets a small stack.
fn check(text: &str) -> Outcome {
    let text = format!("(constants Int x y) (constants Bool p) {text}");
    let bytes = with_stack(1 << 28, || support::certificate(&text));
    let checked = with_stack(1 << 16, || pascheck::check(&bytes));
    checked
        .map(drop)
        .map_err(|error| (error.fault, error.reason))
}

fn power_of_two(exponent: usize) -> BigInt {
    BigInt::from(1) << exponent
}

/// Defines `name0` as `first`, and each later one by `next`, where `@` is the one before.
fn chain(name: &str, first: &str, next: &str, length: usize) -> String {
    let link = |at: usize| {
        let term = next.replace('@', &format!("{name}{}", at - 1));
        format!("(let {name}{at} {term})")
    };
    format!("(let {name}0 {first})") + &(1..=length).map(link).collect::<String>()
}

#[test]
fn file_size() {
    let fault = |size| pascheck::check(&vec![0; size]).unwrap_err().fault;
    assert_eq!(MAX_FILE_BYTES, 1_073_741_824);
    assert_eq!(fault(MAX_FILE_BYTES), Fault::Malformed);
    assert_eq!(fault(MAX_FILE_BYTES + 1), Fault::Limit);
}

#[test]
fn width_of_a_numeral() {
    let numeral = |value: BigInt| check(&format!("(assume (<= x {value}))"));
    assert_eq!(numeral(power_of_two(8192) - 1), Ok(()));
    assert_eq!(numeral(1 - power_of_two(8192)), Ok(()));
    assert_eq!(numeral(power_of_two(8192)), TOO_WIDE);
    assert_eq!(numeral(-power_of_two(8192)), TOO_WIDE);
    assert_eq!(numeral(power_of_two(100_000)), TOO_WIDE);
}

#[test]
fn width_of_a_product() {
    let scaled = |exponent| {
        let (factor, weight) = (power_of_two(4096), power_of_two(exponent));
        check(&format!("(residue ((not (<= {factor} 0))) {weight})"))
    };
    assert_eq!(scaled(4095), Ok(()));
    assert_eq!(scaled(4096), TOO_WIDE);
}

#[test]
fn width_of_a_sum() {
    let doubled = |times| {
        let sums = chain("s", "1", "(+ @ @)", times);
        check(&format!("{sums} (residue ((not (<= s{times} 0))) 1)"))
    };
    assert_eq!(doubled(8191), Ok(()));
    assert_eq!(doubled(8192), TOO_WIDE);
}

#[test]
fn the_constant_of_residue_has_no_limit() {
    let widest = power_of_two(8192) - 1;
    let step = format!("(residue ((not (<= (+ {widest} (copy {widest})) 0))) 1)");
    assert_eq!(check(&step), Ok(()));
}

#[test]
fn a_difference_adds_its_second_argument_first() {
    // The table's order has `x - x` opened while the widest coefficient is pending for `x`.
    let opened = |widest: BigInt| {
        let (early, late) = (format!("(* x {widest})"), format!("(* {widest} x)"));
        let order = format!("(assume (= {early} 0)) (assume (= (- x x) 0))");
        let step = format!("(residue ((<= {early} (+ (- x x) {late}))) 1)");
        check(&format!("{order} {step}"))
    };
    assert_eq!(opened(power_of_two(8192) - 1), Ok(()));
    assert_eq!(opened(1 - power_of_two(8192)), TOO_WIDE);
}

#[test]
fn the_latest_factor_is_opened_first() {
    // Opening the 0 ends the monomial; opening the power first passes the limit on degree.
    let (zero, power) = ("(assume (= 0 0))", chain("m", "x", "(* @ @)", 7));
    let power = power + "(assume (= m7 m7))";
    let step = "(expand ((= (* m7 0) 0)))";
    assert_eq!(check(&format!("{power} {zero} {step}")), Ok(()));
    let too_high = Err((Fault::Limit, "a monomial's degree is too high"));
    assert_eq!(check(&format!("{zero} {power} {step}")), too_high);
}

#[test]
fn degree() {
    let power = |degree: usize| {
        let (last, powers) = (degree - 1, chain("m", "x", "(* @ x)", degree - 1));
        check(&format!("{powers} (expand ((= m{last} x)))"))
    };
    let false_identity = Err((Fault::Invalid, "a monomial does not cancel"));
    assert_eq!(power(64), false_identity);
    let too_high = Err((Fault::Limit, "a monomial's degree is too high"));
    assert_eq!(power(65), too_high);
    let squares = chain("m", "x", "(* @ @)", 60);
    assert_eq!(check(&format!("{squares} (expand ((= m60 x)))")), too_high);
}

#[test]
fn pending_monomials() {
    let sum_of = |count| {
        let zeros = "(copy 0)".repeat(count);
        check(&format!("(expand ((= (+) (+ {zeros}))))"))
    };
    assert_eq!(sum_of(4095), Ok(()));
    let too_many = Err((Fault::Limit, "there are too many monomials"));
    assert_eq!(sum_of(4096), too_many);
}

/// A short step that cites something large is accepted a few times, and refused when repeated.
fn assert_is_charged(declarations: &str, step: &str, often: usize) {
    let repeated = |times| {
        check(&format!(
            "{declarations} (prove true {})",
            step.repeat(times)
        ))
    };
    assert_eq!(repeated(3), Ok(()));
    assert_eq!(repeated(often), TOO_MUCH_WORK);
}

#[test]
fn work_of_resolve() {
    let literals = "p ".repeat(20_000);
    let declarations = format!("wide: (resolve (true {literals}) 0)");
    assert_is_charged(&declarations, "(resolve (true p) wide)", 4000);
}

#[test]
fn work_of_define() {
    let declarations = format!("(let wide (and {}))", "p ".repeat(2000));
    assert_is_charged(&declarations, "(define (wide) 0)", 20);
}

#[test]
fn work_of_congruence() {
    let declarations = format!("(let wide (and {}))", "p ".repeat(20_000));
    assert_is_charged(&declarations, "(congruence (true) (wide wide))", 4000);
}

#[test]
fn work_of_residue() {
    let declarations = format!("(let wide (+ {}))", "1 ".repeat(20_000));
    assert_is_charged(&declarations, "(residue ((<= 0 wide)) 1)", 4000);
}

#[test]
fn work_of_wide_products() {
    let wide = power_of_two(4000);
    let declarations =
        format!("(let wide (* {wide} {wide})) (let all (+ wide (copy (* {wide} {wide}))))");
    assert_is_charged(&declarations, "(residue ((<= 0 all)) 1)", 2000);
}

#[test]
fn work_of_expand() {
    // The numeral 0 comes first in the table, so it is the last factor to be opened.
    let powers = "(assume (= 0 0))".to_owned() + &chain("m", "x", "(* @ (+ y 1))", 20);

    let step = "(expand ((= (* m20 0) 0)))";
    assert_is_charged(&powers, step, 100);
}

#[test]
fn work_of_instances() {
    let (body, instance) = ("b ".repeat(10_000), "p ".repeat(10_000));
    let declarations =
        format!("(scope S (b Bool)) (let all (forall S (and {body}))) (let one (and {instance}))");
    assert_is_charged(&declarations, "(instantiate ((not all) one))", 4000);
}

#[test]
fn work_of_given_arguments() {
    let (variables, given) = ("(b Bool)".repeat(10_001), "p ".repeat(10_000));
    let declarations = format!("(scope S {variables}) (let all (forall S p {given}))");
    assert_is_charged(&declarations, "(instantiate ((not all) p))", 4000);
}

#[test]
fn deep_terms_need_no_stack() {
    let ground = chain("g", "x", "(+ @ 1)", 30_000);
    let open = chain("o", "n", "(+ @ 1)", 30_000);
    let steps = "(residue ((<= x g30000)) 1) (expand ((= g30000 (+ x 30000))))
        (instantiate ((not (forall S (= o30000 y))) (= g30000 y)))";
    assert_eq!(
        check(&format!("(scope S (n Int)) {ground} {open} {steps}")),
        Ok(())
    );
}

#[test]
fn a_shared_term_is_opened_once() {
    let (ground, open) = (
        chain("g", "x", "(+ @ @)", 500),
        chain("o", "n", "(+ @ @)", 500),
    );
    let scaled = format!("(* {} x)", power_of_two(500));
    let steps = format!(
        "(residue ((<= {scaled} g500)) 1) (expand ((= g500 {scaled})))
         (instantiate ((not (forall S (= o500 y))) (= g500 y)))"
    );
    assert_eq!(
        check(&format!("(scope S (n Int)) {ground} {open} {steps}")),
        Ok(())
    );
}
