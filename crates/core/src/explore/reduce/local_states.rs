//! Numbers for local states. A local state is a position with the locals that are live there, and a store buffer.

use super::live_variables::LiveVariables;
use super::thread_multiset::{Local, NOBODY};
use crate::explore::search::store::Store;
use crate::semantics::{Position, Thread};

#[derive(Clone, Copy)]
pub struct LocalState<'a> {
    pub position: Position,
    /// Dead locals are 0.
    pub locals: &'a [u64],
    /// A cell and a value for each write.
    pub buffer: &'a [u64],
}

pub struct LocalStates {
    /// Each string is the number of locals with the position, then the locals, then the store buffer.
    /// The first is empty, and stands for [`NOBODY`].
    store: Store,
    string: Vec<u64>,
}

impl LocalStates {
    pub fn new() -> Self {
        let mut store = Store::new();
        store.intern(&[]);
        Self { store, string: vec![] }
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes()
    }

    pub fn number(&mut self, thread: &Thread, live: &LiveVariables) -> Local {
        self.string.clear();
        self.string.push((thread.locals.len() as u64) << 32 | u64::from(thread.position));
        self.string.extend(live.live_locals(thread).map(|value| value as u64));
        self.string.extend(thread.buffer.iter().flat_map(|&(cell, value)| [u64::from(cell), value as u64]));
        self.store.intern(&self.string)
    }

    pub fn get(&self, local: Local) -> LocalState<'_> {
        debug_assert_ne!(local, NOBODY);
        let string = self.store.get(local);
        let (locals, buffer) = string[1..].split_at((string[0] >> 32) as usize);
        LocalState { position: string[0] as Position, locals, buffer }
    }

    pub fn thread(&self, local: Local) -> Thread {
        let LocalState { position, locals, buffer } = self.get(local);
        let buffer = buffer.chunks(2).map(|write| (write[0] as u32, write[1] as i64)).collect();
        Thread { position, locals: locals.iter().map(|&value| value as i64).collect(), buffer }
    }
}
