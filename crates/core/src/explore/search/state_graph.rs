//! The part of a state space that a search has seen, and paths through it.

use super::scc::{Edge, Graph};
use super::space::{Actor, Arc, Batch, Choice, Space, Target};
use super::store::Store;

pub struct StateGraph {
    /// The first is the initial state.
    pub states: Store,
    /// The state from which each was first reached.
    pub parents: Vec<u32>,
    /// The steps that the goals need. Their labels are those of the space.
    pub steps: Graph,
    /// Whether `steps` has every step, and not only those that [`Arc::recurs`].
    pub has_every_step: bool,
    /// The first step that faults.
    pub fault: Option<(u32, Choice)>,
}

/// A run through a space. It is finite if the cycle is empty.
#[derive(Clone, Debug, Default)]
pub struct Route {
    pub stem: Vec<Choice>,
    /// Each step, and whether the starving thread takes it.
    pub cycle: Vec<(Choice, bool)>,
    /// The thread that starves, as the actor that it is at the start of the cycle.
    pub starving: Option<Actor>,
}

impl Route {
    pub fn finite(stem: Vec<Choice>) -> Self {
        Self { stem, ..Self::default() }
    }

    pub fn steps(&self) -> usize {
        self.stem.len() + self.cycle.len()
    }
}

impl StateGraph {
    pub fn new(initial: &[u64], has_every_step: bool) -> Self {
        let mut states = Store::new();
        states.intern(initial);
        Self { states, parents: vec![0], steps: Graph::default(), has_every_step, fault: None }
    }

    /// A state, its parent, and so on back to the initial state.
    pub fn ancestors(&self, state: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(state), |&state| (state != 0).then(|| self.parents[state as usize]))
    }

    pub fn path_to(&self, space: &mut impl Space, state: u32) -> Vec<Choice> {
        let mut batch = Batch::default();
        let steps = self.ancestors(state).skip(1).zip(self.ancestors(state));
        let mut path: Vec<Choice> =
            steps.map(|(parent, child)| self.find_step(space, &mut batch, parent, child, None)).collect();
        path.reverse();
        path
    }

    /// The choice behind an edge.
    pub fn choice(&self, space: &mut impl Space, source: u32, edge: Edge) -> Choice {
        self.find_step(space, &mut Batch::default(), source, edge.target, Some(edge.label))
    }

    /// Finding a step again is cheaper than storing the choice of every step.
    fn find_step(
        &self,
        space: &mut impl Space,
        batch: &mut Batch,
        source: u32,
        target: u32,
        label: Option<u32>,
    ) -> Choice {
        batch.clear();
        space.expand(self.states.get(source), batch);
        let arrives = |arc: &&Arc| match arc.target {
            Target::Same => source == target,
            Target::State(index) => batch.state(index) == self.states.get(target),
            Target::Fault | Target::Refused => false,
        };
        let mut arcs = batch.arcs.iter().filter(arrives);
        arcs.find(|arc| label.is_none_or(|label| label == arc.label))
            .expect("the step was taken before")
            .choice
    }
}
