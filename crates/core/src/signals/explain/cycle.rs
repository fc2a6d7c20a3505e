//! One short way round an unjustified loop.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::signals::views::closure::{Origin, ViewId, Views};
use crate::signals::views::loops::ranks::Unjustified;

/// Each view with the edge that leads to it. The last is also the first edge's source.
pub struct Cycle(pub Vec<(ViewId, Origin)>);

impl Cycle {
    /// A shortest cycle with an own step, through the view that owes the least signal if there is one.
    pub fn of(views: &Views, unjustified: &Unjustified) -> Self {
        let inside: FxHashSet<ViewId> = unjustified.views.iter().copied().collect();
        let owes_least = |view: &ViewId| {
            unjustified.low.is_none_or(|(member, at)| {
                views.views[*view].site == views.views[at].site && views.private(*view).owed.contains(member)
            })
        };
        let steps_inside = |view: &ViewId| views.own_steps(*view).any(|next| inside.contains(&next));
        let start = inside.iter().copied().filter(owes_least).min_by_key(|view| (!steps_inside(view), *view));
        let start = start.expect("a component has a view");

        // The search is over a view and whether the way to it has had an own step.
        let mut reached = FxHashMap::default();
        let mut queue = VecDeque::from([(start, false)]);
        while let Some(from @ (view, has_stepped)) = queue.pop_front() {
            let own = views.own_steps(view).map(|next| ((next, true), Origin::Step(view)));
            let others = views
                .interferences(view)
                .map(|(effect, next)| ((next, has_stepped), Origin::Interference(view, effect)));
            for (next, edge) in own.chain(others) {
                if inside.contains(&next.0) && next != (start, false) && !reached.contains_key(&next) {
                    reached.insert(next, (from, edge));
                    queue.push_back(next);
                }
            }
            if reached.contains_key(&(start, true)) {
                break;
            }
        }
        let (mut at, mut edges) = ((start, true), vec![]);
        while let Some(&(from, edge)) = reached.get(&at) {
            edges.push((at.0, edge));
            at = from;
        }
        edges.reverse();
        Self(edges)
    }

    pub fn start(&self) -> ViewId {
        self.0[self.0.len() - 1].0
    }

    /// The views from which the thread itself steps.
    pub fn steps(&self) -> impl Iterator<Item = ViewId> + Clone {
        self.0.iter().filter_map(|&(_, edge)| if let Origin::Step(from) = edge { Some(from) } else { None })
    }
}
