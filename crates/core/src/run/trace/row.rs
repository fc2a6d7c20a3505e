//! One step, as briefly as a table needs it.

use serde::Serialize;

use crate::run::moves::{Move, Record};
use crate::run::narrate::{chosen, reads_in_words, test_result};
use crate::run::snapshot::Snapshot;
use crate::run::values::{self, Named};
use crate::semantics::{Program, Rule, Stall, Step};
use crate::syntax::LineIndex;
use crate::words::shorten;

/// The most characters of a statement, and the most changes of one step.
const STATEMENT_ROOM: usize = 80;
const LISTED: usize = 8;

#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct TraceRow {
    /// From 0.
    pub step: usize,
    /// An index into the trace's threads.
    pub thread: usize,
    /// A flush and a ghost step have no line.
    pub line: Option<u32>,
    pub statement: String,
    /// What happened, where the statement and the changes do not tell: "blocked", "false".
    pub notes: Vec<String>,
    /// The shared variables and the thread's locals that changed, each as `name = value`.
    pub changes: Vec<String>,
    /// Whether the step got the thread nowhere.
    pub waits: bool,
    /// The fault, or the properties that this step breaks.
    pub failure: Option<String>,
}

impl TraceRow {
    /// `after` is the moment just after the move.
    pub(super) fn new(
        program: &Program,
        lines: &LineIndex,
        number: usize,
        record: &Record,
        after: &Snapshot,
    ) -> Self {
        let row = Self { step: number, ..Self::default() };
        let Some(step) = &after.last_step else {
            let makes = matches!(record.taken, Move::Intro { .. });
            return Self { statement: if makes { "make a pair" } else { "cancel a pair" }.into(), ..row };
        };
        let flushed = step.writes.first().and_then(|write| Named::cell(program, write.cell, write.new));
        let (line, statement) = match flushed.filter(|_| step.rule == Rule::Flush) {
            Some(write) => (None, format!("flush {write}")),
            None => {
                let line = lines.line(program.node(step.position).span.start);
                let line = Some(line).filter(|_| step.rule != Rule::ThreadTerm);
                (line, shorten(&program.command(step.position), STATEMENT_ROOM))
            }
        };
        let waits =
            record.spins && step.turn.branch().is_none() || matches!(step.rule, Rule::Retry | Rule::Stall);
        let (notes, changes) = (notes(program, step, after), changes(program, step, after));
        Self { line, statement, notes, changes, waits, failure: failure(program, step, after), ..row }
    }
}

fn notes(program: &Program, step: &Step, after: &Snapshot) -> Vec<String> {
    let branch = step.turn.branch().unwrap_or(0);
    let result = match step.rule {
        _ if step.fault.is_some() => None,
        Rule::Retry if program.node(step.position).rule() == Rule::Wake => Some("asleep".into()),
        Rule::Retry => {
            Some(match after.last_thread.as_ref().and_then(|it| values::unnamed_lock(program, it)) {
                Some(lock) => format!("blocked on {}", program.code.cell_name(lock)),
                None => "blocked".into(),
            })
        }
        Rule::Lock if values::joins_queue(program, step) => Some("joins the queue".into()),
        Rule::Stall if step.stalled == Some(Stall::Full) => Some("buffer full".into()),
        Rule::Stall => Some("waits for its buffer".into()),
        Rule::Branch => test_result(program, step, after).map(|holds| holds.to_string()),
        Rule::Choose => chosen(program, step, after).map(|number| format!("chooses {number}")),
        Rule::Either => Some(format!("branch {branch}")),
        Rule::Noncritical => Some(if branch == 0 { "goes on" } else { "stays" }.into()),
        Rule::Sleep => Some("falls asleep".into()),
        Rule::Wake => Some("wakes up".into()),
        _ => None,
    };
    let woken = values::woken(program, step, &after.state);
    let wakes = match woken.is_empty() {
        true => (step.rule == Rule::Notify).then(|| "wakes nobody".into()),
        false => Some(format!("wakes {}", after.names.list(&woken))),
    };
    let buffered = step.buffered.and_then(|(cell, value)| Named::cell(program, cell, value));
    // A write of the value that is already there changes nothing, but it is how an update gets lost.
    let same = step.writes.iter().find(|write| write.old == write.new && step.rule == Rule::Assign);
    let same = same.and_then(|write| Named::cell(program, write.cell, write.new));
    let notes = [
        reads_in_words(program, after).map(|reads| format!("reads {}", reads.replace('`', ""))),
        same.map(|write| format!("writes {write}")),
        result,
        wakes,
        buffered.map(|write| format!("buffers {write}")),
        step.forked.map(|child| format!("starts {}", after.names.of(child))),
        step.entered.then(|| "enters critical".into()),
        (step.progress && step.rule != Rule::Progress).then(|| "progress".into()),
    ];
    notes.into_iter().flatten().collect()
}

fn changes(program: &Program, step: &Step, after: &Snapshot) -> Vec<String> {
    let locals = |thread: Option<_>| thread.map(|thread| values::locals(program, thread)).unwrap_or_default();
    let before = locals(after.last_thread.as_ref());
    let mut own = locals(after.state.pool.get(&step.turn.thread));
    own.retain(|local| !local.name.ends_with('\'') && !before.contains(local));
    let all = values::changes(program, step).chain(own).map(|change| change.to_string());
    let mut listed: Vec<_> = all.take(LISTED + 1).collect();
    if let Some(last) = listed.get_mut(LISTED) {
        *last = "…".into();
    }
    listed
}

fn failure(program: &Program, step: &Step, after: &Snapshot) -> Option<String> {
    if let Some(fault) = step.fault {
        return Some(format!("fault: {}", fault.describe(program).replace('`', "")));
    }
    let broken = values::newly_broken(program, step, &after.state);
    (!broken.is_empty()).then(|| format!("breaks {}", broken.join(", ")))
}
