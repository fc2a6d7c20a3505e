//! Ghost signals: the thread-modular proof that a memory program terminates.
//!
//! [`views`] searches for a proof with the signals that a program has, and the kernel checks it. [`explain`]
//! words a rejection, [`infer`] finds the signals that are missing, and [`run`] follows obligations through
//! a real run. Each uses only those before it, and none uses the explorer.

mod explain;
mod infer;
mod run;
#[cfg(test)]
mod tests;
mod views;

pub use explain::{Rejection, ViewLine, WORKING_ORDER};
pub use run::{Owners, Rung, Wait};
pub use views::meaning::Level;

use busywait_kernel::certificate::{self, Certificate};

use crate::logic::Provability;
use crate::semantics::{Program, compile};
use crate::syntax::ast::{Formula, MemoryModel};
use crate::syntax::{Diagnostic, Fix, Span};
use explain::Explainer;
use infer::Inference;
use views::decide::{Decision, Effort, Finding, decide};
use views::meaning::{Breach, Member};

/// The most work for finding signals, which takes well under a second.
const INFERENCE_WORK: u64 = 150_000_000;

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
    /// Whether a rejection comes with an offer to complete the proof.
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
    attempt(program, options).0
}

/// The program's text with the signals, `owing` and levels that prove it. A text that has them is unchanged.
pub fn prove(program: &Program) -> Result<String, Vec<Diagnostic>> {
    let (checked, inference) = attempt(program, Options::default());
    if checked.result.is_proved() {
        return Ok(program.source.text.clone());
    }
    if let Some(fix) = checked.diagnostics.first().and_then(|first| first.fixes.first()) {
        return Ok(fix.apply(&program.source.text));
    }
    let hopeless = inference.as_ref().and_then(|inference| inference.hopeless);
    Err(match hopeless.filter(|_| !program.annotations.has_written_signals()) {
        Some(wait) => vec![explain::no_signal_found(wait, &checked.diagnostics)],
        None => checked.diagnostics,
    })
}

/// A certificate that the kernel accepts, and the program as it was lowered for it. The certificate has a
/// slice only where the views of the whole program would take more than `work`.
pub fn certify(program: &Program, work: u64) -> Option<(Program, Certificate)> {
    let program = for_proof(program).ok()?;
    let effort = Effort { restart: work, work: work.max(Options::default().work) };
    let certificate = certificate_of(&decide(&program, effort))?;
    certificate::check(&program, &certificate).ok()?;
    Some((program, certificate))
}

fn for_proof(program: &Program) -> Result<Program, Vec<Diagnostic>> {
    if matches!(program.code.model, MemoryModel::Tso { .. }) {
        return Err(vec![explain::store_buffers(program)]);
    }
    program.lowered(program.options.for_proof())
}

fn certificate_of(decision: &Decision) -> Option<Certificate> {
    let loops = decision.justified()?;
    views::certify::certificate(&decision.views, &loops.levels, &loops.ranks)
}

fn attempt(program: &Program, options: Options) -> (Checked, Option<Inference>) {
    let program = match for_proof(program) {
        Ok(program) => program,
        Err(diagnostics) => return (Checked { diagnostics, ..Checked::new(Provability::Unknown, 0) }, None),
    };
    let decision = decide(&program, Effort::up_to(options.work));
    let (is_repairable, blamed) = match &decision.finding {
        Finding::Breach(Breach::SetsUnowed { member, .. }, _) => (true, Some(*member)),
        Finding::Breach(Breach::EndsOwing(owed), _) => (true, owed.members().next()),
        Finding::Breach(breach, _) => (matches!(breach, Breach::GivesUnowed { .. }), None),
        Finding::Loops(_) => (decision.justified().is_none(), None),
        // Signals make the views fewer, since two threads cannot owe the same.
        Finding::Unknown(_) => (true, None),
    };
    let mut checked = report(&program, decision);
    let is_worth_it = options.advise && is_repairable && is_meant_to_end(&program);
    let inference = is_worth_it.then(|| Inference::of(&program, INFERENCE_WORK.min(options.work))).flatten();
    if let (Some(inference), Some(first)) = (&inference, checked.diagnostics.first_mut()) {
        advise(&program, inference, blamed, first, options);
    }
    (checked, inference)
}

/// Whether termination or progress is a question for this program.
fn is_meant_to_end(Program { code, annotations, .. }: &Program) -> bool {
    let has_leadsto = annotations.properties.iter().any(|it| matches!(it.formula, Formula::LeadsTo(..)));
    !annotations.has_noncritical && (!has_leadsto || code.has_progress || annotations.has_written_signals())
}

fn advise(
    program: &Program,
    inference: &Inference,
    blamed: Option<Member>,
    error: &mut Diagnostic,
    options: Options,
) {
    if let Some(hints) = blamed.and_then(|member| inference.advice(member)) {
        error.hints = hints;
    }
    // What is offered is text, so the text is what has to be checked.
    let keeps_its_word = |fix: &Fix| {
        let fixed =
            compile(&fix.apply(&program.source.text)).and_then(|it| it.lowered(program.options.clone()));
        fixed.is_ok_and(|fixed| check_with(&fixed, Options { advise: false, ..options }).result.is_proved())
    };
    error.fixes.extend(inference.fix.clone().filter(keeps_its_word));
}

fn report(program: &Program, decision: Decision) -> Checked {
    let views = decision.views.views.count() as usize;
    let unknown =
        |warning| Checked { diagnostics: vec![warning], ..Checked::new(Provability::Unknown, views) };
    let errors = match &decision.finding {
        Finding::Unknown(limit) => return unknown(Explainer::new(program, &decision.views).unknown(*limit)),
        Finding::Breach(breach, view) => vec![Explainer::new(program, &decision.views).breach(breach, *view)],
        Finding::Loops(loops) if decision.justified().is_none() => {
            Explainer::new(program, &decision.views).loops(loops)
        }
        Finding::Loops(_) => {
            let certificate = certificate_of(&decision);
            drop(decision);
            return match certificate.map(|certificate| certificate::check(program, &certificate)) {
                Some(Ok(proved)) => Checked {
                    claim: Some(explain::claim(program)),
                    ..Checked::new(Provability::Proved(proved), views)
                },
                Some(Err(flaw)) => {
                    let message = format!(
                        "The kernel refused the proof that was found ({flaw:?}). That is a bug in busywait."
                    );
                    unknown(Diagnostic::warning("internal", Span::default(), message))
                }
                None => {
                    let message = "The program can fork more threads than a 64-bit number can count, so the check claims nothing.";
                    unknown(Diagnostic::warning("limit", Span::default(), message))
                }
            };
        }
    };
    let (diagnostics, rejections) = errors.into_iter().unzip();
    Checked { diagnostics, rejections, ..Checked::new(Provability::Rejected, views) }
}

impl Checked {
    fn new(result: Provability, views: usize) -> Self {
        Self { result, diagnostics: vec![], rejections: vec![], claim: None, views }
    }
}
