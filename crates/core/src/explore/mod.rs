//! All schedules and choices: does some run fault, and is there a fair infinite one?
//!
//! [`search`] searches any space of states. A program has two: [`exact`], which is the semantics as it stands,
//! and [`reduce`], which gives the same answers with far fewer states. [`counterexample`] turns a path through
//! either into a schedule, and replays it before anyone sees it.

mod counterexample;
pub mod diagram;
mod exact;
mod layout;
mod paper;
mod phases;
mod reduce;
mod search;

pub use phases::{Search, explore_paper};
pub use search::budget::Cutoff;

use crate::semantics::{Program, Turn};
use crate::syntax::Span;

/// The most final memories that are listed with a run.
pub const FINALS_LISTED: usize = 1_000;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Without it, the search stops at `max_bytes`, at a limit on its work, or once the space proves infinite.
    pub max_states: Option<usize>,
    pub max_bytes: usize,
    pub final_memories: bool,
    /// A fault then only ends its run, so the result is never [`Truth::Faults`].
    pub cycles_only: bool,
    /// False gives the plain search that the reductions are tested against.
    pub reduce: bool,
}

impl Default for Options {
    fn default() -> Self {
        let megabytes = if cfg!(target_family = "wasm") { 900 } else { 3_800 };
        Self {
            max_states: None,
            max_bytes: megabytes * 1_000_000,
            final_memories: false,
            cycles_only: false,
            reduce: true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    Terminates,
    /// The good result of a program that contains `progress`.
    Live,
    Diverges,
    Faults,
    Unknown,
}

impl Truth {
    pub fn name(self) -> &'static str {
        match self {
            Self::Terminates => "terminates",
            Self::Live => "live",
            Self::Diverges => "diverges",
            Self::Faults => "faults",
            Self::Unknown => "unknown",
        }
    }

    pub fn is_good(self) -> bool {
        matches!(self, Self::Terminates | Self::Live)
    }
}

#[derive(Clone, Debug)]
pub struct Exploration {
    pub result: Truth,
    /// The states stored, after the reductions.
    pub states: usize,
    /// Leads to the cycle, or ends with the step that faults. Otherwise it is empty.
    pub stem: Vec<Turn>,
    /// Empty unless the program diverges.
    pub cycle: Vec<Turn>,
    /// Why part of the space was left out.
    pub limit: Option<Cutoff>,
    /// A sentence or two for people: who spins where, what faults, or which limit was reached.
    pub summary: String,
    /// The commands that the summary speaks of, each with a label.
    pub places: Vec<(Span, String)>,
    /// Present if [`Options::final_memories`] asked for it.
    pub finals: Option<Finals>,
}

/// The memories with which the program can exit or finish. After a limit there may be more.
#[derive(Clone, Debug)]
pub struct Finals {
    pub count: usize,
    /// The first few that were found, in order of their values.
    pub listed: Vec<Final>,
}

#[derive(Clone, Debug)]
pub struct Final {
    pub memory: Vec<i64>,
    pub schedule: Vec<Turn>,
}

pub fn explore(program: &Program, options: Options) -> Exploration {
    let mut search = Search::new(program, options);
    loop {
        if let Some(exploration) = search.advance(program, usize::MAX) {
            return exploration;
        }
    }
}
