//! Breadth-first search of any state space, for a run that breaks each goal.
//!
//! It checks each state as it finds it. It looks for fair cycles at the end, and also each time the number of
//! states has grown eightfold or more, so that it can stop early.

use super::budget::{Budget, Cutoff, Room};
use super::goal::Goal;
use super::liveness::Liveness;
use super::random_runs::random_runs;
use super::scc::{Edge, Graph};
use super::space::{Arc, Batch, Space, Target};
use super::state_graph::{Route, StateGraph};

pub struct Bfs<S> {
    pub space: S,
    pub graph: StateGraph,
    pub goals: Vec<Goal>,
    /// For each goal, a run that breaks it. The caller may take it.
    pub routes: Vec<Option<Route>>,
    is_broken: Vec<bool>,
    /// Why part of the space was left out. Without one, a goal that was given no route holds.
    pub cutoff: Option<Cutoff>,
    until: Until,
    budget: Budget,
    spent: u64,
    room: Room,
    batch: Batch,
    progress: Progress,
}

/// When a search may stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    OneBroken,
    AllBroken,
    /// It has seen the whole space.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Paused,
    /// See [`Space::is_outdated`]. The caller has to call [`Bfs::start_again`].
    Outdated,
    Over,
}

/// How far the search has come since it last started.
#[derive(Default)]
struct Progress {
    expanded: usize,
    /// The most states that were waiting to be expanded at one time.
    widest: usize,
    /// How many states have been checked by themselves.
    checked: u32,
    /// How many states had been expanded when it last looked for cycles.
    analysed: usize,
    /// The work that had been done when it found a fault.
    faulted_at: Option<u64>,
    /// How often it has looked ahead.
    looks: u32,
    work: u64,
    /// Steps that reached a limit. The search goes on past a few, since other steps may still show something.
    refused: usize,
    stopped: bool,
}

const BATCH_ARCS: usize = 128;
const BATCH_WORK: usize = 4_096;
const FIRST_ANALYSIS: usize = 4_096;
const RANDOM_WORK: usize = 150_000;
const REFUSED_STEPS: usize = 32;
/// With this many states waiting to be expanded, the end of the search is far away.
const WIDE: usize = 20_000;

impl<S: Space> Bfs<S> {
    pub fn new(mut space: S, goals: Vec<Goal>, until: Until, budget: Budget) -> Self {
        let graph = StateGraph::new(&space.initial(), goals.iter().any(Goal::needs_every_step));
        let (routes, room) = (vec![None; goals.len()], Room::new(budget.bytes));
        let is_broken = vec![false; goals.len()];
        let (batch, progress) = Default::default();
        Self {
            space,
            graph,
            goals,
            routes,
            is_broken,
            cutoff: None,
            until,
            budget,
            spent: 0,
            room,
            batch,
            progress,
        }
    }

    /// Uses up `work`, about one unit for each step.
    #[inline(never)]
    pub fn advance(&mut self, work: &mut usize) -> Status {
        while *work > 0 {
            self.check_new_states();
            if self.until == Until::OneBroken && self.is_broken.contains(&true) {
                self.cutoff = Some(Cutoff::Unfinished);
                return Status::Over;
            }
            if self.until == Until::AllBroken && self.open_goals().next().is_none() {
                return Status::Over;
            }
            let Progress { expanded, analysed, stopped, .. } = self.progress;
            let over = stopped || expanded == self.graph.states.len();
            let waiting = self.graph.states.len() - expanded;
            self.progress.widest = self.progress.widest.max(waiting);
            // Looking for cycles among all the steps costs about as much as finding the steps.
            let growth = if self.graph.has_every_step { 16 } else { 8 };
            let due = match over {
                true => analysed + 1,
                // The search seems to be near its end, where it looks for cycles anyway.
                false if 2 * waiting < self.progress.widest => FIRST_ANALYSIS.max(2 * growth * analysed),
                false => FIRST_ANALYSIS.max(growth * analysed),
            };
            if self.space.is_outdated() {
                return Status::Outdated;
            } else if expanded >= due && self.wants_cycles() {
                *work = work.saturating_sub(self.look_for_cycles());
            } else if over {
                return Status::Over;
            } else {
                let done = self.expand_some();
                *work = work.saturating_sub(done);
                self.spent += done as u64;
                self.progress.work += done as u64;
                self.check_limits();
            }
        }
        Status::Paused
    }

