//! What a search needs to know about a state space.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::budget::Cutoff;
use super::store;

/// A state is a string of words. Two states are equal exactly when their strings are.
pub trait Space {
    fn initial(&mut self) -> Vec<u64>;

    /// Adds the steps from `state`, with those of one actor together. It must give the same ones each time.
    fn expand(&mut self, state: &[u64], batch: &mut Batch);

    /// The labels of the steps that it has given.
    fn labels(&self) -> &Labels;

    /// The actors of a state, in increasing order.
    fn members(&self, state: &[u64]) -> Vec<Member>;

    /// How many threads of an expanded state one of its actors stands for.
    fn count(&self, _state: &[u64], _actor: Actor) -> u32 {
        1
    }

    /// Whether a step may start a thread.
    fn may_fork(&self) -> bool {
        true
    }

    /// Whether no thread is left.
    fn is_end(&self, state: &[u64]) -> bool;

    /// The value of one of the conditions that the goals name, or `None` if it faults.
    fn holds(&mut self, state: &[u64], condition: usize) -> Option<bool>;

    /// Whether a [`Member::waiting`] actor could get past its wait now.
    fn could_pass(&mut self, state: &[u64], actor: Actor) -> bool;

    /// The memory that the space itself uses.
    fn bytes(&self) -> usize;

    /// Whether the steps given so far rest on an assumption that turned out to be false. They are all possible,
    /// but some may be missing.
    fn is_outdated(&self) -> bool {
        false
    }

    /// Gives up that assumption. The search throws away this many states, and starts again.
    fn refine(&mut self, _states: usize) {}

    /// Says what grows, if it seems that a run from `earlier` to `later` can be repeated for ever, and reaches
    /// new states each time.
    fn grows(&self, _earlier: &[u64], _later: &[u64]) -> Option<Cutoff> {
        None
    }
}

/// A thread, or several threads that cannot be told apart. A step may turn a thread into another actor.
pub type Actor = u32;

#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub actor: Actor,
    /// How many threads it stands for.
    pub count: u32,
    /// Whether its store buffer holds a write.
    pub buffered: bool,
    /// Whether it is at a wait that strong fairness applies to.
    pub waiting: bool,
    pub trying: bool,
}

/// What the properties and fairness need to know about a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Label {
    pub actor: Actor,
    /// What the thread becomes, unless it ends or the program exits.
    pub next: Option<Actor>,
    pub flush: bool,
    pub progress: bool,
    /// It gets past a wait.
    pub passed: bool,
    /// It enters the critical section.
    pub entered: bool,
    /// The thread was trying before the step.
    pub trying: bool,
}

/// Numbers the labels, so that an edge needs only one word.
#[derive(Default)]
pub struct Labels {
    pub list: Vec<Label>,
    numbers: FxHashMap<Label, u32>,
}

impl Labels {
    pub fn number(&mut self, label: Label) -> u32 {
        *self.numbers.entry(label).or_insert_with(|| {
            self.list.push(label);
            self.list.len() as u32 - 1
        })
    }

    #[inline]
    pub fn get(&self, number: u32) -> Label {
        self.list[number as usize]
    }

    pub fn bytes(&self) -> usize {
        size_of::<Label>() * self.list.capacity() + size_of::<(Label, u32)>() * self.numbers.capacity()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub actor: Actor,
    /// 0 where there is no choice, and [`FLUSH`] for a step of the store buffer.
    pub branch: u32,
}

pub const FLUSH: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Arc {
    pub choice: Choice,
    pub label: u32,
    /// False if the step is `progress`, or is known to be on no fair cycle without `progress`.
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
    /// See [`Batch::cutoff`].
    Refused,
}

/// The steps from a few states.
#[derive(Default)]
pub struct Batch {
    pub arcs: Vec<Arc>,
    /// The states that they lead to, one after the other.
    pub words: Vec<u64>,
    ranges: Vec<Range<u32>>,
    pub hashes: Vec<u64>,
    /// What they cost beyond one unit for each step.
    pub extra_work: usize,
    /// The last limit that one of them reached.
    pub cutoff: Option<Cutoff>,
}

impl Batch {
    /// The successors of one state are all held at once, and the search does not count their memory.
    const MOST_WORDS: usize = 4 << 20;

    /// The state that has been written to `words` from `start` on.
    #[inline(always)]
    pub fn seal(&mut self, start: usize) -> Target {
        if self.words.len() > Self::MOST_WORDS {
            self.words.truncate(start);
            return self.refuse(Cutoff::Successors);
        }
        self.ranges.push(start as u32..self.words.len() as u32);
        self.hashes.push(store::hash(&self.words[start..]));
        Target::State(self.hashes.len() as u32 - 1)
    }

    pub fn refuse(&mut self, cutoff: Cutoff) -> Target {
        self.cutoff = Some(cutoff);
        Target::Refused
    }

    /// Notes that some steps of an actor are left out.
    pub fn leave_out(&mut self, actor: Actor, cutoff: Cutoff) {
        let target = self.refuse(cutoff);
        self.arcs.push(Arc { choice: Choice { actor, branch: 0 }, label: 0, recurs: false, target });
    }

    /// Whether a space should leave out the remaining steps of a state.
    pub fn is_full(&self) -> bool {
        matches!(self.cutoff, Some(Cutoff::Successors))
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
        (self.extra_work, self.cutoff) = (0, None);
    }
}
