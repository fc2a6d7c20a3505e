//! The course of a search: decide on the reduced space, then look for a shorter counterexample on the exact one.

use super::counterexample::concretize::Concretize;
use super::counterexample::replay::{Findings, report};
use super::exact::Exact;
use super::paper::{self, Settled};
use super::reduce::space::Reduced;
use super::search::bfs::{Bfs, Goal};
use super::search::budget::{Budget, Cutoff};
use super::{Exploration, FINALS_LISTED, Final, Finals, Options};
use crate::semantics::{Dialect, Lasso, Program};

/// Without `max_states`, a search gives up after about half a minute.
const MOST_WORK: u64 = 800_000_000;
/// Without `max_states`, a space of this many states counts as large: see [`Budget::large`].
const LARGE: usize = 1_000_000;
/// What may go into making a counterexample shorter, or counting a paper program's states: a few milliseconds.
const POLISH_WORK: u64 = 150_000;
/// What may go into finding a cycle whose thread IDs repeat, where those of the first one found do not.
const RESCUE_WORK: u64 = 20_000_000;

/// A search that can pause. Every call must be given the program that it was made for.
pub struct Search {
    options: Options,
    phase: Phase,
    findings: Findings,
}

enum Phase {
    Reduced(Box<Bfs<Reduced>>),
    Exact(Box<Bfs<Exact>>),
    /// The result is known. This walk can only improve the run that shows it.
    Polish(Box<Bfs<Exact>>),
    /// A walk that only counts the states of a paper program.
    Count(Box<Bfs<Exact>>),
    Over,
}

impl Search {
    /// About a millisecond of work.
    pub const SLICE: usize = 30_000;

    pub fn new(program: &Program, options: Options) -> Self {
        let goal = Goal { fault: !options.cycles_only, cycle: true, ends: options.final_memories };
        let budget = Budget {
            states: options.max_states.unwrap_or(usize::MAX),
            bytes: options.max_bytes,
            work: if options.max_states.is_some() { u64::MAX } else { MOST_WORK },
            large: options.max_states.is_none().then_some(LARGE),
        };
        let phase = if !options.reduce {
            Phase::Exact(exact_walk(program, goal, budget))
        } else if program.dialect == Dialect::Paper {
            let goal = Goal { fault: true, cycle: false, ends: false };
            Phase::Count(exact_walk(program, goal, Budget { work: POLISH_WORK, large: None, ..budget }))
        } else {
            Phase::Reduced(Box::new(Bfs::new(Reduced::new(program, goal.ends), program, goal, budget)))
        };
        Self { options, phase, findings: Findings::default() }
    }

    /// How many states it has found so far.
    pub fn states(&self) -> usize {
        match &self.phase {
            Phase::Reduced(walk) => walk.states.len(),
            Phase::Exact(walk) | Phase::Count(walk) => walk.states.len(),
            Phase::Polish(_) | Phase::Over => self.findings.states,
        }
    }

    /// Does about so much work, and gives the result if it has one.
    pub fn advance(&mut self, program: &Program, mut work: usize) -> Option<Exploration> {
        loop {
            let walked = match &mut self.phase {
                Phase::Reduced(walk) => walk.advance(program, &mut work),
                Phase::Exact(walk) | Phase::Polish(walk) | Phase::Count(walk) => {
                    walk.advance(program, &mut work)
                }
                Phase::Over => return Some(report(program, &self.findings)),
            };
            if !walked {
                return None;
            }
            match std::mem::replace(&mut self.phase, Phase::Over) {
                Phase::Reduced(walk) => {
                    self.findings = gather(program, *walk, &self.options);
                    if cfg!(debug_assertions) {
                        // Tests replay the lifted run too, which polishing mostly replaces.
                        report(program, &self.findings);
                    }
                    self.phase = self.polish(program);
                }
                Phase::Exact(walk) => self.findings = gather(program, *walk, &self.options),
                Phase::Polish(walk) => self.adopt(gather(program, *walk, &Options::default())),
                Phase::Count(walk) => self.findings = settle_paper(program, walk.states.len(), &self.options),
                Phase::Over => {}
            }
        }
    }

