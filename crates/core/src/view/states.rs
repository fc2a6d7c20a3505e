//! The States view: a small state graph, and the final memories.

use std::hash::BuildHasher;

use serde::Serialize;

use crate::explore::diagram::{Diagram, Node};
use crate::explore::{Exploration, Truth};
use crate::semantics::program::Variable;
use crate::semantics::{Dialect, Outcome, Program, State, Turn};
use crate::wire::run::{Move, named_locals, program};
use crate::words::threads_in_words;

/// A program with no more states than this is drawn whole.
const WHOLE: usize = 80;
/// Of any other, so many are drawn round the run's present state.
const NEARBY: usize = 30;
/// What the description of one state lists at most.
const LISTED: usize = 12;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct StateGraph {
    /// Whether these are all the program's states.
    pub whole: bool,
    /// The moves that lead to the first node.
    pub root: Vec<Move>,
    pub nodes: Vec<StateNode>,
    pub arrows: Vec<StateArrow>,
    pub cycles: Vec<StateCycle>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct StateNode {
    /// See [`state_key`].
    pub key: String,
    #[cfg_attr(feature = "typescript", tsify(type = r#""running" | "exited" | "finished" | "faulted""#))]
    pub outcome: &'static str,
    pub threads: Vec<StateThread>,
    /// Each as `name = value`.
    pub memory: Vec<String>,
    /// The moves from the first node to this one.
    pub path: Vec<Move>,
    /// Whether it has steps that are not drawn.
    pub more: bool,
    /// An index into the graph's cycles.
    pub cycle: Option<usize>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct StateThread {
    pub id: u32,
    /// Its next command, or in a paper program its continuation.
    pub code: String,
    /// Each as `name = value`.
    pub locals: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct StateArrow {
    pub source: usize,
    pub target: usize,
    pub thread: u32,
    /// As in a schedule: `1`, or `1:0` with a branch.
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

/// Tells a drawn state from the others, so that the page can mark the one that the run is in.
pub fn state_key(state: &State) -> String {
    std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default().hash_one(state).to_string()
}

/// All the states if they are few, and otherwise those nearest to the end of `near`, whose ghost steps are ignored.
pub fn state_graph(source: &str, near: &[Move]) -> Result<StateGraph, String> {
    let program = program(source)?;
    let mut state = State::new(&program);
    let mut diagram = Diagram::new(&program, state.clone(), WHOLE);
    let (whole, mut root) = (diagram.is_whole(), vec![]);
    if !whole {
        for &Move { thread, branch, .. } in near.iter().filter(|taken| taken.ghost.is_none()) {
            state.step(&program, Turn::step(thread, branch)).map_err(|error| error.to_string())?;
            root.push(Turn::step(thread, branch));
        }
        diagram = Diagram::new(&program, state, NEARBY);
    }
    let nodes = diagram
        .nodes
        .iter()
        .enumerate()
        .map(|(number, node)| describe(&program, node, &diagram.path_to(number)));
    let arrows = diagram.arrows.iter().map(|arrow| StateArrow {
        source: arrow.source,
        target: arrow.target,
        thread: arrow.turn.thread,
        label: arrow.turn.to_string(),
        progress: arrow.progress,
    });
    let cycles = diagram.cycles.iter().map(|cycle| StateCycle {
        start: cycle.start,
        moves: moves(&cycle.turns),
        starved: (!cycle.starved.is_empty()).then(|| threads_in_words(&cycle.starved)),
    });
    let (nodes, arrows, cycles) = (nodes.collect(), arrows.collect(), cycles.collect());
    Ok(StateGraph { whole, root: moves(&root), nodes, arrows, cycles })
}

fn describe(program: &Program, Node { state, has_more, cycle, .. }: &Node, path: &[Turn]) -> StateNode {
    let pool = state.pool.iter().filter(|_| state.outcome == Outcome::Running);
    let threads = pool.take(LISTED).map(|(&id, thread)| {
        let locals = named_locals(program, thread).into_iter().take(LISTED);
        StateThread {
            id,
            code: match program.dialect == Dialect::Paper {
                true => program.continuation(thread.position, 40),
                false => program.command(thread.position),
            },
            locals: locals
                .map(|(name, ty, value)| format!("{name} = {}", program.code.show(ty, value)))
                .collect(),
        }
    });
    let binding =
        |variable: &Variable| format!("{} = {}", variable.name, show(program, variable, &state.memory));
    StateNode {
        key: state_key(state),
        outcome: state.outcome.name(),
        threads: threads.collect(),
        memory: program.code.variables.iter().take(LISTED).map(binding).collect(),
        path: moves(path),
        more: *has_more,
        cycle: *cycle,
    }
}

/// A long array is cut short.
fn show(program: &Program, variable: &Variable, memory: &[i64]) -> String {
    let cell = |index: u32| program.code.show(variable.ty, memory[(variable.first_cell + index) as usize]);
    let Some(length) = variable.length else { return cell(0) };
    let listed: Vec<String> = (0..length).take(2 * LISTED).map(cell).collect();
    format!("[{}{}]", listed.join(", "), if listed.len() < length as usize { ", …" } else { "" })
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
            values: program
                .code
                .variables
                .iter()
                .map(|variable| show(program, variable, &end.memory))
                .collect(),
            moves: moves(&end.schedule),
        });
        let caveat = match (found.limit, found.result) {
            (Some(limit), _) => Some(format!("The search stopped because {limit}, so there may be more.")),
            (_, Truth::Faults) => Some("Runs that fault are not listed.".into()),
            _ => None,
        };
        Self {
            searching: false,
            states: found.states,
            names: program.code.variables.iter().map(|variable| variable.name.clone()).collect(),
            rows: rows.collect(),
            count: found.finals.as_ref().map_or(0, |finals| finals.count),
            caveat,
        }
    }
}
