//! Where each node is drawn. A long run or a large pool is folded, so that the drawing stays small.
//!
//! A thread has a row, and a node stands one column to the right of its predecessor. Under a parent come its
//! children, the latest first, which is the order in which no edges cross.

use serde::Serialize;

use super::words;
use crate::annotated::order::{Graph, Kind, Lane, Node, Place, Prefix};
use crate::wire::run::Share;

/// The threads of one page. Their ancestors are drawn too.
const PAGE: usize = 16;
/// Of the leaves that the argument speaks of, this many are drawn whichever page they are on.
const LIT: usize = 4;
/// Of a lane with more nodes than this, once repeated steps are folded, only the ends are drawn.
const LANE_NODES: usize = 40;
const END_NODES: usize = 4;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OrderDrawing {
    pub rows: Vec<OrderRow>,
    pub threads: usize,
    pub page: usize,
    pub pages: usize,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OrderRow {
    pub lane: usize,
    pub thread: u32,
    pub name: String,
    /// The row of the fork that made it, which stands one column to the left.
    pub parent: Option<usize>,
    /// Of its first node.
    pub column: usize,
    pub nodes: Vec<OrderNode>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OrderNode {
    /// In its lane. A fold stands for `count` nodes from there on.
    pub index: usize,
    pub count: usize,
    pub step: Option<usize>,
    pub shape: OrderShape,
    /// None if it is pending, or folds steps of several rules.
    #[cfg_attr(feature = "typescript", tsify(type = "string | undefined"))]
    pub rule: Option<&'static str>,
    pub held: Share,
    pub membership: Membership,
    /// Whether the argument is speaking of it.
    pub lit: bool,
    /// Whether it is the run's last step.
    pub last: bool,
    pub description: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub enum OrderShape {
    Step,
    Ghost,
    /// A fork whose child is on another page.
    ForkAway,
    Exit,
    End,
    Pending,
    /// Pending when another thread exited.
    CutOff,
    Fold,
}

/// A node's place in the prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub enum Membership {
    Outside,
    /// Outside, though its sibling is inside.
    Missing,
    Inside,
    Leaf,
}

struct Layout<'a> {
    prefix: &'a Prefix<'a>,
    lit: &'a [Place],
    /// For each lane.
    drawn: Vec<bool>,
    missing: Vec<Place>,
    last: Option<Place>,
}

impl OrderDrawing {
    pub(super) fn of(prefix: &Prefix, lit: &[Place], page: Option<usize>) -> Self {
        let graph = prefix.graph();
        let (threads, last) = (graph.lanes().len(), last_step(graph));
        let pages = threads.div_ceil(PAGE);
        let moved = last.map_or(0, |place| match graph.node(place).kind {
            Kind::Fork(child) => child,
            _ => place.lane,
        });
        let page = page.unwrap_or(moved / PAGE).min(pages - 1);
        let wanted =
            (page * PAGE..threads.min((page + 1) * PAGE)).chain(lit.iter().take(LIT).map(|leaf| leaf.lane));
        let drawn = with_ancestors(graph, wanted);
        let missing = prefix.missing_siblings().into_iter().map(|(_, sibling)| sibling);
        let missing = missing.filter(|sibling| drawn[sibling.lane]).collect();
        let layout = Layout { prefix, lit, drawn, missing, last };
        Self { rows: layout.rows(), threads, page, pages }
    }
}

fn last_step(graph: &Graph) -> Option<Place> {
    let of_lane = |(lane, Lane { nodes, .. }): (usize, &Lane)| {
        Some(Place { lane, index: nodes.iter().rposition(|node| node.step.is_some())? })
    };
    graph.lanes().iter().enumerate().filter_map(of_lane).max_by_key(|&place| graph.node(place).step)
}

fn with_ancestors(graph: &Graph, wanted: impl Iterator<Item = usize>) -> Vec<bool> {
    let mut drawn = vec![false; graph.lanes().len()];
    for lane in wanted {
        let mut next = Some(lane);
        while let Some(lane) = next.filter(|&lane| !drawn[lane]) {
            drawn[lane] = true;
            next = graph.lanes()[lane].parent.map(|fork| fork.lane);
        }
    }
    drawn
}

impl Layout<'_> {
    fn rows(&self) -> Vec<OrderRow> {
        let graph = self.prefix.graph();
        let mut rows = vec![];
        let mut pending = vec![(0, None, 0)];
        while let Some((lane, parent, column)) = pending.pop() {
            let nodes = self.nodes(lane);
            for (offset, node) in nodes.iter().enumerate() {
                if let Some(child) = self.drawn_child(graph.node(Place { lane, index: node.index })) {
                    pending.push((child, Some(rows.len()), column + offset + 1));
                }
            }
            let (thread, name) = (graph.lanes()[lane].thread, graph.lanes()[lane].name());
            rows.push(OrderRow { lane, thread, name, parent, column, nodes });
        }
        rows
    }

    fn drawn_child(&self, node: &Node) -> Option<usize> {
        match node.kind {
            Kind::Fork(child) if self.drawn[child] => Some(child),
            _ => None,
        }
    }

    /// Which nodes of a lane are never folded. The prefix ends between two of them, so no fold is partly in it.
    fn unfolded(&self, lane: usize) -> Vec<bool> {
        let nodes = &self.prefix.graph().lanes()[lane].nodes;
        let repeats = |index: usize| {
            let around = index.checked_sub(1).and_then(|before| nodes.get(before..index + 2));
            around.is_some_and(|around| around.iter().all(|node| node.kind == nodes[index].kind))
        };
        let mut distinct: Vec<_> = (0..nodes.len()).filter(|&index| !repeats(index)).collect();
        if distinct.len() > LANE_NODES {
            distinct.drain(END_NODES..distinct.len() - END_NODES);
        }
        let mut kept = vec![false; nodes.len()];
        distinct.into_iter().for_each(|index| kept[index] = true);
        let forks = (0..nodes.len()).filter(|&index| self.drawn_child(&nodes[index]).is_some());
        for index in forks.chain(self.prefix.last_of(lane).map(|last| last.index)) {
            kept[index..nodes.len().min(index + 2)].fill(true);
        }
        kept
    }

    fn nodes(&self, lane: usize) -> Vec<OrderNode> {
        let (mut nodes, mut index) = (vec![], 0);
        for together in self.unfolded(lane).chunk_by(|first, second| !first && !second) {
            nodes.push(self.node(Place { lane, index }, together.len()));
            index += together.len();
        }
        nodes
    }

    fn node(&self, place: Place, count: usize) -> OrderNode {
        let graph = self.prefix.graph();
        let node = graph.node(place);
        let folded = &graph.lanes()[place.lane].nodes[place.index..place.index + count];
        let shape = match node.kind {
            _ if count > 1 => OrderShape::Fold,
            Kind::Ghost(_) => OrderShape::Ghost,
            Kind::Fork(_) if self.drawn_child(node).is_none() => OrderShape::ForkAway,
            Kind::Seq | Kind::Fork(_) | Kind::Loop => OrderShape::Step,
            Kind::Exit => OrderShape::Exit,
            Kind::End => OrderShape::End,
            Kind::Pending if graph.exit().is_some() => OrderShape::CutOff,
            Kind::Pending => OrderShape::Pending,
        };
        let membership = if self.prefix.is_leaf(place) {
            Membership::Leaf
        } else if self.prefix.contains(place) {
            Membership::Inside
        } else if self.missing.contains(&place) {
            Membership::Missing
        } else {
            Membership::Outside
        };
        OrderNode {
            index: place.index,
            count,
            step: node.step,
            shape,
            rule: graph.rule(place).filter(|_| folded.iter().all(|other| other.kind == node.kind)),
            held: node.held.into(),
            membership,
            lit: self.lit.binary_search(&place).is_ok(),
            last: self.last == Some(place),
            description: words::describe(graph, place, count),
        }
    }
}
