//! `busywait check`.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use busywait_core::explore::{Exploration, Options, Truth};
use busywait_core::logic::{Mode, Provability};
use busywait_core::outline::{Every, values_in_words};
use busywait_core::semantics::Program;
use busywait_core::verdict::{Check, check};
use busywait_core::wire::run::Move;
use busywait_core::words::sentence;
use serde::Serialize;

use crate::input::{Input, for_each_program};
use crate::memory::MemoryFlag;
use crate::output::{BAD, DOUBTFUL, Failure, GOOD, Output, Status, paint, printable};
use crate::search::{search, show_counterexample};

/// The search beside a rejection is a courtesy, so it is kept to about a second.
const MOST_STATES: usize = 500_000;
const MOST_BYTES: usize = 200 << 20;

/// Check the proof that a program terminates
#[derive(clap::Args)]
#[command(after_help = "\
The result is proved, conditional, rejected, unknown (a limit was hit) or invalid.
With `const N: 1.. = 3`, proved means for every N from 1 on.
The exit code is 0 if every file is proved, 2 if any is invalid, and otherwise 1.

Examples:
  busywait check wait.bw
  busywait check --strict --json answers/*.bw
  echo 'fork exit; loop skip' | busywait check -")]
pub struct Arguments {
    /// Paths, - for standard input, or share links
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Infer nothing: every command needs its assertions
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    memory: MemoryFlag,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Details {
    #[serde(skip_serializing_if = "Option::is_none")]
    explore: Option<&'static str>,
    /// Whether the outline rules out faults too: `none` or `open`.
    #[serde(skip_serializing_if = "Option::is_none")]
    faults: Option<&'static str>,
    /// The least values of the parameters for which the program is wrong, or else its proof is rejected.
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<BTreeMap<String, i64>>,
    /// The run that goes wrong for those values.
    #[serde(skip_serializing_if = "Option::is_none")]
    run: Option<BTreeMap<&'static str, Vec<Move>>>,
}

pub fn main(arguments: &Arguments, out: &mut Output) -> Result<Status, Failure> {
    for_each_program(&arguments.files, arguments.json, out, |input, program, out| {
        let program = &match arguments.memory.apply(program) {
            Ok(program) => program,
            Err(errors) => return input.report_invalid(&errors, arguments.json, out),
        };
        let proof = check(program, Mode::strict_if(arguments.strict));
        let wrong = proof.every.as_ref().and_then(|every| every.wrong.as_ref());
        let truth = (proof.result == Provability::Rejected && wrong.is_none()).then(|| {
            let options =
                Options { max_states: Some(MOST_STATES), max_bytes: MOST_BYTES, ..Options::default() };
            search(&input.name, program, options)
        });
        if arguments.json {
            let values = wrong
                .map(|wrong| &wrong.values)
                .or(proof.every.as_ref().and_then(|every| every.rejected_for.as_ref()));
            let run = wrong.map(|wrong| [("stem", &wrong.found.stem), ("cycle", &wrong.found.cycle)]);
            let run = run.map(|run| {
                run.map(|(name, turns)| (name, turns.iter().map(|&turn| turn.into()).collect())).into()
            });
            let details = Details {
                explore: wrong.map(|wrong| &wrong.found).or(truth.as_ref()).map(|found| found.result.name()),
                faults: proof.faults(),
                values: values.map(|values| values.iter().cloned().collect()),
                run,
            };
            input.report_json(
                proof.result.name(),
                details,
                proof.diagnostics.iter().chain(&program.source.warnings),
                out,
            )?;
        } else {
            show(input, program, &proof, truth.as_ref(), out)?;
        }
        Ok(if proof.result.is_proved() { Status::Good } else { Status::Bad })
    })
}

fn show(
    input: &Input,
    program: &Program,
    proof: &Check,
    truth: Option<&Exploration>,
    out: &mut Output,
) -> io::Result<()> {
    input.show(&program.source.warnings, out)?;
    for (index, diagnostic) in proof.diagnostics.iter().enumerate() {
        out.line(&input.excerpts().diagnostic(diagnostic))?;
        if let Some(views) =
            proof.rejections.get(index).map(ToString::to_string).filter(|views| !views.is_empty())
        {
            out.line(&printable(&views))?;
        }
    }
    if let Some(every) = proof
        .every
        .as_ref()
        .filter(|every| every.wrong.is_some() || truth.is_none_or(|truth| truth.failure().is_none()))
    {
        return show_every(input, proof, every, out);
    }
    if let Some(truth) = truth {
        show_counterexample(input, program, truth, out)?;
    }
    let (style, meaning) = match (proof.result, truth.map(|truth| truth.result)) {
        (Provability::Proved(_), _) => {
            (GOOD, proof.claim.as_deref().unwrap_or("It terminates under every fair scheduler."))
        }
        (Provability::Conditional, _) => {
            (DOUBTFUL, "The outline is right, but it does not show termination.")
        }
        (Provability::Unknown, _) => (DOUBTFUL, "The check has no answer, for the reason above."),
        (_, Some(Truth::Terminates)) => (BAD, "The program terminates, but this proof does not show it."),
        (_, Some(Truth::Live)) => (BAD, "The program is live, but this proof does not show it."),
        (_, Some(Truth::Diverges)) => (BAD, "The program is wrong: it diverges, on the fair run above."),
        (_, Some(Truth::Faults)) => (BAD, "The program is wrong too: it faults, on the run above."),
        (_, Some(Truth::Unknown) | None) => (
            BAD,
            "A short search did not settle whether the program is wrong too. `busywait explore` goes further.",
        ),
    };
    out.line(&format!("{}: {}. {}", input.name, paint(style, proof.result.name()), printable(meaning)))
}

/// The end of the answer for a program with parameters.
fn show_every(input: &Input, proof: &Check, every: &Every, out: &mut Output) -> io::Result<()> {
    let mut sentences = vec![];
    match (proof.result, &every.rejected_for) {
        (Provability::Proved(_), _) => sentences.extend(proof.claim.clone()),
        (Provability::Rejected, Some(values))
            if every.wrong.as_ref().is_none_or(|wrong| wrong.values != *values) =>
        {
            sentences.push(format!("The proof fails for {}.", values_in_words(values)));
        }
        (Provability::Rejected, Some(_)) => {}
        (Provability::Rejected, None) => sentences.push("The outline is not accepted.".into()),
        _ => sentences.push(sentence(&every.partly_proved())),
    }
    if let Some(wrong) = &every.wrong {
        let values = values_in_words(&wrong.values);
        out.line(&format!("With {values}:"))?;
        show_counterexample(input, &wrong.program, &wrong.found, out)?;
        let how = if wrong.diverges() { "diverges, on the fair run" } else { "faults, on the run" };
        sentences.push(format!("The program is wrong for {values}: it {how} above."));
    } else if proof.result == Provability::Rejected {
        sentences.push("A short search of small values found nothing wrong with the program itself.".into());
    }
    sentences.extend(proof.claim.clone().filter(|_| !proof.result.is_proved()));
    let style = match proof.result {
        Provability::Proved(_) if every.wrong.is_none() => GOOD,
        Provability::Rejected => BAD,
        _ => DOUBTFUL,
    };
    out.line(&format!(
        "{}: {}. {}",
        input.name,
        paint(style, proof.result.name()),
        printable(&sentences.join(" "))
    ))
}
