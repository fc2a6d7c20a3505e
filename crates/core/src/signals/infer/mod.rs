//! Finds the signals, `owing` and levels that prove a program, or completes those that it has.
//!
//! [`candidates`] guesses many signals. [`owing`] works out from a few [`samples`] of real runs what each
//! thread would have to be handed, which rules out most of them. [`search`] keeps those that obey the rules
//! in all views, has [`levels`] order them, and drops those that the proof does not need. Only then does
//! [`edits`] write them into the source. If that fails, [`ghosts`] adds counters and tries once more.
//! A wrong guess costs time and nothing else.

mod advice;
mod candidates;
mod conditions;
mod edits;
mod ghosts;
mod levels;
mod owing;
mod samples;
mod search;
mod spell;

use std::cell::Cell;

use busywait_kernel::certificate::Bag;

use super::views::budget::Budget;
use crate::semantics::Program;
use crate::semantics::program::{BodyId, Options, Owing, Signal};
use crate::syntax::{Fix, Span};
use samples::Samples;

/// A signal, with the clauses that hand it to the threads of each body.
#[derive(Clone)]
struct Annotated {
    signal: Signal,
    owing: Vec<(BodyId, Owing)>,
    /// Its number among the program's own signals, unless it is a guess.
    original: Option<u32>,
}

pub struct Inference {
    /// Its constants are names, so that what is found fits other values too.
    program: Program,
    samples: Samples,
    proof: Option<Vec<Annotated>>,
    /// The edits that complete the proof, if one was found.
    pub fix: Option<Fix>,
    /// Where there is no proof, a wait that no guess could justify.
    pub hopeless: Option<Span>,
}

impl Inference {
    pub fn of(program: &Program, work: u64) -> Option<Self> {
        let program =
            program.lowered(Options { named_constants: true, ..program.options.for_proof() }).ok()?;
        let budget = Budget::new(work);
        let samples = Samples::of(&program.code, &budget)?;
        let hopeless = Cell::new(None);
        let proof = search::search(&program, &samples, &Bag::default(), &budget, &hopeless);
        let fix = proof
            .as_ref()
            .map_or_else(|| ghosts::fix(&program, &samples, &budget), |proof| edits::fix(&program, proof));
        Some(Self { program, samples, proof, fix, hopeless: hopeless.get() })
    }
}
