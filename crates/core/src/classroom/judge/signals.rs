//! Annotating with signals: the same program once they are erased, and a proof.

use super::pattern::Pattern;
use super::{Judged, prove, refused_at, search};
use crate::classroom::ghosts::erase_ghosts;
use crate::explore::{Options, Truth};
use crate::logic::Mode;
use crate::semantics::{Dialect, Program};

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
    prove(answer, Mode::Default)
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
