//! A prefix holds, with each node, all that come before it.
//!
//! **Leaf-sum lemma.** Over the leaves of a sibling-closed prefix that is not empty, obligations minus
//! credits is that of the initial bundle.

use super::graph::{Graph, Kind, Lane, Place};

#[derive(Clone)]
pub struct Prefix<'a> {
    graph: &'a Graph<'a>,
    /// How many nodes of each lane it holds.
    lengths: Vec<usize>,
}

impl<'a> Prefix<'a> {
    pub fn empty(graph: &'a Graph<'a>) -> Self {
        Self { graph, lengths: vec![0; graph.lanes().len()] }
    }

    pub fn whole(graph: &'a Graph<'a>) -> Self {
        Self { graph, lengths: graph.lanes().iter().map(|lane| lane.nodes.len()).collect() }
    }

    /// The largest sibling-closed prefix with no loop edge. Nothing forks after a loop, so it has every lane.
    pub fn loop_free(graph: &'a Graph<'a>) -> Self {
        let length = |lane: &Lane| {
            let first_loop = lane.nodes.iter().position(|node| node.kind == Kind::Loop);
            first_loop.map_or(lane.nodes.len(), |index| index + 1)
        };
        Self { graph, lengths: graph.lanes().iter().map(length).collect() }
    }

    pub fn graph(&self) -> &'a Graph<'a> {
        self.graph
    }

    pub fn size(&self) -> usize {
        self.lengths.iter().sum()
    }

    pub fn contains(&self, place: Place) -> bool {
        place.index < self.lengths[place.lane]
    }

    /// The last node that it holds of a lane.
    pub fn last_of(&self, lane: usize) -> Option<Place> {
        Some(Place { lane, index: self.lengths[lane].checked_sub(1)? })
    }

    /// Adds a node and all before it.
    pub fn add(&mut self, place: Place) {
        let mut next = Some(place);
        while let Some(place) = next.filter(|&place| !self.contains(place)) {
            self.lengths[place.lane] = place.index + 1;
            next = self.graph.lanes()[place.lane].parent;
        }
    }

    /// Removes a node and all after it.
    pub fn remove(&mut self, place: Place) {
        self.lengths[place.lane] = self.lengths[place.lane].min(place.index);
        for (lane, Lane { parent, .. }) in self.graph.lanes().iter().enumerate().skip(place.lane + 1) {
            if parent.is_some_and(|fork| !self.contains(fork)) {
                self.lengths[lane] = 0;
            }
        }
    }

    /// For each fork that has just one of its two successors here, the fork and the other one.
    /// The prefix is sibling-closed if there is none.
    pub fn missing_siblings(&self) -> Vec<(Place, Place)> {
        let missing = |(lane, Lane { parent, .. }): (usize, &Lane)| {
            let (fork, child) = ((*parent)?, Place { lane, index: 0 });
            match (self.contains(fork.next()), self.contains(child)) {
                (true, false) => Some((fork, child)),
                (false, true) => Some((fork, fork.next())),
                _ => None,
            }
        };
        self.graph.lanes().iter().enumerate().filter_map(missing).collect()
    }

    /// Makes it the least sibling-closed prefix that holds it.
    pub fn close(&mut self) {
        for (_, sibling) in self.missing_siblings() {
            self.add(sibling);
        }
    }

    pub fn is_leaf(&self, place: Place) -> bool {
        self.contains(place) && !self.graph.successors(place).any(|next| self.contains(next))
    }

    pub fn leaves(&self) -> Vec<Place> {
        let ends = (0..self.lengths.len()).filter_map(|lane| self.last_of(lane));
        ends.filter(|&place| self.is_leaf(place)).collect()
    }
}
