//! Who is who among the threads, and which of them can run at the same time.

use busywait_kernel::certificate::Bag;

use super::rules::Premise;
use super::table::Table;
use crate::semantics::Position;

/// One thread, or a class of threads that are alike.
pub type Identity = u32;

/// How a thread comes to be. With no `while` or `loop` around its fork, a run has finitely many.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Birth {
    /// `None` for a thread that the program starts with.
    pub parent: Option<Identity>,
    pub start: Position,
    /// The `for` variables around the fork, or the locals of a declared thread. Those that make no
    /// difference to the thread may be `None`.
    pub rounds: Vec<Option<i64>>,
}

pub struct Family {
    /// Whether the identity may stand for several threads.
    pub is_class: bool,
    /// Its number among its parent's children.
    pub ordinal: u32,
    /// The most times that one parent forks it.
    pub copies: u64,
    pub children: Vec<Identity>,
}

#[derive(Default)]
pub struct Identities {
    pub births: Table<Birth>,
    pub families: Vec<Family>,
}

impl Identities {
    pub fn add(&mut self, birth: Birth) -> Identity {
        let (parent, is_class) = (birth.parent, birth.rounds.contains(&None));
        let (identity, is_new) = self.births.add(birth);
        if is_new {
            let mut family = Family { is_class, ordinal: 0, copies: 0, children: vec![] };
            if let Some(parent) = parent.map(|parent| &mut self.families[parent as usize]) {
                family.is_class |= parent.is_class;
                family.ordinal = parent.children.len() as u32;
                parent.children.push(identity);
            }
            self.families.push(family);
        }
        identity
    }

    pub fn family(&self, identity: Identity) -> &Family {
        &self.families[identity as usize]
    }

    /// Whether `other` can be another running thread, for a viewer that has forked these children. It cannot
    /// if it is a child that the viewer has yet to fork, or a descendant of one.
    pub fn can_run_beside(&self, mut other: Identity, viewer: Identity, forked: &Bag) -> bool {
        if other == viewer || self.family(viewer).is_class {
            return other != viewer
                || (self.family(viewer).is_class && Premise::AlikeThreadsInterfere.applies());
        }
        // A parent has a smaller number than its children.
        while let Some(parent) = self.births[other].parent.filter(|&parent| parent >= viewer) {
            if parent == viewer {
                return forked.contains(self.family(other).ordinal);
            }
            other = parent;
        }
        true
    }
}
