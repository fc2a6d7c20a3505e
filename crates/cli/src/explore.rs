//! `busywait explore`.

use std::io;
use std::path::PathBuf;

use busywait_core::explore::{Exploration, Finals, Options, Truth};
use busywait_core::semantics::{Program, Turn};
use busywait_core::syntax::{Diagnostic, Span};
use busywait_core::wire::run::Values;
use busywait_core::words::large_count;
use serde::Serialize;

use crate::input::{Input, for_each_program, number};
use crate::output::{BAD, DOUBTFUL, FAINT, Failure, GOOD, Output, Status, paint, printable};
use crate::schedule;
use crate::search::{search, show_counterexample};
use crate::values::show_values;

/// Try every schedule, to find a fault or a fair run that never ends
#[derive(clap::Args)]
#[command(after_help = "\
The result is terminates, live, diverges, faults, unknown (a limit was hit) or invalid.
The exit code is 0 if every file terminates or is live, 2 if any is invalid, and otherwise 1.

Examples:
  busywait explore lock.bw
  busywait explore --finals race.bw
  busywait explore --max-states 1000000 --json *.bw")]
pub struct Arguments {
    /// Paths, - for standard input, or share links
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Answer unknown rather than store more states than this [default: as many as fit in 4 GB]
    #[arg(long, value_name = "N", value_parser = number)]
    max_states: Option<usize>,
    /// List the memories that the program can end with, each with a schedule
    #[arg(long)]
    finals: bool,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Details<'a> {
    states: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    stem: Option<&'a [Turn]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cycle: Option<&'a [Turn]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    finals: Option<JsonFinals<'a>>,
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

pub fn main(arguments: &Arguments, out: &mut Output) -> Result<Status, Failure> {
    let options =
        Options { max_states: arguments.max_states, final_memories: arguments.finals, ..Options::default() };
    for_each_program(&arguments.files, arguments.json, out, |input, program, out| {
        let found = search(&input.name, program, options);
        if arguments.json {
            let notes = note(&found);
            input.report_json(
                found.result.name(),
                details(program, &found),
                notes.iter().chain(&program.source.warnings),
                out,
            )?;
        } else {
            show(input, program, &found, out)?;
        }
        Ok(if found.result.is_good() { Status::Good } else { Status::Bad })
    })
}

/// What the result's name and the schedules leave unsaid: the fault, or the limit that was reached.
fn note(found: &Exploration) -> Option<Diagnostic> {
    if found.result == Truth::Faults {
        let span = found.places.first().map(|(span, _)| *span).unwrap_or_default();
        return Some(Diagnostic::error("fault", span, &found.summary));
    }
    found.limit.as_ref().map(|_| Diagnostic::warning("search-limit", Span::default(), &found.summary))
}

fn details<'a>(program: &Program, found: &'a Exploration) -> Details<'a> {
    let finals = found.finals.as_ref().map(|finals| {
        let listed = finals.listed.iter();
        let listed = listed.map(|end| JsonFinal {
            memory: Values::of_memory(program, &end.memory),
            schedule: &end.schedule,
        });
        JsonFinals { count: finals.count, listed: listed.collect() }
    });
    Details {
        states: found.states,
        stem: matches!(found.result, Truth::Diverges | Truth::Faults).then_some(&found.stem),
        cycle: (found.result == Truth::Diverges).then_some(&found.cycle),
        finals,
    }
}

fn show(input: &Input, program: &Program, found: &Exploration, out: &mut Output) -> io::Result<()> {
    input.show(&program.source.warnings, out)?;
    show_counterexample(input, found, out)?;
    if let Some(finals) = &found.finals {
        show_finals(program, finals, found.limit.is_some(), out)?;
    }
    let (style, meaning) = match found.result {
        Truth::Terminates => (GOOD, "Every fair run ends, and none faults."),
        Truth::Live => (GOOD, "Every fair run ends or keeps making progress, and none faults."),
        Truth::Diverges if program.code.has_progress => {
            (BAD, "The fair run above goes on for ever without progress.")
        }
        Truth::Diverges => (BAD, "The fair run above goes on for ever."),
        Truth::Faults => (BAD, "The run above ends in a fault."),
        Truth::Unknown => (DOUBTFUL, found.summary.as_str()),
    };
    let (result, states) = (
        paint(style, found.result.name()),
        paint(FAINT, &format!("({})", large_count(found.states, "state"))),
    );
    out.line(&format!("{}: {result}. {} {states}", input.name, printable(meaning)))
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
