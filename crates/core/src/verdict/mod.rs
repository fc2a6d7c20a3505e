//! One verdict from two routes: the proof, which reads the annotations, and the search, which ignores them.

mod every;
mod explored;

pub use explored::states_properties;
use explored::{bad_news, explored, good_news, termination};

use crate::explore::{Answer, Exploration, Truth};
use crate::logic::{self, Inferred, Mode, Provability};
use crate::outline::{self, Every, Outcome, Safety};
use crate::semantics::{Dialect, Program};
use crate::signals;
use crate::syntax::ast::MemoryModel;
use crate::syntax::{Diagnostic, Fix};

/// What `check` says of a program of either kind.
#[derive(Clone, Debug)]
pub struct Check {
    pub result: Provability,
    /// Without the program's own warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// What the signals prove, in plain words.
    pub claim: Option<String>,
    /// The views behind each error of a proof with signals.
    pub rejections: Vec<signals::Rejection>,
    pub inferred: Vec<Inferred>,
    /// What an outline rules out besides running for ever, where one was asked for.
    pub safety: Option<Safety>,
    /// Present if the program has parameters.
    pub every: Option<Every>,
}

impl Check {
    /// `none` if the outline rules out faults, broken invariants and two threads in critical sections, or else `open`.
    pub fn faults(&self) -> Option<&'static str> {
        self.safety.as_ref().map(|safety| if safety.is_whole() { "none" } else { "open" })
    }
}

pub fn check(program: &Program, mode: Mode) -> Check {
    if program.dialect == Dialect::Paper {
        return check_paper(program, mode);
    }
    let Outcome { checked, safety, every } = outline::check(program, mode);
    let signals::Checked { result, diagnostics, claim, rejections, .. } = checked;
    Check { result, diagnostics, claim, rejections, inferred: vec![], safety, every }
}

pub fn check_paper(program: &Program, mode: Mode) -> Check {
    let checked = logic::check(program, mode);
    let inferred = checked.inferred();
    Check {
        result: checked.result,
        diagnostics: checked.diagnostics,
        claim: None,
        rejections: vec![],
        inferred,
        safety: None,
        every: None,
    }
}

/// How far the search has come.
#[derive(Clone, Copy, Debug)]
pub enum Searched<'a> {
    NotYet,
    Cancelled,
    Fully(&'a Exploration),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Bad,
    Doubtful,
    Pending,
}

/// The summary and the details put `code` between backticks, and [[terms]] of the glossary between brackets.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// A result of `check` or of `explore`, or `searching`.
    pub result: &'static str,
    pub tone: Tone,
    /// Continues the sentence that the result begins: "Proved: …".
    pub summary: String,
    pub details: Vec<String>,
    /// What is wrong with the proof, where the user attempted one.
    pub diagnostics: Vec<Diagnostic>,
    /// A first signal for a program that has none.
    pub offer: Option<Fix>,
}

impl Verdict {
    fn new(result: &'static str, tone: Tone, summary: impl Into<String>) -> Self {
        Self { result, tone, summary: summary.into(), details: vec![], diagnostics: vec![], offer: None }
    }

    fn detail(mut self, detail: impl Into<String>) -> Self {
        self.details.push(detail.into());
        self
    }
}

pub fn combine(program: &Program, check: &Check, searched: Searched) -> Verdict {
    if let Some(every) = &check.every {
        return every::combine(program, check, every, searched);
    }
    let annotations = &program.annotations;
    let attempted = program.dialect == Dialect::Paper
        || annotations.has_written_signals()
        || !annotations.assertions.is_empty();
    let is_proved = check.result.proves(program);
    let mut verdict = match searched {
        // The run has been replayed, so we trust it more than any proof.
        Searched::Fully(found) if check.result.is_proved() && termination(found) == Some(Answer::Fails) => {
            explored(program, found).detail("But the proof was accepted. This is a bug in busywait.")
        }
        Searched::Fully(found)
            if found.result == Truth::Faults || is_proved && found.result == Truth::Diverges =>
        {
            beyond_the_proof(program, check, found, attempted)
        }
        Searched::Fully(found) if !attempted && found.result != Truth::Unknown => {
            unannotated(program, check, found)
        }
        _ if is_proved => proved(program, check, searched),
        _ if attempted => not_proved(program, check, searched),
        Searched::Fully(found) => unannotated(program, check, found),
        Searched::Cancelled | Searched::NotYet => before_check(program, searched),
    };
    if attempted {
        verdict.diagnostics.clone_from(&check.diagnostics);
    }
    verdict
}

/// The search's answer while the check, which may be the slower route, has not finished.
pub fn before_check(program: &Program, searched: Searched) -> Verdict {
    match searched {
        Searched::Fully(found) => explored(program, found),
        Searched::Cancelled => Verdict::new("unknown", Tone::Doubtful, "you cancelled the search."),
        Searched::NotYet => {
            Verdict::new("searching", Tone::Pending, "the explorer is trying every schedule.")
        }
    }
}

/// Something fails that a proof of termination does not speak of.
fn beyond_the_proof(program: &Program, check: &Check, found: &Exploration, attempted: bool) -> Verdict {
    crate::needs::memory();
    let verdict = explored(program, found);
    match check.result {
        Provability::Proved(_) if attempted && states_properties(program) => verdict.detail(format!(
            "The proof is accepted, but it shows only that the program {}.",
            good_news(program)
        )),
        Provability::Proved(_) if attempted => verdict.detail(
            "The proof is accepted. It shows only that the program ends, and a [[fault]] ends it too.",
        ),
        Provability::Rejected if attempted => verdict.detail("The proof is also rejected."),
        _ => verdict,
    }
}

