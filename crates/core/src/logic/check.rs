//! `check`: from an outline to a result.

use busywait_kernel::Proved;

use super::explain::{self, Rejection};
use super::infer::{Mode, Proof, complete};
use super::kernel::{Assertion, Refusal, check_outline};
use super::outline::{Line, Outline, Place, Side};
use crate::semantics::{Dialect, Program};
use crate::syntax::{Diagnostic, Span};

/// The chunks of the largest assertion times the commands, since each inferred assertion may repeat them.
const CHUNK_WORK: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provability {
    /// The program terminates. Only the kernel can make the value that says so.
    Proved(Proved),
    /// The triple is derivable, and says nothing about termination.
    Conditional,
    Rejected,
    /// A limit was reached.
    Unknown,
}

impl Provability {
    pub fn is_proved(self) -> bool {
        matches!(self, Self::Proved(_))
    }

    /// Whether it is `Proved`, and the proof was about this program.
    pub fn proves(self, program: &Program) -> bool {
        matches!(self, Self::Proved(proved) if proved.is_about(program))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Proved(_) => "proved",
            Self::Conditional => "conditional",
            Self::Rejected => "rejected",
            Self::Unknown => "unknown",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Checked {
    pub result: Provability,
    /// Why the result is not `Proved`. The program's own warnings are not repeated.
    pub diagnostics: Vec<Diagnostic>,
    pub rejection: Option<Rejection>,
    /// If the result is `Proved` or `Conditional`.
    pub proof: Option<Proof>,
}

/// An assertion that inference added, and where it would be written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inferred {
    pub offset: u32,
    pub side: Side,
    pub assertion: Assertion,
}

impl Checked {
    /// In source order. There are none unless the outline is accepted.
    pub fn inferred(&self) -> Vec<Inferred> {
        let mut inferred = vec![];
        if let Some(proof) = &self.proof {
            proof.outline.walk(&mut |line, _| {
                if let Line::Claim { claim, .. } = line
                    && let Place::Unwritten(side, offset) = claim.place
                {
                    inferred.push(Inferred { offset, side, assertion: claim.assertion.clone() });
                }
            });
        }
        inferred
    }

    fn unknown(diagnostic: Diagnostic) -> Self {
        Self { result: Provability::Unknown, diagnostics: vec![diagnostic], rejection: None, proof: None }
    }
}

/// Checks the outline of a program in the paper's language.
pub fn check(program: &Program, mode: Mode) -> Checked {
    if program.dialect == Dialect::Memory {
        let message = "Proof outlines are for the paper's language: `exit`, `loop skip`, `fork` and `;`.";
        let hint = "A program with anything more is proved with ghost signals.";
        return Checked::unknown(Diagnostic::error("no-outline", Span::default(), message).hint(hint));
    }
    let written = Outline::of(program);
    if let Err(diagnostic) = within_limit(&written) {
        return Checked::unknown(diagnostic);
    }
    match complete(&written, mode) {
        Ok(complete) => accept(program, &written, complete, mode).unwrap_or_else(|Refusal(refusal)| {
            let message =
                format!("The kernel refused the proof that was built for this outline ({refusal}).");
            let hint = "This is a bug in busywait, not in your program.";
            Checked::unknown(Diagnostic::error("internal", Span::default(), message).hint(hint))
        }),
        Err(failure) => {
            let (mut diagnostic, rejection) = explain::rejection(program, &written, &failure, mode);
            explain::repair(program, &written, &failure, mode, &mut diagnostic);
            let (diagnostics, rejection) = (vec![diagnostic], Some(rejection));
            Checked { result: Provability::Rejected, diagnostics, rejection, proof: None }
        }
    }
}

fn accept(program: &Program, written: &Outline, complete: Outline, mode: Mode) -> Result<Checked, Refusal> {
    let proof = Proof::of(complete)?;
    let (result, diagnostics) = match check_outline(&proof.derivation, proof.conclusion, program)? {
        Some(proved) => (Provability::Proved(proved), vec![]),
        None => {
            let fixes = explain::usual_triple(written, mode).into_iter().collect();
            (Provability::Conditional, vec![Diagnostic { fixes, ..explain::conditional(written) }])
        }
    };
    Ok(Checked { result, diagnostics, rejection: None, proof: Some(proof) })
}

pub(super) fn within_limit(written: &Outline) -> Result<(), Diagnostic> {
    let Some(largest) = written.claims().max_by_key(|claim| claim.assertion.chunks().len()) else {
        return Ok(());
    };
    let (chunks, commands) = (largest.assertion.chunks().len(), written.command_count());
    if chunks.saturating_mul(commands) <= CHUNK_WORK {
        return Ok(());
    }
    let message = format!(
        "This assertion has {chunks} `obs` chunks, and the program {commands} commands. \
         The product of these two numbers may be at most {CHUNK_WORK}."
    );
    let diagnostic = Diagnostic::error("too-many-chunks", largest.span().unwrap_or_default(), message);
    Err(diagnostic.hint("A thread holds just one chunk, so one `obs` is all that a proof needs."))
}
