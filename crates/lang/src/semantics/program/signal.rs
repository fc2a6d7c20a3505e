//! Signals, and the obligations that are handed to a thread.

use super::{Expr, Family, VariableId};
use crate::syntax::Span;

/// A signal or a family of them. In its level and its meaning, a family's indices are slots 0 and 1.
#[derive(Clone, Debug)]
pub struct Signal {
    pub name: String,
    pub span: Span,
    /// None, one or two.
    pub indices: Vec<Family>,
    pub level: SignalLevel,
    pub meaning: Meaning,
    /// The mutex, or the count of running threads, that brings this signal with it.
    pub built_in: Option<VariableId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SignalLevel {
    Written(Expr),
    /// That of `signal exit`, above every other.
    Top,
    /// The check chooses one for each member.
    Found,
}

/// How many obligations a signal has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Always one.
    Never,
    /// None where this holds, and otherwise one.
    Means(Expr),
    Counts(Expr),
}

/// `s`, `2 * s`, `s[i]` or `s[i..N]`. Its expressions read the locals of the thread that it is about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Owing {
    /// An index into [`super::Annotations::signals`].
    pub signal: u32,
    /// How many of each member, if not one.
    pub count: Option<Expr>,
    /// Where an index is left out, it stands for the members that the parent owes.
    pub indices: Vec<Indices>,
    /// Empty for a clause that a join brings with it.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Indices {
    One(Expr),
    Range(Expr, Expr),
}

impl Signal {
    /// How many members it has.
    pub fn size(&self) -> usize {
        self.indices.iter().fold(1, |size, index| size.saturating_mul(index.size()))
    }

    pub fn has_found_level(&self) -> bool {
        self.level == SignalLevel::Found
    }

    /// Its meaning and its level.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let meaning =
            if let Meaning::Means(expr) | Meaning::Counts(expr) = &self.meaning { Some(expr) } else { None };
        let level = if let SignalLevel::Written(level) = &self.level { Some(level) } else { None };
        meaning.into_iter().chain(level)
    }
}

impl Owing {
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.count.iter().chain(self.indices.iter().flat_map(|indices| [indices.low(), indices.high()]))
    }
}

impl Indices {
    pub fn low(&self) -> &Expr {
        let (Self::One(low) | Self::Range(low, _)) = self;
        low
    }

    pub fn high(&self) -> &Expr {
        let (Self::One(high) | Self::Range(_, high)) = self;
        high
    }
}

impl Family {
    pub fn size(&self) -> usize {
        let size = (i128::from(self.high) - i128::from(self.low) + 1).max(0);
        usize::try_from(size).unwrap_or(usize::MAX)
    }
}
