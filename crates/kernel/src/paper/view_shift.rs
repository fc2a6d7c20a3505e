//! The view shift `A ⇛ B`.
//!
//! ```text
//! VS-ObCredIntro   obs(n) ∗ F  ⇚⇛  obs(n+1) ∗ credit ∗ F
//! VS-SemImp        A ⇛ B   if every bundle that satisfies A satisfies B
//! VS-Trans         A ⇛ C   if A ⇛ B and B ⇛ C
//! ```

use std::cmp::Ordering;

use super::assertion::Assertion;

/// Why no chain of the rules leads from one assertion to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// Only `false` leads to `false`.
    False,
    /// No rule makes a chunk.
    Chunks,
    /// No rule raises credits minus obligations, except by dropping a chunk.
    Balance,
}

/// Decides whether the three rules give `from ⇛ to`.
pub fn view_shift(from: &Assertion, to: &Assertion) -> Result<(), Obstacle> {
    if from.is_false() {
        return Ok(());
    }
    if to.is_false() {
        return Err(Obstacle::False);
    }
    match from.chunks().len().cmp(&to.chunks().len()) {
        Ordering::Less => Err(Obstacle::Chunks),
        // Any number of pairs can be made on a chunk that is then dropped.
        Ordering::Greater => Ok(()),
        Ordering::Equal if from.balance() >= to.balance() => Ok(()),
        Ordering::Equal => Err(Obstacle::Balance),
    }
}
