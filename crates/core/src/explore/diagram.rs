//! A state graph small enough to draw: real states and single steps, with its cycles judged.

use rustc_hash::FxHashMap;

use super::exact;
use super::search::fairness::{Judgement, Threads, fair_cycle, judge, tour};
use super::search::scc::{Component, Edge, Graph};
use super::search::space::{Actor, Label, Member};
use crate::limits;
use crate::semantics::{Program, State, ThreadId, Turn};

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
    label: Label,
}

pub struct Cycle {
    pub start: usize,
    /// One way round from `start`, in which as many threads as possible step.
    pub turns: Vec<Turn>,
    /// The threads that have no step in the component, or that cannot flush or get past an open wait there.
    /// It is fair if there are none.
    pub starved: Vec<ThreadId>,
}

impl Diagram {
    /// The states nearest to `root`, up to `most` of them.
    pub fn new(program: &Program, root: State, most: usize) -> Self {
        let mut numbers = FxHashMap::from_iter([(root.clone(), 0)]);
        let mut diagram = Self { nodes: vec![Node::new(root, None)], arrows: vec![], cycles: vec![] };
        let (mut source, mut work) = (0, 0);
        while source < diagram.nodes.len() {
            let turns = diagram.nodes[source].state.turns(program);
            diagram.nodes[source].has_more = turns.len() > MOST_TURNS;
            for &turn in turns.iter().filter(|_| turns.len() <= MOST_TURNS) {
                let mut next = diagram.nodes[source].state.clone();
                let step = (work < limits::STEP_WORK).then(|| next.step(program, turn));
                let Some(Ok(step)) = step else {
                    (diagram.nodes[source].has_more, work) = (true, limits::STEP_WORK);
                    continue;
                };
                work += step.fault.map_or(step.work, |fault| fault.work);
                let label = exact::label(program, &diagram.nodes[source].state, &step, &next);
                let target = numbers.get(&next).copied().unwrap_or(diagram.nodes.len());
                if target == most {
                    diagram.nodes[source].has_more = true;
                    continue;
                }
                if target == diagram.nodes.len() {
                    numbers.insert(next.clone(), target);
                    diagram.nodes.push(Node::new(next, Some(diagram.arrows.len())));
                }
                diagram.arrows.push(Arrow { source, target, turn, progress: step.progress, label });
            }
            source += 1;
        }
        diagram.find_cycles(program);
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

    fn find_cycles(&mut self, program: &Program) {
        let (mut graph, mut found) = (Graph::default(), vec![]);
        for (label, arrow) in (0..).zip(&self.arrows).filter(|(_, arrow)| !arrow.progress) {
            graph.add(arrow.source as u32, Edge { label, target: arrow.target as u32 });
        }
        let mut threads = RealThreads { program, diagram: self };
        graph.components(|component| {
            found.push((component.members.to_vec(), threads.cycle(&graph, &component)))
        });
        found.sort_by_key(|(_, cycle)| cycle.start);
        for (members, cycle) in found {
            members.iter().for_each(|&member| self.nodes[member as usize].cycle = Some(self.cycles.len()));
            self.cycles.push(cycle);
        }
    }
}

/// A diagram as a graph of steps. An edge's label is the number of its arrow.
struct RealThreads<'a> {
    program: &'a Program,
    diagram: &'a Diagram,
}

impl RealThreads<'_> {
    fn cycle(&mut self, graph: &Graph, component: &Component) -> Cycle {
        let mut members = component.members.to_vec();
        members.sort_unstable();
        let (mut start, mut edges) = (members[0], tour(graph, self, &members, members[0]));
        let mut starved = match judge(graph, self, component, start) {
            Judgement::Fair => vec![],
            Judgement::Starves(threads) => threads,
            Judgement::KeepsBuffer(thread) | Judgement::KeepsWaiting(thread, _) => vec![thread],
        };
        // Under strong fairness, a part of an unfair component can be fair.
        let mut inside = Graph::default();
        for &node in &members {
            graph
                .edges(node)
                .iter()
                .filter(|edge| component.keeps(edge))
                .for_each(|&edge| inside.add(node, edge));
        }
        if let Some(fair) = fair_cycle(&inside, self) {
            (start, edges, starved) = (fair.start, fair.edges, vec![]);
        }
        let turns = edges.iter().map(|edge| self.diagram.arrows[edge.label as usize].turn).collect();
        Cycle { start: start as usize, turns, starved }
    }
}

impl Threads for RealThreads<'_> {
    fn label(&self, edge: &Edge) -> Label {
        self.diagram.arrows[edge.label as usize].label
    }

    fn members(&self, node: u32) -> Vec<Member> {
        let pool = &self.diagram.nodes[node as usize].state.pool;
        pool.iter().map(|(&id, thread)| exact::member(self.program, id, thread)).collect()
    }

    fn could_pass(&mut self, node: u32, actor: Actor) -> bool {
        let state = &self.diagram.nodes[node as usize].state;
        state.could_pass(self.program, &state.pool[&actor])
    }

    fn rank(&self, node: u32) -> u32 {
        node
    }
}

impl Node {
    fn new(state: State, arrival: Option<usize>) -> Self {
        Self { state, arrival, has_more: false, cycle: None }
    }
}
