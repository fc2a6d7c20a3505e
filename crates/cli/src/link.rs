//! `busywait link`.

use std::path::PathBuf;
use std::rc::Rc;

use busywait_core::classroom::{Genre, Judge};
use busywait_core::link::{self, Playground};
use busywait_core::run::{Mode, Run};
use busywait_core::syntax::Diagnostic;

use crate::input::{Input, in_sheet, open_sheet};
use crate::output::{Failure, Output, Status};
use crate::schedule::Schedule;
use crate::site::Site;

/// Characters. Some mail and chat programs cut a longer link.
const SAFE_LENGTH: usize = 2_000;

/// Print a link that opens a program, a lesson or a sheet in the playground
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  busywait link wait.bw --base https://example.org/busywait/
  busywait link wait.bw --schedule 0,0,0,1 --annotated
  busywait run \"$(busywait link wait.bw --schedule 0,0,1)\"")]
pub struct Arguments {
    /// A path, - for standard input, or a share link
    file: PathBuf,
    /// Store the run that takes these real steps, such as 0,0,1
    #[arg(long, value_name = "THREADS")]
    schedule: Option<Schedule>,
    /// Store it with the ghost steps of the proof
    #[arg(long, requires = "schedule")]
    annotated: bool,
    #[command(flatten)]
    site: Site,
}

pub fn main(arguments: &Arguments, out: &mut Output) -> Result<Status, Failure> {
    let input = Input::read(&arguments.file);
    let fragment = match Genre::of(&input.playground.source) {
        Some(_) => sheet_fragment(&input.name, &input.playground.source, out)?,
        None => program_fragment(&input, arguments, out)?,
    };
    let url = link::url(&arguments.site.address(out)?, &fragment);
    if url.len() > SAFE_LENGTH {
        out.note("The link has over 2,000 characters, and some mail and chat programs will cut it.")?;
    }
    out.data(&(url + "\n"))?;
    Ok(Status::Good)
}

fn program_fragment(input: &Input, arguments: &Arguments, out: &mut Output) -> Result<String, Failure> {
    let mut playground = input.playground.clone();
    match (&arguments.schedule, &input.program) {
        (Some(schedule), _) => playground = with_run(input, schedule, arguments.annotated, out)?,
        // A program with a mistake in it is worth sharing, for a question or an exercise.
        (None, Err(errors)) if errors.iter().all(is_in_program) => {
            out.note("The program has errors, which the link keeps. `busywait check` shows them.")?;
        }
        (None, _) => _ = input.valid(out)?,
    }
    playground.fragment().map_err(Failure::invalid)
}

fn is_in_program(error: &Diagnostic) -> bool {
    !["unreadable", "bad-link", "too-large", "not-text", "no-program"].contains(&error.code)
}

fn with_run(
    input: &Input,
    schedule: &Schedule,
    annotated: bool,
    out: &mut Output,
) -> Result<Playground, Failure> {
    let (program, mode) =
        (Rc::new(input.valid(out)?.clone()), if annotated { Mode::Guided } else { Mode::Plain });
    let mut run = Run::new(program, mode).map_err(|error| input.refuse(&[error], Status::Bad, out))?;
    for (index, &turn) in schedule.0.iter().enumerate() {
        run.take_turn(turn).map_err(|error| {
            Failure::invalid(format!("step {index} of the schedule cannot be taken: {error}"))
        })?;
    }
    let moves = run.records().iter().map(|record| record.taken).collect();
    Ok(Playground { mode, moves, at: None, cycle_start: None, ..input.playground.clone() })
}

/// The fragment of a sheet, once each of its exercises has been reviewed.
fn sheet_fragment(name: &str, text: &str, out: &mut Output) -> Result<String, Failure> {
    let sheet = open_sheet(name, text, out)?;
    for exercise in &sheet.exercises {
        let judge = Judge::new(exercise).map_err(|error| in_sheet(name, error))?;
        let mut advice = judge.review().map_err(|error| in_sheet(name, error))?;
        advice.extend(judge.right_answer().map(|answer| format!("The right answer is `{answer}`.")));
        advice.iter().try_for_each(|advice| out.note(&format!("{}: {advice}", exercise.title)))?;
    }
    link::seal(link::Kind::Sheet, sheet.to_text().as_bytes()).map_err(Failure::invalid)
}
