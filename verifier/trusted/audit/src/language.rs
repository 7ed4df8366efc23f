//! Which language a user's file is in. `pasver` and `pasaudit` both ask here, and no certificate has a say.

use std::path::Path;

const FREE_PASCAL_ENDINGS: [&str; 4] = ["pas", "pp", "lpr", "dpr"];
/// The words that make a comment with `{@` a contract of Free Pascal.
const CLAUSES: &str = "entry exit raises abrupt invariant depth assert summary state measure proof var extra rule effect";

/// How a file is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// As Pascal-F.
    PascalF,
    /// As Free Pascal.
    FreePascal,
    /// As Pascal-F if it is legal as such, and else as Free Pascal.
    PascalFIfLegal,
}

fn has_ending(name: &Path, all: &[&str]) -> bool {
    let ending = name.extension().unwrap_or_default();
    all.iter().any(|it| ending.eq_ignore_ascii_case(it))
}

/// Whether the name is that of a program, and not of a script.
pub fn is_pascal(name: &Path) -> bool {
    has_ending(name, &FREE_PASCAL_ENDINGS) || has_ending(name, &["pf"])
}

/// Pascal-F takes it for a comment, and so verifies the program without it.
pub(crate) fn has_contract(text: &str) -> bool {
    text.to_ascii_lowercase().split("{@").skip(1).any(|rest| {
        let word = rest
            .trim_start()
            .split(|it: char| !it.is_alphanumeric())
            .next();
        CLAUSES.split(' ').any(|it| Some(it) == word)
    })
}

/// `has_options` says whether the user gives any option that only Free Pascal has.
pub fn choose(name: &Path, text: &[u8], has_options: bool) -> Choice {
    if has_ending(name, &["pf"]) {
        return Choice::PascalF;
    }
    let text = String::from_utf8_lossy(text).to_ascii_lowercase();
    let is_usual = has_ending(name, &FREE_PASCAL_ENDINGS);
    if has_options || is_usual && has_contract(&text) {
        Choice::FreePascal
    } else if is_usual || text.contains("$mode") {
        Choice::PascalFIfLegal
    } else {
        Choice::PascalF
    }
}
