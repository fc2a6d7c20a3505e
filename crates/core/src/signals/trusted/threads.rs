//! Who is who among the threads, and whose effects a view has to reckon with.

use super::set::Set;
use super::table::Table;
use crate::semantics::Position;

pub type Identity = u32;

pub const MAIN: Identity = 0;

/// The fork that makes a thread. With no `while` or `loop` around it, it happens at most once in a run.
#[derive(PartialEq, Eq, Hash)]
pub struct Birth {
    pub parent: Identity,
    pub fork: Position,
    /// The values of the `for` variables around the fork.
    pub rounds: Vec<i64>,
}

#[derive(Default)]
struct Kin {
    depth: u32,
    /// Its number among its parent's children.
    ordinal: u32,
    children: u32,
}

pub struct Threads {
    /// The births of all threads but the main one.
    births: Table<Birth>,
    kin: Vec<Kin>,
    height: u32,
}

/// The threads that make one effect, reduced to what [`Threads::reach`] needs to know of them.
#[derive(Clone)]
pub struct Authors {
    /// Their nearest common ancestor, which may be one of them.
    root: Identity,
    /// The ordinals of the root's children that are authors or ancestors of one.
    below: Set,
}

/// Which views of one thread an effect can interfere with.
pub enum Reach<'a> {
    Nowhere,
    Everywhere,
    AfterForking(u32),
    AfterForkingAny(&'a Set),
}

impl Reach<'_> {
    pub fn includes(&self, forked: &Set) -> bool {
        match self {
            Reach::Nowhere => false,
            Reach::Everywhere => true,
            Reach::AfterForking(child) => forked.contains(*child),
            Reach::AfterForkingAny(children) => forked.meets(children),
        }
    }
}

impl Authors {
    pub fn only(author: Identity) -> Self {
        Self { root: author, below: Set::default() }
    }

    pub fn words(&self) -> usize {
        self.below.words()
    }
}

impl Threads {
    pub fn new() -> Self {
        Self { births: Table::default(), kin: vec![Kin::default()], height: 0 }
    }

    pub fn count(&self) -> usize {
        self.kin.len()
    }

    /// The greatest depth, which bounds the cost of a walk up the tree.
    pub fn height(&self) -> usize {
        self.height as usize
    }

    pub fn birth(&self, thread: Identity) -> Option<&Birth> {
        (thread != MAIN).then(|| &self.births[thread - 1])
    }

    fn depth(&self, thread: Identity) -> u32 {
        self.kin[thread as usize].depth
    }

    pub fn ordinal(&self, thread: Identity) -> u32 {
        self.kin[thread as usize].ordinal
    }

    pub fn child(&mut self, birth: Birth) -> Identity {
        let parent = &mut self.kin[birth.parent as usize];
        let (number, is_new) = self.births.add(birth);
        if is_new {
            let kin = Kin { depth: parent.depth + 1, ordinal: parent.children, children: 0 };
            parent.children += 1;
            self.height = self.height.max(kin.depth);
            self.kin.push(kin);
        }
        number + 1
    }

    /// Says whether the effect now reaches further.
    pub fn add_author(&self, authors: &mut Authors, author: Identity) -> bool {
        let (old_root, mut thread, mut branch) = (authors.root, author, None);
        while thread != authors.root {
            if self.depth(thread) > self.depth(authors.root) {
                branch = Some(self.ordinal(thread));
                thread = self.parent(thread);
            } else {
                let ordinal = self.ordinal(authors.root);
                *authors = Authors { root: self.parent(authors.root), below: (ordinal..ordinal + 1).into() };
            }
        }
        branch.is_some_and(|branch| authors.below.insert(branch)) || authors.root != old_root
    }

    /// An effect reaches a view if one of its authors is another thread, and is neither a child that the
    /// view has yet to fork nor a descendant of one.
    pub fn reach<'a>(&self, authors: &'a Authors, viewer: Identity) -> Reach<'a> {
        if authors.root == viewer {
            return if authors.below.is_empty() {
                Reach::Nowhere
            } else {
                Reach::AfterForkingAny(&authors.below)
            };
        }
        let mut thread = authors.root;
        while self.depth(thread) > self.depth(viewer) {
            if self.parent(thread) == viewer {
                return Reach::AfterForking(self.ordinal(thread));
            }
            thread = self.parent(thread);
        }
        // The root is outside the viewer's subtree, and so is at least one author.
        Reach::Everywhere
    }

    fn parent(&self, thread: Identity) -> Identity {
        self.births[thread - 1].parent
    }
}
