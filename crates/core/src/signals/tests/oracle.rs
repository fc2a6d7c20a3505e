//! The truth about a program, by the plainest search of whole states. It shares only the stepper with the
//! check, and goes on past faults.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::semantics::{Program, State, ThreadId};

/// The search stops where threads pile up, since that space has no end.
const THREADS: usize = 9;

pub struct Truth {
    pub is_complete: bool,
    /// Whether it found a fair cycle with no `progress`.
    pub diverges: bool,
    /// Whether it found any cycle with no `progress`: a wait that really spins.
    pub spins: bool,
}

/// A position fixes how many locals follow it, so no two states share a key.
fn key(state: &State) -> Vec<i64> {
    let mut key = vec![state.outcome as i64];
    key.extend(&state.memory);
    for (&id, thread) in &state.pool {
        key.extend([i64::from(id), i64::from(thread.position)]);
        key.extend(&thread.locals);
    }
    key
}

pub fn search(program: &Program, most_states: usize) -> Truth {
    let mut states = vec![State::new(program)];
    let mut numbers = FxHashMap::from_iter([(key(&states[0]), 0)]);
    let mut edges: Vec<Vec<(usize, ThreadId)>> = vec![];
    while edges.len() < states.len()
        && states.len() < most_states
        && states[edges.len()].pool.len() <= THREADS
    {
        let mut leaving = vec![];
        for turn in states[edges.len()].turns(program) {
            let mut next = states[edges.len()].clone();
            let Ok(step) = next.step(program, turn) else {
                return Truth { is_complete: false, diverges: false, spins: false };
            };
            let number = *numbers.entry(key(&next)).or_insert_with(|| {
                states.push(next);
                states.len() - 1
            });
            leaving.extend((!step.progress).then_some((number, turn.thread)));
        }
        edges.push(leaving);
    }
    let is_complete = edges.len() == states.len();
    edges.resize(states.len(), vec![]);

    let successors: Vec<Vec<usize>> = edges.iter().map(|it| it.iter().map(|edge| edge.0).collect()).collect();
    let component = components(&successors);
    let mut stepping: FxHashMap<usize, BTreeSet<ThreadId>> = FxHashMap::default();
    for (from, leaving) in edges.iter().enumerate() {
        for &(_, thread) in leaving.iter().filter(|(to, _)| component[*to] == component[from]) {
            stepping.entry(component[from]).or_default().insert(thread);
        }
    }
    let spins = !stepping.is_empty();
    for (state, component) in states.iter().zip(&component) {
        if stepping.get(component).is_some_and(|threads| state.pool.keys().any(|id| !threads.contains(id))) {
            stepping.remove(component);
        }
    }
    Truth { is_complete, diverges: !stepping.is_empty(), spins }
}

/// Kosaraju's algorithm: a representative of each node's component.
pub fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    let count = successors.len();
    let (mut predecessors, mut finished, mut seen) = (vec![vec![]; count], vec![], vec![false; count]);
    let mut stack: Vec<(usize, bool)> = (0..count).map(|node| (node, false)).collect();
    while let Some((node, is_leaving)) = stack.pop() {
        if is_leaving {
            finished.push(node);
        } else if !std::mem::replace(&mut seen[node], true) {
            stack.push((node, true));
            for &next in &successors[node] {
                predecessors[next].push(node);
                stack.push((next, false));
            }
        }
    }
    let mut component = vec![usize::MAX; count];
    for &root in finished.iter().rev() {
        let mut stack = vec![root];
        while let Some(node) = stack.pop() {
            if component[node] == usize::MAX {
                component[node] = root;
                stack.extend(&predecessors[node]);
            }
        }
    }
    component
}
