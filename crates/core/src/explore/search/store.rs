//! A set of word strings, numbered in order of arrival. It keeps them whole, never just their hashes.

use std::hint::black_box;

/// The strings stand end to end in one arena, behind an open-addressed index.
pub struct Store {
    words: Vec<u64>,
    /// Where each string starts, and where the last one ends.
    bounds: Vec<u32>,
    /// Zero where empty. Otherwise a string's number plus one, with part of its hash in the bits that no
    /// number needs, so that a probe seldom has to look in the arena.
    slots: Vec<u32>,
}

/// Where a string that is not in the store would go.
pub struct Vacancy {
    slot: usize,
    hash: u64,
}

pub fn hash(string: &[u64]) -> u64 {
    let mix = |hash: u64, word: u64| {
        let product = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        product ^ (product >> 32)
    };
    let folded = string.iter().fold(string.len() as u64, |hash, &word| mix(hash.rotate_left(23), word));
    mix(folded, 0)
}

impl Store {
    pub fn new() -> Self {
        Self { words: vec![], bounds: vec![0], slots: vec![0; 64] }
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn bytes(&self) -> usize {
        8 * self.words.capacity() + 4 * (self.bounds.capacity() + self.slots.len())
    }

    pub fn get(&self, number: u32) -> &[u64] {
        let number = number as usize;
        &self.words[self.bounds[number] as usize..self.bounds[number + 1] as usize]
    }

    /// Reads what finding these hashes will read, without branches, so that the cache misses overlap.
    pub fn prefetch(&self, hashes: &[u64]) {
        self.prefetch_slots(hashes);
        let likely_word = |&hash: &u64| {
            let number = self.slots[self.home(hash)] ^ self.tag(hash);
            let number = if number <= self.mask() { number.saturating_sub(1) } else { 0 };
            let start = self.bounds.get(number as usize).map_or(0, |&start| start as usize);
            self.words.get(start).copied().unwrap_or(0)
        };
        black_box(hashes.iter().map(likely_word).fold(0, |sum, word| sum ^ word));
    }

    fn prefetch_slots(&self, hashes: &[u64]) {
        black_box(hashes.iter().fold(0, |sum, &hash| sum ^ self.slots[self.home(hash)]));
    }

    #[inline]
    pub fn find(&self, string: &[u64], hash: u64) -> Result<u32, Vacancy> {
        let (mask, tag) = (self.mask(), self.tag(hash));
        let mut slot = self.home(hash);
        loop {
            let entry = self.slots[slot];
            if entry == 0 {
                return Err(Vacancy { slot, hash });
            }
            if entry & !mask == tag {
                let number = (entry & mask) - 1;
                // Most strings are a word or two, too short for `memcmp` to pay.
                let known = self.get(number);
                if known.len() == string.len() && known.iter().zip(string).all(|(a, b)| a == b) {
                    return Ok(number);
                }
            }
            slot = (slot + 1) & mask as usize;
        }
    }

    #[inline]
    pub fn insert(&mut self, vacancy: Vacancy, string: &[u64]) -> u32 {
        let number = self.len() as u32;
        string.iter().for_each(|&word| self.words.push(word));
        self.bounds.push(self.words.len() as u32);
        self.slots[vacancy.slot] = self.tag(vacancy.hash) | (number + 1);
        if self.len() > self.slots.len() / 2 {
            self.grow();
        }
        number
    }

    pub fn intern(&mut self, string: &[u64]) -> u32 {
        self.find(string, hash(string)).unwrap_or_else(|vacancy| self.insert(vacancy, string))
    }

    #[cold]
    fn grow(&mut self) {
        const BATCH: usize = 256;
        // The index is rebuilt from the arena, so the old one can go first.
        let size = 2 * std::mem::take(&mut self.slots).len();
        self.slots = vec![0; size];
        let mut hashes = Vec::with_capacity(BATCH);
        for first in (0..self.len()).step_by(BATCH) {
            let numbers = first as u32..self.len().min(first + BATCH) as u32;
            hashes.clear();
            hashes.extend(numbers.clone().map(|number| hash(self.get(number))));
            self.prefetch_slots(&hashes);
            for (number, &hash) in numbers.zip(&hashes) {
                let mut slot = self.home(hash);
                while self.slots[slot] != 0 {
                    slot = (slot + 1) & (size - 1);
                }
                self.slots[slot] = self.tag(hash) | (number + 1);
            }
        }
    }

    fn mask(&self) -> u32 {
        self.slots.len() as u32 - 1
    }

    fn home(&self, hash: u64) -> usize {
        (hash as u32 & self.mask()) as usize
    }

    fn tag(&self, hash: u64) -> u32 {
        (hash >> 32) as u32 & !self.mask()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_keep_their_numbers_as_the_index_grows() {
        let string = |n: u64| vec![n / 3; n as usize % 3 + 1];
        let mut store = Store::new();
        for _ in 0..2 {
            for n in 0..10_000 {
                assert_eq!(store.intern(&string(n)), n as u32);
            }
        }
        assert_eq!(store.len(), 10_000);
        assert_eq!(store.get(4_321), string(4_321));
    }

    #[test]
    fn strings_with_one_hash_stay_apart() {
        let mut store = Store::new();
        for string in [&[1][..], &[2], &[1, 0]] {
            let vacancy = store.find(string, 7).expect_err("it is new");
            store.insert(vacancy, string);
        }
        assert_eq!(store.find(&[1, 0], 7).ok(), Some(2));
    }
}
