//! A run as a table, for people.

use std::io;

use busywait_core::run::Trace;
use busywait_core::semantics::{Program, Turn};

use crate::output::{Output, STRONG, paint, printable};

/// A longer counterexample would fill the screen, and `run --table` prints all of it.
const MOST_ROWS: usize = 80;

pub fn show(trace: &Trace, out: &mut Output) -> io::Result<()> {
    trace.text().iter().try_for_each(|line| {
        out.line(&if line.is_heading { paint(STRONG, &line.text) } else { printable(&line.text) })
    })
}

/// A counterexample, whose cycle may be empty. One that is longer than any run may be has no table.
pub fn show_lasso(program: &Program, stem: &[Turn], cycle: &[Turn], out: &mut Output) -> io::Result<()> {
    Trace::of_schedule(program, stem, cycle, MOST_ROWS).map_or(Ok(()), |trace| show(&trace, out))
}
