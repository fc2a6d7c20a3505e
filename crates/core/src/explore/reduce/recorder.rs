//! Packed memory as the stepper sees it, noting what a step reads and writes.

use super::races::{Cells, Footprint, Races};
use super::transition_cache::Write;
use crate::explore::layout::{Field, Layout};
use crate::semantics::Memory;
use crate::semantics::program::Cell;

pub struct Recorder {
    pub layout: Layout,
    pub races: Races,
    pub footprint: Footprint,
    /// See [`Races::read`].
    pub reader: Option<i64>,
    /// The footprint each time that it grew.
    growth: Vec<Footprint>,
    /// The memory after the step.
    pub words: Vec<u64>,
    /// For each word, the bits that the step has read or written.
    known: Vec<u64>,
    /// The cells whose earlier values the step depends on, in the order in which it read them.
    pub reads: Vec<Field>,
    /// The cells that it wrote without having read them.
    overwritten: Vec<Field>,
}

impl Recorder {
    pub fn new(layout: Layout, races: Races) -> Self {
        let words = vec![0; layout.words];
        Self {
            layout,
            races,
            footprint: Footprint::default(),
            reader: None,
            growth: vec![],
            known: words.clone(),
            words,
            reads: vec![],
            overwritten: vec![],
        }
    }

    pub fn start(&mut self, memory: &[u64]) {
        self.words.copy_from_slice(memory);
        self.footprint = Footprint::default();
        self.growth.clear();
        self.known.fill(0);
        self.reads.clear();
        self.overwritten.clear();
    }

    /// What the step does to any memory that agrees with `before` on the cells that it read.
    pub fn writes(&self, before: &[u64], writes: &mut Vec<Write>) {
        let changed = self.reads.iter().filter(|field| field.bits(before) != field.bits(&self.words));
        for field in changed.chain(&self.overwritten) {
            let bits = field.mask << field.shift;
            let (kept, set) = (!bits, self.words[field.word as usize] & bits);
            match writes.last_mut() {
                Some(last) if last.word == field.word => {
                    (last.kept, last.set) = (last.kept & kept, last.set | set)
                }
                _ => writes.push(Write { word: field.word, kept, set }),
            }
        }
    }

    pub fn has_raced(&self) -> bool {
        self.footprint.cells() & self.races.racy != 0
    }

    /// The first quiet cell on which the step conflicts with `others`. A later one may be protected by it.
    pub fn first_race(&self, others: Footprint) -> Cells {
        let mut races = self.growth.iter().map(|own| own.conflicts(others) & !self.races.racy);
        races.find(|&cells| cells != 0).unwrap_or(0)
    }

    fn touch(&mut self, access: Footprint) {
        self.footprint.add(access);
        if self.growth.last() != Some(&self.footprint) {
            self.growth.push(self.footprint);
        }
    }

    fn is_first_access(&mut self, field: Field) -> bool {
        let (known, bits) = (&mut self.known[field.word as usize], field.mask << field.shift);
        std::mem::replace(known, *known | bits) & bits != bits
    }
}

impl Memory for Recorder {
    fn read(&mut self, cell: Cell) -> i64 {
        let field = self.layout.field(cell);
        if self.is_first_access(field) {
            self.reads.push(field);
            self.touch(self.races.read(cell, self.reader));
        }
        field.decode(field.bits(&self.words))
    }

    fn forwarded(&mut self, cell: Cell) {
        self.touch(self.races.read(cell, self.reader));
    }

    fn write(&mut self, cell: Cell, value: i64) {
        let field = self.layout.field(cell);
        if self.is_first_access(field) {
            self.overwritten.push(field);
        }
        if !field.is_constant() {
            self.touch(self.races.write(cell));
        }
        let word = &mut self.words[field.word as usize];
        *word = (*word & !(field.mask << field.shift)) | field.encode(value) << field.shift;
    }
}

/// Memory for trying whether a step is local: it notes any use of a cell that can change.
pub struct Tripwire<'a> {
    pub layout: &'a Layout,
    pub tripped: bool,
}

impl Memory for Tripwire<'_> {
    fn read(&mut self, cell: Cell) -> i64 {
        let field = self.layout.field(cell);
        self.tripped |= !field.is_constant();
        field.decode(0)
    }

    /// After a flush the same read could see another thread's write.
    fn forwarded(&mut self, _: Cell) {
        self.tripped = true;
    }

    fn write(&mut self, _: Cell, _: i64) {
        self.tripped = true;
    }
}
