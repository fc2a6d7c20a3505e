//! What a thread waits for, and whether it could go on now.

use serde::Serialize;

use super::Session;
use crate::run::values::{self, Named};
use crate::semantics::program::{Op, VariableKind};
use crate::semantics::{Outcome, Position, Program, Stall, Thread};

const LISTED: usize = 12;

/// A thread at an `await`, a lock or a join, or at a loop that it cannot leave while memory stays as it is.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Waiting {
    #[cfg_attr(feature = "typescript", tsify(type = r#""condition" | "lock" | "sleep" | "drain" | "full""#))]
    pub kind: &'static str,
    pub command: String,
    pub line: u32,
    /// The shared variables that decide it.
    pub values: Vec<Named>,
    /// Whether its next attempt would fail.
    pub fails: bool,
}

impl Waiting {
    pub(super) fn of(session: &Session, thread: &Thread) -> Option<Self> {
        let (program, state) = (session.run().program(), &session.run().now().state);
        if state.outcome != Outcome::Running {
            return None;
        }
        let at = |kind, span, values, fails| {
            let line = session.locator.label(span, "").line;
            Self { kind, command: program.one_line(span), line, values, fails }
        };
        if let Some(stall) = thread.stall(&program.code) {
            let kind = if stall == Stall::Full { "full" } else { "drain" };
            let waiting = at(kind, program.node(thread.position).span, vec![], true);
            return Some(Self { command: String::new(), ..waiting });
        }
        if let (Some(wait), Some(lock)) =
            (program.code.wait_at(thread.position), program.awaited_lock(thread))
        {
            let is_condition = program.code.variable_of(lock).kind == VariableKind::Condition;
            let fails = match is_condition {
                // A sleeper that may wake by itself could always pass.
                true => program.queue_of(lock, state).iter().any(|id| std::ptr::eq(&state.pool[id], thread)),
                false => !state.could_pass(program, thread),
            };
            let unnamed = values::unnamed_lock(program, thread).into_iter();
            let values = unnamed.filter_map(|cell| Named::cell(program, cell, state.memory[cell as usize]));
            return Some(at(if is_condition { "sleep" } else { "lock" }, wait.span, values.collect(), fails));
        }
        let wait = program.code.wait_at(thread.position);
        let position =
            wait.map_or_else(|| test_ahead(program, thread.position), |_| Some(thread.position))?;
        let (reads, spins) = state.preview(program, thread);
        // In the middle of an attempt, what the thread has already read decides it.
        let fails = match wait {
            Some(wait) if wait.head == thread.position => !state.could_pass(program, thread),
            _ => spins,
        };
        let is_whole_attempt = program.next_access(thread).is_none() || spins;
        let value = |cell| Named::cell(program, cell, state.memory[cell as usize]);
        let values = reads.into_iter().filter(|_| is_whole_attempt).filter_map(value).take(LISTED).collect();
        let is_at_start = wait.map_or(matches!(program.node(position).op, Op::Await { .. }), |wait| {
            wait.head == thread.position
        });
        let span = wait.map_or(program.node(position).span, |wait| wait.span);
        (is_at_start || fails).then(|| at("condition", span, values, fails))
    }
}

/// The `await` that a step from here begins with, or the test of an `if` or a `while`.
fn test_ahead(program: &Program, start: Position) -> Option<Position> {
    let mut position = start;
    while let Op::Atomic { next } | Op::Bind { next, .. } = program.node(position).op {
        position = Some(next).filter(|&next| program.node(next).silent)?;
    }
    match program.node(position).op {
        Op::Await { .. } => Some(position),
        Op::Branch { .. } if position == start => Some(position),
        _ => None,
    }
}
