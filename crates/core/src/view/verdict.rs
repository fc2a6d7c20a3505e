//! The verdict that the page shows.

use serde::Serialize;

use super::rows::{Counterexample, RowView, rows};
use super::signals::SignalViews;
use crate::explore::{Row, explore_paper};
use crate::logic::{Mode, Side};
use crate::semantics::{Dialect, Program, compile};
use crate::verdict::{self, Check, Searched, Tone};
use crate::wire::diagnostic::{Diagnostic, Fix, Label, Locator};
use crate::{logic, syntax};

/// Past this many the editor shows no inferred assertions, since it lays all of them out on each keystroke.
const INFERRED_SHOWN: usize = 4_000;

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Verdict {
    pub result: &'static str,
    #[cfg_attr(feature = "typescript", tsify(type = r#""good" | "bad" | "doubtful" | "pending""#))]
    pub tone: &'static str,
    pub summary: String,
    pub details: Vec<String>,
    pub diagnostics: Vec<Diagnostic>,
    /// The views behind each of the first diagnostics, for a proof with signals.
    pub views: Vec<SignalViews>,
    /// The commands at which the counterexample spins or faults.
    pub places: Vec<Label>,
    /// One answer for each property. Where they are not worth listing, `run` is the counterexample.
    pub rows: Vec<RowView>,
    pub run: Option<Counterexample>,
    pub offer: Option<Fix>,
    pub inferred: Vec<Inferred>,
    /// Whether the proof is accepted, whatever else the result says.
    pub accepted: bool,
    /// Whether the search goes on, so that the verdict may still change.
    pub searching: bool,
    pub cancelled: bool,
    pub states: usize,
}

/// The assertions inferred at one place. Each follows from the one before by a view shift.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Inferred {
    pub at: u32,
    /// Whether they stand before a command or after one.
    #[cfg_attr(feature = "typescript", tsify(type = r#""before" | "after""#))]
    pub side: &'static str,
    pub assertions: Vec<String>,
}

impl Verdict {
    /// The verdict on any text but a memory program. It takes no search, so it is final.
    pub fn at_once(source: &str, mode: Mode) -> Option<Self> {
        match compile(source) {
            Ok(program) if program.dialect == Dialect::Paper => {
                let (check, found) = (verdict::check_paper(&program, mode), explore_paper(&program));
                Some(Self::new(&program, Some(&check), Searched::Fully(&found), &found.rows, found.states))
            }
            Ok(_) => None,
            Err(errors) => Some(Self::invalid(source, &errors)),
        }
    }

    pub fn invalid(source: &str, errors: &[syntax::Diagnostic]) -> Self {
        let summary = "this is not a program yet.".into();
        let diagnostics = Locator::new(source).diagnostics(errors);
        Self { result: "invalid", tone: "bad", summary, diagnostics, ..Self::default() }
    }

    /// Without a check, this is the answer of the search alone. `answers` are the rows so far.
    pub fn new(
        program: &Program,
        check: Option<&Check>,
        searched: Searched,
        answers: &[Row],
        states: usize,
    ) -> Self {
        let locator = Locator::new(&program.source.text);
        let verdict = match check {
            Some(check) => verdict::combine(program, check, searched),
            None => verdict::before_check(program, searched),
        };
        let found = if let Searched::Fully(found) = searched { Some(found) } else { None };
        let rejections = check.iter().flat_map(|check| &check.rejections).take(verdict.diagnostics.len());
        let places = found.iter().flat_map(|found| &found.places);
        let rows = rows(program, answers, searched, &locator);
        let deciding = found.and_then(|found| found.failure()).filter(|_| rows.is_empty());
        Self {
            result: verdict.result,
            tone: match verdict.tone {
                Tone::Good => "good",
                Tone::Bad => "bad",
                Tone::Doubtful => "doubtful",
                Tone::Pending => "pending",
            },
            summary: verdict.summary,
            details: verdict.details,
            diagnostics: locator.diagnostics(verdict.diagnostics.iter().chain(&program.source.warnings)),
            views: rejections.map(|rejection| SignalViews::new(rejection, &locator)).collect(),
            places: places.map(|(span, text)| locator.label(*span, text)).collect(),
            rows,
            run: deciding.and_then(Counterexample::of),
            offer: verdict.offer.map(|fix| locator.fix(&fix)),
            inferred: check.map_or(vec![], |check| inferred(&locator, &check.inferred)),
            accepted: check.is_some_and(|check| check.result.proves(program)),
            searching: matches!(searched, Searched::NotYet),
            cancelled: matches!(searched, Searched::Cancelled),
            states,
        }
    }
}

fn inferred(locator: &Locator, all: &[logic::Inferred]) -> Vec<Inferred> {
    if all.len() > INFERRED_SHOWN {
        return vec![];
    }
    all.chunk_by(|a, b| (a.offset, a.side) == (b.offset, b.side))
        // What follows `exit` and `loop skip` is always `false`, and would bury the program.
        .filter(|place| place[0].side == Side::Before || !place[0].assertion.is_false())
        .map(|place| Inferred {
            at: locator.offset(place[0].offset),
            side: if place[0].side == Side::Before { "before" } else { "after" },
            assertions: place.iter().map(|inferred| inferred.assertion.to_string()).collect(),
        })
        .collect()
}
