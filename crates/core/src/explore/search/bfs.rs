//! Breadth-first search of any state space for a fault and a fair cycle. It knows nothing of programs.
//!
//! It keeps only those edges that may lie on a cycle, and takes their components at the end. It also takes
//! them each time the states have grown eightfold, so that it can drop the edges once it has a cycle.

use super::budget::{Budget, Cutoff, Room};
use super::random_runs::Sightings;
use super::scc::{Components, Edge, Graph};
use super::space::{Arc, Batch, Choice, Route, Space, Target};
use super::store::Store;

/// What a walk looks for. It stops as soon as it has all of it.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// A fault outranks a cycle, so with both, a cycle is no longer wanted once there is a fault.
    pub fault: bool,
    pub cycle: bool,
    /// The states with no actor left, which takes the whole space.
    pub ends: bool,
}

pub struct Bfs<S> {
    pub space: S,
    pub states: Store,
    /// Why part of the space was left out.
    pub limit: Option<Cutoff>,
    /// States from which nobody can step.
    pub ends: Vec<u32>,
    goal: Goal,
    budget: Budget,
    spent: u64,
    room: Room,
    /// The state from which each was first reached.
    parents: Vec<u32>,
    expanded: usize,
    stopped: bool,
    /// TransitionCache that hit a limit. The search goes on past a few, since other steps may still show something.
    refused: usize,
    batch: Batch,
    graph: Graph,
    /// A search of `graph` that is under way.
    components: Option<Components>,
    /// How many states had been expanded when the last such search began.
    analysed: usize,
    /// The fair component nearest to the start that this search has found: its first state, and all.
    fair: Option<(u32, Vec<u32>)>,
    cycle: Option<(u32, Vec<Edge>)>,
    fault: Option<(u32, Choice)>,
    sightings: Sightings,
    /// The number of states at which it next looks ahead.
    next_look: Option<usize>,
}

const BATCH_ARCS: usize = 128;
const BATCH_WORK: usize = 4_096;
const FIRST_ANALYSIS: usize = 4_096;
const SCOUTING_WORK: usize = 300_000;
const REFUSED_STEPS: usize = 32;

impl<S: Space> Bfs<S> {
    pub fn new(mut space: S, model: &S::Model, goal: Goal, budget: Budget) -> Self {
        let mut states = Store::new();
        states.intern(&space.initial(model));
        Self {
            space,
            states,
            limit: None,
            ends: vec![],
            goal,
            budget,
            spent: 0,
            room: Room::new(budget.bytes),
            parents: vec![0],
            expanded: 0,
            stopped: false,
            refused: 0,
            batch: Batch::default(),
            graph: Graph::default(),
            components: None,
            analysed: 0,
            fair: None,
            cycle: None,
            fault: None,
            sightings: Sightings::default(),
            next_look: budget.large,
        }
    }

    /// Uses up `work`, about one unit for each step, and says whether the walk is over.
    pub fn advance(&mut self, model: &S::Model, work: &mut usize) -> bool {
        while *work > 0 {
            let wants_cycle = self.wants_cycle();
            if !(wants_cycle || self.goal.ends || self.goal.fault && !self.has_fault()) {
                return true;
            }
            let over = self.stopped || self.expanded == self.states.len();
            let due = if over { self.analysed + 1 } else { FIRST_ANALYSIS.max(8 * self.analysed) };
            if self.space.is_outdated() {
                self.start_again(model);
            } else if self.components.is_some() {
                self.analyse(work);
            } else if wants_cycle && self.expanded >= due {
                self.analysed = self.expanded;
                self.components = Some(Components::new(&self.graph));
            } else if over {
                return true;
            } else {
                let done = self.expand_some(model);
                *work = work.saturating_sub(done);
                self.spent += done as u64;
                self.check_limits(model);
            }
        }
        false
    }

