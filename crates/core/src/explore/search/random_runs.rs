//! Single runs into a space too large to search, which reach faults and deadlocks that lie deep.

use rustc_hash::FxHashMap;

use super::scc::{Actor, Edge, Graph};
use super::space::{Arc, Batch, Choice, Route, Space, Target};
use super::store::Store;
use crate::semantics::mix;

/// The shortest of each that the runs came upon.
#[derive(Default)]
pub struct Sightings {
    pub fault: Option<Vec<Choice>>,
    pub cycle: Option<Route>,
}

/// How a run picks its steps: by turns or by staying with one thread, and at random once in so many.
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

impl Sightings {
    /// Makes runs until `work` is used up. They depend only on that and the space.
    pub fn scout<S: Space>(&mut self, space: &mut S, model: &S::Model, start: &[u64], mut work: usize) {
        let mut seed = work as u64;
        for &style in STYLES.iter().cycle() {
            if work == 0 {
                break;
            }
            seed = mix(seed);
            let steps = self.fault.as_ref().map_or(MOST_STEPS, Vec::len);
            let mut run = Run::new(start, seed);
            while work > 0 && run.taken.len() < steps {
                let goes_on = run.step(space, model, style, self);
                let cost = 8 + 2 * run.batch.arcs.len() + run.batch.words.len() / 2 + run.batch.extra_work;
                work = work.saturating_sub(cost);
                if !goes_on {
                    break;
                }
            }
        }
    }
}

struct Run {
    seed: u64,
    batch: Batch,
    states: Store,
    here: u32,
    /// For each state, the step that first led to it.
    arrivals: Vec<Option<usize>>,
    /// Each step between its source and its target.
    taken: Vec<(u32, Choice, u32)>,
    /// When each state was first met since the last step that cannot recur.
    met: FxHashMap<u32, usize>,
    /// When each of the present actors appeared or last stepped.
    waiting_since: FxHashMap<Actor, usize>,
}

impl Run {
    fn new(start: &[u64], seed: u64) -> Self {
        let mut states = Store::new();
        let (here, batch) = (states.intern(start), Batch::default());
        let (met, waiting_since) = Default::default();
        Self { seed, batch, states, here, arrivals: vec![None], taken: vec![], met, waiting_since }
    }

    /// Says whether the run goes on.
    fn step<S: Space>(
        &mut self,
        space: &mut S,
        model: &S::Model,
        style: (Pick, u64),
        found: &mut Sightings,
    ) -> bool {
        let (now, actors) = (self.taken.len(), space.actors(self.states.get(self.here)));
        self.waiting_since.retain(|actor, _| actors.binary_search(actor).is_ok());
        actors.iter().for_each(|&actor| _ = self.waiting_since.entry(actor).or_insert(now));
        let since = *self.met.entry(self.here).or_insert(now);
        if since < now && self.waiting_since.values().all(|&time| time > since) {
            let route = (self.route_to(self.here), self.cycle(since, actors));
            let length = |(stem, cycle): &Route| stem.len() + cycle.len();
            if found.cycle.as_ref().is_none_or(|old| length(&route) < length(old)) {
                found.cycle = Some(route);
            }
            return false;
        }

        self.batch.clear();
        space.expand(model, self.states.get(self.here), &mut self.batch);
        if let Some(arc) = self.batch.arcs.iter().find(|arc| matches!(arc.target, Target::Fault)) {
            found.fault = Some([self.route_to(self.here), vec![arc.choice]].concat());
            return false;
        }
        self.seed = mix(self.seed);
        let at_random = self.seed.is_multiple_of(style.1);
        let rank = |arc: &&Arc| {
            let Choice { actor, branch } = arc.choice;
            let rank = match style.0 {
                _ if at_random => 0,
                Pick::Longest => self.waiting_since[&actor],
                // A thread that spins gives way.
                Pick::Latest if matches!(arc.target, Target::Same) => now + self.waiting_since[&actor],
                Pick::Latest => now - self.waiting_since[&actor],
            };
            (rank, mix(self.seed ^ (u64::from(actor) << 32 | u64::from(branch))))
        };
        let Some(&Arc { choice, recurs, target }) = self.batch.arcs.iter().min_by_key(rank) else {
            return false;
        };
        let next = match target {
            Target::Same => self.here,
            Target::State(index) => self.states.intern(self.batch.state(index)),
            Target::Fault | Target::Limit => return false,
        };
        self.arrivals.resize(self.states.len(), Some(now));
        self.taken.push((std::mem::replace(&mut self.here, next), choice, next));
        self.waiting_since.remove(&choice.actor);
        if !recurs {
            self.met.clear();
        }
        true
    }

    /// A shortened form of the steps from `since` on, which lead back here and in which all `actors` step.
    fn cycle(&self, since: usize, actors: Vec<Actor>) -> Vec<Choice> {
        let mut steps: Vec<Option<Vec<(Choice, u32)>>> = vec![None; self.states.len()];
        for &(source, choice, target) in &self.taken[since..] {
            steps[source as usize].get_or_insert_default().push((choice, target));
        }
        let (mut graph, mut members) = (Graph::default(), vec![]);
        for (source, steps) in (0..).zip(&steps) {
            members.extend(steps.as_ref().map(|_| source));
            steps
                .iter()
                .flatten()
                .for_each(|&(choice, target)| graph.add(source, Edge { actor: choice.actor, target }));
        }
        let mut source = self.here;
        let choice = |edge: Edge| {
            let mut steps = steps[std::mem::replace(&mut source, edge.target) as usize].iter().flatten();
            steps.find(|step| (step.0.actor, step.1) == (edge.actor, edge.target)).expect("it was taken").0
        };
        graph.fair_cycle(&members, self.here, actors).into_iter().map(choice).collect()
    }

    /// The run so far without its detours.
    fn route_to(&self, state: u32) -> Vec<Choice> {
        let arrival = |state: u32| self.arrivals[state as usize].map(|step| self.taken[step]);
        let mut route: Vec<Choice> =
            std::iter::successors(arrival(state), |step| arrival(step.0)).map(|step| step.1).collect();
        route.reverse();
        route
    }
}
