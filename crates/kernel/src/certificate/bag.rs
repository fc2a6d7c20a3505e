//! Multisets of small numbers, kept as runs, so that a family of 10,000 signals takes two entries.

use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bag {
    /// Each member where the count changes, in order, with the count from there on. The last count is 0.
    changes: Vec<(u32, u64)>,
}

impl Bag {
    /// So many of each of these members.
    pub fn of(members: Range<u32>, count: u64) -> Self {
        Self::from_runs([(members, count)])
    }

    pub fn one(member: u32) -> Self {
        Self::of(member..member + 1, 1)
    }

    /// The runs must be in order, and not overlap.
    pub fn from_runs(runs: impl IntoIterator<Item = (Range<u32>, u64)>) -> Self {
        let mut changes: Vec<(u32, u64)> = vec![];
        for (run, count) in runs.into_iter().filter(|(run, count)| !run.is_empty() && *count > 0) {
            assert!(changes.last().is_none_or(|&(end, _)| end <= run.start), "the runs are out of order");
            changes.pop_if(|(end, _)| *end == run.start);
            if changes.last().is_none_or(|&(_, before)| before != count) {
                changes.push((run.start, count));
            }
            changes.push((run.end, 0));
        }
        Self { changes }
    }

    pub fn runs(&self) -> impl Iterator<Item = (Range<u32>, u64)> + '_ {
        self.changes.windows(2).filter(|pair| pair[0].1 > 0).map(|pair| (pair[0].0..pair[1].0, pair[0].1))
    }

    /// Each member that it holds, with its count.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u64)> + '_ {
        self.runs().flat_map(|(run, count)| run.map(move |member| (member, count)))
    }

    pub fn members(&self) -> impl Iterator<Item = u32> + '_ {
        self.runs().flat_map(|(run, _)| run)
    }

    pub fn count(&self, member: u32) -> u64 {
        self.changes[..self.changes.partition_point(|&(from, _)| from <= member)].last().map_or(0, |it| it.1)
    }

    pub fn contains(&self, member: u32) -> bool {
        self.count(member) > 0
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// What it costs to store this bag or to pass over it.
    pub fn size(&self) -> usize {
        self.changes.len()
    }

    pub fn fits_in(&self, other: &Bag) -> bool {
        self.beside(other).all(|(_, mine, theirs)| mine <= theirs)
    }

    pub fn meets(&self, other: &Bag) -> bool {
        self.beside(other).any(|(_, mine, theirs)| mine > 0 && theirs > 0)
    }

    /// `None` if a count would overflow.
    pub fn plus(&self, other: &Bag) -> Option<Bag> {
        let fits = self.beside(other).all(|(_, mine, theirs)| mine.checked_add(theirs).is_some());
        fits.then(|| self.combine(other, |mine, theirs| mine + theirs))
    }

    /// A count stops at 0.
    pub fn minus(&self, other: &Bag) -> Bag {
        self.combine(other, u64::saturating_sub)
    }

    pub fn union(&self, other: &Bag) -> Bag {
        self.combine(other, u64::max)
    }

    pub fn intersection(&self, other: &Bag) -> Bag {
        self.combine(other, u64::min)
    }

    fn combine(&self, other: &Bag, count: fn(u64, u64) -> u64) -> Bag {
        let mut changes: Vec<(u32, u64)> = vec![];
        for (from, mine, theirs) in self.beside(other) {
            if count(mine, theirs) != changes.last().map_or(0, |it| it.1) {
                changes.push((from, count(mine, theirs)));
            }
        }
        Bag { changes }
    }

    /// Each member where either count changes, with both counts from there on.
    fn beside<'a>(&'a self, other: &'a Bag) -> impl Iterator<Item = (u32, u64, u64)> + 'a {
        let (mut left, mut right) = (self.changes.iter().peekable(), other.changes.iter().peekable());
        let (mut mine, mut theirs) = (0, 0);
        std::iter::from_fn(move || {
            let from = left.peek().into_iter().chain(right.peek()).map(|it| it.0).min()?;
            mine = left.next_if(|it| it.0 == from).map_or(mine, |it| it.1);
            theirs = right.next_if(|it| it.0 == from).map_or(theirs, |it| it.1);
            Some((from, mine, theirs))
        })
    }
}

/// The set of these members.
impl FromIterator<u32> for Bag {
    fn from_iter<I: IntoIterator<Item = u32>>(members: I) -> Self {
        let members: std::collections::BTreeSet<u32> = members.into_iter().collect();
        Self::from_runs(members.into_iter().map(|member| (member..member + 1, 1)))
    }
}
