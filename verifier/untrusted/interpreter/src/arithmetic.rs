//! Operations on numbers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use pasver_semantics::{Arithmetic, Expr, Ratio, Rounding, TypeId, Unary};
use pasver_syntax::Span;

use crate::Ending;
use crate::chance::keyed;
use crate::checks::zero_divisor;
use crate::expressions::{Datum, Mode, View};
use crate::machine::{Machine, Result};

/// Repeated squaring in an assertion would otherwise fill the memory.
const MAX_BITS: u64 = 1 << 16;

impl Machine<'_> {
    fn product(&mut self, a: &BigInt, b: &BigInt) -> Result<Datum> {
        if a.bits() + b.bits() > MAX_BITS {
            return Err(Ending::Limit("65,536 bits in a number"));
        }
        self.spend((a.bits() + b.bits()) / 128)?;
        Ok(Datum::Number(a * b))
    }

    pub fn unary(&mut self, op: Unary, operand: &Expr, expr: &Expr, view: View) -> Result<Datum> {
        let datum = self.evaluate(operand, view)?;
        let Datum::Number(a) = datum else {
            return Ok(datum);
        };
        Ok(Datum::Number(match op {
            Unary::Not => u8::from(a.is_zero()).into(),
            Unary::Odd => u8::from(a.is_odd()).into(),
            Unary::Ord | Unary::Convert => a,
            Unary::Abs => a.abs(),
            Unary::Sqr => return self.product(&a, &a),
            Unary::Negate => -a,
            Unary::Succ => a + 1,
            Unary::Pred => a - 1,
            Unary::Wrap => self.wrapped(a, expr.ty),
        }))
    }

    /// The low bits that fit the width of a type.
    pub fn wrapped(&self, value: BigInt, ty: TypeId) -> BigInt {
        let (low, high) = self.program.types.format(ty).bounds();
        (value - low).mod_floor(&(high - low + 1).into()) + low
    }

    pub fn arithmetic(&mut self, op: Arithmetic, a: &Expr, b: &Expr, view: View) -> Result<Datum> {
        let (Datum::Number(x), Datum::Number(y)) = self.operands(a, b, view)? else {
            return Ok(Datum::Unknown);
        };
        Ok(Datum::Number(match op {
            Arithmetic::Add => x + y,
            Arithmetic::Subtract => x - y,
            Arithmetic::Multiply => return self.product(&x, &y),
            Arithmetic::Min => x.min(y),
            Arithmetic::Max => x.max(y),
            Arithmetic::Div | Arithmetic::Mod if y.is_zero() => return by_zero(b.span, view),
            Arithmetic::Div => x / y,
            Arithmetic::Mod if x.is_negative() || y.is_negative() => self.unspecified_mod(&x, &y),
            Arithmetic::Mod => x % y,
        }))
    }

    /// One of the remainders that compilers give, or something else altogether.
    fn unspecified_mod(&mut self, x: &BigInt, y: &BigInt) -> BigInt {
        self.open_choices += 1;
        self.arbitrary_results += 1;
        let mut random = keyed(self.settings.seed, (x, y));
        match random.u8(..4) {
            0 => x % y,
            1 => x.mod_floor(y),
            2 => x.mod_floor(&y.abs()),
            _ => random.i16(..).into(),
        }
    }

    pub fn rescale(&mut self, a: &Expr, factor: Ratio, way: Rounding, view: View) -> Result<Datum> {
        let Datum::Number(count) = self.evaluate(a, view)? else {
            return Ok(Datum::Unknown);
        };
        let (top, bottom) = (count * factor.numerator, factor.denominator.into());
        Ok(Datum::Number(self.round(top, bottom, way, a.span)))
    }

    pub fn quotient(&mut self, a: &Expr, b: &Expr, factor: Ratio, view: View) -> Result<Datum> {
        let (Datum::Number(x), Datum::Number(y)) = self.operands(a, b, view)? else {
            return Ok(Datum::Unknown);
        };
        if y.is_zero() {
            return by_zero(b.span, view);
        }
        let (top, bottom) = (
            x * factor.numerator * y.signum(),
            y.abs() * factor.denominator,
        );
        let rounded = self.round(top, bottom, Rounding::Either, a.span);
        Ok(Datum::Number(rounded))
    }

    /// `bottom` is positive.
    fn round(&mut self, top: BigInt, bottom: BigInt, way: Rounding, place: Span) -> BigInt {
        let (floor, rest) = top.div_mod_floor(&bottom);
        let goes_up = match way {
            _ if rest.is_zero() => false,
            Rounding::Down => false,
            Rounding::Up => true,
            Rounding::TowardZero => top.is_negative(),
            Rounding::Nearest if top.is_negative() => rest * 2 > bottom,
            Rounding::Nearest => rest * 2 >= bottom,
            Rounding::Either => {
                self.open_choices += 1;
                self.arbitrary_results += 1;
                keyed(self.settings.seed, (place.start, top, bottom)).bool()
            }
        };
        floor + u8::from(goes_up)
    }
}

fn by_zero(divisor: Span, view: View) -> Result<Datum> {
    match view.mode {
        Mode::Assertion => Ok(Datum::Unknown),
        Mode::Code => zero_divisor(divisor),
    }
}