/// A memory program with no signals has not been given a proof, so none is rejected.
fn unannotated(program: &Program, check: &Check, found: &Exploration) -> Verdict {
    crate::needs::memory();
    let verdict = explored(program, found);
    let offer = check.diagnostics.iter().flat_map(|diagnostic| &diagnostic.fixes).next().cloned();
    match (found.result, check.result) {
        (Truth::Diverges, _) => verdict,
        // Signals prove only termination or progress, and only where writes are seen at once.
        _ if termination(found).is_none() || matches!(program.code.model, MemoryModel::Tso { .. }) => verdict,
        (Truth::Terminates | Truth::Live, _) if states_properties(program) => Verdict { offer, ..verdict },
        _ if check.diagnostics.iter().any(|diagnostic| diagnostic.code == "fork-in-loop") => {
            verdict.detail("No proof with [[signals]] is possible, because a `fork` runs inside a loop.")
        }
        (_, Provability::Proved(_)) if !program.annotations.signals.is_empty() => verdict.detail(
            "The [[explorer]] tried every schedule. The [[signals]] of its mutexes and joins prove it too.",
        ),
        (_, Provability::Proved(_)) => {
            verdict.detail("The [[explorer]] tried every schedule. The proof needs no signal.")
        }
        (Truth::Unknown, _) => {
            Verdict { offer, ..verdict.detail("A proof with [[signals]] may still succeed.") }
        }
        _ => {
            let detail =
                "The [[explorer]] tried every schedule. To prove it too, give each wait a [[signal]].";
            Verdict { offer, ..verdict.detail(detail) }
        }
    }
}

fn proved(program: &Program, check: &Check, searched: Searched) -> Verdict {
    let mut verdict = Verdict::new("proved", Tone::Good, format!("{}.", good_news(program)));
    if program.dialect == Dialect::Paper {
        return verdict;
    }
    verdict.details.extend(check.claim.clone());
    // It turns green only when the search can no longer find a fault.
    let (tone, faults) = match searched {
        _ if states_properties(program) => {
            let tone = match searched {
                Searched::Fully(found) if found.result.is_good() => Tone::Good,
                Searched::NotYet => Tone::Pending,
                _ => Tone::Doubtful,
            };
            (tone, "The proof shows only that. The answers below come from the [[explorer]].".into())
        }
        Searched::Fully(found) if found.result.is_good() => {
            (Tone::Good, "The [[explorer]] tried every schedule, and found no fault.".into())
        }
        Searched::Fully(found) => {
            (Tone::Doubtful, format!("The program may still have a fault. {}", found.summary))
        }
        Searched::Cancelled => {
            (Tone::Doubtful, "You cancelled the search, so the program may still have a fault.".into())
        }
        Searched::NotYet => (Tone::Pending, "The [[explorer]] is still looking for faults.".into()),
    };
    Verdict { tone, ..verdict.detail(faults) }
}

/// Says whether the program is wrong or only its proof.
fn not_proved(program: &Program, check: &Check, searched: Searched) -> Verdict {
    let truth = match searched {
        Searched::Fully(found) if found.result != Truth::Unknown => Some(found),
        _ => None,
    };
    // A proof that comes here is about another program.
    let result = if check.result.is_proved() { "rejected" } else { check.result.name() };
    match (check.result, truth) {
        (Provability::Unknown, Some(found)) => explored(program, found)
            .detail("This is the [[explorer]]'s answer. The check of the proof has none."),
        (Provability::Conditional, Some(found)) => {
            let verdict =
                Verdict::new(result, Tone::Doubtful, "the outline is right, but does not show termination.");
            match found.result.is_good() {
                true => {
                    verdict.detail("The program does terminate, so a proof from `obs(0)` to `obs(0)` exists.")
                }
                false => {
                    verdict.detail(format!("In fact the program {}. {}", bad_news(program), found.summary))
                }
            }
        }
        (_, Some(found)) if found.result.is_good() => {
            let verdict = Verdict::new(result, Tone::Doubtful, "the program is fine, but the proof is not.");
            match termination(found) {
                Some(_) => verdict.detail(format!("The [[explorer]] finds that it {}.", good_news(program))),
                None => {
                    verdict.detail(format!("Signals can show only that a program {}.", good_news(program)))
                }
            }
        }
        (_, Some(found)) => {
            let verdict = Verdict::new(result, Tone::Bad, "the program is wrong.");
            Verdict { details: explored(program, found).details, ..verdict }
        }
        (_, None) => not_known(check.result, searched),
    }
}

fn not_known(result: Provability, searched: Searched) -> Verdict {
    let summary = match result {
        Provability::Conditional => "the outline is right, but does not show termination.",
        Provability::Unknown => "the proof reached a limit.",
        _ => "the proof is not accepted.",
    };
    Verdict::new(result.name(), Tone::Doubtful, summary).detail(match searched {
        Searched::Fully(found) => {
            format!("It is not known whether the program itself is right. {}", found.summary)
        }
        Searched::Cancelled => {
            "You cancelled the search, so it is not known whether the program is right.".into()
        }
        Searched::NotYet => {
            "The [[explorer]] is still finding out whether the program itself is right.".into()
        }
    })
}
