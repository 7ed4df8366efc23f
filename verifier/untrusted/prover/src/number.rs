//! Exact integers that stay in a machine word while they fit.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

/// `Big` never holds a value that `Small` could, so the derived equality is right.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    Small(i64),
    Big(Box<BigInt>),
}

use Int::{Big, Small};

impl Int {
    pub const ZERO: Int = Small(0);
    pub const ONE: Int = Small(1);
    pub const MINUS_ONE: Int = Small(-1);

    /// 1 if `positive`, else -1.
    #[inline]
    pub fn unit(positive: bool) -> Int {
        Small(if positive { 1 } else { -1 })
    }

    #[inline]
    pub fn small(&self) -> Option<i64> {
        match self {
            Small(value) => Some(*value),
            Big(_) => None,
        }
    }

    pub fn to_big(&self) -> BigInt {
        match self {
            Small(value) => BigInt::from(*value),
            Big(value) => BigInt::clone(value),
        }
    }

    /// For heuristics only.
    pub fn approximate(&self) -> f64 {
        match self {
            Small(value) => *value as f64,
            Big(value) => value.to_f64().unwrap_or(f64::MAX),
        }
    }

    /// The number of bits in the magnitude.
    #[inline]
    pub fn width(&self) -> u64 {
        match self {
            Small(value) => u64::from(64 - value.unsigned_abs().leading_zeros()),
            Big(value) => value.bits(),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    #[inline]
    pub fn is_unit(&self) -> bool {
        matches!(self, Small(1 | -1))
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        match self {
            Small(value) => *value > 0,
            Big(value) => value.is_positive(),
        }
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        !self.is_zero() && !self.is_positive()
    }

    #[inline]
    pub fn negated_if(&self, negate: bool) -> Int {
        if negate { -self } else { self.clone() }
    }

    #[inline]
    pub fn abs(&self) -> Int {
        self.negated_if(self.is_negative())
    }

    /// Never negative; zero only for two zeros.
    #[inline]
    pub fn gcd(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) => word_gcd(a.unsigned_abs(), b.unsigned_abs()),
            _ => self.big_gcd(other),
        }
    }

    /// One division first brings operands of very different widths together.
    #[cold]
    fn big_gcd(&self, other: &Int) -> Int {
        let (narrow, wide) = if self.width() < other.width() {
            (self, other)
        } else {
            (other, self)
        };
        if narrow.is_zero() {
            return wide.abs();
        }
        match (narrow, &wide.mod_floor(narrow)) {
            (Small(a), Small(b)) => word_gcd(a.unsigned_abs(), b.unsigned_abs()),
            (_, remainder) => slow(narrow, remainder, |a, b| a.gcd(b)),
        }
    }

    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (_, Small(1)) => self.clone(),
            (Small(a), Small(b)) if *a != i64::MIN => Small(Integer::div_floor(a, b)),
            _ => slow(self, divisor, |a, b| a.div_floor(b)),
        }
    }

    pub fn div_ceil(&self, divisor: &Int) -> Int {
        -&(-self).div_floor(divisor)
    }

    /// The nearest integer to the quotient by a positive divisor.
    pub fn div_round(&self, divisor: &Int) -> Int {
        (self + &divisor.div_floor(&Small(2))).div_floor(divisor)
    }

    /// The remainder with the divisor's sign.
    #[inline]
    pub fn mod_floor(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (_, Small(1)) => Int::ZERO,
            (Small(a), Small(b)) if *a != i64::MIN => Small(Integer::mod_floor(a, b)),
            _ => slow(self, divisor, |a, b| a.mod_floor(b)),
        }
    }

    #[inline]
    pub fn is_multiple_of(&self, divisor: &Int) -> bool {
        self.mod_floor(divisor).is_zero()
    }
}

#[inline]
fn word_gcd(a: u64, b: u64) -> Int {
    let (low, high) = (a.min(b), a.max(b));
    let divisor = match low {
        0 => high,
        1 => 1,
        _ => low.gcd(&(high % low)),
    };
    Int::from(i128::from(divisor))
}

#[cold]
fn slow(left: &Int, right: &Int, operation: fn(&BigInt, &BigInt) -> BigInt) -> Int {
    Int::from(match (left, right) {
        (Big(a), Big(b)) => operation(a, b),
        (Big(a), _) => operation(a, &right.to_big()),
        (_, Big(b)) => operation(&left.to_big(), b),
        _ => operation(&left.to_big(), &right.to_big()),
    })
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl From<i128> for Int {
    #[inline]
    fn from(value: i128) -> Int {
        i64::try_from(value).map_or_else(|_| Big(Box::new(value.into())), Small)
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        value.to_i64().map_or_else(|| Big(Box::new(value)), Small)
    }
}

impl From<&BigInt> for Int {
    fn from(value: &BigInt) -> Int {
        (value.to_i64()).map_or_else(|| Big(Box::new(value.clone())), Small)
    }
}

macro_rules! exact_operator {
    ($name:ident, $method:ident, $checked:ident) => {
        impl $name for &Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: &Int) -> Int {
                if let (Small(a), Small(b)) = (self, other)
                    && let Some(result) = a.$checked(*b)
                {
                    return Small(result);
                }
                slow(self, other, |a, b| a.$method(b))
            }
        }
    };
}

exact_operator!(Add, add, checked_add);
exact_operator!(Sub, sub, checked_sub);
exact_operator!(Mul, mul, checked_mul);

impl AddAssign<&Int> for Int {
    #[inline]
    fn add_assign(&mut self, other: &Int) {
        *self = &*self + other;
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(a), Small(_)) => BigInt::cmp(a, &BigInt::ZERO),
            (Small(_), Big(b)) => BigInt::ZERO.cmp(b),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_big_integers_around_the_word_boundary() {
        let edge = i128::from(i64::MAX);
        let magnitudes = [0, 1, 2, 6, edge / 2, edge, edge + 1, edge + 2, edge * 6];
        let values: Vec<i128> = magnitudes.iter().flat_map(|&m| [m, -m]).collect();
        for (&a, &b) in values
            .iter()
            .flat_map(|a| values.iter().map(move |b| (a, b)))
        {
            let (x, y) = (Int::from(a), Int::from(b));
            let (p, q) = (BigInt::from(a), BigInt::from(b));
            assert_eq!(&x + &y, Int::from(&p + &q));
            assert_eq!(&x - &y, Int::from(&p - &q));
            assert_eq!(&x * &y, Int::from(&p * &q));
            assert_eq!(x.gcd(&y), Int::from(p.gcd(&q)));
            assert_eq!(x.cmp(&y), a.cmp(&b));
            if b != 0 {
                assert_eq!(x.div_floor(&y), Int::from(p.div_floor(&q)));
                assert_eq!(x.mod_floor(&y), Int::from(p.mod_floor(&q)));
            }
        }
    }
}
