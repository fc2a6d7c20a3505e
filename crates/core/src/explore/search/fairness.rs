//! Fair cycles in a graph of steps.
//!
//! A component holds a fair cycle exactly when each thread of one of its nodes can, without leaving the
//! component, take a step, flush its store buffer if that holds a write, and get past its wait if fairness is
//! strong. A thread that cannot get past its wait is no obstacle where its wait is closed. So we remove the
//! nodes at which it is open, and look at the components of what is left (Emerson and Lei, 1987).

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scc::{Component, Edge, Graph, Tarjan};
use super::space::{Actor, Label, Member};

/// Who the threads of a graph are. The methods are those of [`super::space::Space`].
pub trait Threads {
    fn label(&self, edge: &Edge) -> Label;

    fn members(&self, node: u32) -> Vec<Member>;

    fn could_pass(&mut self, node: u32, actor: Actor) -> bool;

    /// A cycle should start at a node for which this is small.
    fn rank(&self, node: u32) -> u32;
}

pub struct Cycle {
    pub start: u32,
    pub edges: Vec<Edge>,
}

/// What a fair run owes a thread besides a step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Flush,
    Pass,
}

impl Need {
    fn is_met_by(self, label: Label) -> bool {
        label.next.is_none() || if self == Self::Flush { label.flush } else { label.passed }
    }
}

/// A node, and the actor that one particular thread is there.
type Point = (u32, Actor);

pub enum Judgement {
    Fair,
    /// These threads of the start have no step in the component.
    Starves(Vec<Actor>),
    /// This thread cannot flush its buffer in the component.
    KeepsBuffer(Actor),
    /// This thread cannot get past its wait in the component, although the wait is open at these nodes.
    KeepsWaiting(Actor, FxHashSet<u32>),
}

/// A short fair cycle whose start has the least rank, if the graph has a fair cycle.
pub fn fair_cycle(graph: &Graph, threads: &mut impl Threads) -> Option<Cycle> {
    let mut tarjan = Tarjan::new(graph);
    let (mut best, mut parts) = (None::<(u32, Vec<u32>)>, Vec::<Vec<u32>>::new());
    let mut consider = |component: Component, parts: &mut Vec<Vec<u32>>| {
        if is_plainly_unfair(graph, threads, &component) {
            return;
        }
        let members = component.members.iter().copied();
        let start = members.clone().min_by_key(|&node| threads.rank(node)).expect("it holds an edge");
        if best.as_ref().is_some_and(|(best, _)| threads.rank(*best) <= threads.rank(start)) {
            return;
        }
        match judge(graph, threads, &component, start) {
            Judgement::Fair => best = Some((start, members.collect())),
            Judgement::KeepsWaiting(_, open) => parts.push(members.filter(|it| !open.contains(it)).collect()),
            Judgement::Starves(_) | Judgement::KeepsBuffer(_) => {}
        }
    };
    tarjan.search(graph.sources(), |component| consider(component, &mut parts));
    while let Some(part) = parts.pop() {
        tarjan.search(part.into_iter(), |component| consider(component, &mut parts));
    }
    best.map(|(start, members)| Cycle { start, edges: tour(graph, threads, &members, start) })
}

/// Most components are one node in which some threads spin, and some other thread can only leave.
fn is_plainly_unfair(graph: &Graph, threads: &impl Threads, component: &Component) -> bool {
    const FEW_EDGES: usize = 32;
    let &[node] = component.members else { return false };
    let edges = graph.edges(node);
    let spins = |actor| edges.iter().any(|edge| edge.target == node && threads.label(edge).actor == actor);
    edges.len() <= FEW_EDGES
        && edges.iter().any(|edge| edge.target != node && !spins(threads.label(edge).actor))
}

pub fn judge(graph: &Graph, threads: &mut impl Threads, component: &Component, start: u32) -> Judgement {
    let members = threads.members(start);
    // An actor cannot change without a step of its own, so there is no need to follow the threads here.
    let mut starved: Vec<Actor> = members.iter().map(|member| member.actor).collect();
    let edges = component.members.iter().flat_map(|&node| graph.edges(node));
    for edge in edges.filter(|edge| component.keeps(edge)) {
        if let Ok(index) = starved.binary_search(&threads.label(edge).actor) {
            starved.remove(index);
            if starved.is_empty() {
                break;
            }
        }
    }
    if !starved.is_empty() {
        return Judgement::Starves(starved);
    }
    for (actor, need) in needs(&members) {
        let Err(reached) = follow(graph, threads, &|edge| component.keeps(edge), (start, actor), need) else {
            continue;
        };
        if need == Need::Flush {
            return Judgement::KeepsBuffer(actor);
        }
        let open = reached.into_iter().filter(|&(node, actor)| threads.could_pass(node, actor));
        let open: FxHashSet<u32> = open.map(|(node, _)| node).collect();
        if !open.is_empty() {
            return Judgement::KeepsWaiting(actor, open);
        }
    }
    Judgement::Fair
}

fn needs(members: &[Member]) -> Vec<(Actor, Need)> {
    let flushes = members.iter().filter(|member| member.buffered).map(|member| (member.actor, Need::Flush));
    flushes.chain(members.iter().filter(|it| it.waiting).map(|member| (member.actor, Need::Pass))).collect()
}

