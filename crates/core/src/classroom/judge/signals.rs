//! Annotating with signals: the same program once they are erased, and a proof.

use super::pattern::Pattern;
use super::{Judged, refused, refused_at, search, undecided};
use crate::classroom::ghosts::erase_ghosts;
use crate::explore::{Options, Truth};
use crate::logic::{Mode, Provability};
use crate::outline;
use crate::semantics::{Dialect, Program};
use crate::signals;

/// Well under a second.
const WORK: u64 = 20_000_000;

pub fn judge(given: &Program, answer: &Program) -> Judged {
    let [wanted, written] = [given, answer].map(|program| {
        let mut ast = program.source.ast.clone();
        erase_ghosts(&mut ast);
        ast
    });
    Pattern::exact(given, &wanted).fit(&written).map_err(|(span, message)| {
        refused_at(
            "The program has changed. You may change only signals, `owing` and ghost code.",
            span,
            message,
        )
    })?;
    if answer.dialect == Dialect::Paper {
        return Err(super::wrong("No signal is declared yet."));
    }
    let checked =
        outline::check_with(answer, Mode::Default, signals::Options { work: WORK, advise: false }).checked;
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
