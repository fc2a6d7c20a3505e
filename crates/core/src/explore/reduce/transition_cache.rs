//! Remembers what each local state's macro-step does, as a decision tree on the cells that it reads.
//!
//! The trees are only ever filled from runs of the ordinary stepper, so they hold no rule of the language.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Tuning;
use super::races::Footprint;
use super::thread_multiset::Local;
use crate::explore::layout::Field;
use crate::explore::search::budget::Cutoff;

/// What a macro-step does, wherever the cells that it reads have the same values.
#[derive(Clone)]
pub struct Transition {
    pub summary: Summary,
    /// Most macro-steps change at most one word of memory.
    pub write: Write,
    more_writes: Range<u32>,
    children: Range<u32>,
}

/// The parts of a transition that have a fixed size.
#[derive(Clone, Copy)]
pub struct Summary {
    pub kind: Kind,
    pub recurs: bool,
    /// What the thread becomes.
    pub next: Local,
    pub label: u32,
    /// How many branches the thread had to choose from.
    pub branches: u32,
    pub footprint: Footprint,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Changes nothing.
    Spin,
    /// Changes the thread and one word at most.
    Move,
    /// Also forks, or changes more words.
    General,
    Exit,
    Fault,
    /// See [`TransitionCache::cutoff`].
    Limit,
}

#[derive(Clone, Copy)]
pub struct Write {
    pub word: u32,
    pub kept: u64,
    pub set: u64,
}

impl Write {
    const NONE: Self = Self { word: 0, kept: u64::MAX, set: 0 };

    #[inline]
    pub fn apply(&self, memory: &mut [u64]) {
        let word = &mut memory[self.word as usize];
        *word = (*word & self.kept) | self.set;
    }
}

/// A node of a tree. It holds all that is needed to go on, so that each level costs one read.
#[derive(Clone, Copy)]
enum Link {
    Missing,
    Leaf(u32),
    Probe(Probe),
}

/// Reads a cell, and goes on by its value.
#[derive(Clone, Copy)]
struct Probe {
    word: u16,
    shift: u8,
    /// 64 less the cell's width.
    spare_bits: u8,
    /// Its part of [`TransitionCache::links`], which grows with the values seen. For a wide cell the length is 0, and
    /// `table` is only its name in [`TransitionCache::sparse`].
    table: u32,
    length: u16,
}

impl Probe {
    #[inline]
    fn read(&self, memory: &[u64]) -> u64 {
        (memory[usize::from(self.word)] >> self.shift) & (u64::MAX >> self.spare_bits)
    }
}

/// Where a link is kept.
#[derive(Clone, Copy)]
enum Holder {
    Root(u32),
    Dense(usize),
    Sparse(u32, u64),
}

const _: () = assert!(crate::limits::CELLS <= 1 << u16::BITS);

/// The values of a wider cell go to [`TransitionCache::sparse`].
const DENSE_BITS: u32 = 8;

pub struct TransitionCache {
    tuning: Tuning,
    roots: Vec<Link>,
    links: Vec<Link>,
    sparse: FxHashMap<(u32, u64), Link>,
    transitions: Vec<Transition>,
    writes: Vec<Write>,
    children: Vec<Local>,
    /// The first limit that a macro-step met.
    pub cutoff: Option<Cutoff>,
}

impl TransitionCache {
    pub fn new(tuning: Tuning) -> Self {
        let (roots, links, sparse, transitions, writes, children) = Default::default();
        Self { tuning, roots, links, sparse, transitions, writes, children, cutoff: None }
    }

    /// Makes empty trees, and gives the number of the first.
    pub fn add_trees(&mut self, count: u32) -> u32 {
        let first = self.roots.len();
        self.roots.resize(first + count as usize, Link::Missing);
        first as u32
    }

    pub fn bytes(&self) -> usize {
        size_of::<Link>() * self.roots.capacity() + 2 * self.clearable_bytes()
    }

    fn clearable_bytes(&self) -> usize {
        size_of_val(&*self.links)
            + size_of_val(&*self.transitions)
            + size_of_val(&*self.writes)
            + size_of_val(&*self.children)
            + 32 * self.sparse.len()
    }

