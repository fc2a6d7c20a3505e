//! A second explorer that shares nothing with the first but the stepper. It takes no components: it finds
//! fair runs as a greatest fixed point, after Emerson and Lei.

use std::collections::{BTreeSet, HashMap};

use busywait_core::semantics::{Outcome, Program, State, ThreadId, Turn};

pub struct Facts {
    /// Whether it saw the whole space. If not, what it found still holds.
    pub complete: bool,
    /// The steps in a shortest run that faults.
    pub fault: Option<usize>,
    pub fair_cycle: bool,
    pub finals: BTreeSet<Vec<i64>>,
}

/// A step that is not `progress`.
struct Edge {
    source: usize,
    thread: ThreadId,
    target: usize,
}

pub fn search(program: &Program, max_states: usize) -> Facts {
    let mut facts = Facts { complete: true, fault: None, fair_cycle: false, finals: BTreeSet::new() };
    let mut states = vec![(State::new(program), 0)];
    let mut numbers = HashMap::from([(State::new(program), 0)]);
    let mut edges = vec![];
    for source in 0.. {
        let Some((state, depth)) = states.get(source).cloned() else { break };
        if states.len() > max_states {
            facts.complete = false;
            break;
        }
        for turn in turns(program, &state) {
            let mut next = state.clone();
            let step = next.step(program, turn).unwrap();
            match next.outcome {
                Outcome::Faulted => _ = facts.fault.get_or_insert(depth + 1),
                Outcome::Exited | Outcome::Finished => _ = facts.finals.insert(next.memory),
                Outcome::Running => {
                    let target = *numbers.entry(next).or_insert_with_key(|next| {
                        states.push((next.clone(), depth + 1));
                        states.len() - 1
                    });
                    edges.extend((!step.progress).then_some(Edge { source, thread: turn.thread, target }));
                }
            }
        }
    }
    let states: Vec<State> = states.into_iter().map(|(state, _)| state).collect();
    facts.fair_cycle = has_fair_run(&states, &edges);
    facts
}

fn turns(program: &Program, state: &State) -> Vec<Turn> {
    let mut turns = vec![];
    for (&thread, at) in &state.pool {
        match program.branches(at.position) {
            None => turns.push(Turn::step(thread, None)),
            Some(count) => turns.extend((0..count).map(|branch| Turn::step(thread, Some(branch)))),
        }
    }
    turns
}

/// Keeps the states from which, for every ID, a step of that thread or a step without it can be reached
/// among the states kept.
fn has_fair_run(states: &[State], edges: &[Edge]) -> bool {
    let ids: BTreeSet<ThreadId> = states.iter().flat_map(|state| state.pool.keys().copied()).collect();
    let mut sources = vec![vec![]; states.len()];
    edges.iter().for_each(|edge| sources[edge.target].push(edge.source));
    let mut kept = vec![true; states.len()];
    loop {
        let before = kept.clone();
        for id in &ids {
            let serves = |edge: &&Edge| edge.thread == *id || !states[edge.source].pool.contains_key(id);
            let mut waiting: Vec<usize> = edges
                .iter()
                .filter(serves)
                .filter(|edge| kept[edge.target])
                .map(|edge| edge.source)
                .collect();
            let mut reaches = vec![false; states.len()];
            while let Some(state) = waiting.pop() {
                if kept[state] && !std::mem::replace(&mut reaches[state], true) {
                    waiting.extend(&sources[state]);
                }
            }
            kept = reaches;
        }
        if kept == before {
            return kept.contains(&true);
        }
    }
}
