//! The branches of a thread's next step, in words.

use serde::Serialize;

use crate::run::Snapshot;
use crate::run::values::{self, Overlay};
use crate::semantics::program::Op;
use crate::semantics::{Program, Rule, Thread, evaluate, step_thread};

/// A choice among more numbers than this is typed in.
const MOST_LISTED: u32 = 64;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Choice {
    pub count: u32,
    /// One for each branch, unless it is a choice among many numbers. Code stands between backticks.
    pub labels: Vec<String>,
    /// The number that branch 0 chooses.
    pub low: Option<String>,
}

impl Choice {
    pub(super) fn of(program: &Program, now: &Snapshot, thread: &Thread) -> Option<Self> {
        let (node, count) = (program.node(thread.position), now.state.branches(program, thread)?);
        crate::needs::memory();
        let listed = |labels| Some(Self { count, labels, low: None });
        let mut trial = Overlay::new(&now.state.memory, thread.buffer.iter().copied());
        match (node.rule(), &node.op) {
            (Rule::Noncritical, _) => listed(vec!["go on".into(), "stay here".into()]),
            (Rule::Wake, _) => listed(vec!["sleep until woken".into(), "wake up by itself".into()]),
            (_, Op::Either { branches }) => {
                let label = |(index, &branch)| format!("branch {index}: `{}`", program.command(branch));
                listed(branches.iter().enumerate().map(label).collect())
            }
            (Rule::Choose, Op::Choose { low, .. }) => {
                let low =
                    evaluate(&program.code, low, &mut thread.locals.clone(), &mut trial, &mut 0).ok()?;
                let numbers = (0..count).map(|branch| (low + i64::from(branch)).to_string());
                let labels = if count <= MOST_LISTED { numbers.collect() } else { vec![] };
                Some(Self { count, labels, low: Some(low.to_string()) })
            }
            // Any other choice is among the threads in a queue. Trying the step shows which queue.
            _ => {
                _ = step_thread(&program.code, &mut thread.clone(), &mut trial, 0);
                let locks = trial.writes.keys().filter_map(|&cell| values::lock_of_queue(program, cell));
                let mut queues = locks.map(|lock| program.queue_of(lock, &now.state));
                listed(match queues.find(|queue| queue.len() == count as usize) {
                    Some(queue) => queue.iter().map(|&id| format!("wake {}", now.names.of(id))).collect(),
                    None => (0..count).map(|branch| format!("branch {branch}")).collect(),
                })
            }
        }
    }
}
