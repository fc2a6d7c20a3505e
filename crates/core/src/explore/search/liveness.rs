//! The goals that a fair cycle breaks, or a run that ends too soon.
//!
//! Each picks out the part of the state graph in which something is still awaited. The goal fails if that part
//! holds a fair cycle or an end of the program. For starvation, a node of the part also says where the starving
//! thread is, because the states may not tell it from its twins.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fairness::{Cycle, Threads, fair_cycle};
use super::goal::Goal;
use super::scc::{Edge, Graph};
use super::space::{Actor, Choice, Label, Member, Space};
use super::state_graph::{Route, StateGraph};

/// The actor that stands for the starving thread alone.
const STARVING: Actor = Actor::MAX;
/// Added to the label of an edge on which the starving thread steps.
const OWN_STEP: u32 = 1 << 31;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    state: u32,
    /// The starving thread, or `NONE`.
    starving: Actor,
}

pub struct Liveness<'a, S> {
    space: &'a mut S,
    whole: &'a StateGraph,
    /// The nodes of the part. If there are none, the part is the whole graph.
    nodes: Vec<Node>,
    /// How many of them are states in which the wait begins. Those come first.
    roots: u32,
    /// For each state, its first node or `NONE`. Few states have a second one.
    first_nodes: Vec<u32>,
    more_nodes: FxHashMap<Node, u32>,
    /// The nodes and edges that it has looked at.
    pub work: usize,
}

impl<'a, S: Space> Liveness<'a, S> {
    pub fn new(space: &'a mut S, whole: &'a StateGraph) -> Self {
        let (nodes, first_nodes, more_nodes) = Default::default();
        Self { space, whole, nodes, roots: 0, first_nodes, more_nodes, work: 0 }
    }

    /// A run that breaks the goal, if the graph holds one.
    pub fn check(&mut self, goal: &Goal) -> Option<Route> {
        let whole = self.whole;
        match goal {
            Goal::NoFault | Goal::Always(_) | Goal::Finally(_) => None,
            Goal::Progress if !whole.has_every_step => {
                self.clear();
                self.cycle_in(&whole.steps)
            }
            Goal::Progress => {
                let part = self.awaiting(|_, _| true, |space, edge| !space.labels().get(edge.label).progress);
                self.cycle_in(&part)
            }
            Goal::Leadsto(conditions) => conditions.clone().step_by(2).find_map(|cause| {
                let awaits =
                    |space: &mut S, state| space.holds(whole.states.get(state), cause + 1) == Some(false);
                let part = self.awaiting(
                    |space, state| {
                        space.holds(whole.states.get(state), cause) == Some(true) && awaits(space, state)
                    },
                    |space, edge| awaits(space, edge.target),
                );
                self.end(&part).or_else(|| self.cycle_in(&part))
            }),
            Goal::DeadlockFreedom => {
                let part = self.awaiting(
                    |space, state| space.members(whole.states.get(state)).iter().any(|member| member.trying),
                    |space, edge| !space.labels().get(edge.label).entered,
                );
                self.end(&part).or_else(|| self.cycle_in(&part))
            }
            Goal::StarvationFreedom => self.end_while_trying().or_else(|| self.starvation()),
        }
    }

    /// The part that can be reached from the states where the wait begins, along edges on which it goes on.
    fn awaiting(
        &mut self,
        mut begins: impl FnMut(&mut S, u32) -> bool,
        mut goes_on: impl FnMut(&mut S, &Edge) -> bool,
    ) -> Graph {
        let states = 0..self.whole.states.len() as u32;
        self.work += states.len();
        let roots = states.filter(|&state| begins(self.space, state));
        let roots: Vec<Node> = roots.map(|state| Node { state, starving: NONE }).collect();
        self.part(&roots, |space, _, edge, onward| {
            if goes_on(space, edge) {
                onward.push((edge.label, NONE));
            }
        })
    }

    /// `follow` is given an edge from a node's state. It lists the labels with which the part has that edge, each
    /// with what the starving thread then is.
    #[inline(never)]
    fn part(
        &mut self,
        roots: &[Node],
        mut follow: impl FnMut(&mut S, Node, &Edge, &mut Vec<(u32, Actor)>),
    ) -> Graph {
        self.clear();
        self.first_nodes.resize(self.whole.states.len(), NONE);
        roots.iter().for_each(|&root| _ = self.number(root));
        self.roots = self.nodes.len() as u32;
        let (mut part, mut onward, mut source) = (Graph::default(), vec![], 0);
        while let Some(&node) = self.nodes.get(source as usize) {
            for edge in self.whole.steps.edges(node.state) {
                follow(self.space, node, edge, &mut onward);
                for (label, starving) in onward.drain(..) {
                    let target = self.number(Node { state: edge.target, starving });
                    part.add(source, Edge { label, target });
                }
            }
            source += 1;
        }
        self.work += part.size();
        part
    }

