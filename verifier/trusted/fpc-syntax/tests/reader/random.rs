//! Random texts for the comparison with the compiler.

use fastrand::Rng;

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// Numbered `writeln`s among comments, strings and conditionals, which need not pair up.
pub fn commented_statements(rng: &mut Rng, depth: u32) -> String {
    const NOISE: [&str; 27] = [
        "$else",
        "$endif",
        "$ifdef a",
        "{$",
        "(*$",
        "/",
        "'}'",
        "$",
        "{",
        "}",
        "(*",
        "*)",
        "(*)",
        "(**)",
        "//",
        "'",
        "\n",
        "\r",
        " ",
        "*",
        "(",
        ")",
        "{$else}",
        "{$endif}",
        "(*$else*)",
        "{$ifdef a}",
        "\"",
    ];
    const PAIRS: [(&str, &str); 14] = [
        ("{", "}"),
        ("(*", "*)"),
        ("//", "\n"),
        ("{$info ", "}"),
        ("(*$note ", "*)"),
        ("{$ifdef a}", "{$endif}"),
        ("{$ifndef a}", "{$ifend}"),
        ("(*$IFDEF b*)", "(*$endif b*)"),
        ("{$ifdef none}", "\n{$endif}"),
        ("{$ifdef none}", "\n{$else}writeln(0);{$endif}"),
        ("{$if false}", "{$elseif defined(a)}writeln(0);{$endif}"),
        ("{$define a}", "{$undef b}"),
        ("{$define b}", "{$undef a}"),
        ("{$ifdef fpc}{$else ", "}{$endif}"),
    ];
    let mut text = String::new();
    for _ in 0..rng.usize(1..5) {
        text += &match rng.u8(..10) {
            0..3 => format!("writeln({});", rng.u16(1..1000)),
            3..6 if depth > 0 => pick(rng, &NOISE).to_owned(),
            _ if depth > 2 => String::new(),
            _ => {
                let (opener, closer) = PAIRS[rng.usize(..PAIRS.len())];
                format!("{opener}{}{closer}", commented_statements(rng, depth + 1))
            }
        };
    }
    text
}

/// A condition for `{$if}` that the compiler accepts.
pub fn condition(rng: &mut Rng, depth: u32) -> String {
    let operand = |rng: &mut Rng| match rng.u8(..5) {
        0 if depth > 0 => format!("({})", condition(rng, depth - 1)),
        1 if depth > 0 => format!("not ({})", condition(rng, depth - 1)),
        2 => {
            let relation = pick(rng, &["=", "<>", "<", "<=", ">", ">="]);
            format!("({} {relation} {})", arithmetic(rng), arithmetic(rng))
        }
        _ => pick(
            rng,
            &[
                "true",
                "false",
                "defined(unix)",
                "not defined(x)",
                "defined(x)",
            ],
        )
        .into(),
    };
    let mut text = operand(rng);
    for _ in 0..rng.u8(..4) {
        text += pick(
            rng,
            &[" and ", " or ", " xor ", " and ", " or ", " = ", " <> "],
        );
        text += &operand(rng);
    }
    text
}

fn arithmetic(rng: &mut Rng) -> String {
    let operands = [
        "1",
        "2",
        "3",
        "7",
        "$10",
        "200",
        "fpc_version",
        "fpc_fullversion",
    ];
    let mut text = pick(rng, &operands).to_owned();
    for _ in 0..rng.u8(..4) {
        text += pick(rng, &[" + ", " - ", " * ", " div ", " mod "]);
        text += pick(rng, &operands);
    }
    text
}

/// An expression of the names `a` and `b`, with few parentheses.
pub fn expression(rng: &mut Rng, depth: u32) -> String {
    const OPERATORS: [&str; 21] = [
        "+", "-", "or", "xor", "*", "/", "div", "mod", "and", "shl", "shr", "<<", ">>", "><", "**",
        "=", "<", "<=", ">", ">=", "in",
    ];
    let operand = |rng: &mut Rng| {
        let prefixes = (0..rng.u8(..3)).map(|_| pick(rng, &["", "", "- ", "+ ", "not "]));
        let prefixes: String = prefixes.collect();
        match rng.u8(..6) {
            0 if depth > 0 => format!("{prefixes}({})", expression(rng, depth - 1)),
            _ => prefixes + pick(rng, &["a", "b"]),
        }
    };
    let mut text = operand(rng);
    for _ in 0..rng.u8(1..5) {
        text += &format!(" {} {}", pick(rng, &OPERATORS), operand(rng));
    }
    text
}

/// Directives that set switches. `pushes` counts the `{$push}`es that are open.
pub fn switch_directives(rng: &mut Rng, pushes: &mut u32) -> String {
    const SETTINGS: [&str; 24] = [
        "{$R+}",
        "{$R-}",
        "{$Q+}",
        "{$Q-}",
        "{$B+}",
        "{$B-}",
        "{$H+}",
        "{$H-}",
        "{$C+}",
        "{$C-}",
        "{$r+,q-,h+}",
        "{$B+,R- ,Q+}",
        "(*$Q+*)",
        "{$rangechecks on}",
        "{$booleval off}",
        "{$longstrings+}",
        "{$Z1}",
        "{$Z+}",
        "{$packenum 2}",
        "{$A-}",
        "{$packrecords 2}",
        "{$A8}",
        "{$packset 1}",
        "{$packset normal}",
    ];
    let mut text = String::new();
    for _ in 0..rng.u8(..4) {
        text += match rng.u8(..5) {
            0 if *pushes < 10 => {
                *pushes += 1;
                "{$push}"
            }
            1 if *pushes > 0 => {
                *pushes -= 1;
                "{$pop}"
            }
            // A size right after `{$pop}` would get a caveat.
            _ if text.contains("pop") => pick(rng, &SETTINGS[..16]),
            _ => pick(rng, &SETTINGS),
        };
    }
    text
}

/// Delimiters in a heap, then `writeln(number)`, then a line that ends whatever is still open.
pub fn delimiters(rng: &mut Rng, number: usize) -> String {
    const PIECES: [&str; 16] = [
        "{",
        "}",
        "(*",
        "*)",
        "(",
        "*",
        ")",
        "$",
        "$hints on ",
        "'",
        "/",
        "//",
        "\n",
        " ",
        "}//",
        "*)//",
    ];
    const OPENERS: [&str; 10] = [
        "{",
        "(*",
        "{$note ",
        "(*$note ",
        "{$hints on ",
        "(*$hints on ",
        "{$R+",
        "{$define a ",
        "{$ifdef fpc}{$else}{$endif ",
        "{$if true}{$else}(*$endif ",
    ];
    let heap: String = (0..rng.u8(..7)).map(|_| pick(rng, &PIECES)).collect();
    let rest = format!("writeln({number});\n{}\n", "//}//*)".repeat(8));
    match rng.u8(..3) {
        0 => format!("{}{heap}\n{rest}", pick(rng, &OPENERS)),
        _ => format!("{{$if false}}{heap}{{$elseif true}}{rest}{{$endif}}\n"),
    }
}