    fn start_again(&mut self, model: &S::Model) {
        self.space.refine(self.states.len());
        self.states = Store::new();
        self.states.intern(&self.space.initial(model));
        (self.parents, self.ends, self.graph) = (vec![0], vec![], Graph::default());
        (self.expanded, self.analysed, self.refused, self.stopped) = (0, 0, 0, false);
        (self.limit, self.components, self.fair, self.cycle, self.fault) = (None, None, None, None, None);
        (self.sightings, self.next_look) = (Sightings::default(), self.budget.large);
    }

    fn wants_cycle(&self) -> bool {
        self.goal.cycle && self.cycle.is_none() && !self.has_fault()
    }

    fn has_fault(&self) -> bool {
        self.fault.is_some() || self.goal.fault && self.sightings.fault.is_some()
    }

    /// Expands no more states once a limit is reached.
    fn check_limits(&mut self, model: &S::Model) {
        if self.expanded == self.states.len() {
            return;
        }
        let lists = 4 * (self.parents.capacity() + self.ends.capacity()) + 8 * self.batch.words.capacity();
        let parts = [self.states.bytes(), self.graph.bytes(), self.space.bytes(), lists];
        let mut limit =
            self.room.admit(&parts).err().or((self.spent > self.budget.work).then_some(Cutoff::Work));
        if self.next_look.is_some_and(|states| self.states.len() >= states || limit.is_some()) {
            self.next_look = Some(self.states.len().saturating_mul(4));
            let work = SCOUTING_WORK + self.states.len() / 16;
            self.sightings.scout(&mut self.space, model, self.states.get(0), work);
            limit = limit.or(self.is_infinite().then_some(Cutoff::Infinite));
        }
        self.stopped |= limit.is_some();
        self.limit = self.limit.or(limit);
    }

    /// Whether a state has outgrown an earlier one, near either end of the way to a few of the newest states.
    fn is_infinite(&self) -> bool {
        const SAMPLES: usize = 8;
        const NEAR: usize = 100;
        let count = self.states.len();
        (count / 2..count).step_by(count / (2 * SAMPLES) + 1).any(|last| {
            let parent = |&state: &u32| (state != 0).then(|| self.parents[state as usize]);
            let mut way: Vec<u32> = std::iter::successors(Some(last as u32), parent).collect();
            if way.len() > 2 * NEAR {
                way.drain(NEAR..way.len() - NEAR);
            }
            way.iter().enumerate().any(|(index, &later)| {
                let grows = |&earlier| self.space.grows(self.states.get(earlier), self.states.get(later));
                way[index + 1..].iter().any(grows)
            })
        })
    }

    /// Expands several states before it looks any successor up, and returns the work done.
    fn expand_some(&mut self, model: &S::Model) -> usize {
        let mut batch = std::mem::take(&mut self.batch);
        batch.clear();
        let (first, mut arc_ends) = (self.expanded, [0; BATCH_ARCS]);
        for (source, end) in (first..self.states.len()).zip(&mut arc_ends) {
            self.space.expand(model, self.states.get(source as u32), &mut batch);
            *end = batch.arcs.len();
            self.expanded += 1;
            if batch.arcs.len() >= BATCH_ARCS
                || batch.is_full()
                || batch.words.len() + batch.extra_work >= BATCH_WORK
            {
                break;
            }
        }
        self.states.prefetch(&batch.hashes);
        let mut start = 0;
        for (source, end) in (first..self.expanded).zip(arc_ends) {
            self.follow(source as u32, &batch.arcs[start..end], &batch);
            start = end;
        }
        let work = 1 + batch.arcs.len() + batch.words.len() / 8 + batch.extra_work;
        self.batch = batch;
        work
    }

