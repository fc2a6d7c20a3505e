//! A graph, and its strongly connected components by Tarjan's algorithm.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub label: u32,
    pub target: u32,
}

/// Nodes are numbers. Those after the last one with an edge take no room.
#[derive(Default)]
pub struct Graph {
    starts: Vec<u32>,
    edges: Vec<Edge>,
}

impl Graph {
    /// Edges must come in order of their source.
    #[inline]
    pub fn add(&mut self, source: u32, edge: Edge) {
        while self.starts.len() <= source as usize {
            self.starts.push(self.edges.len() as u32);
        }
        self.edges.push(edge);
    }

    /// No later node has an edge.
    pub fn sources(&self) -> std::ops::Range<u32> {
        0..self.starts.len() as u32
    }

    /// The number of its nodes and edges.
    pub fn size(&self) -> usize {
        self.starts.len() + self.edges.len()
    }

    /// Its memory, with what a search for its components needs.
    pub fn bytes(&self) -> usize {
        size_of::<Edge>() * self.edges.capacity() + 4 * self.starts.capacity() + 12 * self.starts.len()
    }

    #[inline]
    pub fn edges(&self, node: u32) -> &[Edge] {
        let start = |node: usize| self.starts.get(node).map_or(self.edges.len(), |&start| start as usize);
        &self.edges[start(node as usize)..start(node as usize + 1)]
    }

    /// Reports each component that holds an edge.
    pub fn components(&self, report: impl FnMut(Component)) {
        Tarjan::new(self).search(self.sources(), report);
    }
}

/// A strongly connected component that holds at least one edge.
pub struct Component<'a> {
    pub members: &'a [u32],
    places: &'a [u32],
}

impl Component<'_> {
    /// Whether an edge from one of the members leads to a member.
    #[inline]
    pub fn keeps(&self, edge: &Edge) -> bool {
        self.places.get(edge.target as usize).is_some_and(|&place| place != FINISHED)
    }
}

/// It has its own stack, because a path can be millions of nodes long.
pub struct Tarjan<'a> {
    graph: &'a Graph,
    /// For each node: `UNVISITED`, `FINISHED`, or its place on `open`.
    places: Vec<u32>,
    open: Vec<u32>,
    calls: Vec<Call>,
}

const UNVISITED: u32 = u32::MAX - 1;
const FINISHED: u32 = u32::MAX;

struct Call {
    node: u32,
    edges_taken: u32,
    /// The lowest place on `open` that an edge from this node or its descendants reaches.
    low: u32,
}

impl<'a> Tarjan<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self { graph, places: vec![FINISHED; graph.starts.len()], open: vec![], calls: vec![] }
    }

    /// Reports the components of the part of the graph that has only these nodes.
    pub fn search(&mut self, nodes: impl Iterator<Item = u32> + Clone, mut report: impl FnMut(Component)) {
        for node in nodes.clone().filter(|&node| !self.graph.edges(node).is_empty()) {
            self.places[node as usize] = UNVISITED;
        }
        for root in nodes {
            if self.places[root as usize] == UNVISITED {
                self.enter(root);
            }
            while let Some(call) = self.calls.last_mut() {
                let unvisited =
                    self.graph.edges(call.node)[call.edges_taken as usize..].iter().find(|edge| {
                        let place = self.places.get(edge.target as usize).copied().unwrap_or(FINISHED);
                        call.edges_taken += 1;
                        call.low = call.low.min(place);
                        place == UNVISITED
                    });
                match unvisited {
                    Some(edge) => self.enter(edge.target),
                    None => self.leave(&mut report),
                }
            }
        }
    }

    fn enter(&mut self, node: u32) {
        self.places[node as usize] = self.open.len() as u32;
        self.open.push(node);
        self.calls.push(Call { node, edges_taken: 0, low: FINISHED });
    }

    fn leave(&mut self, report: &mut impl FnMut(Component)) {
        let Some(Call { node, low, .. }) = self.calls.pop() else { return };
        let place = self.places[node as usize];
        if let Some(caller) = self.calls.last_mut().filter(|_| low < place) {
            caller.low = caller.low.min(low);
            return;
        }
        if low == place {
            report(Component { members: &self.open[place as usize..], places: &self.places });
        }
        for member in self.open.drain(place as usize..) {
            self.places[member as usize] = FINISHED;
        }
    }
}
