//! `explore`, for people.

use std::io;

use busywait_core::explore::{Answer, Exploration, Finals, Question, Row, RunKind, Truth};
use busywait_core::semantics::Program;
use busywait_core::syntax::ast::MemoryModel;
use busywait_core::wire::run::Values;
use busywait_core::words::{capital, join, large_count};

use super::Advice;
use crate::input::Input;
use crate::output::{BAD, DOUBTFUL, FAINT, GOOD, Output, STRONG, paint, printable};
use crate::search::show_run;
use crate::values::show_values;
use crate::{memory, schedule};

pub fn show_answer(
    input: &Input,
    program: &Program,
    found: &Exploration,
    out: &mut Output,
) -> io::Result<()> {
    input.show(&program.source.warnings, out)?;
    let is_implied =
        |row: &Row| matches!(row.question, Question::NoFaults | Question::Progress | Question::Termination);
    let failed: Vec<&Row> = found.rows.iter().filter(|row| row.answer == Answer::Fails).collect();
    let lists_rows = failed.len() > 1 || !found.rows.iter().all(is_implied);
    for (index, row) in failed.iter().enumerate() {
        if lists_rows {
            out.line(&paint(STRONG, &format!("✗ {}", printable(&row.name))))?;
        }
        let turns = |row: &Row| row.run.clone().map(|run| (run.stem, run.cycle));
        match failed[..index].iter().find(|earlier| turns(earlier) == turns(row)) {
            Some(earlier) => {
                out.line(&format!("The run for {} above breaks this too.\n", printable(&earlier.name)))?
            }
            None => show_run(input, program, row, out)?,
        }
    }
    if found.result == Truth::Unknown && !found.places.is_empty() {
        out.line(&input.excerpts().places("The search cannot finish.", &found.places))?;
    }
    if let Some(finals) = &found.finals {
        show_finals(program, finals, found.limit.is_some(), out)?;
    }
    if lists_rows {
        found.rows.iter().try_for_each(|row| out.line(&row_line(row)))?;
        out.line("")?;
    }
    let (style, meaning) = match found.result {
        Truth::Terminates | Truth::Live => (GOOD, found.summary.clone()),
        Truth::Unknown => (DOUBTFUL, found.summary.clone()),
        Truth::Diverges | Truth::Faults => (BAD, failure(program, found, &failed, lists_rows)),
    };
    let model = match program.code.model {
        MemoryModel::Statements => String::new(),
        model => format!(", memory {model}"),
    };
    let size = paint(FAINT, &format!("({}{model})", large_count(found.states, "state")));
    out.line(&format!(
        "{}: {}. {} {size}",
        input.name,
        paint(style, found.result.name()),
        printable(&meaning)
    ))
}

fn failure(program: &Program, found: &Exploration, failed: &[&Row], lists_rows: bool) -> String {
    let name = |row: &&Row| {
        if row.span.is_some() || row.question == Question::NoFaults {
            format!("`{}`", row.name)
        } else {
            row.name.clone()
        }
    };
    let what = match found.failure().map(|row| row.question) {
        _ if lists_rows => {
            let names = capital(&join(&failed.iter().map(name).collect::<Vec<_>>(), " and "));
            format!("{names} {}.", if failed.len() == 1 { "fails" } else { "fail" })
        }
        Some(Question::NoFaults) => "The run above ends in a fault.".into(),
        Some(Question::Progress) => "The fair run above goes on for ever without progress.".into(),
        _ => "The fair run above goes on for ever.".into(),
    };
    match found.limit.filter(|_| found.rows[0].answer == Answer::Unknown) {
        Some(limit) => format!(
            "{what} The search stopped because {}, so a fault is not ruled out. A large --max-states makes it go on.",
            limit.describe(program)
        ),
        None => what,
    }
}

fn row_line(row: &Row) -> String {
    let mark = match row.answer {
        Answer::Holds => paint(GOOD, "✓"),
        Answer::Fails => paint(BAD, "✗"),
        Answer::Unknown => paint(DOUBTFUL, "?"),
    };
    let kind = match row.run.as_ref().map(|run| run.kind) {
        Some(RunKind::Cycle(kind)) => format!(" ({})", kind.name()),
        Some(RunKind::Ends) => " (it ends too soon)".into(),
        _ => String::new(),
    };
    format!("  {mark} {}: {}{kind}", printable(&row.name), row.answer.name())
}

pub fn show_advice(input: &Input, advice: &Advice, out: &mut Output) -> io::Result<()> {
    for weaker in &advice.weaker {
        let Some(line) = &weaker.line else { continue };
        let command =
            format!("busywait explore {}{}", schedule::argument(&input.name), memory::flag(weaker.model));
        out.line(&format!("  {} {}", paint(DOUBTFUL, "note:"), printable(line)))?;
        out.line(&paint(FAINT, &format!("        To see the run: {command}")))?;
    }
    if let Some(fix) = &advice.fences {
        let why = "The store buffers are the cause. Fences fix that, and no smaller set of them is enough.";
        out.line(&format!("\n{}", input.excerpts().offer(why, fix)))?;
    }
    Ok(())
}

fn show_finals(program: &Program, finals: &Finals, may_be_more: bool, out: &mut Output) -> io::Result<()> {
    let memories = if finals.count == 1 { "final memory" } else { "final memories" };
    let at_least = if may_be_more { "At least " } else { "" };
    out.line(&format!("{at_least}{} {memories}{}", finals.count, if finals.count == 0 { "." } else { ":" }))?;
    for end in &finals.listed {
        let memory = show_values(&Values::of_memory(program, &end.memory));
        out.line(&format!("  {}", if memory.is_empty() { "(no variables)" } else { &memory }))?;
        out.line(&paint(FAINT, &format!("    --schedule {}", schedule::show(&end.schedule))))?;
    }
    if finals.count > finals.listed.len() {
        out.line(&format!("  and {} more", finals.count - finals.listed.len()))?;
    }
    out.line("")
}
