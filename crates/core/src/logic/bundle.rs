//! Resource bundles, and the model relation between them and assertions.
//!
//! ```text
//! r ⊨ true                          (O, k) ⊨ obs(n)   iff  n ∈ O
//! r ⊨ a ∗ b  iff  r = r₁ ⊎ r₂,      (O, k) ⊨ credit   iff  k ≥ 1
//!                 r₁ ⊨ a, r₂ ⊨ b
//! ```

use std::fmt;

use super::kernel::Assertion;
use crate::syntax::ast::Conjunct;
use crate::syntax::print_assertion;

/// A complete bundle, which has exactly one chunk: what a thread holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bundle {
    pub obligations: u64,
    pub credits: u64,
}

impl Bundle {
    /// The least bundle that satisfies the assertion, if that has one chunk.
    pub fn least(assertion: &Assertion) -> Option<Self> {
        match *assertion.chunks() {
            [obligations] => Some(Self { obligations, credits: assertion.credits() }),
            _ => None,
        }
    }

    /// The obligations of all the assertion's chunks together, and its credits.
    pub(super) fn total(assertion: &Assertion) -> Self {
        Self { obligations: assertion.chunks().iter().sum(), credits: assertion.credits() }
    }

    /// `self ⊨ assertion`.
    pub fn satisfies(self, assertion: &Assertion) -> bool {
        Assertion::from(self).entails(assertion)
    }

    /// Credits minus obligations.
    pub fn balance(self) -> i64 {
        self.credits as i64 - self.obligations as i64
    }
}

impl From<Bundle> for Assertion {
    fn from(bundle: Bundle) -> Self {
        Self::new([bundle.obligations], bundle.credits)
    }
}

/// As the assertion that describes it, in plain characters: `obs(1) * credit`.
impl fmt::Display for Bundle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&print_assertion(&Assertion::from(*self).conjuncts()))
    }
}

/// A bag of obligation chunks and a number of credits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ResourceBundle {
    pub chunks: Vec<u64>,
    pub credits: u64,
}

/// Why a bundle satisfies an assertion: a part for each conjunct, and what none of them needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Split {
    pub parts: Vec<(Assertion, ResourceBundle)>,
    pub spare: ResourceBundle,
}

/// Why it does not: the first conjunct that finds nothing, and what the earlier ones left for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unmet {
    pub conjunct: Assertion,
    pub left: ResourceBundle,
}

impl ResourceBundle {
    /// Decides `self ⊨ a₁ ∗ … ∗ aₙ`. Each conjunct has one least bundle, so no choice can be wrong.
    pub fn split(&self, conjuncts: &[Conjunct]) -> Result<Split, Unmet> {
        let mut left = Assertion::new(self.chunks.iter().copied(), self.credits);
        let mut parts = vec![];
        for &conjunct in conjuncts {
            let conjunct = Assertion::from_conjuncts(&[conjunct]);
            match left.without(&conjunct) {
                Some(rest) => left = rest,
                None => return Err(Unmet { conjunct, left: Self::least(&left) }),
            }
            let part = Self::least(&conjunct);
            parts.push((conjunct, part));
        }
        Ok(Split { parts, spare: Self::least(&left) })
    }

    /// Just the resources that the assertion names.
    pub fn least(assertion: &Assertion) -> Self {
        Self { chunks: assertion.chunks().to_vec(), credits: assertion.credits() }
    }
}

/// As the paper writes it: `({0, 2}, 1)`.
impl fmt::Display for ResourceBundle {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let chunks: Vec<_> = self.chunks.iter().map(u64::to_string).collect();
        write!(out, "({{{}}}, {})", chunks.join(", "), self.credits)
    }
}
