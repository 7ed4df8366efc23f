//! Exact fractions, for fixed-point precisions. An operation that overflows yields `None`.

use num_integer::Integer;

/// A fraction in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ratio {
    /// Carries the sign.
    pub numerator: i64,
    /// Positive.
    pub denominator: i64,
}

impl Ratio {
    /// The precision of integers.
    pub const ONE: Ratio = Ratio {
        numerator: 1,
        denominator: 1,
    };

    pub(crate) fn new(numerator: i128, denominator: i128) -> Option<Ratio> {
        let divisor = numerator.gcd(&denominator) * denominator.signum();
        Some(Ratio {
            numerator: numerator.checked_div(divisor)?.try_into().ok()?,
            denominator: (denominator / divisor).try_into().ok()?,
        })
    }

    fn parts(self) -> (i128, i128) {
        (self.numerator.into(), self.denominator.into())
    }

    pub(crate) fn times(self, other: Ratio) -> Option<Ratio> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Ratio::new(a * c, b * d)
    }

    pub(crate) fn over(self, other: Ratio) -> Option<Ratio> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Ratio::new(a * d, b * c)
    }

    /// The greatest fraction of which both are multiples.
    pub(crate) fn common_measure(self, other: Ratio) -> Option<Ratio> {
        let ((a, b), (c, d)) = (self.parts(), other.parts());
        Ratio::new(a.gcd(&c), b.lcm(&d))
    }

    /// `count` times this fraction, in decimal if that is exact within 18 places.
    pub fn show_multiple(self, count: i128) -> String {
        let (numerator, denominator) = self.parts();
        let Some(numerator) = numerator.checked_mul(count).filter(|&it| it != i128::MIN) else {
            return format!("{count} * {numerator}/{denominator}");
        };
        let (whole, mut rest) = numerator.abs().div_rem(&denominator);
        let mut text = format!("{}{whole}.", if numerator < 0 { "-" } else { "" });
        for _ in 0..18 {
            text += &(rest * 10 / denominator).to_string();
            rest = rest * 10 % denominator;
            if rest == 0 {
                return text;
            }
        }
        format!("{numerator}/{denominator}")
    }
}
