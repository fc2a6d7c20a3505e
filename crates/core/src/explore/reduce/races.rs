//! Which variables are raced on. A step that touches none of them can be put off until the thread's next one.
//!
//! The search begins by assuming that there are no races, and checks that in each state: no thread's next
//! macro-step may write a quiet cell that another's reads or writes. If that holds everywhere, then in any run
//! the steps on quiet cells can be moved later, each to the end of its macro-step, so nothing is lost. The first
//! access that could not be moved would have shown as such a conflict. If it fails, the variable counts as
//! racy and the search starts again.
//!
//! Many locks have an array in which each thread writes only its own element, and all threads read it. A thread's
//! read of its own element then races with nothing. So such reads get a second bit, which every write of the cell
//! also has. We guess that a thread's first local is its index, and the check above covers a wrong guess too.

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
    /// For an element of a short array, its index and the bit for a read by the thread with that index.
    own_bits: Vec<Option<(u8, u8)>>,
    /// The sets of bits that become racy together: one for each variable, and one for its own reads.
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
        let mut own_bits = vec![None; bits.len()];
        for (variable, _) in program.code.variables.iter().zip(written).filter(|(_, written)| **written) {
            let length = variable.length.unwrap_or(1);
            if (2..=BITS_FOR_AN_ARRAY).contains(&length) && first + length <= width {
                for (index, own) in (0_u8..).zip(&mut own_bits[variable.cells()]) {
                    *own = Some((index, first as u8 + index));
                }
                variables.push(((1_u64 << length) - 1) << first);
                first += length;
            }
        }
        Self { bits, own_bits, variables, racy, seen: 0, wasted: 0 }
    }

    /// `reader` is the first local of the thread that reads.
    pub fn read(&self, cell: u32, reader: Option<i64>) -> Footprint {
        let own = self.own_bits[cell as usize].filter(|&(index, _)| reader == Some(i64::from(index)));
        Footprint { reads: 1 << own.map_or(self.bits[cell as usize], |(_, bit)| bit), writes: 0 }
    }

    pub fn write(&self, cell: u32) -> Footprint {
        let own: Cells = self.own_bits[cell as usize].map_or(0, |(_, bit)| 1 << bit);
        Footprint { reads: 0, writes: 1 << self.bits[cell as usize] | own }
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
