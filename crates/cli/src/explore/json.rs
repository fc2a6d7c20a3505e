//! `explore --json`.

use std::collections::BTreeMap;
use std::io;

use busywait_core::explore::{Answer, Exploration, Finals, Row, Run, Truth};
use busywait_core::semantics::{Program, Turn};
use busywait_core::syntax::{Diagnostic, Span};
use busywait_core::wire::run::Values;
use serde::Serialize;

use super::Advice;
use crate::input::Input;
use crate::output::Output;

#[derive(Serialize)]
struct Details<'a> {
    states: usize,
    memory: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    buffers: Option<u32>,
    properties: Vec<JsonRow<'a>>,
    weaker: BTreeMap<&'static str, &'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fences: Option<JsonFences<'a>>,
    #[serde(flatten)]
    run: Option<JsonRun<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    finals: Option<JsonFinals<'a>>,
}

#[derive(Serialize)]
struct JsonRow<'a> {
    name: &'a str,
    result: &'static str,
    #[serde(flatten)]
    run: Option<JsonRun<'a>>,
    /// A row that holds needs no explanation, unless it holds only for small buffers.
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
}

#[derive(Serialize)]
struct JsonRun<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<&'static str>,
    stem: &'a [Turn],
    #[serde(skip_serializing_if = "Option::is_none")]
    cycle: Option<&'a [Turn]>,
}

#[derive(Serialize)]
struct JsonFences<'a> {
    count: usize,
    message: &'a str,
    /// The whole program with its fences.
    source: String,
}

#[derive(Serialize)]
struct JsonFinals<'a> {
    count: usize,
    listed: Vec<JsonFinal<'a>>,
}

#[derive(Serialize)]
struct JsonFinal<'a> {
    memory: Values,
    schedule: &'a [Turn],
}

pub fn show(
    input: &Input,
    program: &Program,
    found: &Exploration,
    advice: &Advice,
    out: &mut Output,
) -> io::Result<()> {
    let fences = advice.fences.as_ref().map(|fix| JsonFences {
        count: fix.edits.iter().filter(|edit| edit.text.contains("fence")).count(),
        message: &fix.label,
        source: fix.apply(&program.source.text),
    });
    let details = Details {
        states: found.states,
        memory: program.code.model.name(),
        buffers: found.buffer_limit,
        properties: found.rows.iter().map(|it| row(it, found)).collect(),
        weaker: advice
            .weaker
            .iter()
            .map(|weaker| (weaker.model.name(), weaker.found.result.name()))
            .collect(),
        notes: advice.weaker.iter().filter_map(|weaker| weaker.line.as_deref()).collect(),
        fences,
        run: found.failure().and_then(|row| row.run.as_ref()).map(run),
        finals: found.finals.as_ref().map(|it| finals(program, it)),
    };
    input.report_json(found.result.name(), details, note(found).iter().chain(&program.source.warnings), out)
}

fn row<'a>(row: &'a Row, found: &Exploration) -> JsonRow<'a> {
    let is_plain = row.answer == Answer::Holds && found.buffer_limit.is_none();
    let message = (!is_plain).then_some(row.summary.as_str());
    JsonRow { name: &row.name, result: row.answer.name(), run: row.run.as_ref().map(run), message }
}

fn run(run: &Run) -> JsonRun<'_> {
    let diverges = !run.kind.is_safety();
    JsonRun {
        kind: diverges.then(|| run.kind.name()),
        stem: &run.stem,
        cycle: diverges.then_some(&run.cycle),
    }
}

fn finals<'a>(program: &Program, finals: &'a Finals) -> JsonFinals<'a> {
    let listed = finals.listed.iter();
    let listed = listed
        .map(|end| JsonFinal { memory: Values::of_memory(program, &end.memory), schedule: &end.schedule });
    JsonFinals { count: finals.count, listed: listed.collect() }
}

/// What the result's name and the schedules do not say: the fault, or the limit that was reached.
fn note(found: &Exploration) -> Option<Diagnostic> {
    let span = found.places.first().map(|(span, _)| *span).unwrap_or_default();
    match found.result {
        Truth::Faults => Some(Diagnostic::error("fault", span, &found.summary)),
        Truth::Unknown => Some(Diagnostic::warning("search-limit", span, &found.summary)),
        _ => found.limit.map(|_| Diagnostic::warning("search-limit", Span::default(), &found.summary)),
    }
}
