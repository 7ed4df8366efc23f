//! A short form of a tree, made from its `Debug` text: no places, wrappers or empty fields.

use std::fmt::Debug;

const HIDDEN_FIELDS: [&str; 3] = ["span", "heading", "words"];
const USUAL_VALUES: [&str; 7] = [
    "None", "false", "Unpacked", "Ordinary", "Code", "Value", "Program",
];
const WRAPPERS: [&str; 8] = [
    "Node", "Name", "Some", "Integer", "Named", "Segment", "Section", "Members",
];

/// A flag that is set, which is shown by the name of its field.
const SET: &str = "(true)";

pub fn outline(tree: &impl Debug) -> String {
    value(&mut format!("{tree:?}").as_str())
}

fn value(rest: &mut &str) -> String {
    if let Some(quoted) = rest.strip_prefix('"') {
        let text;
        (text, *rest) = quoted.split_once('"').unwrap();
        return text.to_owned();
    }
    let head;
    (head, *rest) = rest.split_at(rest.find(['(', '[', '{', ',', ')', ']', '}']).unwrap_or(0));
    let head = head.trim();
    let Some(opener) = rest.chars().next().filter(|first| "([{".contains(*first)) else {
        return match head {
            "true" => SET.to_owned(),
            _ if USUAL_VALUES.contains(&head) => String::new(),
            _ => head.to_owned(),
        };
    };
    *rest = &rest[1..];
    let mut parts = Vec::new();
    loop {
        *rest = rest.trim_start_matches([',', ' ']);
        if let Some(after) = rest.strip_prefix([')', ']', '}']) {
            *rest = after;
            break;
        }
        let mut field = "";
        if opener == '{' {
            (field, *rest) = rest.split_once(": ").unwrap();
        }
        match value(rest) {
            part if HIDDEN_FIELDS.contains(&field) || ["", "[]"].contains(&&*part) => {}
            part if part == SET => parts.push(field.to_owned()),
            part => parts.push(part),
        }
    }
    let inside = parts.join(" ");
    match opener {
        '[' => format!("[{inside}]"),
        _ if inside.is_empty() && head == "Signature" => inside,
        // `Routine(Routine { … })` needs its name only once.
        _ if WRAPPERS.contains(&head) || parts.len() == 1 && is_wrapped(&inside, head) => inside,
        _ => format!("{head}({inside})"),
    }
}

fn is_wrapped(inside: &str, head: &str) -> bool {
    let is_record = ["Routine", "Constant", "Variables", "Structure", "Property"].contains(&head);
    is_record && inside.starts_with(&format!("{head}("))
}
