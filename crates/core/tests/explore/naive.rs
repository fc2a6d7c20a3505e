//! A second explorer that shares nothing with the first but the stepper. It takes no components: it finds fair
//! runs as a greatest fixed point, after Emerson and Lei.

use std::collections::{BTreeSet, HashMap, HashSet};

use busywait_core::semantics::program::{Expr, Property};
use busywait_core::semantics::{Action, Outcome, Program, Stall, State, Step, ThreadId, evaluate};
use busywait_core::syntax::ast::Formula;

pub struct Facts {
    /// Whether it saw the whole space. If not, what it found still holds.
    pub complete: bool,
    /// The name of each row, and whether some run breaks it.
    pub rows: Vec<(String, bool)>,
    /// The steps in a shortest run that faults.
    pub fault: Option<usize>,
    pub finals: BTreeSet<Vec<i64>>,
    pub filled_a_buffer: bool,
}

struct Edge {
    source: usize,
    step: Step,
    target: usize,
}

/// Every state but those after a fault.
struct Graph<'a> {
    program: &'a Program,
    states: Vec<State>,
    edges: Vec<Edge>,
}

pub fn search(program: &Program, max_states: usize) -> Facts {
    let mut facts =
        Facts { complete: true, rows: vec![], fault: None, finals: BTreeSet::new(), filled_a_buffer: false };
    let mut graph = Graph { program, states: vec![State::new(program)], edges: vec![] };
    let (mut numbers, mut depths) = (HashMap::from([(State::new(program), 0)]), vec![0]);
    for source in 0.. {
        let Some(state) = graph.states.get(source).cloned() else { break };
        if graph.states.len() > max_states {
            facts.complete = false;
            break;
        }
        if state.outcome != Outcome::Running {
            facts.finals.insert(state.memory.clone());
        }
        for turn in state.turns(program) {
            let mut next = state.clone();
            let Ok(step) = next.step(program, turn) else {
                facts.complete = false;
                continue;
            };
            facts.filled_a_buffer |= step.stalled == Some(Stall::Full);
            if next.outcome == Outcome::Faulted {
                facts.fault.get_or_insert(depths[source] + 1);
                continue;
            }
            let target = *numbers.entry(next).or_insert_with_key(|next| {
                graph.states.push(next.clone());
                depths.push(depths[source] + 1);
                depths.len() - 1
            });
            graph.edges.push(Edge { source, step, target });
        }
    }
    facts.rows = [vec![("no faults".into(), facts.fault.is_some())], graph.broken_rows()].concat();
    facts
}

