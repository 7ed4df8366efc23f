//! Reading messages. `lsp-server`'s own reader ends at the first that is malformed; this one goes on.

use std::io::{BufRead, Read};

use lsp_server::{ErrorCode, Message};
use serde_json::Value;

/// The largest source is 32 MiB, and JSON may double that.
const LONGEST_BODY: u64 = 128 << 20;
const LONGEST_LINE: u64 = 1 << 20;
const LENGTH: &str = "content-length:";

/// Bytes that are no message.
pub struct Malformed {
    /// That of the request, or null.
    pub id: Value,
    pub code: ErrorCode,
    pub cause: String,
}

fn unreadable(cause: impl Into<String>) -> Malformed {
    Malformed {
        id: Value::Null,
        code: ErrorCode::ParseError,
        cause: cause.into(),
    }
}

/// None at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let Some(length) = header(input)? else {
        let most = LONGEST_BODY >> 20;
        let cause = format!("the header needs a Content-Length, of at most {most} MiB");
        return Some(Err(unreadable(cause)));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    (body.len() as u64 == length).then(|| parse(&String::from_utf8_lossy(&body)))
}

/// Reads up to an empty line. The length is sought anywhere in a line, since what is left of a
/// malformed message runs into the header of the next.
fn header(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_begun) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_LINE).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once(LENGTH) {
            length = value.trim().parse().ok().filter(|&it| it <= LONGEST_BODY);
        }
        match line.trim().is_empty() {
            true if has_begun => return Some(length),
            is_empty => has_begun = !is_empty,
        }
    }
}

fn parse(body: &str) -> Result<Message, Malformed> {
    let value: Value = serde_json::from_str(body)
        .or_else(|_| serde_json::from_str(&without_surrogates(body)))
        .map_err(|error| unreadable(format!("the message is not JSON: {error}")))?;
    let (id, is_call) = (value["id"].clone(), value.get("method").is_some());
    match value.is_object().then(|| serde_json::from_value(value)) {
        // A request with an unusable id would pass for a notification, and get no answer.
        Some(Ok(Message::Notification(_))) if !id.is_null() => {}
        Some(Ok(Message::Response(_))) if is_call => {}
        Some(Ok(message)) => return Ok(message),
        _ => {}
    }
    Err(Malformed {
        id: if is_call { id } else { Value::Null },
        code: ErrorCode::InvalidRequest,
        cause: "the message is no request, notification or response".to_owned(),
    })
}

/// An editor's buffer may hold half of a surrogate pair, which no Rust string can. U+FFFD is as wide.
fn without_surrogates(body: &str) -> String {
    let mut pieces = body.split("\\u");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let unit = piece
            .get(..4)
            .and_then(|it| u16::from_str_radix(it, 16).ok());
        match unit {
            Some(0xD800..=0xDFFF) => text.extend(["\\ufffd", &piece[4..]]),
            _ => text.extend(["\\u", piece]),
        }
    }
    text
}