    fn follow(&mut self, source: u32, arcs: &[Arc], batch: &Batch) {
        if self.goal.ends && arcs.is_empty() && self.space.actors(self.states.get(source)).is_empty() {
            self.ends.push(source);
        }
        let keep_edges = self.wants_cycle() && may_be_on_fair_cycle(arcs);
        for arc in arcs {
            let target = match arc.target {
                Target::Same => source,
                Target::State(index) => {
                    match self.states.find(batch.state(index), batch.hashes[index as usize]) {
                        Ok(known) => known,
                        Err(_) if self.states.len() >= self.budget.states => {
                            self.limit.get_or_insert(Cutoff::States(self.budget.states));
                            self.stopped = true;
                            continue;
                        }
                        Err(vacancy) => {
                            self.parents.push(source);
                            self.states.insert(vacancy, batch.state(index))
                        }
                    }
                }
                Target::Fault => {
                    if self.goal.fault {
                        self.fault.get_or_insert((source, arc.choice));
                    }
                    continue;
                }
                Target::Limit => {
                    self.limit = self.limit.or(batch.limit);
                    self.refused += 1;
                    self.stopped |= self.refused > REFUSED_STEPS;
                    continue;
                }
            };
            if keep_edges && arc.recurs {
                self.graph.add(source, Edge { actor: arc.choice.actor, target });
            }
        }
    }

    fn analyse(&mut self, work: &mut usize) {
        let Some(components) = &mut self.components else { return };
        let finished = components.advance(&self.graph, work, |component| {
            let first = component.first();
            if self.fair.as_ref().is_none_or(|(nearest, _)| first < *nearest)
                && component.starved(self.space.actors(self.states.get(first))).is_empty()
            {
                self.fair = Some((first, component.members.to_vec()));
            }
        });
        if finished {
            self.components = None;
            if let Some((start, members)) = self.fair.take() {
                let actors = self.space.actors(self.states.get(start));
                self.cycle =
                    Some((start, std::mem::take(&mut self.graph).fair_cycle(&members, start, actors)));
            }
        }
    }

    /// A run whose last step faults. It is a shortest one unless a scout found it.
    pub fn route_to_fault(&mut self, model: &S::Model) -> Option<Vec<Choice>> {
        let Some((state, last)) = self.fault else {
            return self.sightings.fault.clone().filter(|_| self.goal.fault);
        };
        let mut route = self.route_to(model, state);
        route.push(last);
        Some(route)
    }

    pub fn route_round_cycle(&mut self, model: &S::Model) -> Option<Route> {
        let Some((start, edges)) = self.cycle.clone() else { return self.sightings.cycle.clone() };
        let mut here = start;
        let cycle = edges.iter().map(|edge| {
            let source = std::mem::replace(&mut here, edge.target);
            self.choice(model, source, edge.target, |arc| arc.recurs && arc.choice.actor == edge.actor)
        });
        let cycle = cycle.collect();
        Some((self.route_to(model, start), cycle))
    }

    pub fn route_to(&mut self, model: &S::Model, mut state: u32) -> Vec<Choice> {
        let mut route = vec![];
        while state != 0 {
            let parent = self.parents[state as usize];
            route.push(self.choice(model, parent, state, |_| true));
            state = parent;
        }
        route.reverse();
        route
    }

    /// Finds a step again, which is cheaper than to have kept the choice for every one.
    fn choice(
        &mut self,
        model: &S::Model,
        source: u32,
        target: u32,
        allowed: impl Fn(&Arc) -> bool,
    ) -> Choice {
        self.batch.clear();
        self.space.expand(model, self.states.get(source), &mut self.batch);
        let arrives = |arc: &&Arc| match arc.target {
            Target::Same => source == target,
            Target::State(index) => self.batch.state(index) == self.states.get(target),
            Target::Fault | Target::Limit => false,
        };
        self.batch
            .arcs
            .iter()
            .filter(arrives)
            .find(|arc| allowed(arc))
            .expect("the step was taken before")
            .choice
    }
}

/// A state whose recurring steps all lead back to it is a component by itself, and can be judged at once.
fn may_be_on_fair_cycle(arcs: &[Arc]) -> bool {
    arcs.iter().any(|arc| arc.recurs && !matches!(arc.target, Target::Same))
        || arcs.chunk_by(|a, b| a.choice.actor == b.choice.actor).all(|own| own.iter().any(|arc| arc.recurs))
}

#[cfg(test)]
mod tests;
