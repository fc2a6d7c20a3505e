//! A run in words, for the terminal, the page and screen readers. Code stands between backticks.

use super::cycle::Cycle;
use super::history::Run;
use super::moves::{Move, Record};
use crate::annotated::{Premise, Refusal};
use crate::logic::Bundle;
use crate::semantics::program::Op;
use crate::semantics::{Program, Rule, Step, ThreadId};
use crate::words::{brief_list, count, threads_in_words};

/// One sentence on the move before the cursor.
pub fn narrate(run: &Run) -> Option<String> {
    let record = run.past().last()?;
    let deed = match (record.taken, &run.now().last_step) {
        (Move::Intro { .. }, _) => {
            "makes a pair: an obligation to exit, and a credit to wait for that exit".into()
        }
        (Move::Cancel { .. }, _) => "cancels one obligation against one credit".into(),
        (Move::Step { .. }, step) => real_step(run, record, step.as_ref()?),
    };
    Some(format!("Thread {} {deed}.", record.taken.thread()))
}

fn real_step(run: &Run, record: &Record, step: &Step) -> String {
    let (program, annotated) = (run.program(), run.now().ledger.is_some());
    let command = program.command(step.position);
    if let Some(fault) = step.fault {
        return format!("faults: {}", fault.describe(program));
    }
    let deed = match (step.rule, step.forked) {
        (_, Some(child)) if annotated => {
            let share = bundle_in_words(record.taken.share().unwrap_or_default());
            format!("forks thread {child} and gives it {share}")
        }
        (_, Some(child)) => format!("forks thread {child}"),
        (Rule::Seq, _) => "opens the sequence, so that its first command comes next".into(),
        (Rule::Loop, _) if annotated => {
            "goes round its loop, which it may: it has a credit and owes nothing".into()
        }
        (Rule::Loop, _) => "goes round its loop".into(),
        (Rule::Exit, _) => "exits, which ends every thread".into(),
        (Rule::ThreadTerm, _) if record.held.credits > 0 => {
            format!("ends and drops {}", bundle_in_words(record.held))
        }
        (Rule::ThreadTerm, _) => "ends".into(),
        (Rule::Retry, _) => format!("tries `{command}`, and must try again"),
        (Rule::Await, _) => format!("gets past `{command}`"),
        (Rule::Branch, _) => format!("tests `{command}`{}", test_result(run, step)),
        (Rule::Either, _) => format!("chooses branch {}", step.turn.branch().unwrap_or(0)),
        (Rule::For, _) => format!("enters `{command}`"),
        (Rule::Progress, _) => return format!("takes progress step {}", run.now().answers),
        _ => format!("runs `{command}`"),
    };
    let answer =
        if step.progress { format!(", which is progress step {}", run.now().answers) } else { String::new() };
    deed + &changes(program, step) + &answer
}

/// Nothing where both results lead to the same place.
fn test_result(run: &Run, step: &Step) -> &'static str {
    let now = run.now().state.pool.get(&step.turn.thread).map(|thread| thread.position);
    let rests = |position| !run.program().node(position).silent;
    match run.program().node(step.position).op {
        Op::Branch { then, otherwise, .. } if then != otherwise && rests(then) && rests(otherwise) => {
            if now == Some(then) { " and finds it true" } else { " and finds it false" }
        }
        _ => "",
    }
}

fn changes(program: &Program, step: &Step) -> String {
    let changed = step.writes.iter().filter(|write| write.old != write.new);
    let words = changed.map(|write| {
        let value = program.code.show(program.code.variable_of(write.cell).ty, write.new);
        format!("`{}` becomes {value}", program.code.cell_name(write.cell))
    });
    let words: Vec<_> = words.collect();
    if words.is_empty() { String::new() } else { format!(": {}", brief_list(&words, "more changes")) }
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

impl Cycle {
    /// Whether repeating the cycle is fair, and what follows from that.
    pub fn describe(&self) -> String {
        let starved = &self.fairness.starved;
        if !starved.is_empty() {
            let verb = if starved.len() == 1 { "starves" } else { "starve" };
            let who = threads_in_words(starved);
            format!(
                "Repeating it for ever is unfair: {who} {verb}. Termination says nothing about such a run."
            )
        } else if self.fairness.progress {
            "Repeating it for ever is fair, and makes progress in each round.".into()
        } else {
            "Repeating it for ever is fair, because every thread steps in it. So this program can run for ever."
                .into()
        }
    }
}
