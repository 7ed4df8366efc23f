//! The values of numbers and strings.

use crate::ast::ExprKind;

/// The value of a number token, or why it has none.
pub fn number(text: &str) -> Result<ExprKind, String> {
    let too_large = || "the number is too large: it needs more than 63 bits".to_owned();
    let in_radix = |digits: &str, radix: u32| {
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return Err(format!("`{text:.40}` is not a number in base {radix}"));
        }
        i64::from_str_radix(digits, radix).map_err(|_| too_large())
    };
    if let Some(digits) = text.strip_prefix('"') {
        return in_radix(digits, 16).map(ExprKind::Integer);
    }
    if let Some(digits) = text.strip_suffix(['b', 'B']) {
        return in_radix(digits, 8).map(ExprKind::Integer);
    }
    if !text.contains(['.', 'e', 'E']) {
        return in_radix(text, 10).map(ExprKind::Integer);
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let digits = in_radix(&format!("{whole}{fraction}"), 10)?;
    let exponent = exponent.parse::<i16>().map_err(|_| too_large())?;
    let exponent = i32::from(exponent) - fraction.len() as i32;
    let power = 10_i64
        .checked_pow(exponent.unsigned_abs())
        .ok_or_else(too_large)?;
    Ok(if exponent < 0 {
        ExprKind::Fraction(digits, power)
    } else {
        ExprKind::Fraction(digits.checked_mul(power).ok_or_else(too_large)?, 1)
    })
}

/// The value of a string token, or why it has none.
pub fn string(text: &str) -> Result<ExprKind, String> {
    let content = text[1..text.len() - 1].replace("''", "'");
    if content.is_empty() {
        return Err("a string needs at least one character".to_owned());
    }
    let code = |c: char| u8::try_from(c).map_err(|_| format!("`{c}` is not a Latin-1 character"));
    content
        .chars()
        .map(code)
        .collect::<Result<_, _>>()
        .map(ExprKind::Text)
}
