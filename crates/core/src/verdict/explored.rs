//! The search's answer in one line.

use super::{Tone, Verdict};
use crate::explore::{Answer, Exploration, Question, Row, RunKind, Truth};
use crate::semantics::{FaultKind, Program, State};
use crate::syntax::LineIndex;
use crate::words::brief_list;

/// Whether more is asked of a program than that it ends without a fault. Each answer then has a row of its own.
pub fn states_properties(program: &Program) -> bool {
    let annotations = &program.annotations;
    !annotations.properties.is_empty() || annotations.critical.is_some() || annotations.has_noncritical
}

/// The answer to the question that a proof is about, if the program is asked it.
pub fn termination(found: &Exploration) -> Option<Answer> {
    let is_asked = |row: &&Row| matches!(row.question, Question::Progress | Question::Termination);
    found.rows.iter().find(is_asked).map(|row| row.answer)
}

pub fn good_news(program: &Program) -> &'static str {
    match program.code.has_progress {
        true => "keeps making [[progress]] under every [[fair]] scheduler",
        false => "terminates under every [[fair]] scheduler",
    }
}

pub fn bad_news(program: &Program) -> &'static str {
    if program.code.has_progress { "can stop making [[progress]]" } else { "does not always terminate" }
}

pub fn explored(program: &Program, found: &Exploration) -> Verdict {
    let buffers =
        found.buffer_limit.map(|room| format!(", with buffers of up to {room}")).unwrap_or_default();
    let has_rows = states_properties(program);
    let (tone, summary) = match (found.result, found.failure()) {
        (_, Some(row)) => (Tone::Bad, what_fails(program, found, row)),
        (Truth::Terminates | Truth::Live, _) if has_rows => {
            (Tone::Good, format!("every [[property]] holds{buffers}."))
        }
        (Truth::Terminates, _) => {
            (Tone::Good, format!("every [[fair]] run ends, and no run faults{buffers}."))
        }
        (Truth::Live, _) => (
            Tone::Good,
            format!("every [[fair]] run ends or keeps making [[progress]], and no run faults{buffers}."),
        ),
        _ => (Tone::Doubtful, "the search stopped before it found an answer.".into()),
    };
    let verdict = Verdict::new(found.result.name(), tone, summary);
    // A row that fails explains itself.
    let is_explained = found.result.is_good() || has_rows && found.result != Truth::Unknown;
    if is_explained { verdict } else { verdict.detail(&found.summary) }
}

fn what_fails(program: &Program, found: &Exploration, deciding: &Row) -> String {
    let kind = deciding.run.as_ref().map(|run| run.kind);
    match deciding.question {
        Question::NoFaults => what_faults(program, found),
        Question::Progress | Question::Termination => format!("the program {}.", bad_news(program)),
        _ => {
            let is_alike =
                |row: &&Row| row.run.as_ref().map(|run| run.kind.is_safety()) == kind.map(RunKind::is_safety);
            let name =
                |row: &Row| if row.span.is_some() { format!("`{}`", row.name) } else { row.name.clone() };
            let names: Vec<_> = found.rows.iter().filter(is_alike).map(name).collect();
            format!("{} {}.", brief_list(&names, "more"), if names.len() == 1 { "fails" } else { "fail" })
        }
    }
}

/// What goes wrong at the end of a run that faults, and where.
fn what_faults(program: &Program, found: &Exploration) -> String {
    let Some((span, what)) = found.places.first() else { return "a run ends in a [[fault]].".into() };
    let line = LineIndex::new(&program.source.text).line(span.start);
    let mut state = State::new(program);
    let fault = found.stem.iter().find_map(|&turn| state.step(program, turn).ok()?.fault);
    match fault.map(|fault| fault.kind) {
        Some(FaultKind::Assertion) => format!("the assertion at line {line} fails."),
        _ => format!("at line {line}, {what}."),
    }
}