    /// The goals that it has broken stay broken, but their routes can no longer be followed.
    pub fn start_again(&mut self) {
        self.space.refine(self.graph.states.len());
        self.graph = StateGraph::new(&self.space.initial(), self.graph.has_every_step);
        self.progress = Progress { faulted_at: self.progress.faulted_at, ..Progress::default() };
        self.cutoff = None;
    }

    fn open_goals(&self) -> impl Iterator<Item = &Goal> {
        self.goals.iter().zip(&self.is_broken).filter(|(_, is_broken)| !**is_broken).map(|(goal, _)| goal)
    }

    fn wants_cycles(&self) -> bool {
        self.open_goals().any(Goal::is_liveness)
    }

    fn check_new_states(&mut self) {
        let new = self.progress.checked..self.graph.states.len() as u32;
        self.progress.checked = new.end;
        for ((goal, route), is_broken) in self.goals.iter().zip(&mut self.routes).zip(&mut self.is_broken) {
            if !*is_broken {
                *route = goal.check_states(&mut self.space, &self.graph, new.clone());
                *is_broken = route.is_some();
            }
            if *is_broken && *goal == Goal::NoFault {
                self.progress.faulted_at.get_or_insert(self.spent);
            }
        }
    }

    /// Gives the work done.
    #[inline(never)]
    fn look_for_cycles(&mut self) -> usize {
        self.progress.analysed = self.progress.expanded;
        if self.cutoff == Some(Cutoff::Faulted)
            && self.graph.steps.size() as u64 > 4 * self.budget.after_fault
        {
            return 0;
        }
        let (mut liveness, mut nobody_starves) = (Liveness::new(&mut self.space, &self.graph), false);
        // Starvation comes after deadlock in the list, and where nobody starves there is no deadlock.
        for ((goal, route), is_broken) in
            self.goals.iter().zip(&mut self.routes).zip(&mut self.is_broken).rev()
        {
            if !(*is_broken || nobody_starves && *goal == Goal::DeadlockFreedom) {
                *route = liveness.check(goal);
                *is_broken = route.is_some();
                nobody_starves |= route.is_none() && *goal == Goal::StarvationFreedom;
            }
        }
        let work = liveness.work;
        if !self.wants_cycles() {
            self.graph.steps = Graph::default();
        }
        work
    }

    /// Expands no more states once a limit is reached.
    fn check_limits(&mut self) {
        let StateGraph { states, parents, steps, has_every_step, .. } = &self.graph;
        if self.progress.expanded == states.len() {
            return;
        }
        let lists = 4 * parents.capacity() + 8 * self.batch.words.capacity();
        // A goal that needs every step also makes a copy of a part of them.
        let copy = if *has_every_step { steps.bytes() } else { 0 };
        let parts = [states.bytes(), steps.bytes(), copy, self.space.bytes(), lists];
        let mut cutoff =
            self.room.admit(&parts).err().or((self.spent > self.budget.work).then_some(Cutoff::Work));
        let Progress { work, looks, .. } = self.progress;
        if self.budget.first_look.is_some_and(|first| work >> (2 * looks) >= first || cutoff.is_some()) {
            cutoff = self.look_ahead(cutoff);
        }
        if self.until != Until::End
            && self.progress.faulted_at.is_some_and(|at| self.spent - at > self.budget.after_fault)
        {
            cutoff = Some(Cutoff::Faulted);
        }
        self.progress.stopped |= cutoff.is_some();
        self.cutoff = self.cutoff.or(cutoff);
    }

    /// Tries random runs, and then says whether there is a reason to stop. It does so each time the work has
    /// grown fourfold, and before the search gives up for another reason.
    #[inline(never)]
    fn look_ahead(&mut self, reached: Option<Cutoff>) -> Option<Cutoff> {
        self.progress.looks += 1;
        let mut found: Vec<Option<Route>> = vec![None; self.goals.len()];
        let work = RANDOM_WORK * self.progress.looks as usize + self.graph.states.len() / 16;
        random_runs(&mut self.space, &self.graph, work, |space, run| {
            for ((goal, best), _) in self.goals.iter().zip(&mut found).zip(&self.is_broken).filter(|it| !it.1)
            {
                let route = goal.check_states(space, run, 0..run.states.len() as u32);
                let route = route.or_else(|| Liveness::new(space, run).check(goal));
                *best = best.take().into_iter().chain(route).min_by_key(Route::steps);
            }
        });
        for (goal, found) in found.into_iter().enumerate().filter(|(_, found)| found.is_some()) {
            (self.routes[goal], self.is_broken[goal]) = (found, true);
        }
        let only_faults_are_open = self.open_goals().eq([&Goal::NoFault]) && self.goals.len() > 1;
        let is_wide = self.graph.states.len() - self.progress.expanded > WIDE;
        let has_tried_enough = self.budget.answers_at_look.is_some_and(|look| self.progress.looks >= look);
        let is_answered = only_faults_are_open && is_wide && has_tried_enough && self.until != Until::End;
        match self.growth() {
            Some(growth @ Cutoff::Counter(_)) => Some(growth),
            // A search among more and more threads may still find a fault, so it gets longer.
            Some(growth) if self.progress.looks > 1 => reached.or(Some(growth)),
            _ => reached.or(is_answered.then_some(Cutoff::Answered)),
        }
    }

