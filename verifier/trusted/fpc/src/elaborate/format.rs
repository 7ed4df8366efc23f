//! `Format` with a constant pattern, as the sum of its pieces.

use pasver_fpc_syntax::ast::{self, ExprKind as Tree};
use pasver_semantics::{Expr, Format, Int, SequenceKind, SequenceOperation};
use pasver_syntax::Span;

use super::arithmetic::Narrowing;
use super::text_io::UNSTATED;
use super::{Elaborator, Result, unmodelled};
use crate::integers::{CARDINAL, QWORD};

const MAX_ARGUMENTS: usize = 100;

fn digits(text: &mut &[u8]) -> Option<Int> {
    let count = text
        .iter()
        .take(2)
        .take_while(|it| it.is_ascii_digit())
        .count();
    let number = text
        .split_off(..count)?
        .iter()
        .fold(0, |sum, digit| 10 * sum + Int::from(digit - b'0'));
    (count > 0).then_some(number)
}

impl Elaborator<'_> {
    /// It knows `%d`, `%s` and `%f`, with a width, and for `%f` a precision. Each argument has to be of
    /// its specifier's type, since the library raises an exception otherwise.
    pub(super) fn format_call(
        &mut self,
        pattern: &ast::Expr,
        list: &ast::Expr,
        span: Span,
    ) -> Result<Expr> {
        let unfit = || unmodelled("Format of this kind", span);
        let (pattern, ty) = (
            self.expr(pattern)?,
            self.string_type(SequenceKind::LongString),
        );
        let (Some(pattern), Tree::Brackets(trees)) = (self.text_of(&pattern), &*list.kind) else {
            return unfit();
        };
        let (mut rest, mut arguments, mut pieces, mut plain) =
            (&pattern[..], trees.iter(), Vec::new(), Vec::new());
        while let Some(&byte) = rest.split_off_first() {
            if byte != b'%' || rest.first() == Some(&b'%') && rest.split_off_first().is_some() {
                plain.push(byte);
                continue;
            }
            let width = digits(&mut rest).unwrap_or(UNSTATED);
            let precision = (rest.first() == Some(&b'.'))
                .then(|| rest.split_off_first().and(digits(&mut rest)));
            let (Some(letter), Some(tree), true) = (
                rest.split_off_first(),
                arguments.next(),
                pieces.len() < 2 * MAX_ARGUMENTS,
            ) else {
                return unfit();
            };
            let (mut value, width) = (
                self.narrowed(tree, Narrowing::possible())?,
                self.number(width, span)?,
            );
            pieces.push(self.text(&std::mem::take(&mut plain), span));
            pieces.push(match (letter.to_ascii_lowercase(), precision) {
                (b'd', None) if self.is_integer(value.ty) => {
                    self.require_certain(&value)?;
                    // The library reads a Cardinal or a QWord as signed.
                    if let own @ (CARDINAL | QWORD) = self.format(&value) {
                        let signed = self.base(Format::signed(own.bits));
                        value = self.checked_as(value, signed);
                    }
                    self.spelling([value, width.clone(), width], false, span)?
                }
                (b'f', None | Some(Some(_))) if self.program.types.is_real(value.ty) => {
                    let precision = self.number(precision.flatten().unwrap_or(2), span)?;
                    self.spelling([value, width, precision], false, span)?
                }
                (b's', None) if self.is_text(value.ty) => {
                    let arguments = vec![value, width, self.truth(false, span)];
                    self.runtime("PaddedText", arguments, span)
                        .and_then(|it| self.result_of(it))?
                }
                _ => return unfit(),
            });
        }
        if arguments.next().is_some() {
            return unfit();
        }
        // Even a plain pattern gives a long string that is no constant.
        let (first, last) = (self.text(b"", span), self.text(&plain, span));
        pieces
            .into_iter()
            .chain([last])
            .try_fold(first, |sum, piece| {
                self.sequence(SequenceOperation::Join, vec![sum, piece], ty, span)
            })
    }
}
