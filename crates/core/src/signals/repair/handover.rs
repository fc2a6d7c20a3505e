//! Where an `owing` might be missing.

use super::plan::Change;
use crate::semantics::program::{Op, Position, Program, Signal, Type};
use crate::signals::explain::words::fork_at;
use crate::signals::trusted::meaning::Member;
use crate::signals::trusted::relevant::Mentions;
use crate::signals::trusted::views::{Origin, ViewId, Views};

/// Threads tried as a signal's new owner, and signals tried for one thread.
const RECEIVERS: usize = 4;
const DECLARATIONS: usize = 3;

/// Hands a signal down the forks that lead from its owner to the thread of `view`, which sets it.
pub fn to_thread(program: &Program, views: &Views, mut view: ViewId, member: Member) -> Vec<Change> {
    let mut forks = vec![];
    while !views.private(view).owed.contains(member) {
        view = match views.origins[view as usize] {
            Origin::Start => return vec![],
            Origin::Step(from) | Origin::Interference(from, _) => from,
            Origin::Fork(from) => {
                forks.push(views.private(from).thread.position);
                from
            }
        };
    }
    let (signal, index) = views.signals.describe(member);
    changes(program, &forks, signal, index)
}

/// Hands what the thread of `view` owes to a descendant that might set it, or exit.
pub fn from_thread(program: &Program, views: &Views, view: ViewId) -> Vec<Change> {
    let private = views.private(view);
    let mut members: Vec<Member> = private.owed.iter().collect();
    members.dedup_by_key(|member| views.signals.declaration(*member));
    let own_fork = views.threads.birth(private.identity).map(|birth| birth.fork);
    let for_member = |member| {
        let (signal, index) = views.signals.describe(member);
        receivers(program, own_fork, signal)
            .into_iter()
            .flat_map(move |forks| changes(program, &forks, signal, index))
    };
    members.into_iter().take(DECLARATIONS).flat_map(for_member).collect()
}

/// The paths of forks, from within the body of `own_fork`, to bodies that write what the signal means or exit.
fn receivers(program: &Program, own_fork: Option<Position>, signal: &Signal) -> Vec<Vec<Position>> {
    let meant = signal.means.as_ref().map(Mentions::of).unwrap_or_default().variables;
    let (mut path, mut found) = (vec![], vec![]);
    // Nodes lie in source order, with a body between its fork and its `done`.
    for position in own_fork.map_or(0, |fork| fork + 1)..program.code.nodes.len() as Position {
        let op = &program.node(position).op;
        match op {
            Op::Fork(_) => path.push(position),
            Op::Done { .. } if path.pop().is_none() => break,
            _ if path.is_empty() || found.contains(&path) => {}
            Op::Exit => found.push(path.clone()),
            _ if Mentions::of_op(op).written.meets(&meant) => found.push(path.clone()),
            _ => {}
        }
        if found.len() == RECEIVERS {
            break;
        }
    }
    found
}

/// The ways to name a signal at each of some forks.
fn changes(program: &Program, forks: &[Position], signal: &Signal, index: Option<i64>) -> Vec<Change> {
    let name = &signal.name;
    let is_handed =
        |fork, clause: &str| program.annotations.owing(fork).iter().any(|it| program.text(it.span) == clause);
    let change = |clause: &dyn Fn(Position) -> String| {
        let clauses = forks.iter().map(|&fork| (fork, clause(fork)));
        Change::HandOver(clauses.filter(|(fork, clause)| !is_handed(*fork, clause)).collect())
    };
    let whole = change(&|_| name.clone());
    let Some(index) = index else { return vec![whole] };
    let by_local = |offset: &str| {
        change(&|fork| {
            indexer(program, fork).map_or(name.clone(), |local| format!("{name}[{local}{offset}]"))
        })
    };
    let by_number = change(&|_| format!("{name}[{index}]"));
    if forks.iter().any(|&fork| indexer(program, fork).is_some()) {
        vec![by_local(""), by_local(" - 1"), by_local(" + 1"), whole, by_number]
    } else {
        vec![whole, by_number]
    }
}

/// The local that most likely tells the children of a fork apart: its `for` variable, or the innermost integer.
fn indexer(program: &Program, position: Position) -> Option<&str> {
    let round = fork_at(program, position)?.for_slots.last();
    let locals =
        program.locals_at(position).into_iter().filter(|it| it.ty == Type::Integer && it.name.is_some());
    locals.max_by_key(|local| round == Some(&local.slot))?.name.as_deref()
}
