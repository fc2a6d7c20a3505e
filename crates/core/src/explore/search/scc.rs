//! A graph of steps, its strongly connected components, and fair cycles within them.

/// Whoever takes a step, and so is owed fairness.
pub type Actor = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub actor: Actor,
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
    pub fn add(&mut self, source: u32, edge: Edge) {
        self.starts.resize(source as usize + 1, self.edges.len() as u32);
        self.edges.push(edge);
    }

    /// Its size, with what [`Components`] and [`Graph::fair_cycle`] may need.
    pub fn bytes(&self) -> usize {
        size_of::<Edge>() * self.edges.capacity() + 4 * self.starts.capacity() + 12 * self.starts.len()
    }

    pub fn edges(&self, node: u32) -> &[Edge] {
        let start = |node: usize| self.starts.get(node).map_or(self.edges.len(), |&start| start as usize);
        &self.edges[start(node as usize)..start(node as usize + 1)]
    }

    /// A short cycle from `start` within a component, in which each of `actors` steps, as its edges. It goes
    /// to the nearest step of an actor that has had none, again and again, and then home.
    pub fn fair_cycle(&self, members: &[u32], start: u32, mut actors: Vec<Actor>) -> Vec<Edge> {
        let mut came_from = vec![OUTSIDE; self.starts.len()];
        members.iter().for_each(|&member| came_from[member as usize] = UNSEEN);
        let (mut cycle, mut here) = (vec![], start);
        while !actors.is_empty() || here != start {
            let path = self.nearest(here, &mut came_from, |edge| match actors[..] {
                [] => edge.target == start,
                _ => actors.binary_search(&edge.actor).is_ok(),
            });
            let last = path[path.len() - 1];
            actors.retain(|&actor| actor != last.actor);
            here = last.target;
            cycle.extend(path);
        }
        cycle
    }

    /// A shortest path that ends with a wanted edge, among the nodes that are `UNSEEN` in `came_from`.
    fn nearest(&self, from: u32, came_from: &mut [u32], wanted: impl Fn(&Edge) -> bool) -> Vec<Edge> {
        let mut queue = vec![from];
        came_from[from as usize] = from;
        let mut expanded = 0;
        let (mut node, last) = loop {
            let node = queue[expanded];
            expanded += 1;
            let inside = |edge: &&Edge| came_from.get(edge.target as usize).is_some_and(|&it| it != OUTSIDE);
            // Of several steps, one that stays where it is needs no way back.
            let found = self.edges(node).iter().filter(inside).filter(|edge| wanted(edge));
            if let Some(&edge) = found.min_by_key(|edge| edge.target != node) {
                break (node, edge);
            }
            for edge in self.edges(node) {
                if let Some(mark @ &mut UNSEEN) = came_from.get_mut(edge.target as usize) {
                    *mark = node;
                    queue.push(edge.target);
                }
            }
        };
        let mut path = vec![last];
        while node != from {
            let parent = came_from[node as usize];
            path.extend(self.edges(parent).iter().find(|edge| edge.target == node));
            node = parent;
        }
        queue.iter().for_each(|&node| came_from[node as usize] = UNSEEN);
        path.reverse();
        path
    }
}

const OUTSIDE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

/// A strongly connected component that holds at least one edge.
pub struct Component<'a> {
    pub members: &'a [u32],
    graph: &'a Graph,
    places: &'a [u32],
}

impl Component<'_> {
    /// The member with the least number.
    pub fn first(&self) -> u32 {
        self.members.iter().copied().fold(u32::MAX, u32::min)
    }

    /// Those of `actors`, a sorted list, that have no step within the component. It holds a fair cycle
    /// exactly when that leaves none of the actors of one member: an actor cannot leave without a step.
    pub fn starved(&self, mut actors: Vec<Actor>) -> Vec<Actor> {
        for edge in self.members.iter().flat_map(|&member| self.graph.edges(member)) {
            if self.places.get(edge.target as usize).is_some_and(|&place| place != FINISHED)
                && let Ok(index) = actors.binary_search(&edge.actor)
            {
                actors.remove(index);
                if actors.is_empty() {
                    break;
                }
            }
        }
        actors
    }
}

/// Tarjan's algorithm, with its own stack so that it can pause.
pub struct Components {
    /// For each node: `UNVISITED`, `FINISHED`, or its place on `open`.
    places: Vec<u32>,
    open: Vec<u32>,
    calls: Vec<Call>,
    next_root: u32,
}

const UNVISITED: u32 = u32::MAX - 1;
const FINISHED: u32 = u32::MAX;

struct Call {
    node: u32,
    edges_taken: u32,
    /// The lowest place on `open` that an edge from this node or its descendants reaches.
    low: u32,
}

impl Components {
    pub fn new(graph: &Graph) -> Self {
        Self { places: vec![UNVISITED; graph.starts.len()], open: vec![], calls: vec![], next_root: 0 }
    }

    /// Reports components until `work` runs out, and says whether it has reported all.
    pub fn advance(&mut self, graph: &Graph, work: &mut usize, mut report: impl FnMut(Component)) -> bool {
        while *work > 0 {
            *work -= 1;
            let Some(call) = self.calls.last_mut() else {
                match self.places.get(self.next_root as usize) {
                    None => return true,
                    Some(&UNVISITED) => self.enter(graph, self.next_root),
                    Some(_) => {}
                }
                self.next_root += 1;
                continue;
            };
            let unvisited = graph.edges(call.node)[call.edges_taken as usize..].iter().find(|edge| {
                let place = self.places.get(edge.target as usize).copied().unwrap_or(FINISHED);
                call.edges_taken += 1;
                call.low = call.low.min(place);
                place == UNVISITED
            });
            match unvisited {
                Some(edge) => self.enter(graph, edge.target),
                None => self.leave(graph, &mut report),
            }
        }
        false
    }

    fn enter(&mut self, graph: &Graph, node: u32) {
        if graph.edges(node).is_empty() {
            self.places[node as usize] = FINISHED;
            return;
        }
        self.places[node as usize] = self.open.len() as u32;
        self.open.push(node);
        self.calls.push(Call { node, edges_taken: 0, low: FINISHED });
    }

    fn leave(&mut self, graph: &Graph, report: &mut impl FnMut(Component)) {
        let Some(Call { node, low, .. }) = self.calls.pop() else { return };
        let place = self.places[node as usize];
        if let Some(caller) = self.calls.last_mut().filter(|_| low < place) {
            caller.low = caller.low.min(low);
            return;
        }
        if low == place {
            report(Component { members: &self.open[place as usize..], graph, places: &self.places });
        }
        for member in self.open.drain(place as usize..) {
            self.places[member as usize] = FINISHED;
        }
    }
}
