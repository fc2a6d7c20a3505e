//! `check`: from an outline to a result.

use super::derive::Proof;
use super::failure::Failure;
use super::kernel::Refusal;
use super::outline::{Line, Outline, Place, Side};
use super::{Assertion, audit, infer, message, repair, strict};
use crate::semantics::{Dialect, Program};
use crate::syntax::{Diagnostic, Span};

/// The chunks of the largest assertion times the commands, since each inferred assertion may repeat them.
const CHUNK_WORK: usize = 2_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// Infers what is not written.
    #[default]
    Default,
    /// Infers nothing.
    Strict,
}

impl Mode {
    pub fn strict_if(strict: bool) -> Self {
        if strict { Self::Strict } else { Self::Default }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provability {
    /// The program terminates.
    Proved,
    /// The triple is derivable, and says nothing about termination.
    Conditional,
    Rejected,
    /// A limit was reached.
    Unknown,
}

impl Provability {
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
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

/// The premise that failed, in parts that a page can set side by side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub code: &'static str,
    pub rule: &'static str,
    /// Each is `None` where it is an assertion that is missing.
    pub held: Option<Assertion>,
    pub needed: Option<Assertion>,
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
        Ok(complete) => accept(program, &written, complete, mode).unwrap_or_else(|refusal| {
            let message =
                format!("The kernel refused the proof that was built for this outline ({refusal}).");
            let hint = "This is a bug in busywait, not in your program.";
            Checked::unknown(Diagnostic::error("internal", Span::default(), message).hint(hint))
        }),
        Err(failure) => {
            let (mut diagnostic, rejection) = message::rejection(program, &written, &failure, mode);
            repair::offer(program, &written, &failure, mode, &mut diagnostic);
            let (diagnostics, rejection) = (vec![diagnostic], Some(rejection));
            Checked { result: Provability::Rejected, diagnostics, rejection, proof: None }
        }
    }
}

/// The outline with every assertion that the kernel asks for.
pub(super) fn complete(written: &Outline, mode: Mode) -> Result<Outline, Box<Failure>> {
    match mode {
        Mode::Strict => strict::complete(written),
        Mode::Default => match infer::fill(written) {
            (filled, None) => Ok(filled),
            (_, Some(failure)) => Err(Box::new(failure)),
        },
    }
}

fn accept(program: &Program, written: &Outline, complete: Outline, mode: Mode) -> Result<Checked, Refusal> {
    let mut proof = Proof::of(complete)?;
    if !audit::is_about(&proof.derivation, proof.conclusion, program) {
        return Err(Refusal("it is about another program"));
    }
    if !audit::passes_through(&proof.derivation, proof.conclusion, written) {
        return Err(Refusal("it misses a written assertion"));
    }
    let (result, diagnostics) = match audit::shows_termination(&mut proof.derivation, proof.conclusion)? {
        true => (Provability::Proved, vec![]),
        false => {
            let fixes = repair::usual_triple(program, written, mode).into_iter().collect();
            (Provability::Conditional, vec![Diagnostic { fixes, ..message::conditional(written) }])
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
         The limit on the two multiplied is {CHUNK_WORK}."
    );
    let diagnostic = Diagnostic::error("too-many-chunks", largest.span().unwrap_or_default(), message);
    Err(diagnostic.hint("A thread holds just one chunk, so one `obs` is all that a proof needs."))
}
