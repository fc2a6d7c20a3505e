//! A run, for people.

use std::io;

use anstyle::{AnsiColor, Style};
use busywait_core::run::{Cycle, MoveError, Run, Trace, TraceFormat, narrate, values};
use busywait_core::semantics::{Outcome, Thread, ThreadId};
use busywait_core::signals::Level;
use busywait_core::words::large_count;

use super::TableFormat;
use crate::input::Input;
use crate::output::{BAD, DOUBTFUL, FAINT, Failure, GOOD, Output, STRONG, paint, printable};
use crate::table;
use crate::values::listing;

const MOST_THREADS: usize = 8;
const MOST_VALUES: usize = 32;
/// Bytes of a continuation.
const ROOM: usize = 60;
const MARGIN: &str = "       ";

pub fn start(run: &Run, out: &mut Output) -> Result<(), Failure> {
    out.line(&paint(STRONG, "start"))?;
    Ok(state(run, true, out)?)
}

pub fn step(run: &Run, input: &Input, out: &mut Output) -> io::Result<()> {
    let (Some(record), Some(sentence)) = (run.past().last(), narrate(run)) else { return Ok(()) };
    let rule = paint(colour_of(record.taken.thread()).bold(), record.rule);
    out.line(&format!("{:>5}  {rule}  {}", run.past().len() - 1, printable(&sentence)))?;
    let has_written =
        run.now().last_step.iter().any(|step| values::changes(run.program(), step).next().is_some());
    state(run, has_written, out)?;
    let broken = run
        .now()
        .last_step
        .iter()
        .flat_map(|step| values::newly_broken(run.program(), step, &run.now().state));
    for property in broken {
        out.line(&format!("{MARGIN}{}", paint(BAD, &format!("This step breaks {property}."))))?;
    }
    match run.now().owners.as_ref().and_then(|owners| owners.breach()) {
        Some(breach) => out.line(&input.excerpts().diagnostic(breach)),
        None => Ok(()),
    }
}

/// The table, if one was asked for, and then how the run ended. A table for another program stands alone.
pub fn finish(
    run: &Run,
    format: Option<TableFormat>,
    refusal: Option<MoveError>,
    cycle: Option<Cycle>,
    out: &mut Output,
) -> io::Result<()> {
    let trace = || Trace::new(run, Some(0..run.past().len()), cycle.as_ref().map(|cycle| cycle.start));
    match format {
        None => {}
        Some(TableFormat::Text) => table::show(&trace(), out)?,
        Some(TableFormat::Markdown) => return out.data(&trace().write(TraceFormat::Markdown)),
        Some(TableFormat::Latex) => return out.data(&trace().write(TraceFormat::Latex)),
        Some(TableFormat::Svg) => return out.data(&trace().write(TraceFormat::Svg)),
    }
    end(run, refusal, cycle, out)
}

fn end(run: &Run, refusal: Option<MoveError>, cycle: Option<Cycle>, out: &mut Output) -> io::Result<()> {
    let (outcome, steps) =
        (run.now().state.outcome, large_count(run.now().waits.steps() as usize, "real step"));
    let (style, name) = match outcome {
        _ if refusal.is_some() => (BAD, "stuck"),
        Outcome::Exited | Outcome::Finished => (GOOD, outcome.name()),
        Outcome::Running => (DOUBTFUL, outcome.name()),
        Outcome::Faulted => (BAD, outcome.name()),
    };
    let comment = match (refusal, cycle) {
        (Some(refusal), _) => format!(" {refusal}."),
        (None, Some(cycle)) => {
            format!(" The steps from {} on are a cycle. {}", cycle.start, cycle.describe(run))
        }
        (None, None) => String::new(),
    };
    out.line(&format!("{} after {steps}.{}", paint(style, name), printable(&comment)))
}

fn colour_of(thread: ThreadId) -> Style {
    let colours = [AnsiColor::Blue, AnsiColor::Yellow, AnsiColor::Green, AnsiColor::Magenta, AnsiColor::Cyan];
    colours[thread as usize % colours.len()].on_default()
}

