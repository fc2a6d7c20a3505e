//! `busywait explore`.

mod json;
mod text;

use std::path::PathBuf;

use busywait_core::explore::{self, Exploration, FENCES_WORK, Options, WEAKER_WORK, Weaker};
use busywait_core::semantics::Program;
use busywait_core::syntax::Fix;

use crate::input::{for_each_program, number};
use crate::memory::MemoryFlag;
use crate::output::{Failure, Output, Status};
use crate::search::search;

/// Try every schedule, to find out which of a program's properties hold
#[derive(clap::Args)]
#[command(after_help = "\
The result is terminates, live, diverges, faults, unknown (a limit was reached) or invalid.
The exit code is 0 if every file terminates or is live, 2 if any is invalid, and otherwise 1.

Examples:
  busywait explore lock.bw
  busywait explore --memory tso lock.bw
  busywait explore --finals race.bw
  busywait explore --max-states 1000000 --json *.bw")]
pub struct Arguments {
    /// Paths, - for standard input, or share links
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    memory: MemoryFlag,
    /// Do not try the weaker memory models, and do not look for fences
    #[arg(long)]
    no_weaker: bool,
    /// Search until this many states are stored, and do not stop earlier [default: as many as fit in 4 GB]
    #[arg(long, value_name = "N", value_parser = number)]
    max_states: Option<usize>,
    /// List the memories that the program can end with, each with a schedule
    #[arg(long)]
    finals: bool,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
}

/// What is found out about the other memory models, after the answer itself.
#[derive(Default)]
struct Advice {
    weaker: Vec<Weaker>,
    fences: Option<Fix>,
}

impl Advice {
    fn new(program: &Program, found: &Exploration) -> Self {
        let weaker = explore::weaker(program, found, WEAKER_WORK);
        Self { weaker, fences: explore::fences(program, found, FENCES_WORK) }
    }
}

pub fn main(arguments: &Arguments, out: &mut Output) -> Result<Status, Failure> {
    let options =
        Options { max_states: arguments.max_states, final_memories: arguments.finals, ..Options::default() };
    for_each_program(&arguments.files, arguments.json, out, |input, program, out| {
        let program = &match arguments.memory.apply(program) {
            Ok(program) => program,
            Err(errors) => return input.report_invalid(&errors, arguments.json, out),
        };
        let found = search(&input.name, program, options);
        let advice = || if arguments.no_weaker { Advice::default() } else { Advice::new(program, &found) };
        if arguments.json {
            json::show(input, program, &found, &advice(), out)?;
        } else {
            text::show_answer(input, program, &found, out)?;
            out.flush()?;
            text::show_advice(input, &advice(), out)?;
        }
        Ok(if found.result.is_good() { Status::Good } else { Status::Bad })
    })
}
