//! One file for Coq with the library in `coq/`, the program, its proof and a theorem.
//!
//! Coq checks the proof again, so nothing here has to be trusted except how the program itself is written down.

mod certificate;
mod file;
mod paper;
mod program;
mod signals;

pub use file::END_OF_LIBRARY;
pub use signals::with_certificate;

use crate::logic::{self, Mode};
use crate::semantics::Program;
use crate::syntax::{Diagnostic, Span};
use crate::verdict;

/// Fails unless `check` proves the program.
pub fn export(program: &Program) -> Result<String, Vec<Diagnostic>> {
    let checked = verdict::check(program, Mode::Default);
    if !checked.result.proves(program) {
        return Err(not_proved(checked.diagnostics));
    }
    let text = match logic::check(program, Mode::Default).proof {
        Some(derivation) => paper::export(program, &derivation),
        None => signals::export(program),
    };
    text.map_err(|error| vec![error])
}

fn not_proved(reasons: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let message = "The program is not proved, so there is no proof for Coq to check.";
    [vec![Diagnostic::error("not-proved", Span::default(), message)], reasons].concat()
}

fn too_large(limit: &str) -> Diagnostic {
    let message = format!("The program is proved, but its proof is too large for Coq. The limit is {limit}.");
    Diagnostic::error("proof-too-large", Span::default(), message)
}
