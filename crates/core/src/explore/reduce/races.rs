//! Which variables are raced on. A step that touches none of them can be put off until the thread's next one.
//!
//! The search begins by assuming that there are no races, and checks that in each state: no thread's next
//! macro-step may write a quiet cell that another's reads or writes. If that holds everywhere, then in any run
//! the steps on quiet cells can be moved later, each to the end of its macro-step, so nothing is lost. The first
//! access that could not be moved would have shown as such a conflict. If it fails, the variable counts as
//! racy and the search starts again.

use crate::semantics::Program;

/// A set of cells, one bit for each. Cells may share a bit, which can only make more of them seem racy.
pub type Cells = u64;

/// The elements of a longer array share bits.
const BITS_FOR_AN_ARRAY: u32 = 16;
/// Once restarts have thrown this many states away, every variable counts as racy.
const MOST_WASTED: usize = 1_000_000;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Footprint {
    pub reads: Cells,
    pub writes: Cells,
}

impl Footprint {
    #[inline]
    pub fn add(&mut self, other: Self) {
        self.reads |= other.reads;
        self.writes |= other.writes;
    }

    #[inline]
    pub fn cells(self) -> Cells {
        self.reads | self.writes
    }

    #[inline]
    pub fn conflicts(self, other: Self) -> Cells {
        (self.writes & other.cells()) | (self.reads & other.writes)
    }
}

pub struct Races {
    /// The bit of each cell.
    bits: Vec<u8>,
    /// The cells of each variable.
    variables: Vec<Cells>,
    /// What the present search takes to be racy.
    pub racy: Cells,
    /// The quiet cells on which it has seen a race.
    pub seen: Cells,
    wasted: usize,
}

impl Races {
    /// `is_racy` is asked about each variable's number. There are `width` different bits.
    pub fn new(program: &Program, written: &[bool], is_racy: impl Fn(usize) -> bool, width: u32) -> Self {
        let (mut bits, mut variables, mut first) = (vec![], vec![], 0);
        let mut racy = 0;
        for (number, (variable, &written)) in program.code.variables.iter().zip(written).enumerate() {
            let length = variable.length.unwrap_or(1);
            let own = (0..length).map(|index| ((first + index % BITS_FOR_AN_ARRAY) % width) as u8);
            bits.extend(own.clone());
            if written {
                let cells = own.fold(0, |cells, bit| cells | 1 << bit);
                racy |= if is_racy(number) { cells } else { 0 };
                variables.push(cells);
                first += length.min(BITS_FOR_AN_ARRAY);
            }
        }
        Self { bits, variables, racy, seen: 0, wasted: 0 }
    }

    pub fn bit(&self, cell: u32) -> Cells {
        1 << self.bits[cell as usize]
    }

    pub fn has_new(&self) -> bool {
        self.seen != 0
    }

    /// Counts the races that were seen as known. The search that saw them throws away this many states.
    pub fn admit_new(&mut self, states: usize) {
        let new = std::mem::take(&mut self.seen);
        self.wasted += states;
        for &cells in &self.variables {
            if cells & new != 0 || self.wasted > MOST_WASTED {
                self.racy |= cells;
            }
        }
    }
}
