//! Annotating with signals: the same program once they are erased, and a proof.

use super::pattern::Pattern;
use super::{Judged, refused, refused_at, search, undecided};
use crate::explore::{Options, Truth};
use crate::logic::Provability;
use crate::semantics::{Dialect, Program};
use crate::signals;

/// Well under a second.
const WORK: u64 = 20_000_000;

pub fn judge(given: &Program, answer: &Program) -> Judged {
    Pattern::exact(given).fit(&answer.source.ast).map_err(|(span, message)| {
        refused_at("The program has changed. You may change only signals and `owing`.", span, message)
    })?;
    if answer.dialect == Dialect::Paper {
        return Err(super::wrong("No signal is declared yet."));
    }
    let checked = signals::check_with(answer, signals::Options { work: WORK, advise: false });
    match checked.result {
        Provability::Proved(_) => Ok(()),
        Provability::Unknown => Err(undecided()),
        _ => Err(refused("The signals do not prove it yet.", checked.diagnostics)),
    }
}

pub fn review(given: &Program) -> Result<Vec<String>, String> {
    let options = Options { cycles_only: true, ..Options::default() };
    match search(given, options) {
        Some(found) if found.result == Truth::Diverges => {
            Err("This goal cannot be met: the program diverges.".into())
        }
        _ => Ok(vec![
            "Try it as a student: not every program that terminates has a proof with signals.".into(),
        ]),
    }
}
