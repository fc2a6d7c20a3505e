//! What a search tries to refute, and the goals that a single state or step can break.

use std::ops::Range;

use super::space::Space;
use super::state_graph::{Route, StateGraph};

/// Conditions are numbers, which [`Space::holds`] understands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Goal {
    NoFault,
    /// These conditions hold in every state.
    Always(Range<usize>),
    /// These conditions hold in every state that has no thread left.
    Finally(Range<usize>),
    /// Every fair cycle holds a `progress` step.
    Progress,
    /// The conditions come in pairs, and the first of each pair leads to the second.
    Leadsto(Range<usize>),
    DeadlockFreedom,
    StarvationFreedom,
}

impl Goal {
    /// Whether a cycle can break it.
    pub fn is_liveness(&self) -> bool {
        !matches!(self, Self::NoFault | Self::Always(_) | Self::Finally(_))
    }

    /// Whether it needs more than the steps that can be on a cycle without `progress`.
    pub fn needs_every_step(&self) -> bool {
        self.is_liveness() && *self != Self::Progress
    }

    /// Whether it needs the states in which the program has exited.
    pub fn needs_ends(&self) -> bool {
        self.needs_every_step() || matches!(self, Self::Finally(_))
    }

    /// A run to the first of these states that breaks it, or to a fault.
    pub fn check_states(
        &self,
        space: &mut impl Space,
        graph: &StateGraph,
        mut states: Range<u32>,
    ) -> Option<Route> {
        let (conditions, is_wrong): (_, fn(Option<bool>) -> bool) = match self {
            Self::NoFault => {
                let (state, last) = graph.fault?;
                return Some(Route::finite([graph.path_to(space, state), vec![last]].concat()));
            }
            Self::Always(conditions) | Self::Finally(conditions) => (conditions, |value| value != Some(true)),
            Self::Leadsto(conditions) => (conditions, |value| value.is_none()),
            Self::Progress | Self::DeadlockFreedom | Self::StarvationFreedom => return None,
        };
        let wrong = states.find(|&state| {
            let state = graph.states.get(state);
            (!matches!(self, Self::Finally(_)) || space.is_end(state))
                && conditions.clone().any(|condition| is_wrong(space.holds(state, condition)))
        })?;
        Some(Route::finite(graph.path_to(space, wrong)))
    }
}
