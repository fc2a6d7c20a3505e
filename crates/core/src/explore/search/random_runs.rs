//! Single runs into a space that is too large to search. They reach faults and deadlocks that lie deep.

use rustc_hash::FxHashMap;

use super::scc::Edge;
use super::space::{Actor, Arc, Batch, Choice, Space, Target};
use super::state_graph::StateGraph;
use crate::semantics::mix;

/// How a run picks its steps: by turns or by staying with one thread, and at random once in so many steps.
const STYLES: [(Pick, u64); 5] = [
    (Pick::Longest, u64::MAX),
    (Pick::Latest, u64::MAX),
    (Pick::Longest, 16),
    (Pick::Latest, 16),
    (Pick::Latest, 1),
];

/// By how long an actor has waited.
#[derive(Clone, Copy)]
enum Pick {
    Longest,
    Latest,
}

const MOST_STEPS: usize = 20_000;

/// Makes runs until `work` is used up, and shows the graph of each to `judge`. The runs depend only on `work`
/// and the space.
pub fn random_runs<S: Space>(
    space: &mut S,
    like: &StateGraph,
    mut work: usize,
    mut judge: impl FnMut(&mut S, &StateGraph),
) {
    let (mut seed, mut most_steps) = (work as u64, MOST_STEPS);
    for &style in STYLES.iter().cycle() {
        if work == 0 {
            break;
        }
        seed = mix(seed);
        let mut run = Run::new(like, seed);
        while work > 0 && run.taken.len() < most_steps {
            let goes_on = run.step(space, style);
            let cost = 8 + 2 * run.batch.arcs.len() + run.batch.words.len() / 2 + run.batch.extra_work;
            work = work.saturating_sub(cost);
            if !goes_on {
                break;
            }
        }
        if run.graph.fault.is_some() {
            most_steps = run.taken.len() + 1;
        }
        judge(space, &run.into_graph());
    }
}

struct Run {
    seed: u64,
    batch: Batch,
    graph: StateGraph,
    here: u32,
    /// Each step with its source, and whether the graph keeps it.
    taken: Vec<(u32, Edge, bool)>,
    /// When each state was first met since the last step that was a success for some thread.
    met: FxHashMap<u32, usize>,
    /// When each of the present actors appeared or last stepped.
    waiting_since: FxHashMap<Actor, usize>,
}

impl Run {
    fn new(like: &StateGraph, seed: u64) -> Self {
        let graph = StateGraph::new(like.states.get(0), like.has_every_step);
        let (batch, met, waiting_since) = Default::default();
        Self { seed, batch, graph, here: 0, taken: vec![], met, waiting_since }
    }

    /// Says whether the run goes on. It stops once it has gone round a cycle in which every actor steps.
    #[inline(never)]
    fn step(&mut self, space: &mut impl Space, (pick, random_every): (Pick, u64)) -> bool {
        let (now, members) = (self.taken.len(), space.members(self.graph.states.get(self.here)));
        self.waiting_since.retain(|actor, _| members.binary_search_by_key(actor, |it| it.actor).is_ok());
        members.iter().for_each(|member| _ = self.waiting_since.entry(member.actor).or_insert(now));
        let since = *self.met.entry(self.here).or_insert(now);
        if since < now && self.waiting_since.values().all(|&time| time > since) {
            return false;
        }

        self.batch.clear();
        space.expand(self.graph.states.get(self.here), &mut self.batch);
        if let Some(arc) = self.batch.arcs.iter().find(|arc| matches!(arc.target, Target::Fault)) {
            self.graph.fault = Some((self.here, arc.choice));
            return false;
        }
        self.seed = mix(self.seed);
        let at_random = self.seed.is_multiple_of(random_every);
        let rank = |arc: &&Arc| {
            let Choice { actor, branch } = arc.choice;
            let rank = match pick {
                _ if at_random => 0,
                Pick::Longest => self.waiting_since[&actor],
                // A thread that spins lets the others go first.
                Pick::Latest if matches!(arc.target, Target::Same) => now + self.waiting_since[&actor],
                Pick::Latest => now - self.waiting_since[&actor],
            };
            (rank, mix(self.seed ^ (u64::from(actor) << 32 | u64::from(branch))))
        };
        let Some(&Arc { choice, label, recurs, target }) = self.batch.arcs.iter().min_by_key(rank) else {
            return false;
        };
        let target = match target {
            Target::Same => self.here,
            Target::State(index) => self.graph.states.intern(self.batch.state(index)),
            Target::Fault | Target::Refused => return false,
        };
        self.graph.parents.resize(self.graph.states.len(), self.here);
        let source = std::mem::replace(&mut self.here, target);
        self.taken.push((source, Edge { label, target }, recurs || self.graph.has_every_step));
        self.waiting_since.remove(&choice.actor);
        if !recurs || space.labels().get(label).entered {
            self.met.clear();
        }
        true
    }

    fn into_graph(mut self) -> StateGraph {
        self.taken.retain(|&(_, _, is_kept)| is_kept);
        self.taken.sort_unstable();
        self.taken.dedup();
        self.taken.iter().for_each(|&(source, edge, _)| self.graph.steps.add(source, edge));
        self.graph
    }
}
