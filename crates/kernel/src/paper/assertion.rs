//! Assertions, kept in a normal form.
//!
//! ```text
//! a ::= true | false | a ∗ a | obs(n) | credit
//! ```

use std::fmt;

use busywait_lang::smallvec::{SmallVec, smallvec};
use busywait_lang::syntax::ast::Conjunct;

const CHUNKS_SHOWN: usize = 12;

/// Two assertions are `==` if they are equal up to the order of `∗`, `true`, and `false ∗ a = false`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Assertion {
    /// If set, there are no chunks and no credits.
    is_false: bool,
    /// In ascending order.
    chunks: SmallVec<[u64; 1]>,
    credits: u64,
}

impl Assertion {
    pub const TRUE: Self = Self { is_false: false, chunks: SmallVec::new_const(), credits: 0 };
    pub const FALSE: Self = Self { is_false: true, chunks: SmallVec::new_const(), credits: 0 };

    pub fn new(chunks: impl IntoIterator<Item = u64>, credits: u64) -> Self {
        let mut chunks: SmallVec<_> = chunks.into_iter().collect();
        chunks.sort_unstable();
        Self { is_false: false, chunks, credits }
    }

    pub fn obs(obligations: u64) -> Self {
        Self { is_false: false, chunks: smallvec![obligations], credits: 0 }
    }

    pub fn from_conjuncts(conjuncts: &[Conjunct]) -> Self {
        let (mut chunks, mut credits) = (SmallVec::<[u64; 1]>::new(), 0u64);
        for conjunct in conjuncts {
            match *conjunct {
                Conjunct::True => {}
                Conjunct::False => return Self::FALSE,
                Conjunct::Obs(obligations) => chunks.push(obligations),
                Conjunct::Credits(count) => credits = credits.saturating_add(count),
            }
        }
        Self::new(chunks, credits)
    }

    pub fn is_false(&self) -> bool {
        self.is_false
    }

    /// The number of obligations in each chunk, in ascending order.
    pub fn chunks(&self) -> &[u64] {
        &self.chunks
    }

    pub fn credits(&self) -> u64 {
        self.credits
    }

    /// Credits minus obligations. No list of chunks that fits in memory can overflow it.
    pub fn balance(&self) -> i128 {
        i128::from(self.credits) - self.chunks.iter().map(|&chunk| i128::from(chunk)).sum::<i128>()
    }

    /// `self ∗ other`, unless that has more credits than can be counted.
    pub fn star(&self, other: &Self) -> Option<Self> {
        if self.is_false || other.is_false {
            return Some(Self::FALSE);
        }
        let credits = self.credits.checked_add(other.credits)?;
        Some(Self::new(self.chunks.iter().chain(&other.chunks).copied(), credits))
    }

    /// The frame `F` for which `self = part ∗ F`, if there is one.
    pub fn without(&self, part: &Self) -> Option<Self> {
        if self.is_false {
            return Some(Self::FALSE);
        }
        let credits = self.credits.checked_sub(part.credits)?;
        let chunks = bag_difference(&self.chunks, &part.chunks);
        let has_part = !part.is_false && chunks.len() + part.chunks.len() == self.chunks.len();
        has_part.then_some(Self { is_false: false, chunks, credits })
    }

    /// Whether every bundle that satisfies `self` satisfies `other`: the premise of VS-SemImp.
    pub fn entails(&self, other: &Self) -> bool {
        self.without(other).is_some()
    }

    /// The conjuncts in the order in which they are printed.
    pub fn conjuncts(&self) -> Vec<Conjunct> {
        let mut conjuncts: Vec<_> = self.chunks.iter().map(|&chunk| Conjunct::Obs(chunk)).collect();
        if self.credits > 0 {
            conjuncts.push(Conjunct::Credits(self.credits));
        }
        if conjuncts.is_empty() {
            conjuncts.push(if self.is_false { Conjunct::False } else { Conjunct::True });
        }
        conjuncts
    }
}

/// What is left of the sorted bag `bag` once the members of the sorted bag `taken` are taken out.
pub fn bag_difference(bag: &[u64], taken: &[u64]) -> SmallVec<[u64; 1]> {
    let mut taken = taken.iter().peekable();
    let is_left = |member: &u64| {
        while taken.next_if(|&next| next < member).is_some() {}
        taken.next_if_eq(&member).is_none()
    };
    bag.iter().copied().filter(is_left).collect()
}

/// Without the braces. A long list of chunks is cut short, except by `{:#}`, which gives source text.
impl fmt::Display for Assertion {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.chunks.len() > CHUNKS_SHOWN && !out.alternate() {
            let first = Self::new(self.chunks[..CHUNKS_SHOWN].iter().copied(), self.credits);
            return write!(out, "{first} ∗ … ({} chunks in all)", self.chunks.len());
        }
        for (index, conjunct) in self.conjuncts().into_iter().enumerate() {
            if index > 0 {
                out.write_str(" ∗ ")?;
            }
            match conjunct {
                Conjunct::True => out.write_str("true")?,
                Conjunct::False => out.write_str("false")?,
                Conjunct::Obs(obligations) => write!(out, "obs({obligations})")?,
                Conjunct::Credits(1) => out.write_str("credit")?,
                Conjunct::Credits(count) => write!(out, "credit({count})")?,
            }
        }
        Ok(())
    }
}
