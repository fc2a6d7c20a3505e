//! The checker's answer as a judgement.

use super::{Judged, Judgement, refused, undecided, wrong};
use crate::logic::{self, Mode, Provability};
use crate::outline::{Every, Outcome, Wrong, values_in_words};
use crate::semantics::{Dialect, Program};
use crate::syntax::{Diagnostic, Severity};
use crate::words::capital;

/// What one proof may spend: well under a second.
const PROOF_WORK: u64 = 20_000_000;

/// A real mistake is reported before a gap. Advice on filling the gap could lead further from the proof.
pub fn check_paper(answer: &Program, mode: Mode) -> (Provability, Vec<Diagnostic>) {
    let lenient = logic::check(answer, Mode::Default);
    let checked = if lenient.result == Provability::Rejected { lenient } else { logic::check(answer, mode) };
    (checked.result, checked.diagnostics)
}

/// Right if the checker proves it.
pub fn prove(answer: &Program, mode: Mode) -> Judged {
    let (result, diagnostics, reason) = if answer.dialect == Dialect::Paper {
        let (result, diagnostics) = check_paper(answer, mode);
        (result, diagnostics, "The outline is not a strict proof yet.")
    } else {
        let options = crate::signals::Options { work: PROOF_WORK, advise: false };
        let Outcome { mut checked, every, .. } = crate::outline::check_with(answer, mode, options);
        if let Some(every) = every.filter(|_| checked.result == Provability::Unknown) {
            return Err(not_for_every_value(&every, checked.diagnostics));
        }
        // The order of the levels may be all that the exercise asks.
        for hint in checked.diagnostics.iter_mut().flat_map(|error| &mut error.hints) {
            hint.truncate(hint.find(crate::signals::WORKING_ORDER).unwrap_or(hint.len()));
        }
        (checked.result, checked.diagnostics, "The signals do not prove it yet.")
    };
    match result {
        Provability::Proved(_) => Ok(()),
        Provability::Conditional => Err(wrong(
            "The outline follows the rules, but does not show termination. Start it with no credit, and end it with `{obs(0)}`.",
        )),
        Provability::Rejected => Err(refused(reason, diagnostics)),
        Provability::Unknown => Err(undecided()),
    }
}

fn not_for_every_value(every: &Every, doubts: Vec<Diagnostic>) -> Box<Judgement> {
    if let Some(Wrong { values, found, .. }) = &every.wrong {
        return wrong(format!("It goes wrong for {}. {}", values_in_words(values), found.summary));
    }
    if doubts.iter().all(|doubt| doubt.code == "limit") {
        return undecided();
    }
    let errors = doubts.into_iter().map(|doubt| Diagnostic { severity: Severity::Error, ..doubt });
    refused(format!("{}.", capital(&every.partly_proved())), errors.collect())
}