impl Graph<'_> {
    fn broken_rows(&self) -> Vec<(String, bool)> {
        let (annotations, mut rows) = (&self.program.annotations, vec![]);
        if let Some(cell) = annotations.critical {
            rows.push((
                "mutual exclusion".into(),
                self.states.iter().any(|state| state.memory[cell as usize] > 1),
            ));
        }
        if annotations.has_noncritical {
            let tries = |state: usize, id: &ThreadId| {
                self.states[state].pool.get(id).is_some_and(|thread| self.program.code.is_trying(thread))
            };
            let anyone_tries = |state: usize| self.states[state].pool.keys().any(|id| tries(state, id));
            rows.push((
                "deadlock freedom".into(),
                self.can_wait_for_ever(anyone_tries, |edge| !edge.step.entered),
            ));
            let starves = |id: &ThreadId| {
                let stays_out = |edge: &Edge| {
                    tries(edge.source, id) && !(edge.step.entered && edge.step.turn.thread == *id)
                };
                self.edges
                    .iter()
                    .any(|edge| stays_out(edge) && !self.states[edge.target].pool.contains_key(id))
                    || self
                        .has_fair_run(&self.edges.iter().filter(|edge| stays_out(edge)).collect::<Vec<_>>())
            };
            rows.push(("starvation freedom".into(), self.ids().iter().any(starves)));
        }
        rows.extend(
            annotations.properties.iter().map(|property| (property.name.clone(), self.breaks(property))),
        );
        let has_leadsto = annotations.properties.iter().any(|it| matches!(it.formula, Formula::LeadsTo(..)));
        if self.program.code.has_progress || !annotations.has_noncritical && !has_leadsto {
            let name = if self.program.code.has_progress { "progress" } else { "termination" };
            let idle: Vec<&Edge> = self.edges.iter().filter(|edge| !edge.step.progress).collect();
            rows.push((name.into(), self.has_fair_run(&idle)));
        }
        rows
    }

    fn ids(&self) -> BTreeSet<ThreadId> {
        self.edges
            .iter()
            .map(|edge| edge.step.turn.thread)
            .chain(self.states.iter().flat_map(|it| it.pool.keys().copied()))
            .collect()
    }

    fn breaks(&self, property: &Property) -> bool {
        let indices =
            property.family.as_ref().map_or(vec![vec![]], |it| (it.low..=it.high).map(|i| vec![i]).collect());
        indices.into_iter().any(|locals| {
            let values = |expr: &Expr| -> Vec<Option<bool>> {
                let value = |it: &State| {
                    evaluate(&self.program.code, expr, &mut locals.clone(), &mut it.memory.clone(), &mut 0)
                };
                self.states.iter().map(|state| value(state).ok().map(|value| value != 0)).collect()
            };
            match &property.formula {
                Formula::Invariant(always) => values(always).iter().any(|&value| value != Some(true)),
                Formula::Finally(last) => values(last)
                    .iter()
                    .zip(&self.states)
                    .any(|(&value, state)| state.pool.is_empty() && value != Some(true)),
                Formula::LeadsTo(cause, effect) => {
                    let (cause, effect) = (values(cause), values(effect));
                    let begins = |state: usize| (cause[state], effect[state]) == (Some(true), Some(false));
                    cause.contains(&None)
                        || effect.contains(&None)
                        || self.can_wait_for_ever(begins, |edge| effect[edge.target] == Some(false))
                }
            }
        })
    }

    /// Whether a run from a state where the wait `begins` can end, or go on fairly, by steps on which it `goes_on`.
    fn can_wait_for_ever(&self, begins: impl Fn(usize) -> bool, goes_on: impl Fn(&Edge) -> bool) -> bool {
        let mut waits: Vec<bool> = (0..self.states.len()).map(begins).collect();
        let edges: Vec<&Edge> = self.edges.iter().filter(|edge| goes_on(edge)).collect();
        while edges
            .iter()
            .filter(|edge| waits[edge.source] && !std::mem::replace(&mut waits[edge.target], true))
            .count()
            > 0
        {}
        self.states.iter().zip(&waits).any(|(state, &waits)| waits && state.pool.is_empty())
            || self.has_fair_run(&edges.into_iter().filter(|edge| waits[edge.source]).collect::<Vec<_>>())
    }

    /// Keeps the states from which everything that a fair run owes can be reached among the states kept.
    fn has_fair_run(&self, edges: &[&Edge]) -> bool {
        let mut sources = vec![vec![]; self.states.len()];
        edges.iter().for_each(|edge| sources[edge.target].push(edge.source));
        let (mut kept, ids): (HashSet<usize>, _) =
            (edges.iter().map(|edge| edge.source).collect(), self.ids());
        loop {
            let before = kept.len();
            for id in &ids {
                let thread = |state: usize| self.states[state].pool.get(id);
                let own = |edge: &Edge, flush| {
                    edge.step.turn.thread == *id && (edge.step.turn.action == Action::Flush) == flush
                };
                kept = reaching(edges, &sources, &kept, |edge| {
                    thread(edge.source).is_none() || own(edge, false)
                });
                let is_empty = |state| thread(state).is_none_or(|thread| thread.buffer.is_empty());
                kept = reaching(edges, &sources, &kept, |edge| is_empty(edge.source) || own(edge, true));
                if self.program.annotations.strong_fairness {
                    let passes =
                        reaching(edges, &sources, &kept, |edge| own(edge, false) && edge.step.passed);
                    let is_open = |state: usize| {
                        thread(state).is_some_and(|it| self.states[state].could_pass(self.program, it))
                    };
                    kept.retain(|&state| passes.contains(&state) || !is_open(state));
                }
            }
            if kept.len() == before {
                return before > 0;
            }
        }
    }
}

/// The kept states from which a wanted edge between kept states can be reached.
fn reaching(
    edges: &[&Edge],
    sources: &[Vec<usize>],
    kept: &HashSet<usize>,
    wanted: impl Fn(&Edge) -> bool,
) -> HashSet<usize> {
    let starts = edges.iter().filter(|edge| wanted(edge) && kept.contains(&edge.target));
    let (mut waiting, mut reached): (Vec<usize>, _) =
        (starts.map(|edge| edge.source).collect(), HashSet::new());
    while let Some(state) = waiting.pop() {
        if kept.contains(&state) && reached.insert(state) {
            waiting.extend(&sources[state]);
        }
    }
    reached
}
