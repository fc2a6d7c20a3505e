//! Takes a view shift apart into steps of VS-ObCredIntro and VS-SemImp, to show them.

use super::kernel::{Assertion, Obstacle, bag_difference, view_shift};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShiftRule {
    /// VS-ObCredIntro from left to right, so many times on one chunk.
    Intro(u64),
    /// VS-ObCredIntro from right to left, so many times on one chunk.
    Cancel(u64),
    SemImp,
}

impl ShiftRule {
    pub fn name(self) -> &'static str {
        match self {
            Self::Intro(_) | Self::Cancel(_) => "VS-ObCredIntro",
            Self::SemImp => "VS-SemImp",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShiftStep {
    pub rule: ShiftRule,
    pub to: Assertion,
}

/// The rules that VS-Trans chains to give `from ⇛ to`: none if the two are equal. There is at most one
/// for each chunk of `from`, and a last VS-SemImp.
pub fn shift_rules(from: &Assertion, to: &Assertion) -> Result<Vec<ShiftRule>, Obstacle> {
    let (changes, forgets) = plan(from, to)?;
    let changes = changes.into_iter().map(|(old, new)| change_rule(old, new));
    Ok(changes.chain(forgets.then_some(ShiftRule::SemImp)).collect())
}

/// [`shift_rules`] with the assertion that each rule reaches.
pub fn shift_steps(from: &Assertion, to: &Assertion) -> Result<impl Iterator<Item = ShiftStep>, Obstacle> {
    let (changes, forgets) = plan(from, to)?;
    let changes = changes.into_iter().scan(from.clone(), |held, (old, new)| {
        let chunks = bag_difference(held.chunks(), &[old]).into_iter().chain([new]);
        *held = Assertion::new(chunks, held.credits() + new - old);
        Some(ShiftStep { rule: change_rule(old, new), to: held.clone() })
    });
    Ok(changes.chain(forgets.then(|| ShiftStep { rule: ShiftRule::SemImp, to: to.clone() })))
}

fn change_rule(old: u64, new: u64) -> ShiftRule {
    if new > old { ShiftRule::Intro(new - old) } else { ShiftRule::Cancel(old - new) }
}

/// The chunks that change, with their old and new size, and whether anything is forgotten afterwards.
fn plan(from: &Assertion, to: &Assertion) -> Result<(Vec<(u64, u64)>, bool), Obstacle> {
    view_shift(from, to)?;
    if from.entails(to) {
        return Ok((vec![], from != to));
    }
    let old = bag_difference(from.chunks(), to.chunks());
    let new = bag_difference(to.chunks(), from.chunks());
    let mut changes: Vec<_> = old.iter().copied().zip(new.iter().copied()).collect();
    let made: i64 = changes.iter().map(|&(old, new)| new as i64 - old as i64).sum();
    let surplus = from.credits() as i64 + made - to.credits() as i64;
    let spare_chunk = old.get(new.len());
    if let Some(&spare) = spare_chunk.filter(|_| surplus < 0) {
        changes.push((spare, spare + surplus.unsigned_abs()));
    }
    // Cancelling spends credits, so the chunks that grow go first.
    let (growing, shrinking): (Vec<_>, Vec<_>) = changes.into_iter().partition(|(old, new)| new > old);
    Ok(([growing, shrinking].concat(), spare_chunk.is_some() || surplus > 0))
}
