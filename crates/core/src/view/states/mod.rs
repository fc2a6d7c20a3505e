//! The States view: a small state graph, and the final memories.

mod label;

use std::hash::BuildHasher;

use label::{Labels, StateThread, brief};
use serde::Serialize;

use crate::explore::diagram::Diagram;
use crate::explore::{Exploration, Truth};
use crate::run::values::{self, Named};
use crate::run::{self, Names, Run, may_run_for_ever};
use crate::semantics::{Options, Program, State, Turn};
use crate::wire::run::{Move, program};

/// A program with no more states than this is drawn whole.
const WHOLE: usize = 80;
/// The same for two declared threads, whose states form a grid and so stay legible for longer.
const WHOLE_GRID: usize = 150;
/// Of any other, so many are drawn round the run's present state.
const NEARBY: usize = 30;
/// How many elements of an array a final memory lists.
const ELEMENTS: usize = 64;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct StateGraph {
    /// Whether these are all the program's states.
    pub whole: bool,
    /// The moves that lead to the first node.
    pub root: Vec<Move>,
    /// The variables that differ between the states.
    pub varying: Vec<String>,
    pub nodes: Vec<StateNode>,
    pub arrows: Vec<StateArrow>,
    pub cycles: Vec<StateCycle>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct StateNode {
    /// See [`present_key`].
    pub key: String,
    #[cfg_attr(feature = "typescript", tsify(type = r#""running" | "exited" | "finished" | "faulted""#))]
    pub outcome: &'static str,
    pub threads: Vec<StateThread>,
    pub memory: Vec<Named>,
    /// The values of the graph's `varying`, written briefly.
    pub values: Vec<String>,
    /// The properties that it breaks.
    pub broken: Vec<String>,
    /// The moves from the first node to this one.
    pub path: Vec<Move>,
    /// Whether it has steps that are not drawn.
    pub more: bool,
    /// An index into the graph's cycles.
    pub cycle: Option<usize>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct StateArrow {
    pub source: usize,
    pub target: usize,
    pub thread: u32,
    /// As in a schedule: `1`, `1:0` with a branch, or `1:flush`.
    pub label: String,
    pub progress: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct StateCycle {
    pub start: usize,
    pub moves: Vec<Move>,
    /// Such as "thread 1". A fair cycle has none.
    pub starved: Option<String>,
}

fn key(state: &State) -> String {
    std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default().hash_one(state).to_string()
}

/// The key of the drawn state that a run is in, so that the page can mark it.
pub fn present_key(run: &Run) -> Option<String> {
    let program = run.program();
    if !program.options.ghosts {
        return Some(key(&run.now().state));
    }
    // The graph leaves out the ghosts and labels that no property reads, and the run does not.
    let drawn = program.lowered(Options { ghosts: false, ..program.options.clone() }).ok()?;
    let mut state = State::new(&drawn);
    let mut turns = run.past().iter().filter_map(|record| record.taken.turn());
    turns.all(|turn| state.step(&drawn, turn).is_ok()).then(|| key(&state))
}

/// All the states if they are few, and otherwise those nearest to the end of `near`, whose ghost steps are ignored.
pub fn state_graph(source: &str, near: &[Move]) -> Result<StateGraph, String> {
    let program = program(source)?;
    let mut state = State::new(&program);
    let most = if state.pool.len() == 2 { WHOLE_GRID } else { WHOLE };
    let mut diagram = Diagram::new(&program, state.clone(), most);
    let (whole, mut root) = (diagram.is_whole(), vec![]);
    if !whole {
        root = near.iter().filter_map(|&taken| run::Move::from(taken).turn()).collect();
        for &turn in &root {
            state.step(&program, turn).map_err(|error| error.to_string())?;
        }
        diagram = Diagram::new(&program, state, NEARBY);
    }
    let arrows = diagram.arrows.iter().map(|arrow| StateArrow {
        source: arrow.source,
        target: arrow.target,
        thread: arrow.turn.thread,
        label: arrow.turn.to_string(),
        progress: arrow.progress,
    });
    // In a program that is meant to run for ever, nearly every state is on a fair cycle, and that is no fault.
    let judges_cycles = !may_run_for_ever(&program);
    let cycles = diagram.cycles.iter().filter(|_| judges_cycles).map(|cycle| StateCycle {
        start: cycle.start,
        moves: moves(&cycle.turns),
        starved: (!cycle.starved.is_empty())
            .then(|| Names::new(&program, &diagram.nodes[cycle.start].state).list(&cycle.starved)),
    });
    let (varying, nodes) = describe(&program, &diagram, judges_cycles);
    Ok(StateGraph {
        whole,
        root: moves(&root),
        varying,
        nodes,
        arrows: arrows.collect(),
        cycles: cycles.collect(),
    })
}

/// The variables that differ between the states, and the states.
fn describe(program: &Program, diagram: &Diagram, with_cycles: bool) -> (Vec<String>, Vec<StateNode>) {
    let labels = Labels::new(program, diagram.nodes.iter().map(|node| &node.state));
    let memories: Vec<_> = diagram.nodes.iter().map(|node| labels.memory(&node.state)).collect();
    let varies = |&index: &usize| memories.iter().any(|memory| memory[index] != memories[0][index]);
    let varying: Vec<usize> = (0..memories[0].len()).filter(varies).collect();
    let nodes = diagram.nodes.iter().zip(&memories).enumerate().map(|(number, (node, memory))| StateNode {
        key: key(&node.state),
        outcome: node.state.outcome.name(),
        threads: labels.threads(&node.state),
        memory: memory.clone(),
        values: varying.iter().map(|&index| brief(&memory[index].value)).collect(),
        broken: values::broken_properties(program, &node.state),
        path: moves(&diagram.path_to(number)),
        more: node.has_more,
        cycle: node.cycle.filter(|_| with_cycles),
    });
    let nodes = nodes.collect();
    (varying.iter().map(|&index| memories[0][index].name.clone()).collect(), nodes)
}

fn moves(turns: &[Turn]) -> Vec<Move> {
    turns.iter().map(|&turn| turn.into()).collect()
}

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct FinalMemories {
    /// While it is true, there is only the count of states.
    pub searching: bool,
    pub states: usize,
    pub names: Vec<String>,
    pub rows: Vec<FinalMemory>,
    /// How many were found, which may be more than the rows.
    pub count: usize,
    /// What the list leaves out.
    pub caveat: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct FinalMemory {
    /// One for each name.
    pub values: Vec<String>,
    pub moves: Vec<Move>,
}

impl FinalMemories {
    pub fn so_far(states: usize) -> Self {
        Self { searching: true, states, ..Self::default() }
    }

    pub fn new(program: &Program, found: &Exploration) -> Self {
        let rows = found.finals.iter().flat_map(|finals| &finals.listed).map(|end| FinalMemory {
            values: values::memory(program, &end.memory, ELEMENTS).map(|variable| variable.value).collect(),
            moves: moves(&end.schedule),
        });
        let caveat = match (found.limit, found.result) {
            (Some(limit), _) => {
                Some(format!("The search stopped because {}, so there may be more.", limit.describe(program)))
            }
            (_, Truth::Faults) => Some("Runs that fault are not listed.".into()),
            _ => None,
        };
        Self {
            searching: false,
            states: found.states,
            names: values::memory(program, &program.code.initial_memory, 0)
                .map(|variable| variable.name)
                .collect(),
            rows: rows.collect(),
            count: found.finals.as_ref().map_or(0, |finals| finals.count),
            caveat,
        }
    }
}
