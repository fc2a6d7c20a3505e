//! Offers: annotations that mend a rejection.
//!
//! It guesses, writes the guess into the source, and checks that like any program. So a wrong guess
//! costs time and nothing else.

mod condition;
mod handover;
mod order;
mod plan;
mod spell;

use super::effort;
use super::explain::Cycle;
use super::trusted::decide::{Decision, Finding, decide};
use super::trusted::rules::Breach;
use super::trusted::set::Set;
use crate::semantics::{Position, Program, compile};
use crate::syntax::Diagnostic;
use plan::{Change, Plan};

/// Programs tried for one offer.
const ATTEMPTS: usize = 60;
/// The work for them all: a base, and a multiple of what the rejected program took, up to a cap.
const BASE_WORK: u64 = 20_000_000;
const WORK_FACTOR: u64 = 8;
const MOST_WORK: u64 = 80_000_000;
/// The work of compiling, for each byte and node.
const COMPILE_WORK: u64 = 20;

/// What one check tells the search.
pub struct Lead {
    standing: Standing,
    /// The changes worth trying next, the likeliest first.
    changes: Vec<Change>,
    /// What is known about the order of levels.
    hint: Option<String>,
    work: u64,
}

enum Standing {
    Proved,
    /// Every step keeps the rules, and the loops with a step at these positions are unjustified.
    Loops {
        first: Position,
        all: Set,
    },
    Worse,
}

impl Lead {
    pub fn of(program: &Program, decision: &Decision) -> Self {
        let views = decision.views;
        let (mut changes, mut hint) = (vec![], None);
        let standing = match &decision.finding {
            Finding::Proved => Standing::Proved,
            Finding::Breach(Breach::SetsUnowed(member), Some(view)) => {
                changes = handover::to_thread(program, views, *view, *member);
                Standing::Worse
            }
            Finding::Breach(Breach::EndsOwing, Some(view)) => {
                changes = handover::from_thread(program, views, *view);
                Standing::Worse
            }
            Finding::Breach(..) | Finding::Unknown(_) => Standing::Worse,
            Finding::Unjustified(loops) => {
                let cycle = Cycle::of(views, &loops[0]);
                (hint, changes) = order::advise(program, views, loops);
                if let Some((_, view)) = loops[0].low {
                    changes.extend(handover::from_thread(program, views, view));
                }
                changes.extend(condition::signals_for(program, views, &cycle));
                let position = |view| views.private(view).thread.position;
                let mut all = Set::default();
                loops.iter().flat_map(|it| &it.views).for_each(|&view| _ = all.insert(position(view)));
                Standing::Loops { first: position(cycle.start()), all }
            }
        };
        Self { standing, changes, hint, work: views.signals.budget.work() }
    }

    /// Adds the best offer that it finds to the first error.
    pub fn advise(self, program: &Program, error: &mut Diagnostic) {
        // That no order works is news only where nothing better has been said.
        let has_order = self.changes.iter().any(|change| matches!(change, Change::Levels(_)));
        error.hints.extend(self.hint.clone().filter(|_| has_order || error.hints.is_empty()));
        let work = (BASE_WORK + WORK_FACTOR * self.work).min(MOST_WORK);
        let mut search =
            Search { program, original: &self.standing, attempts: ATTEMPTS, work, partial: None };
        if let Some(plan) = search.complete(&Plan::default(), &self.changes) {
            return error.fixes.push(plan.fix(program, true));
        }
        // Where no signal speaks of the loop's condition, one is a start even if it is not enough.
        let firsts =
            self.changes.iter().filter(|it| matches!(it, Change::Declare(signal) if signal.is_first));
        let mut firsts = firsts.filter_map(|change| Plan::default().with(change));
        let first_signal = || firsts.find(|plan| compile(&plan.source(program)).is_ok());
        error.fixes.extend(search.partial.or_else(first_signal).map(|plan| plan.fix(program, false)));
    }
}

struct Search<'a> {
    program: &'a Program,
    original: &'a Standing,
    attempts: usize,
    work: u64,
    /// The first plan that mends the reported problem, and leaves only other loops.
    partial: Option<Plan>,
}

impl Search<'_> {
    /// Depth first, for a plan that proves the program. The attempts bound the depth.
    fn complete(&mut self, plan: &Plan, changes: &[Change]) -> Option<Plan> {
        for plan in changes.iter().filter_map(|change| plan.with(change)) {
            let Some(lead) = self.attempt(&plan) else { continue };
            let is_better = match (&lead.standing, self.original) {
                (Standing::Proved, _) => return Some(plan),
                (Standing::Loops { all, .. }, Standing::Loops { first, .. }) => !all.contains(*first),
                (Standing::Loops { .. }, _) => true,
                (Standing::Worse, _) => false,
            };
            if is_better && self.partial.is_none() {
                self.partial = Some(plan.clone());
            }
            if let Some(complete) = self.complete(&plan, &lead.changes) {
                return Some(complete);
            }
        }
        None
    }

    /// Annotations add no nodes, so positions in the attempt are those of the original.
    fn attempt(&mut self, plan: &Plan) -> Option<Lead> {
        let size = (self.program.source.text.len() + self.program.code.nodes.len()) as u64;
        self.attempts = self.attempts.checked_sub(1)?;
        self.work = self.work.checked_sub(COMPILE_WORK * size)?;
        let program = compile(&plan.source(self.program))
            .ok()
            .filter(|it| it.code.nodes.len() == self.program.code.nodes.len())?;
        let lead = decide(&program, effort(self.work / 2), |decision| Lead::of(&program, &decision));
        self.work = self.work.saturating_sub(lead.work);
        Some(lead)
    }
}
