//! The least sets of views and effects that cover every run.
//!
//! In every state that a run reaches, each thread is in one of the views: its position and locals, what it
//! owes and has forked, and the memory. No view holds two threads.

use busywait_kernel::certificate::{Bag, Slice};

use super::identity::{Identities, Identity};
use super::meaning::{Level, Signals};
use super::rules::Premise;
use super::table::Table;
use crate::semantics::{Program, Thread};

pub type ViewId = u32;
pub type SiteId = u32;
pub type EffectId = u32;

/// The part of a view that no other thread can change.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Private {
    pub identity: Identity,
    pub thread: Thread,
    pub owed: Bag,
    /// How often it has forked each child, by the child's ordinal.
    pub forked: Bag,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct View {
    pub private: u32,
    pub site: SiteId,
}

/// How a view was first reached.
#[derive(Clone, Copy)]
pub enum Origin {
    Start,
    Step(ViewId),
    Fork(ViewId),
    Interference(ViewId, EffectId),
}

/// Where one branch of a thread's own step leads.
#[derive(Clone, Copy)]
pub struct Successor {
    pub site: SiteId,
    /// `None` if the thread ends.
    pub view: Option<ViewId>,
    pub child: Option<ViewId>,
    pub is_progress: bool,
}

/// A step that changes memory, as other threads see it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Change {
    pub before: SiteId,
    pub after: SiteId,
    /// What its maker owed before the step.
    pub owed: Bag,
    pub is_progress: bool,
}

/// The threads that make a change.
pub struct Makers {
    pub identities: Bag,
    /// A view of each, whose step it is.
    pub witnesses: Vec<ViewId>,
    /// What is left of the counts for other threads to owe.
    pub(super) left: Bag,
    pub(super) is_in_queue: bool,
}

/// What is known of one memory.
pub struct Site {
    pub counts: Bag,
    /// An entry of [`Views::levels`].
    pub levels: u32,
    /// The views with this memory whose own steps have been taken.
    pub views: Vec<ViewId>,
    pub effects: Vec<EffectId>,
}

/// How much the views leave out.
#[derive(Clone, Default)]
pub struct Abstraction {
    pub slice: Option<Slice>,
    /// Whether threads that differ only in dropped locals share their views.
    pub shares_views: bool,
}

pub struct Views {
    /// Its program has the sliced code, if there is a slice.
    pub signals: Signals,
    pub abstraction: Abstraction,
    pub identities: Identities,
    pub privates: Table<Private>,
    pub memories: Table<Vec<i64>>,
    pub sites: Vec<Site>,
    /// The written levels of the signals. Those of set signals may be missing.
    pub levels: Table<Vec<Option<Level>>>,
    pub views: Table<View>,
    pub origins: Vec<Origin>,
    pub first: Vec<ViewId>,
    pub changes: Table<Change>,
    pub makers: Vec<Makers>,
    /// The memory that was read last, which is the one to blame if an annotation faults.
    pub last_read: Vec<i64>,
    /// Each branch of each view's step, view after view. `None` stands for an exit or a fault.
    pub(super) successors: Vec<Option<Successor>>,
    /// Where each view's branches start, and where the last one's end.
    pub(super) branch_starts: Vec<u32>,
    /// The effects that have gained a maker since they were last applied.
    pub(super) queue: Vec<EffectId>,
    /// Whether the first table of levels holds in every memory.
    pub(super) has_fixed_levels: bool,
}

impl Views {
    /// `None` if the slice drops too much.
    pub fn new(program: &Program, abstraction: Abstraction, work: u64) -> Option<Self> {
        let mut signals = Signals::new(program, work);
        if let Some(slice) = &abstraction.slice {
            signals.program.code = slice.apply(&program.code)?.into();
        }
        Some(Self {
            signals,
            abstraction,
            identities: Identities::default(),
            privates: Table::default(),
            memories: Table::default(),
            sites: vec![],
            levels: Table::default(),
            views: Table::default(),
            origins: vec![],
            first: vec![],
            changes: Table::default(),
            makers: vec![],
            last_read: vec![],
            successors: vec![],
            branch_starts: vec![0],
            queue: vec![],
            has_fixed_levels: false,
        })
    }

    pub fn private(&self, view: ViewId) -> &Private {
        &self.privates[self.views[view].private]
    }

    pub fn memory(&self, view: ViewId) -> &[i64] {
        &self.memories[self.views[view].site]
    }

    pub fn site(&self, view: ViewId) -> &Site {
        &self.sites[self.views[view].site as usize]
    }

    /// Empty until the view's step has been taken.
    pub fn successors(&self, view: ViewId) -> &[Option<Successor>] {
        match self.branch_starts[(view as usize).min(self.branch_starts.len())..] {
            [start, end, ..] => &self.successors[start as usize..end as usize],
            _ => &[],
        }
    }

    /// Where the thread's own steps lead, without `progress`.
    pub fn own_steps(&self, view: ViewId) -> impl Iterator<Item = ViewId> {
        self.successors(view).iter().flatten().filter(|it| !it.is_progress).filter_map(|it| it.view)
    }

    /// Where other threads' steps lead, without `progress`. Until the views are complete, some are missing.
    pub fn interferences(&self, view: ViewId) -> impl Iterator<Item = (EffectId, ViewId)> {
        let counts =
            move |&effect: &EffectId| !self.changes[effect].is_progress && self.disturbs(effect, view);
        self.site(view).effects.iter().copied().filter(counts).filter_map(move |effect| {
            let disturbed = View { site: self.changes[effect].after, ..self.views[view] };
            Some((effect, self.views.find(&disturbed)?))
        })
    }

    /// Separation: an effect disturbs a view only if what both threads owe fits into the counts.
    pub(super) fn disturbs(&self, effect: EffectId, view: ViewId) -> bool {
        let (makers, private) = (&self.makers[effect as usize], self.private(view));
        let can_run = |maker| self.identities.can_run_beside(maker, private.identity, &private.forked);
        private.owed.fits_in(&makers.left)
            && makers.identities.members().any(can_run)
            && Premise::OthersInterfere.applies()
            && (Premise::SharesOfOneCountInterfere.applies()
                || !private.owed.meets(&self.changes[effect].owed))
    }
}
