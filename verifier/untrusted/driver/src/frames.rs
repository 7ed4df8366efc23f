//! The sizes of frames, from a table or from the compiler's assembler listing.

use std::collections::BTreeMap;

use pasver_semantics::{BlockId, Origin, Program};
use pasver_vcgen::StackClaims;

/// What a call itself puts on the stack.
const RETURN_ADDRESS: u32 = 8;

/// By the keys of [`StackClaims`]. An error has the number of a line.
pub fn read(text: &str, program: &Program) -> Result<BTreeMap<String, u32>, (usize, String)> {
    let keys = program
        .block_ids()
        .filter(|&it| !matches!(program[it].origin, Origin::Library));
    let keys = Vec::from_iter(keys.map(|it| (it, StackClaims::key(program, it))));
    match text
        .lines()
        .any(|it| it.trim_start().starts_with(".section"))
    {
        true => Ok(of_listing(text, &keys)),
        false => of_table(text, &keys),
    }
}

/// Each line has a routine's name and its bytes. `#` starts a comment.
fn of_table(
    text: &str,
    keys: &[(BlockId, String)],
) -> Result<BTreeMap<String, u32>, (usize, String)> {
    let mut frames = BTreeMap::new();
    for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
        let words = Vec::from_iter(
            line.split('#')
                .next()
                .unwrap_or_default()
                .split_whitespace(),
        );
        let (name, bytes) = match words[..] {
            [] => continue,
            [name, bytes] if let Ok(bytes) = bytes.parse() => (name.to_ascii_lowercase(), bytes),
            _ => {
                return Err((
                    number,
                    "expected a routine's name and a number of bytes".to_owned(),
                ));
            }
        };
        if keys.iter().all(|it| it.1 != name) {
            return Err((number, format!("the program has no routine `{name}`")));
        } else if frames.insert(name, bytes).is_some() {
            return Err((number, "this routine is listed twice".to_owned()));
        }
    }
    Ok(frames)
}

/// Whether a symbol such as `p$sort$_$outer$longint_$$_inner$byte` may be that of the routine with this
/// qualified name. The names of its owners and of their types run together, or give way to a checksum.
fn may_name(symbol: &str, key: &str) -> bool {
    let Some((owners, own)) = symbol.rsplit_once("_$$_") else {
        return false;
    };
    let mut owners = owners.split_once("$_$").map_or("", |it| it.1);
    let (outer, name) = key.rsplit_once('.').unwrap_or(("", key));
    let is_summed = owners.starts_with("$crc");
    let is_next = |name: &str| owners.split_once(name).map(|it| owners = it.1).is_some();
    own.split('$').next() == Some(name) && (is_summed || outer.split('.').all(is_next))
}

fn starts_main_block(symbol: &str) -> bool {
    symbol == "main" || symbol.starts_with("init$_$") || symbol.contains("_$$_init$")
}

/// By how much an instruction for x86-64 moves the stack pointer down.
fn growth(line: &str) -> u32 {
    let mut words = line.split_whitespace();
    let amount = match (words.next(), words.next()) {
        (Some("pushq"), _) => Some("8"),
        (Some("leaq"), Some(it)) => it
            .strip_prefix('-')
            .and_then(|it| it.strip_suffix("(%rsp),%rsp")),
        (Some("subq"), Some(it)) => it.strip_prefix('$').and_then(|it| it.strip_suffix(",%rsp")),
        _ => None,
    };
    amount.and_then(|it| it.parse().ok()).unwrap_or(0)
}

/// Routines whose symbols may be taken for each other's all get the largest frame.
fn of_listing(text: &str, keys: &[(BlockId, String)]) -> BTreeMap<String, u32> {
    let mut procedures: Vec<(String, u32)> = Vec::new();
    for line in text.lines() {
        let symbol = line
            .strip_suffix(':')
            .filter(|it| !it.starts_with(['.', '#', '\t']));
        match symbol.map(str::to_ascii_lowercase) {
            Some(it) if it.contains("_$$_") || starts_main_block(&it) => {
                procedures.push((it, RETURN_ADDRESS))
            }
            _ if let Some((_, bytes)) = procedures.last_mut() => {
                *bytes = bytes.saturating_add(growth(line))
            }
            _ => {}
        }
    }
    let frame = |(block, key): &(BlockId, String)| {
        let matching = procedures.iter().filter(|it| match *block {
            BlockId::MAIN => starts_main_block(&it.0),
            _ => may_name(&it.0, key),
        });
        Some((key.clone(), matching.map(|it| it.1).max()?))
    };
    keys.iter().filter_map(frame).collect()
}
