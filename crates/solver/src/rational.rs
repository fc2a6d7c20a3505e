//! Fractions of 64-bit integers, whose arithmetic gives up where it would overflow.

use std::cmp::Ordering;

use crate::GiveUp;

/// In lowest terms, with a positive denominator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rational(i64, i64);

pub fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Self(value, 1)
    }
}

impl Rational {
    fn new(numerator: i128, denominator: i128) -> Result<Self, GiveUp> {
        let fit = |value| i64::try_from(value).map_err(|_| GiveUp);
        if denominator == 1 {
            return Ok(Self(fit(numerator)?, 1));
        }
        let divisor = gcd(numerator, denominator) * denominator.signum();
        Ok(Self(fit(numerator / divisor)?, fit(denominator / divisor)?))
    }

    fn wide(self) -> (i128, i128) {
        (self.0.into(), self.1.into())
    }

    pub fn plus(self, other: Self) -> Result<Self, GiveUp> {
        let ((a, b), (c, d)) = (self.wide(), other.wide());
        Self::new(a * d + c * b, b * d)
    }

    pub fn minus(self, other: Self) -> Result<Self, GiveUp> {
        let ((a, b), (c, d)) = (self.wide(), other.wide());
        Self::new(a * d - c * b, b * d)
    }

    pub fn times(self, other: Self) -> Result<Self, GiveUp> {
        let ((a, b), (c, d)) = (self.wide(), other.wide());
        Self::new(a * c, b * d)
    }

    /// `other` is not zero.
    pub fn over(self, other: Self) -> Result<Self, GiveUp> {
        let ((a, b), (c, d)) = (self.wide(), other.wide());
        Self::new(a * d, b * c)
    }

    pub fn sign(self) -> i64 {
        self.0.signum()
    }

    pub fn is_integer(self) -> bool {
        self.1 == 1
    }

    pub fn floor(self) -> i64 {
        self.0.div_euclid(self.1)
    }

    pub fn compare(self, integer: i64) -> Ordering {
        i128::from(self.0).cmp(&(i128::from(integer) * i128::from(self.1)))
    }
}