/// A short cycle from `start` within a component, which gives each thread as much as the component allows.
#[inline(never)]
pub fn tour(graph: &Graph, threads: &impl Threads, component: &[u32], start: u32) -> Vec<Edge> {
    let mut is_member = vec![false; graph.sources().len()];
    component.iter().for_each(|&node| is_member[node as usize] = true);
    let keeps = |edge: &Edge| is_member.get(edge.target as usize) == Some(&true);
    let members = threads.members(start);
    let mut unmoved: Vec<Actor> = members.iter().map(|member| member.actor).collect();
    let (mut needs, mut cycle, mut here) = (needs(&members), vec![], start);
    loop {
        let path = if let Some((actor, need)) = needs.pop() {
            follow(graph, threads, &keeps, (here, actor), need).unwrap_or_default()
        } else if !unmoved.is_empty() {
            let path =
                nearest(graph, &keeps, here, |it| unmoved.binary_search(&threads.label(it).actor).is_ok());
            path.unwrap_or_else(|| {
                unmoved.clear();
                vec![]
            })
        } else if here != start {
            nearest(graph, &keeps, here, |edge| edge.target == start).expect("a component is connected")
        } else {
            return without_idle_steps(threads, start, cycle);
        };
        for edge in path {
            let label = threads.label(&edge);
            unmoved.retain(|&actor| actor != label.actor);
            needs.retain(|&(actor, need)| actor != label.actor || !need.is_met_by(label));
            for (actor, _) in needs.iter_mut().filter(|(actor, _)| *actor == label.actor) {
                *actor = label.next.expect("a thread that ends needs nothing more");
            }
            here = edge.target;
            cycle.push(edge);
        }
    }
}

/// A step that changes nothing is not needed if its thread takes another step later.
fn without_idle_steps(threads: &impl Threads, start: u32, cycle: Vec<Edge>) -> Vec<Edge> {
    let (mut steps_later, mut kept) = (FxHashSet::default(), vec![]);
    for (index, edge) in cycle.iter().enumerate().rev() {
        let (label, source) =
            (threads.label(edge), index.checked_sub(1).map_or(start, |it| cycle[it].target));
        let is_idle = edge.target == source && !label.passed && label.next == Some(label.actor);
        if label.flush || steps_later.insert(label.actor) || !is_idle {
            kept.push(*edge);
        }
    }
    kept.reverse();
    kept
}

type Keeps<'a> = &'a dyn Fn(&Edge) -> bool;

/// A shortest path on which one thread gets what it needs, or else all the points that the thread can reach.
#[inline(never)]
fn follow(
    graph: &Graph,
    threads: &impl Threads,
    keeps: Keeps,
    from: Point,
    need: Need,
) -> Result<Vec<Edge>, Vec<Point>> {
    shortest_path(from, |(node, actor), onward| {
        let has_twin = || threads.members(node).iter().any(|it| it.actor == actor && it.count > 1);
        for edge in graph.edges(node).iter().filter(|edge| keeps(edge)) {
            let label = threads.label(edge);
            if label.actor == actor {
                if need.is_met_by(label) {
                    return Some(*edge);
                }
                onward.extend(label.next.map(|next| (*edge, (edge.target, next))));
            }
            if label.actor != actor || label.next != Some(actor) && has_twin() {
                onward.push((*edge, (edge.target, actor)));
            }
        }
        None
    })
}

/// A shortest path that ends with a wanted edge.
fn nearest(graph: &Graph, keeps: Keeps, from: u32, wanted: impl Fn(&Edge) -> bool) -> Option<Vec<Edge>> {
    let path = shortest_path(from, |node, onward| {
        let edges = graph.edges(node).iter().filter(|edge| keeps(edge));
        onward.extend(edges.clone().map(|edge| (*edge, edge.target)));
        // We prefer a step that stays where it is, because it needs no way back.
        edges.filter(|edge| wanted(edge)).min_by_key(|edge| edge.target != node).copied()
    });
    path.ok()
}

/// Breadth-first search. `visit` lists the edges that lead on from a point, or gives the path's last edge.
fn shortest_path<P: Copy + Eq + std::hash::Hash>(
    from: P,
    mut visit: impl FnMut(P, &mut Vec<(Edge, P)>) -> Option<Edge>,
) -> Result<Vec<Edge>, Vec<P>> {
    let mut arrivals = FxHashMap::<P, Option<(Edge, P)>>::from_iter([(from, None)]);
    let (mut queue, mut onward, mut visited) = (vec![from], vec![], 0);
    while let Some(&point) = queue.get(visited) {
        visited += 1;
        if let Some(last) = visit(point, &mut onward) {
            let back = std::iter::successors(Some((last, point)), |(_, source)| arrivals[source]);
            let mut path: Vec<Edge> = back.map(|(edge, _)| edge).collect();
            path.reverse();
            return Ok(path);
        }
        for (edge, next) in onward.drain(..) {
            if let Entry::Vacant(entry) = arrivals.entry(next) {
                entry.insert(Some((edge, point)));
                queue.push(next);
            }
        }
    }
    Err(queue)
}
