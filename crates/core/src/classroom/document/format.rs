//! The versions of the format. Format 2 of sheets adds keys and `###`, which in format 1 are text and an exercise.

use std::fmt;

use super::Genre;
use super::line::heading;
use crate::classroom::Goal;
use crate::link::Kind;

const SHEET_KEYS: [&str; 10] = [
    "goal",
    "hint",
    "takeaway",
    "may write",
    "solution",
    "answer",
    "points",
    "property",
    "forbid",
    "require",
];
const FIRST_SHEET_KEYS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub genre: Genre,
    number: u32,
}

impl Format {
    pub fn first(genre: Genre) -> Self {
        Self { genre, number: 1 }
    }

    pub fn newest(genre: Genre) -> Self {
        Self { genre, number: if genre == Genre::Answers { 1 } else { 2 } }
    }

    /// Reads the first line of a file that should be of this kind.
    pub(super) fn read(line: &str, kind: Kind) -> Result<Self, String> {
        let Some((genre, rest)) = heading(line) else {
            let wanted = Self::newest(if kind == Kind::Answers { Genre::Answers } else { Genre::Sheet });
            return Err(format!(
                "This is not {}, which begins with a line such as `{wanted}`.",
                kind.description()
            ));
        };
        let newest = Self::newest(genre);
        match rest.strip_prefix("format ").and_then(|number| number.parse::<u32>().ok()) {
            Some(number) if number > newest.number => Err(format!(
                "This is in format {number}, from a newer version of busywait. Update to open it."
            )),
            Some(number @ 1..) => Ok(Self { genre, number }),
            _ => Err(format!("The first line must be `{newest}`.")),
        }
    }

    pub(super) fn keys(self) -> &'static [&'static str] {
        match (self.genre, self.number) {
            (Genre::Answers, _) => &["name", "goal", "fingerprint", "prediction", "moves", "ghost moves"],
            (_, 1) => &SHEET_KEYS[..FIRST_SHEET_KEYS],
            _ => &SHEET_KEYS,
        }
    }

    pub(super) fn has_parts(self) -> bool {
        self.number >= 2
    }

    /// The warning about a line that looks like a key.
    pub(super) fn lacks_key(self, key: &str) -> String {
        let newest = Self::newest(self.genre);
        if newest.keys().iter().any(|known| known.eq_ignore_ascii_case(key)) {
            format!("Students see this line as text. To use `{key}:`, change the first line to `{newest}`.")
        } else {
            format!(
                "There is no key `{key}:`, so students see this line as text. If you want that, put `\\` before it."
            )
        }
    }

    pub(super) fn allows(self, key: &str, value: &str) -> Result<(), String> {
        let newest = Self::newest(self.genre);
        if self != newest && key == "goal" && value.parse().is_ok_and(Goal::is_free) {
            return Err(format!("To use this goal, change the first line to `{newest}`."));
        }
        Ok(())
    }
}

/// The first line of a file.
impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "busywait {}, format {}", self.genre.word(), self.number)
    }
}
