//! A memory program's outline, for the editor, the cards and the Proof tab.

use serde::Serialize;

use crate::logic::Mode;
use crate::outline::{self, FactLine, Line};
use crate::semantics::{Options, Program};
use crate::syntax::{LineIndex, Span};
use crate::wire::diagnostic::{Label, Locator};

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OutlineView {
    /// Otherwise no short outline was found, and the lines only sum up the views.
    pub is_checked: bool,
    pub invariants: Vec<OutlineFact>,
    /// Where inferred invariants would be declared.
    pub invariants_at: u32,
    pub lines: Vec<OutlineLine>,
    pub listing: Vec<OutlineRow>,
    pub waits: Vec<OutlineWait>,
}

/// Some code, or the indices of the lines that stand there.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OutlineRow {
    pub indent: usize,
    pub code: String,
    pub lines: Vec<usize>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OutlineLine {
    /// Where it would be written: before a command, or after the last one of a thread.
    pub at: u32,
    pub is_end: bool,
    /// The position of a thread that it is about, in a run.
    pub position: Option<u32>,
    /// The call of a procedure that it is for.
    pub call: Option<String>,
    pub text: String,
    pub owed: Option<String>,
    pub facts: Vec<OutlineFact>,
    pub is_written: bool,
    /// The assertions that the text has there now, which this one includes.
    pub written: Vec<Label>,
    pub views: Vec<Vec<String>>,
    pub view_count: usize,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OutlineFact {
    pub text: String,
    pub is_written: bool,
    pub threats: Vec<OutlineThreat>,
}

/// A step that writes something that a fact reads, and why the fact survives it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OutlineThreat {
    pub step: Label,
    pub line: u32,
    pub reason: String,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OutlineWait {
    pub step: Label,
    pub line: u32,
    pub signal: String,
    pub owners: String,
    pub owed: String,
}

impl OutlineView {
    /// `None` unless the program is proved.
    pub fn of(program: &Program, mode: Mode) -> Option<Self> {
        let outline = outline::show(program, mode)?;
        let (locator, lines) = (Locator::new(&program.source.text), LineIndex::new(&program.source.text));
        let fact = |fact: &FactLine| {
            let threat = |it: &outline::Disturbance| OutlineThreat {
                step: locator.label(it.step, &it.command),
                line: lines.line(it.step.start),
                reason: it.reason.clone(),
            };
            OutlineFact {
                text: fact.text.clone(),
                is_written: fact.is_written,
                threats: fact.disturbances.iter().map(threat).collect(),
            }
        };
        // An annotated run keeps its ghosts. Only the steps' spans and their order are common to all lowerings.
        let run = program.lowered(Options { ghosts: true, ..program.options.clone() }).ok()?;
        let position = |(span, earlier): (Span, usize)| {
            (0..)
                .zip(&run.code.nodes)
                .filter(|(_, node)| !node.silent && node.span == span)
                .nth(earlier)
                .map(|found| found.0)
        };
        let line = |line: &Line| OutlineLine {
            at: locator.offset(line.offset),
            is_end: line.is_end,
            position: position(line.step),
            call: line.call.map(|call| program.one_line(call)),
            text: line.text.clone(),
            owed: line.owed.clone(),
            facts: line.facts.iter().map(fact).collect(),
            is_written: line.is_written,
            written: line.written.iter().map(|&span| locator.label(span, "")).collect(),
            views: line.views.0.clone(),
            view_count: line.views.1,
        };
        let wait = |wait: &outline::WaitLine| OutlineWait {
            step: locator.label(wait.span, &wait.command),
            line: lines.line(wait.span.start),
            signal: wait.signal.clone(),
            owners: wait.owners.clone(),
            owed: wait.owed.clone(),
        };
        Some(Self {
            is_checked: outline.is_checked,
            invariants: outline.invariants.iter().map(fact).collect(),
            invariants_at: locator.offset(outline.invariants_at),
            lines: outline.lines.iter().map(line).collect(),
            listing: outline
                .listing(program)
                .into_iter()
                .map(|row| OutlineRow { indent: row.indent, code: row.code, lines: row.lines })
                .collect(),
            waits: outline.waits.iter().map(wait).collect(),
        })
    }
}
