//! A node for each step. Its successors are the same thread's next step and, for a fork, the child's first.
//!
//! The paper's runs are infinite and fair, so every such step exists. Ours are finite, and a *pending* node
//! stands for the one that has not been taken. A thread that an `exit` cut off keeps its pending node: the
//! leaf-sum lemma would otherwise lose that thread's bundle.

use crate::annotated::{GhostStep, kept, real_rule};
use crate::logic::Bundle;
use crate::semantics::program::Op;
use crate::semantics::{Position, Program, ThreadId};

/// A step that the annotated semantics allowed.
#[derive(Clone, Copy, Debug)]
pub struct AnnotatedStep {
    pub thread: ThreadId,
    /// Where the thread stood before it.
    pub position: Position,
    /// What the thread held before it.
    pub held: Bundle,
    pub ghost: Option<GhostStep>,
    /// The child of a fork, and its share.
    pub forked: Option<(ThreadId, Bundle)>,
}

/// The graph is a tree, kept as one lane of nodes for each thread.
pub struct Graph<'a> {
    program: &'a Program,
    /// In order of birth, so a parent comes before its children.
    lanes: Vec<Lane>,
    exit: Option<Place>,
}

pub struct Lane {
    pub thread: ThreadId,
    /// How many threads had this ID before.
    pub namesakes: usize,
    /// The fork that made it.
    pub parent: Option<Place>,
    /// Never empty. Only the last can be pending.
    pub nodes: Vec<Node>,
}

/// A node's place, which stays the same when a pending node becomes a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub lane: usize,
    pub index: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// Its number in the run, unless it is pending.
    pub step: Option<usize>,
    pub kind: Kind,
    pub position: Position,
    /// The thread's bundle before the step.
    pub held: Bundle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Ghost(GhostStep),
    Seq,
    /// With the child's lane.
    Fork(usize),
    Loop,
    Exit,
    End,
    Pending,
}

impl<'a> Graph<'a> {
    /// The steps must be a run of the program, which is in the paper's language, from that bundle.
    pub fn new(
        program: &'a Program,
        initial: Bundle,
        steps: impl IntoIterator<Item = AnnotatedStep>,
    ) -> Self {
        let main = Lane {
            thread: 0,
            namesakes: 0,
            parent: None,
            nodes: vec![Node::pending(program.code.entry, initial)],
        };
        let mut graph = Self { program, lanes: vec![main], exit: None };
        // IDs are used again, so each leads to the lane that took it last.
        let mut lane_of = vec![0];
        for (number, step) in steps.into_iter().enumerate() {
            graph.take(number, step, &mut lane_of);
        }
        graph
    }

    fn take(&mut self, number: usize, step: AnnotatedStep, lane_of: &mut Vec<usize>) {
        let AnnotatedStep { thread, position, held, ghost, forked } = step;
        let lane = lane_of[thread as usize];
        let place = Place { lane, index: self.lanes[lane].nodes.len() - 1 };
        let (kind, next) = match (ghost, &self.program.node(position).op, forked) {
            (Some(ghost), ..) => {
                (Kind::Ghost(ghost), ghost.apply(held).ok().map(|after| Node::pending(position, after)))
            }
            (_, Op::Seq { next }, _) => (Kind::Seq, Some(Node::pending(*next, held))),
            (_, Op::Fork(fork), Some((thread, share))) => {
                let child = self.lanes.len();
                let namesakes =
                    lane_of.get(thread as usize).map_or(0, |&last| self.lanes[last].namesakes + 1);
                lane_of.resize(lane_of.len().max(thread as usize + 1), 0);
                lane_of[thread as usize] = child;
                let nodes = vec![Node::pending(fork.child, share)];
                self.lanes.push(Lane { thread, namesakes, parent: Some(place), nodes });
                (Kind::Fork(child), Some(Node::pending(fork.next, kept(held, share))))
            }
            (_, Op::Loop { .. }, _) => (Kind::Loop, Some(Node::pending(position, held))),
            (_, Op::Exit, _) => {
                self.exit = Some(place);
                (Kind::Exit, None)
            }
            (_, Op::Done { .. }, _) => (Kind::End, None),
            _ => unreachable!("not a step of a program in the paper's language"),
        };
        let nodes = &mut self.lanes[lane].nodes;
        nodes[place.index] = Node { step: Some(number), kind, position, held };
        nodes.extend(next);
    }

    pub fn program(&self) -> &'a Program {
        self.program
    }

    pub fn lanes(&self) -> &[Lane] {
        &self.lanes
    }

    pub fn node(&self, place: Place) -> &Node {
        &self.lanes[place.lane].nodes[place.index]
    }

    pub fn has(&self, place: Place) -> bool {
        self.lanes.get(place.lane).is_some_and(|lane| place.index < lane.nodes.len())
    }

    /// The root's bundle.
    pub fn initial(&self) -> Bundle {
        self.lanes[0].nodes[0].held
    }

    /// The step that ended the program, if one did.
    pub fn exit(&self) -> Option<Place> {
        self.exit
    }

    pub fn places(&self) -> impl Iterator<Item = Place> {
        let of_lane = |(lane, Lane { nodes, .. }): (usize, &Lane)| {
            (0..nodes.len()).map(move |index| Place { lane, index })
        };
        self.lanes.iter().enumerate().flat_map(of_lane)
    }

    pub fn successors(&self, place: Place) -> impl Iterator<Item = Place> {
        let child = match self.node(place).kind {
            Kind::Fork(lane) => Some(Place { lane, index: 0 }),
            _ => None,
        };
        Some(place.next()).filter(|&next| self.has(next)).into_iter().chain(child)
    }

    /// The rule of a step, which the edges that leave it carry.
    pub fn rule(&self, place: Place) -> Option<&'static str> {
        let node = self.node(place);
        match node.kind {
            Kind::Pending => None,
            Kind::Ghost(ghost) => Some(ghost.rule()),
            _ => Some(real_rule(&self.program.node(node.position).op)),
        }
    }

    /// The obligations and the credits at these nodes, each added up.
    pub fn sums(&self, places: &[Place]) -> Bundle {
        let bundles = || places.iter().map(|&place| self.node(place).held);
        Bundle {
            obligations: bundles().map(|held| held.obligations).sum(),
            credits: bundles().map(|held| held.credits).sum(),
        }
    }
}

impl Lane {
    /// Its ID, with a count where that has been used before: `1`, `1 (2nd)`.
    pub fn name(&self) -> String {
        let count = self.namesakes + 1;
        let suffix = match (count % 100, count % 10) {
            _ if count == 1 => return self.thread.to_string(),
            (11..=13, _) => "th",
            (_, 1) => "st",
            (_, 2) => "nd",
            (_, 3) => "rd",
            _ => "th",
        };
        format!("{} ({count}{suffix})", self.thread)
    }
}

impl Place {
    /// Where the same thread's next node is, if it has one.
    pub fn next(self) -> Self {
        Self { index: self.index + 1, ..self }
    }
}

impl Node {
    fn pending(position: Position, held: Bundle) -> Self {
        Self { step: None, kind: Kind::Pending, position, held }
    }
}
