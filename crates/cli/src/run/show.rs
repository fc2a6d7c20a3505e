//! A run, for people.

use std::io;

use anstyle::{AnsiColor, Style};
use busywait_core::run::{Cycle, MoveError, Run, narrate};
use busywait_core::semantics::{Outcome, Thread, ThreadId};
use busywait_core::signals::Level;
use busywait_core::wire::run::Values;
use busywait_core::words::large_count;

use crate::input::Input;
use crate::output::{BAD, DOUBTFUL, FAINT, Failure, GOOD, Output, STRONG, paint, printable};
use crate::values::{listing, show_values};

const MOST_THREADS: usize = 8;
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
    let has_written = run
        .now()
        .last_step
        .as_ref()
        .is_some_and(|step| step.writes.iter().any(|write| write.old != write.new));
    state(run, has_written, out)?;
    match run.now().owners.as_ref().and_then(|owners| owners.breach()) {
        Some(breach) => out.line(&input.excerpts().diagnostic(breach)),
        None => Ok(()),
    }
}

pub fn end(run: &Run, refusal: Option<MoveError>, cycle: Option<Cycle>, out: &mut Output) -> io::Result<()> {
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
            format!(" The steps from {} on are a cycle. {}", cycle.start, cycle.describe())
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
        let name = paint(colour_of(id), &format!("thread {id}"));
        let continuation = printable(&program.continuation(thread.position, ROOM));
        let held = holdings(run, id, thread);
        let held = if held.is_empty() { held } else { paint(FAINT, &format!("  {{{held}}}")) };
        out.line(&format!("{MARGIN}{name}  {continuation}{held}"))?;
    }
    if state.pool.len() > MOST_THREADS {
        out.line(&format!("{MARGIN}and {}", large_count(state.pool.len() - MOST_THREADS, "more thread")))?;
    }
    if with_memory && !state.memory.is_empty() {
        out.line(&format!("{MARGIN}memory    {}", show_values(&Values::of_memory(program, &state.memory))))?;
    }
    signals(run, with_memory, out)
}

/// A thread's bundle, or its locals and the signals that it owes.
fn holdings(run: &Run, id: ThreadId, thread: &Thread) -> String {
    if let Some(held) = run.now().held(id) {
        return held.to_string();
    }
    let locals = run.program().locals_at(thread.position).into_iter().filter_map(|local| {
        Some(format!(
            "{} = {}",
            local.name.as_ref()?,
            run.program().code.show(local.ty, thread.locals[local.slot as usize])
        ))
    });
    let owed = run.now().owners.as_ref().map(|owners| owners.owes_briefly(run.program(), id));
    let owes = owed.filter(|owed| !owed.is_empty()).map(|owed| format!("owes {}", owed.join(", ")));
    locals.chain(owes).collect::<Vec<_>>().join(", ")
}

/// The ladder of signals, where memory may have changed it, and who waits for whom.
fn signals(run: &Run, with_ladder: bool, out: &mut Output) -> io::Result<()> {
    let (program, state) = (run.program(), &run.now().state);
    let Some(owners) = &run.now().owners else { return Ok(()) };
    let ladder = if with_ladder { owners.ladder(program, state) } else { vec![] };
    let rungs = ladder.iter().map(|rung| match &rung.level {
        _ if rung.is_set => format!("{} set", rung.name),
        Some(Level::At(level)) => format!("{} unset at level {level}", rung.name),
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
            None => format!("thread {} spins, with no signal to wait for", wait.thread),
        };
        out.line(&format!("{MARGIN}{}", paint(FAINT, &sentence)))?;
    }
    Ok(())
}