    fn polish(&self, program: &Program) -> Phase {
        let (fault, shown) = match (&self.findings.fault, &self.findings.cycle) {
            (Some(run), _) => (true, run.is_ok()),
            (None, Some(lasso)) => (false, lasso.as_ref().err() != Some(&Cutoff::GrowingIds)),
            (None, None) => return Phase::Over,
        };
        let work = if shown { POLISH_WORK } else { RESCUE_WORK };
        let budget = Budget { states: usize::MAX, bytes: self.options.max_bytes, work, large: None };
        Phase::Polish(exact_walk(program, Goal { fault, cycle: !fault, ends: false }, budget))
    }

    fn adopt(&mut self, exact: Findings) {
        // The exact walk goes by single steps, so its run to a fault is a shortest one.
        if let Some(Ok(run)) = exact.fault {
            self.findings.fault = Some(Ok(run));
        }
        if let Some(Ok(lasso)) = exact.cycle {
            let length = |lasso: &Lasso| lasso.stem.len() + lasso.cycle.len();
            if !matches!(&self.findings.cycle, Some(Ok(old)) if length(old) < length(&lasso)) {
                self.findings.cycle = Some(Ok(lasso));
            }
        }
    }
}

fn exact_walk(program: &Program, goal: Goal, budget: Budget) -> Box<Bfs<Exact>> {
    Box::new(Bfs::new(Exact::new(program), program, goal, budget))
}

fn gather<S: Concretize>(program: &Program, mut walk: Bfs<S>, options: &Options) -> Findings {
    let fault = walk.route_to_fault(program).map(|route| walk.space.schedule(program, &route));
    let cycle = walk.route_round_cycle(program).filter(|_| fault.is_none());
    let cycle = cycle.map(|(stem, cycle)| walk.space.lasso(program, &stem, &cycle));
    let finals = options.final_memories.then(|| finals(program, &mut walk));
    Findings { states: walk.states.len(), limit: walk.limit, fault, cycle, finals }
}

fn finals<S: Concretize>(program: &Program, walk: &mut Bfs<S>) -> Finals {
    const MOST_NUMBERS: usize = 4_000_000;
    let (mut listed, mut numbers) = (vec![], 0);
    for index in 0..walk.ends.len().min(FINALS_LISTED) {
        let end = walk.ends[index];
        let route = walk.route_to(program, end);
        let Ok(schedule) = walk.space.schedule(program, &route) else { break };
        let memory = walk.space.memory(walk.states.get(end));
        numbers += memory.len() + schedule.len();
        listed.push(Final { memory, schedule });
        if numbers > MOST_NUMBERS {
            break;
        }
    }
    listed.sort_by(|a, b| a.memory.cmp(&b.memory));
    Finals { count: walk.ends.len(), listed }
}

/// The result for a paper program, which one run settles. Its `states` are only those of that run.
pub fn explore_paper(program: &Program) -> Exploration {
    assert!(program.dialect == Dialect::Paper);
    report(program, &settle_paper(program, 0, &Options::default()))
}

/// `counted` has all the states of a small program. For a large one, those of the run count if they are more.
fn settle_paper(program: &Program, counted: usize, options: &Options) -> Findings {
    let mut findings = Findings::default();
    let (mut listed, mut steps) = (vec![], 0);
    match paper::settle(program) {
        Ok(Settled::Ends(schedule)) => {
            steps = schedule.len();
            listed.push(Final { memory: vec![], schedule });
        }
        Ok(Settled::Diverges(lasso)) => {
            steps = lasso.stem.len();
            findings.cycle = Some(Ok(lasso));
        }
        Err(limit) => findings.limit = Some(limit),
    }
    findings.states = counted.max(steps + 1);
    findings.finals = options.final_memories.then_some(Finals { count: listed.len(), listed });
    findings
}
