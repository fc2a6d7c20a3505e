//! A run in words, for the terminal, the page and screen readers. Code stands between backticks.

use super::history::Run;
use super::moves::{Move, Record};
use super::snapshot::Snapshot;
use super::values::{self, Named, Overlay};
use crate::annotated::{Premise, Refusal};
use crate::logic::Bundle;
use crate::semantics::program::{Expr, Op};
use crate::semantics::{Program, Rule, Stall, Step, ThreadId, evaluate};
use crate::syntax::ast::MemoryModel;
use crate::words::{brief_list, count};

/// One sentence on the move before the cursor.
pub fn narrate(run: &Run) -> Option<String> {
    let record = run.past().last()?;
    let deed = match (record.taken, &run.now().last_step) {
        (Move::Intro { .. }, _) => {
            "makes a pair: an obligation to exit, and a credit to wait for that exit".into()
        }
        (Move::Cancel { .. }, _) => "cancels one obligation against one credit".into(),
        (Move::Step { .. }, step) => real_step(run.program(), run.now(), record, step.as_ref()?),
    };
    Some(format!("{} {deed}.", run.now().names.title(record.taken.thread())))
}

fn real_step(program: &Program, now: &Snapshot, record: &Record, step: &Step) -> String {
    if let Some(fault) = step.fault {
        return format!("faults: {}", fault.describe(program));
    }
    let mut sentence = deed(program, now, record, step);
    if let Some(reads) = reads_in_words(program, now) {
        sentence = format!(
            "reads {reads}{} {sentence}",
            if step.rule == Rule::Read && !step.passed { "" } else { ", then" }
        );
    }
    let changes =
        values::changes(program, step).map(|Named { name, value }| format!("`{name}` becomes {value}"));
    let buffered = step.buffered.and_then(|(cell, value)| Named::cell(program, cell, value));
    let changes: Vec<_> =
        changes.chain(buffered.map(|write| format!("`{write}` goes into its store buffer"))).collect();
    if !changes.is_empty() {
        sentence += &format!(": {}", brief_list(&changes, "more changes"));
    }
    let woken = values::woken(program, step, &now.state);
    if !woken.is_empty() {
        sentence += &format!(". That wakes {}", now.names.list(&woken));
    } else if step.rule == Rule::Notify {
        sentence += ". No thread is asleep there, so it has no effect";
    }
    if step.entered {
        sentence += ". It is now in its critical section";
    }
    if step.progress && step.rule != Rule::Progress {
        sentence += &format!(". This is progress step {}", now.answers);
    }
    sentence
}

fn deed(program: &Program, now: &Snapshot, record: &Record, step: &Step) -> String {
    let (command, annotated) = (program.command(step.position), now.ledger.is_some());
    let branch = step.turn.branch().unwrap_or(0);
    if let Some(child) = step.forked.map(|child| now.names.of(child)) {
        let share = bundle_in_words(record.taken.share().unwrap_or_default());
        return if annotated {
            format!("forks {child} and gives it {share}")
        } else {
            format!("forks {child}")
        };
    }
    match step.rule {
        Rule::Seq => "opens the sequence, so that its first command comes next".into(),
        Rule::Loop if annotated => {
            "goes round its loop. It may do so, because it has a credit and owes nothing".into()
        }
        Rule::Loop => "goes round its loop".into(),
        Rule::Exit => "exits, which ends every thread".into(),
        Rule::ThreadTerm if record.held.credits > 0 => {
            format!("ends and drops {}", bundle_in_words(record.held))
        }
        Rule::ThreadTerm => "ends".into(),
        Rule::Retry if program.node(step.position).rule() == Rule::Wake => {
            format!("is still asleep in `{command}`")
        }
        Rule::Retry => format!("tries `{command}`, and must try again"),
        Rule::Lock if values::joins_queue(program, step) => format!("tries `{command}`, and joins its queue"),
        Rule::Lock if step.passed => format!("gets past `{command}`"),
        Rule::Await | Rule::Join => format!("gets past `{command}`"),
        Rule::Branch => match test_result(program, step, now) {
            Some(holds) => format!("tests `{command}` and finds it {holds}"),
            None => format!("tests `{command}`"),
        },
        Rule::Either => format!("chooses branch {branch}"),
        Rule::Choose => match chosen(program, step, now) {
            Some(number) => format!("chooses {number} in `{command}`"),
            None => format!("runs `{command}`"),
        },
        Rule::For => format!("enters `{command}`"),
        Rule::Progress => format!("takes progress step {}", now.answers),
        Rule::Read if step.passed => format!("gets past `{command}`"),
        Rule::Read => format!("for `{command}`"),
        Rule::Sleep => format!("falls asleep in `{command}`"),
        Rule::Wake => format!("wakes up in `{command}`"),
        Rule::Noncritical if branch == 0 => "leaves `noncritical`, and is now trying to enter".into(),
        Rule::Noncritical => "stays in `noncritical`".into(),
        Rule::Critical => "runs its critical section".into(),
        Rule::Flush => "flushes the oldest write in its store buffer".into(),
        Rule::Stall if step.stalled == Some(Stall::Full) => {
            format!("cannot run `{command}` yet, because its store buffer is full")
        }
        Rule::Stall => format!("cannot run `{command}` until its store buffer is empty"),
        _ => format!("runs `{command}`"),
    }
}

