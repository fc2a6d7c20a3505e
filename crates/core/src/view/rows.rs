//! The verdict's rows: one answer for each property, each with its own run.

use serde::Serialize;

use crate::explore::{Answer, Row, RunKind};
use crate::limits;
use crate::semantics::Program;
use crate::verdict::{Searched, states_properties};
use crate::wire::diagnostic::{Label, Locator};
use crate::wire::run::Move;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct RowView {
    pub name: String,
    /// Whether the name is the program's own, and not one from the glossary.
    pub written: bool,
    #[cfg_attr(feature = "typescript", tsify(type = r#""holds" | "fails" | "unknown" | "searching""#))]
    pub answer: &'static str,
    /// `deadlock`, `livelock` or `starvation`, if its run never ends.
    pub kind: Option<&'static str>,
    /// Why it fails. It is empty unless the verdict's own lines leave that open.
    pub summary: String,
    pub places: Vec<Label>,
    pub run: Option<Counterexample>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Counterexample {
    pub label: &'static str,
    pub moves: Vec<Move>,
    pub cycle_start: Option<usize>,
}

impl Counterexample {
    pub fn of(row: &Row) -> Option<Self> {
        let run = row.run.as_ref().filter(|run| run.stem.len() + run.cycle.len() <= limits::MOVES)?;
        let (label, cycle_start) = match run.kind {
            RunKind::Cycle(_) => ("Show the run that never ends", Some(run.stem.len())),
            RunKind::Fault => ("Show the run that faults", None),
            RunKind::Violation | RunKind::Ends => ("Show the run", None),
        };
        Some(Self {
            label,
            moves: run.stem.iter().chain(&run.cycle).map(|&turn| turn.into()).collect(),
            cycle_start,
        })
    }
}

/// A program with no properties gets rows only if both of its implied ones fail, so that neither hides the other.
pub fn rows(program: &Program, rows: &[Row], searched: Searched, locator: &Locator) -> Vec<RowView> {
    let has_properties = states_properties(program);
    if !has_properties && rows.iter().filter(|row| row.answer == Answer::Fails).count() < 2 {
        return vec![];
    }
    let explained = match searched {
        Searched::Fully(found) if !has_properties || found.failure().is_none() => Some(&found.summary),
        _ => None,
    };
    let view = |row: &Row| {
        let is_open = row.answer == Answer::Unknown && matches!(searched, Searched::NotYet);
        let needs_words = row.answer != Answer::Holds && !is_open && explained != Some(&row.summary);
        RowView {
            name: row.name.clone(),
            written: row.span.is_some(),
            answer: if is_open { "searching" } else { row.answer.name() },
            kind: row
                .run
                .as_ref()
                .filter(|run| matches!(run.kind, RunKind::Cycle(_)))
                .map(|run| run.kind.name()),
            summary: if needs_words { row.summary.clone() } else { String::new() },
            places: row.places.iter().map(|(span, text)| locator.label(*span, text)).collect(),
            run: Counterexample::of(row),
        }
    };
    rows.iter().map(view).collect()
}
