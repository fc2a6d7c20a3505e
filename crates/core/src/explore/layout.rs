//! Shared memory packed into words, each cell in the bits that its range needs.

use crate::semantics::program::Cell;
use crate::semantics::{Memory, Program};

/// Where a cell lies. It never straddles two words.
#[derive(Clone, Copy)]
pub struct Field {
    pub word: u32,
    pub shift: u32,
    /// Before it is shifted.
    pub mask: u64,
    low: i64,
    initial: i64,
}

impl Field {
    #[inline]
    pub fn bits(&self, words: &[u64]) -> u64 {
        (words[self.word as usize] >> self.shift) & self.mask
    }

    /// The initial value becomes 0, so that the values a program really uses tend to be small.
    pub fn encode(&self, value: i64) -> u64 {
        (value.wrapping_sub(self.low) ^ self.initial.wrapping_sub(self.low)) as u64
    }

    pub fn decode(&self, bits: u64) -> i64 {
        (bits as i64 ^ self.initial.wrapping_sub(self.low)).wrapping_add(self.low)
    }

    /// Whether it can hold only one value, and so takes no bits.
    pub fn is_constant(&self) -> bool {
        self.mask == 0
    }
}

pub struct Layout {
    fields: Vec<Field>,
    /// At least one. The initial memory is all zeros.
    pub words: usize,
}

impl Layout {
    /// `is_written` is asked about each variable's number. Those that never change take no room.
    pub fn new(program: &Program, is_written: impl Fn(usize) -> bool) -> Self {
        let constant = |&initial: &i64| Field { word: 0, shift: 0, mask: 0, low: initial, initial };
        let mut fields: Vec<Field> = program.code.initial_memory.iter().map(constant).collect();
        let (mut word, mut used) = (0, 0);
        for (number, variable) in program.code.variables.iter().enumerate() {
            let width = u64::BITS - variable.high.abs_diff(variable.low).leading_zeros();
            if width == 0 || !is_written(number) {
                continue;
            }
            for field in &mut fields[variable.cells()] {
                if used + width > u64::BITS {
                    (word, used) = (word + 1, 0);
                }
                let mask = u64::MAX >> (u64::BITS - width);
                *field = Field { word, shift: used, mask, low: variable.low, initial: field.initial };
                used += width;
            }
        }
        Self { fields, words: word as usize + 1 }
    }

    pub fn field(&self, cell: Cell) -> Field {
        self.fields[cell as usize]
    }

    /// Appends `memory` to `words`.
    pub fn pack(&self, memory: &[i64], words: &mut Vec<u64>) {
        let start = words.len();
        words.resize(start + self.words, 0);
        for (field, &value) in self.fields.iter().zip(memory) {
            words[start + field.word as usize] |= field.encode(value) << field.shift;
        }
    }

    pub fn unpack(&self, words: &[u64]) -> Vec<i64> {
        self.fields.iter().map(|field| field.decode(field.bits(words))).collect()
    }
}

/// Packed memory for looking at. Writes are thrown away.
pub struct Packed<'a> {
    pub layout: &'a Layout,
    pub words: &'a [u64],
}

impl Memory for Packed<'_> {
    fn read(&mut self, cell: Cell) -> i64 {
        let field = self.layout.field(cell);
        field.decode(field.bits(self.words))
    }

    fn write(&mut self, _: Cell, _: i64) {}
}
