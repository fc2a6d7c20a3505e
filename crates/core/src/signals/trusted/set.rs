//! Sets of small numbers, kept as runs: 100,000 children forked in a row take two words.

use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Set {
    /// Strictly ascending: where the first run starts, where it ends, where the second starts, and so on.
    bounds: Vec<u32>,
}

impl Set {
    pub fn is_empty(&self) -> bool {
        self.bounds.is_empty()
    }

    /// What it costs to store this set or to pass over it.
    pub fn words(&self) -> usize {
        self.bounds.len()
    }

    pub fn contains(&self, member: u32) -> bool {
        self.bounds_up_to(member) % 2 == 1
    }

    pub fn first(&self) -> Option<u32> {
        self.bounds.first().copied()
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> + '_ {
        self.runs().flatten()
    }

    /// Says whether the member is new.
    pub fn insert(&mut self, member: u32) -> bool {
        let is_new = !self.contains(member);
        if is_new {
            for bound in [member, member + 1] {
                match self.bounds.binary_search(&bound) {
                    Ok(at) => _ = self.bounds.remove(at),
                    Err(at) => self.bounds.insert(at, bound),
                }
            }
        }
        is_new
    }

    pub fn meets(&self, other: &Set) -> bool {
        let (few, many) = if self.words() <= other.words() { (self, other) } else { (other, self) };
        few.runs().any(|run| {
            let passed = many.bounds_up_to(run.start);
            passed % 2 == 1 || many.bounds.get(passed).is_some_and(|&start| start < run.end)
        })
    }

    pub fn union(&self, other: &Set) -> Set {
        self.combine(other, |mine, theirs| mine || theirs)
    }

    pub fn intersection(&self, other: &Set) -> Set {
        self.combine(other, |mine, theirs| mine && theirs)
    }

    pub fn minus(&self, other: &Set) -> Set {
        self.combine(other, |mine, theirs| mine && !theirs)
    }

    fn runs(&self) -> impl Iterator<Item = Range<u32>> + '_ {
        self.bounds.chunks_exact(2).map(|run| run[0]..run[1])
    }

    fn bounds_up_to(&self, member: u32) -> usize {
        self.bounds.partition_point(|&bound| bound <= member)
    }

    fn combine(&self, other: &Set, keep: fn(bool, bool) -> bool) -> Set {
        let (mut mine, mut theirs, mut bounds) = (0, 0, vec![]);
        while let Some(&bound) = self.bounds.get(mine).into_iter().chain(other.bounds.get(theirs)).min() {
            mine += usize::from(self.bounds.get(mine) == Some(&bound));
            theirs += usize::from(other.bounds.get(theirs) == Some(&bound));
            if keep(mine % 2 == 1, theirs % 2 == 1) != (bounds.len() % 2 == 1) {
                bounds.push(bound);
            }
        }
        Set { bounds }
    }
}

impl From<Range<u32>> for Set {
    fn from(run: Range<u32>) -> Self {
        Set { bounds: if run.is_empty() { vec![] } else { vec![run.start, run.end] } }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn from_bits(bits: u32, rng: &mut fastrand::Rng) -> Set {
        let mut members: Vec<u32> = (0..8).filter(|member| bits >> member & 1 == 1).collect();
        rng.shuffle(&mut members);
        let mut set = Set::default();
        for member in members {
            assert!(set.insert(member) && !set.insert(member));
        }
        set
    }

    #[test]
    fn agrees_with_bit_masks() {
        let mut rng = fastrand::Rng::with_seed(1);
        let sets: Vec<Set> = (0..256).map(|bits| from_bits(bits, &mut rng)).collect();
        for (a, left) in sets.iter().enumerate() {
            assert_eq!(left.iter().map(|member| 1 << member).sum::<usize>(), a);
            for (b, right) in sets.iter().enumerate() {
                assert_eq!(left.union(right), sets[a | b]);
                assert_eq!(left.intersection(right), sets[a & b]);
                assert_eq!(left.minus(right), sets[a & !b]);
                assert_eq!(left.meets(right), a & b != 0);
            }
        }
    }
}
