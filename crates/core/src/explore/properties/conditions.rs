//! The values of the properties' conditions in packed memory.

use super::{Condition, Questions};
use crate::explore::layout::{Layout, Packed};
use crate::explore::search::store::Store;
use crate::semantics::Code;

/// A larger cache is cleared.
const MOST_BYTES: usize = 16 << 20;

/// The conditions read few variables, so many states look the same to them. Each such view is evaluated once.
pub struct Conditions {
    list: Vec<Condition>,
    /// For each condition, whether it is looked at in every state. Only those are cached.
    is_watched: Vec<bool>,
    /// For each variable, whether such a condition reads it.
    pub watched_variables: Vec<bool>,
    /// The bits of those variables in each word of memory.
    mask: Vec<u64>,
    views: Store,
    /// For each view, the value of each condition once it is known.
    values: Vec<Option<Option<bool>>>,
    view: Vec<u64>,
    operations: usize,
}

impl Conditions {
    pub fn new(code: &Code, layout: &Layout, questions: &Questions) -> Self {
        let list = questions.conditions.clone();
        let (mut is_watched, mut watched_variables) =
            (vec![false; list.len()], vec![false; code.variables.len()]);
        for condition in questions.watched() {
            is_watched[condition] = true;
            list[condition].expr.walk(&mut |part| {
                if let Some(place) = part.accessed() {
                    watched_variables[place.variable as usize] = true;
                }
            });
        }
        let mut mask = vec![0; layout.words];
        let watched = code.variables.iter().zip(&watched_variables).filter(|(_, is_watched)| **is_watched);
        for field in watched.flat_map(|(variable, _)| variable.cells()).map(|cell| layout.field(cell as u32))
        {
            mask[field.word as usize] |= field.mask << field.shift;
        }
        Self {
            list,
            is_watched,
            watched_variables,
            mask,
            views: Store::new(),
            values: vec![],
            view: vec![],
            operations: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.views.bytes() + self.values.capacity()
    }

    /// The work done since the last call, in the search's units.
    #[inline]
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.operations) / 4
    }

    /// `state` begins with the packed memory.
    pub fn holds(&mut self, code: &Code, layout: &Layout, state: &[u64], condition: usize) -> Option<bool> {
        if self.bytes() > MOST_BYTES {
            (self.views, self.values) = (Store::new(), vec![]);
        }
        self.operations += 1;
        let memory = &mut Packed { layout, words: state };
        let mut evaluate = || self.list[condition].counted_value(code, memory, &mut self.operations).ok();
        if !self.is_watched[condition] {
            return evaluate();
        }
        self.view.clear();
        self.view.extend(self.mask.iter().zip(state).map(|(mask, word)| mask & word));
        let view = self.views.intern(&self.view) as usize;
        self.values.resize(self.views.len() * self.list.len(), None);
        *self.values[view * self.list.len() + condition].get_or_insert_with(evaluate)
    }
}
