//! Ghost signals: the thread-modular proof that a memory program terminates.
//!
//! Only [`trusted`] decides. `explain` words its findings, `repair` looks for annotations that it would
//! accept, and [`Owners`] applies its rules to a real run. None of them uses the explorer.

mod explain;
mod owners;
mod probe;
mod repair;
#[cfg(test)]
mod tests;
mod trusted;
mod waits;

pub use explain::{Rejection, ViewLine};
pub use owners::{Owners, Rung};
pub use trusted::meaning::Level;
pub use waits::Wait;

use busywait_kernel::Proved;

use crate::logic::Provability;
use crate::semantics::Program;
use crate::syntax::Diagnostic;
use explain::Explainer;
use trusted::decide::{Decision, Effort, Finding, decide};

#[derive(Clone, Debug)]
pub struct Checked {
    /// Never `Conditional`.
    pub result: Provability,
    /// The errors of a rejection, or the warning that says why the result is `Unknown`.
    pub diagnostics: Vec<Diagnostic>,
    /// The views behind each error, in the same order.
    pub rejections: Vec<Rejection>,
    /// What was proved, in plain words.
    pub claim: Option<String>,
    pub views: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The limit on work, in units of about one operation of the stepper.
    pub work: u64,
    /// Whether a rejection comes with offers, and with the order of levels that works.
    pub advise: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { work: 400_000_000, advise: true }
    }
}

pub fn check(program: &Program) -> Checked {
    check_with(program, Options::default())
}

pub fn check_with(program: &Program, options: Options) -> Checked {
    let code = &program.code;
    let is_plain = code.threads.len() == 1
        && code.model == Default::default()
        && code.constants.iter().all(|constant| constant.range.is_none())
        && code.nodes.iter().all(|node| !matches!(node.op, crate::semantics::program::Op::Choose { .. }));
    if !is_plain {
        let message = "Signals cannot prove a program with declared threads, parameters or a memory model.";
        let diagnostics = vec![Diagnostic::warning("limit", Default::default(), message)];
        return Checked {
            result: Provability::Unknown,
            diagnostics,
            rejections: vec![],
            claim: None,
            views: 0,
        };
    }
    let (mut checked, lead) = decide(program, effort(options.work), |decision| {
        let lead = options.advise.then(|| repair::Lead::of(program, &decision));
        (report(program, &decision), lead)
    });
    if let (Some(lead), Some(first)) = (lead, checked.diagnostics.first_mut()) {
        lead.advise(program, first);
    }
    checked
}

fn effort(work: u64) -> Effort {
    Effort { restart: (work / 16).min(1_000_000), work }
}

fn report(program: &Program, decision: &Decision) -> Checked {
    let explainer = Explainer::new(program, decision);
    let views = decision.views.views.count() as usize;
    let blank = |result| Checked { result, diagnostics: vec![], rejections: vec![], claim: None, views };
    let errors = match &decision.finding {
        Finding::Proved => {
            return Checked {
                claim: Some(explain::claim(program)),
                ..blank(Provability::Proved(Proved::by_signal_search(program)))
            };
        }
        Finding::Unknown(limit) => {
            return Checked { diagnostics: vec![explainer.unknown(*limit)], ..blank(Provability::Unknown) };
        }
        Finding::Breach(breach, view) => vec![explainer.breach(breach, *view)],
        Finding::Unjustified(loops) => explainer.loops(loops),
    };
    let (diagnostics, rejections) = errors.into_iter().unzip();
    Checked { diagnostics, rejections, ..blank(Provability::Rejected) }
}