    fn clear(&mut self) {
        self.nodes.drain(..).for_each(|node| self.first_nodes[node.state as usize] = NONE);
        self.more_nodes.clear();
    }

    #[inline]
    fn number(&mut self, node: Node) -> u32 {
        let (first, new) = (&mut self.first_nodes[node.state as usize], self.nodes.len() as u32);
        let number = match *first {
            NONE => {
                *first = new;
                new
            }
            first if self.nodes[first as usize] == node => first,
            _ => *self.more_nodes.entry(node).or_insert(new),
        };
        if number == new {
            self.nodes.push(node);
        }
        number
    }

    fn node(&self, number: u32) -> Node {
        self.nodes.get(number as usize).copied().unwrap_or(Node { state: number, starving: NONE })
    }

    fn end(&mut self, part: &Graph) -> Option<Route> {
        let ends = self.nodes.iter().position(|node| self.space.is_end(self.whole.states.get(node.state)))?;
        Some(Route::finite(self.path_to(part, ends as u32)))
    }

    fn cycle_in(&mut self, part: &Graph) -> Option<Route> {
        self.work += part.size();
        let Cycle { start, edges } = fair_cycle(part, self)?;
        let Node { state, starving } = self.node(start);
        let starving = (starving != NONE).then_some(starving);
        // A thread that is trying needs no history to show that it waits for something.
        let stem = if starving.is_some() {
            self.whole.path_to(self.space, state)
        } else {
            self.path_to(part, start)
        };
        let sources = std::iter::once(start).chain(edges.iter().map(|edge| edge.target));
        let step = |(source, edge): (u32, &Edge)| (self.choice(source, *edge), edge.label & OWN_STEP != 0);
        Some(Route { stem, cycle: sources.zip(&edges).map(step).collect(), starving })
    }

    /// A shortest path that goes to a root, and from there stays within the part.
    #[inline(never)]
    fn path_to(&mut self, part: &Graph, mut node: u32) -> Vec<Choice> {
        let mut within = vec![];
        if !self.nodes.is_empty() && node >= self.roots {
            let arrivals = self.arrivals(part);
            while let Some((source, edge)) = arrivals[node as usize] {
                within.push(self.choice(source, edge));
                node = source;
            }
        }
        let mut path = self.whole.path_to(self.space, self.node(node).state);
        path.extend(within.iter().rev());
        path
    }

    /// For each node but the roots, the last edge of a shortest path to it. It is a breadth-first search that
    /// takes each root in when it reaches that root's distance from the initial state.
    fn arrivals(&self, part: &Graph) -> Vec<Option<(u32, Edge)>> {
        let mut depths = vec![0];
        self.whole.parents[1..].iter().for_each(|&parent| depths.push(depths[parent as usize] + 1));
        let mut roots = (0..self.roots).map(|root| (depths[self.node(root).state as usize], root)).peekable();
        let (mut arrivals, mut queue) = (vec![None; self.nodes.len()], VecDeque::<(u32, u32)>::new());
        while let Some((depth, source)) = roots
            .next_if(|root| queue.front().is_none_or(|next| root.0 <= next.0))
            .or_else(|| queue.pop_front())
        {
            for edge in part.edges(source).iter().filter(|edge| edge.target >= self.roots) {
                if arrivals[edge.target as usize].is_none() {
                    arrivals[edge.target as usize] = Some((source, *edge));
                    queue.push_back((depth + 1, edge.target));
                }
            }
        }
        arrivals
    }

    fn choice(&mut self, source: u32, edge: Edge) -> Choice {
        let edge = Edge { label: edge.label & !OWN_STEP, target: self.node(edge.target).state };
        self.whole.choice(self.space, self.node(source).state, edge)
    }

    /// A step that ends a trying thread, or that ends the program while a thread is trying.
    #[inline(never)]
    fn end_while_trying(&mut self) -> Option<Route> {
        let (whole, space) = (self.whole, &*self.space);
        space.labels().list.iter().find(|label| label.next.is_none())?;
        self.work += whole.steps.size();
        let (source, edge) = whole.steps.sources().find_map(|source| {
            let abandons = |edge: &&Edge| match space.labels().get(edge.label) {
                Label { next: Some(_), .. } => false,
                Label { trying: true, entered: false, .. } => true,
                Label { actor, .. } => {
                    let other_tries = |it: &Member| it.trying && (it.actor != actor || it.count > 1);
                    space.is_end(whole.states.get(edge.target))
                        && space.members(whole.states.get(source)).iter().any(other_tries)
                }
            };
            Some((source, *whole.steps.edges(source).iter().find(abandons)?))
        })?;
        let last = whole.choice(self.space, source, edge);
        Some(Route::finite([whole.path_to(self.space, source), vec![last]].concat()))
    }