    /// The number of a transition, good until the next [`TransitionCache::insert`].
    #[inline]
    pub fn find(&self, tree: u32, memory: &[u64]) -> Option<u32> {
        let mut link = &self.roots[tree as usize];
        while let Link::Probe(probe) = link {
            let value = probe.read(memory);
            link = if value < u64::from(probe.length) {
                &self.links[probe.table as usize + value as usize]
            } else if probe.length == 0 {
                self.sparse.get(&(probe.table, value))?
            } else {
                return None;
            };
        }
        if let Link::Leaf(transition) = link { Some(*transition) } else { None }
    }

    #[inline]
    pub fn transition(&self, number: u32) -> &Transition {
        &self.transitions[number as usize]
    }

    pub fn more_writes(&self, transition: &Transition) -> &[Write] {
        &self.writes[transition.more_writes.start as usize..transition.more_writes.end as usize]
    }

    pub fn children(&self, transition: &Transition) -> &[Local] {
        &self.children[transition.children.start as usize..transition.children.end as usize]
    }

    /// Notes that where `reads`, in this order, give what they give in `memory`, a macro-step does `new`.
    pub fn insert(&mut self, tree: u32, reads: &[Field], memory: &[u64], new: NewTransition) -> u32 {
        if self.clearable_bytes() > self.tuning.cache_bytes.max(size_of_val(&*self.roots)) {
            self.clear();
        }
        let transition = self.add_transition(new);
        if reads.len() > self.tuning.cached_reads {
            return transition;
        }
        let mut holder = Holder::Root(tree);
        for field in reads {
            let mut probe = match *self.link(holder) {
                Link::Probe(probe) => probe,
                _ => self.add_probe(field),
            };
            let next = self.make_room(&mut probe, field.bits(memory));
            *self.link(std::mem::replace(&mut holder, next)) = Link::Probe(probe);
        }
        *self.link(holder) = Link::Leaf(transition);
        transition
    }

    fn add_transition(&mut self, NewTransition { summary, writes, children }: NewTransition) -> u32 {
        let (write, more) = writes.split_first().unwrap_or((&Write::NONE, &[]));
        let more_writes = append(&mut self.writes, more);
        let children = append(&mut self.children, children);
        self.transitions.push(Transition { summary, write: *write, more_writes, children });
        self.transitions.len() as u32 - 1
    }

    fn link(&mut self, holder: Holder) -> &mut Link {
        match holder {
            Holder::Root(tree) => &mut self.roots[tree as usize],
            Holder::Dense(index) => &mut self.links[index],
            Holder::Sparse(table, value) => self.sparse.entry((table, value)).or_insert(Link::Missing),
        }
    }

    fn add_probe(&mut self, field: &Field) -> Probe {
        let (table, spare_bits) = (self.links.len() as u32, field.mask.leading_zeros());
        self.links.push(Link::Missing);
        let length = u16::from(u64::BITS - spare_bits <= DENSE_BITS);
        Probe {
            word: field.word as u16,
            shift: field.shift as u8,
            spare_bits: spare_bits as u8,
            table,
            length,
        }
    }

    fn make_room(&mut self, probe: &mut Probe, value: u64) -> Holder {
        if probe.length == 0 {
            return Holder::Sparse(probe.table, value);
        }
        if value >= u64::from(probe.length) {
            let (old, table) = (probe.table as usize, self.links.len());
            self.links.extend_from_within(old..old + usize::from(probe.length));
            (probe.table, probe.length) = (table as u32, (value as u16 + 1).next_power_of_two());
            self.links.resize(table + usize::from(probe.length), Link::Missing);
        }
        Holder::Dense(probe.table as usize + value as usize)
    }

    pub fn clear(&mut self) {
        self.roots.fill(Link::Missing);
        self.links.clear();
        self.sparse.clear();
        self.transitions.clear();
        self.writes.clear();
        self.children.clear();
    }
}

/// A [`Transition`] that is not stored yet.
pub struct NewTransition<'a> {
    pub summary: Summary,
    pub writes: &'a [Write],
    pub children: &'a [Local],
}

fn append<T: Copy>(list: &mut Vec<T>, items: &[T]) -> Range<u32> {
    list.extend_from_slice(items);
    (list.len() - items.len()) as u32..list.len() as u32
}
