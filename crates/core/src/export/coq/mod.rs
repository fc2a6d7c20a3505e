//! One file for Coq with the library in `coq/`, the program, its proof and a theorem.
//!
//! Coq checks the proof again, so nothing here has to be trusted except how the program itself is written down.

mod file;
mod paper;

pub use file::END_OF_LIBRARY;

use crate::logic::{self, Mode};
use crate::semantics::Program;
use crate::syntax::{Diagnostic, Span};

/// Fails unless the program is proved.
pub fn export(program: &Program) -> Result<String, Vec<Diagnostic>> {
    let checked = logic::check(program, Mode::Default);
    match checked.proof.filter(|_| checked.result.is_proved()) {
        Some(proof) => paper::export(program, &proof).map_err(|error| vec![error]),
        None => Err(not_proved(checked.diagnostics)),
    }
}

fn not_proved(reasons: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let message = "The program is not proved, so there is no proof for Coq to check.";
    [vec![Diagnostic::error("not-proved", Span::default(), message)], reasons].concat()
}

fn too_large(limit: &str) -> Diagnostic {
    let message = format!("The program is proved, but its proof is too large for Coq. The limit is {limit}.");
    Diagnostic::error("proof-too-large", Span::default(), message)
}