    /// A starving thread goes round a cycle of actors that are trying. Each group of such actors is searched
    /// by itself, which keeps the parts small.
    #[inline(never)]
    fn starvation(&mut self) -> Option<Route> {
        let (whole, labels) = (self.whole, &self.space.labels().list);
        let (groups, count) = actor_components(labels, |label| label.trying && !label.entered);
        let Repeatable { steps, actors } = Repeatable::new(labels, self.space.may_fork());
        let mut roots = vec![vec![]; count];
        self.work += whole.steps.size();
        let may_recur =
            |&state: &u32| whole.steps.edges(state).iter().all(|edge| actors[edge.label as usize]);
        for state in whole.steps.sources().filter(may_recur) {
            for edge in whole.steps.edges(state).iter().filter(|edge| groups[edge.label as usize] != NONE) {
                let starving = self.space.labels().get(edge.label).actor;
                roots[groups[edge.label as usize] as usize].push(Node { state, starving });
            }
        }
        roots.retain(|roots| !roots.is_empty());
        roots.sort_by_key(|roots| roots[0].state);
        let mut twins = (None, false);
        roots.iter().find_map(|roots| {
            let part = self.part(roots, |space, node, edge, onward| {
                let label = space.labels().get(edge.label);
                if label.actor == node.starving {
                    if groups[edge.label as usize] != NONE {
                        onward.extend(label.next.map(|next| (edge.label | OWN_STEP, next)));
                    }
                    if twins.0 != Some(node) {
                        twins = (Some(node), space.count(whole.states.get(node.state), label.actor) > 1);
                    }
                }
                if steps[edge.label as usize] && (label.actor != node.starving || twins.1) {
                    onward.push((edge.label, node.starving));
                }
            });
            self.cycle_in(&part)
        })
    }
}

/// Where no thread is forked, each thread of a cycle of states goes round a cycle of actors.
struct Repeatable {
    /// For each label, whether it can be on a cycle of states.
    steps: Vec<bool>,
    /// For each label, whether its actor has such a step. If not, that actor is in no state of a fair cycle.
    actors: Vec<bool>,
}

impl Repeatable {
    fn new(labels: &[Label], may_fork: bool) -> Self {
        let (components, _) = actor_components(labels, |_| true);
        let steps: Vec<bool> = components.iter().map(|&component| may_fork || component != NONE).collect();
        let repeating: FxHashSet<Actor> =
            labels.iter().zip(&steps).filter(|it| *it.1).map(|it| it.0.actor).collect();
        Self { actors: labels.iter().map(|label| repeating.contains(&label.actor)).collect(), steps }
    }
}

/// Takes the graph of the actors and those of their steps that count. Gives each label the number of the
/// component that it lies within, or `NONE`, and also gives the number of components.
fn actor_components(labels: &[Label], counts: impl Fn(&Label) -> bool) -> (Vec<u32>, usize) {
    let mut waits: Vec<(Actor, Edge)> = vec![];
    for (number, label) in (0..).zip(labels).filter(|(_, label)| counts(label)) {
        waits.extend(label.next.map(|target| (label.actor, Edge { label: number, target })));
    }
    waits.sort_unstable();
    let (mut graph, mut groups, mut count) = (Graph::default(), vec![NONE; labels.len()], 0);
    waits.into_iter().for_each(|(actor, edge)| graph.add(actor, edge));
    graph.components(|component| {
        let edges = component.members.iter().flat_map(|&actor| graph.edges(actor));
        edges
            .filter(|edge| component.keeps(edge))
            .for_each(|edge| groups[edge.label as usize] = count as u32);
        count += 1;
    });
    (groups, count)
}

impl<S: Space> Threads for Liveness<'_, S> {
    #[inline]
    fn label(&self, edge: &Edge) -> Label {
        let label = self.space.labels().get(edge.label & !OWN_STEP);
        if edge.label & OWN_STEP == 0 {
            label
        } else {
            Label { actor: STARVING, next: Some(STARVING), ..label }
        }
    }

    fn members(&self, node: u32) -> Vec<Member> {
        let Node { state, starving } = self.node(node);
        let mut members = self.space.members(self.whole.states.get(state));
        if let Some(index) = members.iter().position(|member| member.actor == starving) {
            members.push(Member { actor: STARVING, count: 1, ..members[index] });
            members[index].count -= 1;
            members.retain(|member| member.count > 0);
        }
        members
    }

    fn could_pass(&mut self, node: u32, actor: Actor) -> bool {
        let Node { state, starving } = self.node(node);
        self.space.could_pass(self.whole.states.get(state), if actor == STARVING { starving } else { actor })
    }

    fn rank(&self, node: u32) -> u32 {
        self.node(node).state
    }
}
