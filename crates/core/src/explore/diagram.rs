//! A state graph small enough to draw: real states and single steps, with its cycles judged.

use rustc_hash::FxHashMap;

use super::search::scc::{Components, Edge, Graph};
use crate::limits;
use crate::semantics::{Outcome, Program, State, ThreadId, Turn};

/// A state with more threads or steps than this is not expanded.
const MOST_TURNS: usize = 24;

pub struct Diagram {
    /// Nearest to the root first.
    pub nodes: Vec<Node>,
    /// In order of their sources.
    pub arrows: Vec<Arrow>,
    /// The components that hold a cycle without `progress`, nearest first.
    pub cycles: Vec<Cycle>,
}

pub struct Node {
    pub state: State,
    /// The arrow by which it was first reached.
    pub arrival: Option<usize>,
    /// Whether some step from it is not among the arrows.
    pub has_more: bool,
    pub cycle: Option<usize>,
}

pub struct Arrow {
    pub source: usize,
    pub target: usize,
    pub turn: Turn,
    pub progress: bool,
}

pub struct Cycle {
    pub start: usize,
    /// One way round from `start`, in which as many threads as possible step.
    pub turns: Vec<Turn>,
    /// The threads that have no step in the component. It is fair if there are none.
    pub starved: Vec<ThreadId>,
}

impl Diagram {
    /// The states nearest to `root`, up to `most` of them.
    pub fn new(program: &Program, root: State, most: usize) -> Self {
        let mut numbers = FxHashMap::from_iter([(root.clone(), 0)]);
        let mut diagram = Self { nodes: vec![Node::new(root, None)], arrows: vec![], cycles: vec![] };
        let (mut source, mut work) = (0, 0);
        while source < diagram.nodes.len() {
            let turns = turns(program, &diagram.nodes[source].state);
            diagram.nodes[source].has_more = turns.len() > MOST_TURNS;
            for &turn in turns.iter().filter(|_| turns.len() <= MOST_TURNS) {
                let mut next = diagram.nodes[source].state.clone();
                let step = (work < limits::STEP_WORK).then(|| next.step(program, turn));
                let Some(Ok(step)) = step else {
                    (diagram.nodes[source].has_more, work) = (true, limits::STEP_WORK);
                    continue;
                };
                work += step.fault.map_or(step.work, |fault| fault.work);
                let target = numbers.get(&next).copied().unwrap_or(diagram.nodes.len());
                if target == most {
                    diagram.nodes[source].has_more = true;
                    continue;
                }
                if target == diagram.nodes.len() {
                    numbers.insert(next.clone(), target);
                    diagram.nodes.push(Node::new(next, Some(diagram.arrows.len())));
                }
                diagram.arrows.push(Arrow { source, target, turn, progress: step.progress });
            }
            source += 1;
        }
        diagram.find_cycles();
        diagram
    }

    pub fn is_whole(&self) -> bool {
        !self.nodes.iter().any(|node| node.has_more)
    }

    /// A shortest schedule from the root to a node.
    pub fn path_to(&self, node: usize) -> Vec<Turn> {
        let arrival = |node: usize| self.nodes[node].arrival.map(|arrow| &self.arrows[arrow]);
        let arrows = std::iter::successors(arrival(node), |arrow| arrival(arrow.source));
        let mut turns: Vec<Turn> = arrows.map(|arrow| arrow.turn).collect();
        turns.reverse();
        turns
    }

    fn find_cycles(&mut self) {
        let mut graph = Graph::default();
        for arrow in self.arrows.iter().filter(|arrow| !arrow.progress) {
            graph.add(arrow.source as u32, Edge { actor: arrow.turn.thread, target: arrow.target as u32 });
        }
        let mut found: Vec<Option<(Vec<u32>, Cycle)>> = self.nodes.iter().map(|_| None).collect();
        Components::new(&graph).advance(&graph, &mut { usize::MAX }, |component| {
            let start = component.first();
            let mut stepping: Vec<ThreadId> = self.nodes[start as usize].state.pool.keys().copied().collect();
            let starved = component.starved(stepping.clone());
            stepping.retain(|id| !starved.contains(id));
            let turns =
                self.turns_along(start as usize, &graph.fair_cycle(component.members, start, stepping));
            found[start as usize] =
                Some((component.members.to_vec(), Cycle { start: start as usize, turns, starved }));
        });
        for (members, cycle) in found.into_iter().flatten() {
            members.iter().for_each(|&member| self.nodes[member as usize].cycle = Some(self.cycles.len()));
            self.cycles.push(cycle);
        }
    }

    fn turns_along(&self, mut source: usize, edges: &[Edge]) -> Vec<Turn> {
        let turn = |edge: &Edge| {
            let wanted = (source, edge.target as usize, edge.actor, false);
            source = edge.target as usize;
            let is_it =
                |arrow: &&Arrow| (arrow.source, arrow.target, arrow.turn.thread, arrow.progress) == wanted;
            self.arrows.iter().find(is_it).expect("each edge was made from an arrow").turn
        };
        edges.iter().map(turn).collect()
    }
}

impl Node {
    fn new(state: State, arrival: Option<usize>) -> Self {
        Self { state, arrival, has_more: false, cycle: None }
    }
}

/// Stops one past [`MOST_TURNS`].
fn turns(program: &Program, state: &State) -> Vec<Turn> {
    let pool = state.pool.iter().filter(|_| state.outcome == Outcome::Running);
    let turns = pool.flat_map(|(&thread, at)| {
        let branches = program.branches(at.position);
        (0..branches.unwrap_or(1)).map(move |branch| Turn::step(thread, branches.map(|_| branch)))
    });
    turns.take(MOST_TURNS + 1).collect()
}
