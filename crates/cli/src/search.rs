//! The explorer, with progress on a terminal and within the memory that the process may use, and what it finds.

use std::time::{Duration, Instant};
use std::{fs, io};

use busywait_core::explore::{Exploration, Options, Row, Run, Search};
use busywait_core::semantics::Program;
use indicatif::{HumanCount, ProgressBar};

use crate::input::Input;
use crate::output::{Output, printable};
use crate::{memory, schedule, table};

/// About 20 ms.
const SLICE: usize = 1_000_000;
const QUIET: Duration = Duration::from_millis(400);

pub fn search(name: &str, program: &Program, mut options: Options) -> Exploration {
    if let Some(limit) = container_limit() {
        // The rest is for the program and the counterexample.
        options.max_bytes = options.max_bytes.min(limit / 4 * 3);
    }
    let (mut search, start, mut spinner) = (Search::new(program, options), Instant::now(), None);
    loop {
        if let Some(exploration) = search.advance(program, SLICE) {
            spinner.iter().for_each(ProgressBar::finish_and_clear);
            return exploration;
        }
        if start.elapsed() > QUIET {
            let spinner = spinner.get_or_insert_with(ProgressBar::new_spinner);
            let (states, seconds) = (HumanCount(search.states() as u64), start.elapsed().as_secs());
            spinner.set_message(format!("{name}: {states} states in {seconds} s"));
            spinner.tick();
        }
    }
}

/// The explorer notices `ulimit` by itself, but a container kills a process with no warning.
fn container_limit() -> Option<usize> {
    fs::read_to_string("/sys/fs/cgroup/memory.max").ok()?.trim().parse().ok()
}

/// The run of the row that decides the result, if a row fails.
pub fn show_counterexample(
    input: &Input,
    program: &Program,
    found: &Exploration,
    out: &mut Output,
) -> io::Result<()> {
    found.failure().map_or(Ok(()), |row| show_run(input, program, row, out))
}

pub fn show_run(input: &Input, program: &Program, row: &Row, out: &mut Output) -> io::Result<()> {
    let Some(Run { stem, cycle, .. }) = &row.run else { return Ok(()) };
    let mut sentences = row.sentences();
    out.line(&input.excerpts().places(sentences.next().unwrap_or_default(), &row.places))?;
    let others: String = sentences.map(|sentence| format!("  {}\n", printable(sentence))).collect();
    if !others.is_empty() {
        out.line(&others)?;
    }
    table::show_lasso(program, stem, cycle, out)?;
    if cycle.is_empty() {
        out.line(&format!("  schedule: {}", schedule::show(stem)))?;
    } else {
        out.line(&format!("  first:    {}", schedule::show(stem)))?;
        out.line(&format!("  repeat:   {}", schedule::show(cycle)))?;
    }
    if let Some(command) =
        schedule::replay_command(&input.name, &[&stem[..], cycle].concat()).filter(|_| is_as_written(program))
    {
        let flag = program.options.model.map(memory::flag).unwrap_or_default();
        out.line(&format!("  replay:   {command}{flag}"))?;
    }
    out.line("")
}

/// Whether the parameters have the values in the file. With others, `run` could not replay a schedule.
fn is_as_written(program: &Program) -> bool {
    let values =
        |program: &Program| program.code.constants.iter().map(|constant| constant.value).collect::<Vec<_>>();
    let written =
        program.lowered(busywait_core::semantics::Options { values: vec![], ..program.options.clone() });
    written.is_ok_and(|written| values(&written) == values(program))
}
