//! What the threads of a run are called.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::semantics::{Program, State, Step, ThreadId};
use crate::words::{brief_list, threads_in_words};

/// A thread gets its name when it joins the pool, and keeps it until just after its last step.
#[derive(Clone, Debug, Default)]
pub struct Names {
    given: BTreeMap<ThreadId, Rc<str>>,
    in_use: BTreeSet<Rc<str>>,
    ended: Option<ThreadId>,
}

impl Names {
    pub fn new(program: &Program, state: &State) -> Self {
        let mut names = Self::default();
        state.pool.keys().for_each(|&id| names.add(program, state, id));
        names
    }

    /// Takes note of a step, given the state after it.
    pub(super) fn record(&mut self, program: &Program, step: &Step, state: &State) {
        if let Some(name) = self.ended.and_then(|id| self.given.remove(&id)) {
            self.in_use.remove(&name);
        }
        self.ended = Some(step.turn.thread).filter(|id| !state.pool.contains_key(id));
        if let Some(child) = step.forked {
            self.add(program, state, child);
        }
    }

    /// A name that another thread already has gets the ID added.
    fn add(&mut self, program: &Program, state: &State, id: ThreadId) {
        let Some(name) = program.thread_name(&state.pool[&id]) else { return };
        let name: Rc<str> =
            if self.in_use.contains(&*name) { format!("{name} #{id}").into() } else { name.into() };
        self.in_use.insert(name.clone());
        self.given.insert(id, name);
    }

    /// `P[1]` or `consumer(2)`, if the thread has such a name.
    pub fn given(&self, id: ThreadId) -> Option<&Rc<str>> {
        self.given.get(&id)
    }

    /// That, or "thread 1".
    pub fn of(&self, id: ThreadId) -> String {
        self.given(id).map_or_else(|| format!("thread {id}"), ToString::to_string)
    }

    /// The same at the start of a sentence or in a heading. A given name keeps its spelling.
    pub fn title(&self, id: ThreadId) -> String {
        self.given(id).map_or_else(|| format!("Thread {id}"), ToString::to_string)
    }

    /// "P[0] and P[1]", or "threads 1 and 2".
    pub fn list(&self, ids: &[ThreadId]) -> String {
        if ids.iter().all(|&id| self.given(id).is_none()) {
            return threads_in_words(ids);
        }
        brief_list(&ids.iter().map(|&id| self.of(id)).collect::<Vec<_>>(), "more")
    }
}