/// The value that an expression of the last step had. Nothing if it faults.
fn value_before(program: &Program, after: &Snapshot, expr: &Expr) -> Option<i64> {
    let (step, thread) = (after.last_step.as_ref()?, after.last_thread.as_ref()?);
    let undone = step.writes.iter().map(|write| (write.cell, write.old));
    let mut memory = Overlay::new(&after.state.memory, undone.chain(thread.buffer.iter().copied()));
    evaluate(&program.code, expr, &mut thread.locals.clone(), &mut memory, &mut 0).ok()
}

/// What the last step found, if it was the test of an `if` or a `while`.
pub(super) fn test_result(program: &Program, step: &Step, after: &Snapshot) -> Option<bool> {
    let Op::Branch { condition, .. } = &program.node(step.position).op else { return None };
    Some(value_before(program, after, condition)? != 0)
}

/// The number that the last step picked, if it was a `choose`.
pub(super) fn chosen(program: &Program, step: &Step, after: &Snapshot) -> Option<i64> {
    let Op::Choose { low, .. } = &program.node(step.position).op else { return None };
    Some(value_before(program, after, low)? + i64::from(step.turn.branch().unwrap_or(0)))
}

/// Where each access is a step: what the last step read, and under `tso` where that came from.
pub(super) fn reads_in_words(program: &Program, after: &Snapshot) -> Option<String> {
    let (step, before) = (after.last_step.as_ref()?, after.last_thread.as_ref()?);
    program.next_access(before).filter(|_| step.rule != Rule::Flush)?;
    let source = |is_own| match program.code.model {
        MemoryModel::Tso { .. } if is_own => " from its own buffer",
        MemoryModel::Tso { .. } => " from memory",
        _ => "",
    };
    let reads: Vec<_> =
        after.last_reads(program).map(|(read, is_own)| format!("`{read}`{}", source(is_own))).collect();
    (!reads.is_empty()).then(|| brief_list(&reads, "more"))
}

/// "1 obligation and 2 credits", or "nothing".
pub fn bundle_in_words(Bundle { obligations, credits }: Bundle) -> String {
    let parts = [(obligations, "obligation"), (credits, "credit")];
    let parts: Vec<_> =
        parts.iter().filter(|(number, _)| *number > 0).map(|(number, noun)| count(*number, noun)).collect();
    if parts.is_empty() { "nothing".into() } else { parts.join(" and ") }
}

pub fn explain_refusal(thread: ThreadId, Refusal { rule, premise, held }: &Refusal) -> String {
    let (needed, found) = match premise {
        Premise::NoObligation => ("a thread that owes nothing".into(), count(held.obligations, "obligation")),
        Premise::Obligation => ("an obligation".into(), "none".into()),
        Premise::Credit => ("a credit".into(), "none".into()),
        Premise::Share(share) => {
            (format!("the child's share, {}", bundle_in_words(*share)), bundle_in_words(*held))
        }
    };
    format!("{rule} needs {needed}, but thread {thread} holds {found}")
}