fn state(run: &Run, with_memory: bool, out: &mut Output) -> io::Result<()> {
    let (program, state) = (run.program(), &run.now().state);
    for (&id, thread) in state.pool.iter().take(MOST_THREADS) {
        let name = paint(colour_of(id), &run.now().names.of(id));
        let continuation = printable(&program.continuation(thread.position, ROOM));
        let held = holdings(run, id, thread);
        let held = if held.is_empty() { held } else { paint(FAINT, &format!("  {{{held}}}")) };
        out.line(&format!("{MARGIN}{name}  {continuation}{held}"))?;
    }
    if state.pool.len() > MOST_THREADS {
        out.line(&format!("{MARGIN}and {}", large_count(state.pool.len() - MOST_THREADS, "more thread")))?;
    }
    let memory: Vec<_> =
        values::memory(program, &state.memory, MOST_VALUES).map(|it| it.to_string()).collect();
    if with_memory && !memory.is_empty() {
        out.line(&format!("{MARGIN}memory    {}", printable(&listing(memory.into_iter(), MOST_VALUES))))?;
    }
    signals(run, with_memory, out)
}

/// A thread's bundle, or its locals, mutexes, store buffer and the signals that it owes.
fn holdings(run: &Run, id: ThreadId, thread: &Thread) -> String {
    if let Some(held) = run.now().held(id) {
        return held.to_string();
    }
    let program = run.program();
    let locals = values::locals(program, thread).into_iter().map(|local| local.to_string());
    let read = values::read_so_far(program, thread).into_iter().map(|read| format!("has read {read}"));
    let holds =
        program.held_by(thread).into_iter().map(|mutex| format!("holds {}", program.code.cell_name(mutex)));
    let writes: Vec<_> = values::buffer(program, thread).iter().map(ToString::to_string).collect();
    let buffer = (!writes.is_empty()).then(|| format!("buffer [{}]", writes.join(", ")));
    let owed = run.now().owners.as_ref().map(|owners| owners.owes_briefly(run.program(), id));
    let owes = owed.filter(|owed| !owed.is_empty()).map(|owed| format!("owes {}", owed.join(", ")));
    locals.chain(read).chain(holds).chain(buffer).chain(owes).collect::<Vec<_>>().join(", ")
}

/// The ladder of signals, where memory may have changed it, and who waits for whom.
fn signals(run: &Run, with_ladder: bool, out: &mut Output) -> io::Result<()> {
    let (program, state) = (run.program(), &run.now().state);
    let Some(owners) = &run.now().owners else { return Ok(()) };
    let ladder = if with_ladder { owners.ladder(program, state) } else { vec![] };
    let rungs = ladder.iter().map(|rung| match &rung.level {
        _ if rung.count == 0 => format!("{} set", rung.name),
        Some(level @ Level::At(..)) if rung.count > 1 => {
            format!("{} counts {} at level {level}", rung.name, rung.count)
        }
        Some(level @ Level::At(..)) => format!("{} unset at level {level}", rung.name),
        Some(Level::Exit) | None => format!("{} unset", rung.name),
    });
    if !ladder.is_empty() {
        out.line(&format!("{MARGIN}signals   {}", printable(&listing(rungs, MOST_THREADS))))?;
    }
    for wait in owners.waits(program, state).iter().take(MOST_THREADS) {
        let owner = wait.owner.map_or("nobody".into(), |owner| format!("thread {owner}"));
        let order = if wait.descends { "" } else { ", but that is not below all that it owes itself" };
        let sentence = match &wait.signal {
            Some(signal) => format!("thread {} waits for `{signal}`, which {owner} owes{order}", wait.thread),
            None if wait.owner.is_some() => {
                format!("thread {} waits for {owner}, with no signal", wait.thread)
            }
            None => format!("thread {} spins, with no signal to wait for", wait.thread),
        };
        out.line(&format!("{MARGIN}{}", paint(FAINT, &sentence)))?;
    }
    Ok(())
}
