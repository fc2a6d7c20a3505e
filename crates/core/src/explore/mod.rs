//! All schedules and choices: which of a program's properties hold, and a run that breaks each of the others.
//!
//! [`properties`] turns a program's questions into goals, and [`search`] looks for runs that break them in any
//! space of states. A program has two spaces: [`exact`], which is the semantics as it stands, and [`reduce`], which
//! gives the same answers with far fewer states. [`counterexample`] turns a path through either into a schedule,
//! and replays it before anyone sees it.

mod counterexample;
pub mod diagram;
mod exact;
mod layout;
mod models;
mod paper;
mod phases;
mod properties;
mod reduce;
mod result;
mod search;

pub use models::{FENCES_WORK, WEAKER_WORK, Weaker, fences, weaker};
pub use paper::explore_paper;
pub use phases::Search;
pub use reduce::Tuning;
pub use result::{Answer, Exploration, Final, Finals, Question, Row, Run, RunKind, Truth};
pub use search::budget::Cutoff;

use crate::semantics::Program;

/// The most final memories that are listed with a run.
pub const FINALS_LISTED: usize = 1_000;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Without it, the search stops at `max_bytes`, at a limit on its work, or once the space seems infinite.
    pub max_states: Option<usize>,
    pub max_bytes: usize,
    /// In units of about one step. [`Search::SLICE`] of them take about a millisecond.
    pub max_work: Option<u64>,
    pub final_memories: bool,
    /// Leaves out the rows that a finite run breaks, so the result is never [`Truth::Faults`].
    pub cycles_only: bool,
    /// False gives the plain search that the reductions are tested against.
    pub reduce: bool,
    pub tuning: Tuning,
}

impl Default for Options {
    fn default() -> Self {
        let megabytes = if cfg!(target_family = "wasm") { 900 } else { 3_800 };
        Self {
            max_states: None,
            max_bytes: megabytes * 1_000_000,
            max_work: None,
            final_memories: false,
            cycles_only: false,
            reduce: true,
            tuning: Tuning::default(),
        }
    }
}

pub fn explore(program: &Program, options: Options) -> Exploration {
    Search::new(program, options).finish(program)
}
