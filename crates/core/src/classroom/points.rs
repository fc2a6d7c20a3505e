//! Points, counted in hundredths so that sums are exact.

use std::fmt;
use std::iter::Sum;
use std::str::FromStr;

const MOST: u64 = 1_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points(u64);

impl Points {
    pub const ONE: Self = Self(100);

    /// The share of these points that `part` is of `whole`, to the nearest hundredth.
    pub fn share(self, part: Self, whole: Self) -> Self {
        Self((self.0 * part.0 + whole.0 / 2).checked_div(whole.0).unwrap_or(0))
    }
}

impl From<u32> for Points {
    fn from(whole: u32) -> Self {
        Self(u64::from(whole) * 100)
    }
}

impl Sum for Points {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        Self(all.map(|points| points.0).sum())
    }
}

impl fmt::Display for Points {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let text = format!("{}.{:02}", self.0 / 100, self.0 % 100);
        formatter.write_str(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl FromStr for Points {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (whole, decimals) = text.trim().split_once(['.', ',']).unwrap_or((text.trim(), ""));
        let has_digit = !whole.is_empty() || !decimals.is_empty();
        let hundredths = format!("0{whole}{decimals:0<2}").parse::<u64>().ok();
        hundredths.filter(|&it| has_digit && decimals.len() <= 2 && it <= MOST * 100).map(Self).ok_or_else(|| {
            format!("Points are a number from 0 to {MOST} with at most two decimals, such as 3 or 0.5, and not `{text}`.")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_are_read_as_people_write_them() {
        for (text, shown) in
            [("10", "10"), ("0", "0"), ("2,5", "2.5"), (".25", "0.25"), (" 1.50 ", "1.5"), ("1000", "1000")]
        {
            assert_eq!(text.parse::<Points>().unwrap().to_string(), shown);
        }
        for text in
            ["", ".", "-1", "+1", "1.234", "1,000", "1001", "two", "1e3", "1.-1", "99999999999999999999"]
        {
            assert!(text.parse::<Points>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_share_is_rounded() {
        assert_eq!(Points::ONE.share(2.into(), 3.into()).to_string(), "0.67");
        assert_eq!(Points::ONE.share(0.into(), 0.into()), 0.into());
    }
}
