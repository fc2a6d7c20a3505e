//! Numbers values in the order in which they are first seen.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub struct Table<T> {
    values: Vec<T>,
    /// Each number beside its value's hash, so that growing the table reads no value.
    numbers: HashTable<(u32, u32)>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { values: vec![], numbers: HashTable::new() }
    }
}

impl<T: Hash + Eq> Table<T> {
    /// The value's number, and whether it is new.
    pub fn add(&mut self, value: T) -> (u32, bool) {
        let hash = FxBuildHasher.hash_one(&value) as u32;
        if let Some(number) = self.find_hashed(&value, hash) {
            return (number, false);
        }
        let number = self.count();
        self.numbers.insert_unique(widen(hash), (number, hash), |&(_, hash)| widen(hash));
        self.values.push(value);
        (number, true)
    }

    pub fn find(&self, value: &T) -> Option<u32> {
        self.find_hashed(value, FxBuildHasher.hash_one(value) as u32)
    }

    fn find_hashed(&self, value: &T, hash: u32) -> Option<u32> {
        let same = |&(number, seen): &(u32, u32)| seen == hash && self[number] == *value;
        self.numbers.find(widen(hash), same).map(|&(number, _)| number)
    }

    pub fn count(&self) -> u32 {
        self.values.len() as u32
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }
}

/// The table takes its bucket from the low bits and a tag from the high ones.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<T> Index<u32> for Table<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.values[number as usize]
    }
}
