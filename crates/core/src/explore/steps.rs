//! Remembers what each local state's stride does, as a decision tree on the cells that it reads.
//!
//! The trees are only ever filled from runs of the ordinary stepper, so they hold no rule of the language.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::budget::Limit;
use super::crowd::Local;
use super::layout::Field;
use super::races::Footprint;

/// What a stride does, wherever the cells that it reads have the same values.
#[derive(Clone)]
pub struct Effect {
    pub kind: Kind,
    pub recurs: bool,
    /// What the thread becomes.
    pub next: Local,
    pub footprint: Footprint,
    /// Most strides change at most one word of memory.
    pub write: Write,
    more_writes: Range<u32>,
    children: Range<u32>,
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
    /// See [`Steps::limit`].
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

/// `MISSING`, the number of a probe, or `LEAF` with the number of an effect.
type Link = u32;
const MISSING: Link = 0;
const LEAF: Link = 1 << 31;

/// Reads a cell, and goes on by its value.
#[derive(Clone, Copy, Default)]
struct Probe {
    word: u32,
    shift: u32,
    mask: u64,
    /// Its part of [`Steps::links`], which grows with the values seen.
    table: u32,
    length: u32,
}

/// Values from here on go to [`Steps::sparse`].
const DENSE_VALUES: u64 = 256;
/// A stride that reads more cells is unlikely to see the same values again.
const MOST_READS: usize = 64;
const MOST_BYTES: usize = 24 << 20;

#[derive(Default)]
pub struct Steps {
    roots: Vec<Link>,
    probes: Vec<Probe>,
    links: Vec<Link>,
    sparse: FxHashMap<(Link, u64), Link>,
    effects: Vec<Effect>,
    writes: Vec<Write>,
    children: Vec<Local>,
    /// The first limit that a stride met.
    pub limit: Option<Limit>,
}

impl Steps {
    /// Makes empty trees, and gives the number of the first.
    pub fn add_trees(&mut self, count: u32) -> u32 {
        let first = self.roots.len();
        self.roots.resize(first + count as usize, MISSING);
        first as u32
    }

    pub fn bytes(&self) -> usize {
        4 * self.roots.capacity() + 2 * self.forgettable_bytes()
    }

    fn forgettable_bytes(&self) -> usize {
        size_of_val(&*self.probes)
            + size_of_val(&*self.links)
            + size_of_val(&*self.effects)
            + size_of_val(&*self.writes)
            + size_of_val(&*self.children)
            + 32 * self.sparse.len()
    }

    /// The number of an effect, good until the next [`Steps::learn`].
    #[inline]
    pub fn find(&self, tree: u32, memory: &[u64]) -> Option<u32> {
        let mut link = self.roots[tree as usize];
        while link < LEAF {
            if link == MISSING {
                return None;
            }
            let probe = &self.probes[link as usize];
            link = self.follow(link, (memory[probe.word as usize] >> probe.shift) & probe.mask);
        }
        Some(link - LEAF)
    }

    #[inline]
    fn follow(&self, probe: Link, value: u64) -> Link {
        let Probe { table, length, .. } = self.probes[probe as usize];
        if value < u64::from(length) {
            self.links[table as usize + value as usize]
        } else {
            self.sparse.get(&(probe, value)).copied().unwrap_or(MISSING)
        }
    }

    #[inline]
    pub fn effect(&self, number: u32) -> &Effect {
        &self.effects[number as usize]
    }

    pub fn more_writes(&self, effect: &Effect) -> &[Write] {
        &self.writes[effect.more_writes.start as usize..effect.more_writes.end as usize]
    }

    pub fn children(&self, effect: &Effect) -> &[Local] {
        &self.children[effect.children.start as usize..effect.children.end as usize]
    }

    /// Notes that where `reads`, in this order, give what they give in `memory`, a stride does `lesson`.
    pub fn learn(&mut self, tree: u32, reads: &[Field], memory: &[u64], lesson: Lesson) -> u32 {
        if self.forgettable_bytes() > MOST_BYTES {
            self.forget();
        }
        let effect = self.add_effect(lesson);
        if reads.len() > MOST_READS {
            return effect;
        }
        let (mut from, mut link) = (None, self.roots[tree as usize]);
        for field in reads {
            if link == MISSING {
                link = self.add_probe(field);
                self.attach(tree, from, link);
            }
            let value = field.bits(memory);
            (from, link) = (Some((link, value)), self.follow(link, value));
        }
        self.attach(tree, from, LEAF | effect);
        effect
    }

    fn add_effect(&mut self, Lesson { kind, recurs, next, footprint, writes, children }: Lesson) -> u32 {
        let (write, more) = writes.split_first().unwrap_or((&Write::NONE, &[]));
        let more_writes = append(&mut self.writes, more);
        let children = append(&mut self.children, children);
        self.effects.push(Effect { kind, recurs, next, footprint, write: *write, more_writes, children });
        self.effects.len() as u32 - 1
    }

    fn add_probe(&mut self, &Field { word, shift, mask, .. }: &Field) -> Link {
        // No probe may have the number `MISSING`.
        self.probes.resize(self.probes.len().max(1), Probe::default());
        self.probes.push(Probe { word, shift, mask, table: 0, length: 0 });
        self.probes.len() as Link - 1
    }

    fn attach(&mut self, tree: u32, from: Option<(Link, u64)>, link: Link) {
        let Some((number, value)) = from else {
            self.roots[tree as usize] = link;
            return;
        };
        if value >= DENSE_VALUES {
            self.sparse.insert((number, value), link);
            return;
        }
        let probe = &mut self.probes[number as usize];
        if value >= u64::from(probe.length) {
            let (old, table) = (probe.table as usize, self.links.len());
            self.links.extend_from_within(old..old + probe.length as usize);
            (probe.table, probe.length) = (table as u32, (value as u32 + 1).next_power_of_two().max(4));
            self.links.resize(table + probe.length as usize, MISSING);
        }
        self.links[probe.table as usize + value as usize] = link;
    }

    pub fn forget(&mut self) {
        self.roots.fill(MISSING);
        self.probes.clear();
        self.links.clear();
        self.sparse.clear();
        self.effects.clear();
        self.writes.clear();
        self.children.clear();
    }
}

/// An [`Effect`] that is not stored yet.
pub struct Lesson<'a> {
    pub kind: Kind,
    pub recurs: bool,
    pub next: Local,
    pub footprint: Footprint,
    pub writes: &'a [Write],
    pub children: &'a [Local],
}

fn append<T: Copy>(list: &mut Vec<T>, items: &[T]) -> Range<u32> {
    list.extend_from_slice(items);
    (list.len() - items.len()) as u32..list.len() as u32
}