    /// Compares the states near either end of the paths to a few of the newest states.
    #[inline(never)]
    fn growth(&self) -> Option<Cutoff> {
        const SAMPLES: usize = 8;
        const NEAR: usize = 100;
        let (states, count) = (&self.graph.states, self.graph.states.len());
        (count / 2..count).rev().step_by(count / (2 * SAMPLES) + 1).find_map(|last| {
            let mut path: Vec<u32> = self.graph.ancestors(last as u32).collect();
            if path.len() > 2 * NEAR {
                path.drain(NEAR..path.len() - NEAR);
            }
            path.iter().enumerate().find_map(|(index, &later)| {
                let grows = |&earlier| self.space.grows(states.get(earlier), states.get(later));
                path[index + 1..].iter().find_map(grows)
            })
        })
    }

    /// Expands several states before it looks any successor up, and returns the work done.
    #[inline(never)]
    fn expand_some(&mut self) -> usize {
        let mut batch = std::mem::take(&mut self.batch);
        batch.clear();
        let (first, mut arc_ends) = (self.progress.expanded, [0; BATCH_ARCS]);
        for (source, end) in (first..self.graph.states.len()).zip(&mut arc_ends) {
            self.space.expand(self.graph.states.get(source as u32), &mut batch);
            *end = batch.arcs.len();
            self.progress.expanded += 1;
            if batch.arcs.len() >= BATCH_ARCS
                || batch.is_full()
                || batch.words.len() + batch.extra_work >= BATCH_WORK
            {
                break;
            }
        }
        self.graph.states.prefetch(&batch.hashes);
        let (mut start, keeps_steps) = (0, self.wants_cycles());
        for (source, end) in (first..self.progress.expanded).zip(arc_ends) {
            self.follow(source as u32, &batch.arcs[start..end], &batch, keeps_steps);
            start = end;
        }
        let work = 1 + batch.arcs.len() + batch.words.len() / 8 + batch.extra_work;
        self.batch = batch;
        work
    }

    fn follow(&mut self, source: u32, arcs: &[Arc], batch: &Batch, keeps_steps: bool) {
        let StateGraph { states, parents, steps, has_every_step, fault } = &mut self.graph;
        let keeps_steps = keeps_steps && (*has_every_step || may_be_on_fair_cycle(arcs));
        for arc in arcs {
            let target = match arc.target {
                Target::Same => source,
                Target::State(index) => match states.find(batch.state(index), batch.hashes[index as usize]) {
                    Ok(known) => known,
                    Err(_) if states.len() >= self.budget.states => {
                        self.cutoff.get_or_insert(Cutoff::States(self.budget.states));
                        self.progress.stopped = true;
                        continue;
                    }
                    Err(vacancy) => {
                        parents.push(source);
                        states.insert(vacancy, batch.state(index))
                    }
                },
                Target::Fault => {
                    fault.get_or_insert((source, arc.choice));
                    continue;
                }
                Target::Refused => {
                    self.cutoff = self.cutoff.or(batch.cutoff);
                    self.progress.refused += 1;
                    self.progress.stopped |= self.progress.refused > REFUSED_STEPS;
                    continue;
                }
            };
            if keeps_steps && (arc.recurs || *has_every_step) {
                steps.add(source, Edge { label: arc.label, target });
            }
        }
    }
}

/// A state whose recurring steps all lead back to it is a component by itself, and can be judged at once.
fn may_be_on_fair_cycle(arcs: &[Arc]) -> bool {
    arcs.iter().any(|arc| arc.recurs && !matches!(arc.target, Target::Same))
        || arcs.chunk_by(|a, b| a.choice.actor == b.choice.actor).all(|own| own.iter().any(|arc| arc.recurs))
}
