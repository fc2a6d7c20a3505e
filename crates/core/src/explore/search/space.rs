//! What a walk needs of a state space.

use std::ops::Range;

use super::scc::Actor;
use super::store;
use crate::explore::Cutoff;

/// States are strings of words, and equal exactly when their strings are.
pub trait Space {
    /// What it is the space of. A search outlives any borrow of that, so each call lends it anew.
    type Model: ?Sized;

    fn initial(&mut self, model: &Self::Model) -> Vec<u64>;

    /// Adds the steps from `state`, with those of one actor together. It must give the same ones each time.
    fn expand(&mut self, model: &Self::Model, state: &[u64], batch: &mut Batch);

    /// Those to whom a fair run owes a step, in order.
    fn actors(&self, state: &[u64]) -> Vec<Actor>;

    /// The memory that the space itself has taken.
    fn bytes(&self) -> usize {
        0
    }

    /// Whether the steps given so far rest on an assumption that has proved false. They are all possible, but
    /// some may be missing.
    fn is_outdated(&self) -> bool {
        false
    }

    /// Drops that assumption, which a walk gives up so many states for.
    fn refine(&mut self, _states: usize) {}

    /// Whether a run from `earlier` to `later` could be repeated for ever, reaching new states each time.
    fn grows(&self, _earlier: &[u64], _later: &[u64]) -> bool {
        false
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub actor: Actor,
    pub branch: u32,
}

/// A stem and a cycle.
pub type Route = (Vec<Choice>, Vec<Choice>);

#[derive(Clone, Copy)]
pub struct Arc {
    pub choice: Choice,
    /// False for a step that no counterexample repeats: it is `progress`, or is known to be on no fair cycle.
    pub recurs: bool,
    pub target: Target,
}

#[derive(Clone, Copy)]
pub enum Target {
    /// The state that the step starts from.
    Same,
    /// An index into the batch's states.
    State(u32),
    Fault,
    /// See [`Batch::limit`].
    Limit,
}

/// The steps from a few states.
#[derive(Default)]
pub struct Batch {
    pub arcs: Vec<Arc>,
    /// The states that they lead to, end to end.
    pub words: Vec<u64>,
    ranges: Vec<Range<u32>>,
    pub hashes: Vec<u64>,
    /// What they cost beyond one unit for each step.
    pub extra_work: usize,
    /// The last limit that one of them met.
    pub limit: Option<Cutoff>,
}

impl Batch {
    /// The successors of one state are held at once, outside the search's account of its memory.
    const MOST_WORDS: usize = 4 << 20;

    /// The state that has been written to `words` from `start` on.
    #[inline]
    pub fn seal(&mut self, start: usize) -> Target {
        if self.words.len() > Self::MOST_WORDS {
            self.words.truncate(start);
            return self.refuse(Cutoff::Successors);
        }
        self.ranges.push(start as u32..self.words.len() as u32);
        self.hashes.push(store::hash(&self.words[start..]));
        Target::State(self.hashes.len() as u32 - 1)
    }

    pub fn refuse(&mut self, limit: Cutoff) -> Target {
        self.limit = Some(limit);
        Target::Limit
    }

    /// Whether a space should give up on the remaining steps of a state.
    pub fn is_full(&self) -> bool {
        matches!(self.limit, Some(Cutoff::Successors))
    }

    #[inline]
    pub fn state(&self, index: u32) -> &[u64] {
        let range = &self.ranges[index as usize];
        &self.words[range.start as usize..range.end as usize]
    }

    pub fn clear(&mut self) {
        self.arcs.clear();
        self.words.clear();
        self.ranges.clear();
        self.hashes.clear();
        (self.extra_work, self.limit) = (0, None);
    }
}
