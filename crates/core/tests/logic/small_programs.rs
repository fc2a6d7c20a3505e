//! Soundness and completeness on every program of up to nine nodes.

use std::collections::HashSet;
use std::rc::Rc;

use busywait_core::logic::{Comments, Mode, check, needs, prove};

use crate::{program, result};

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Command {
    Exit,
    Loop,
    Fork(Rc<Command>),
    Seq(Rc<Command>, Rc<Command>),
}

impl Command {
    fn text(&self) -> String {
        match self {
            Self::Exit => "exit".to_owned(),
            Self::Loop => "loop skip".to_owned(),
            Self::Fork(body) => format!("fork {{ {} }}", body.text()),
            Self::Seq(first, second) => format!("({}; {})", first.text(), second.text()),
        }
    }
}

/// The commands of each size from 0.
fn commands_by_size(largest: usize) -> Vec<Vec<Rc<Command>>> {
    let mut sizes = vec![vec![], vec![Rc::new(Command::Exit), Rc::new(Command::Loop)]];
    for size in 2..=largest {
        let mut commands: Vec<_> =
            sizes[size - 1].iter().map(|body| Command::Fork(Rc::clone(body))).collect();
        for left in 1..size - 1 {
            for first in &sizes[left] {
                let seconds = sizes[size - 1 - left].iter();
                commands.extend(seconds.map(|second| Command::Seq(Rc::clone(first), Rc::clone(second))));
            }
        }
        sizes.push(commands.into_iter().map(Rc::new).collect());
    }
    sizes
}

/// Searches all schedules by the paper's rules. Every step but ST-Loop makes the pool smaller, so a fair
/// infinite run ends in a pool whose threads all stand at `loop skip`.
fn terminates(command: &Command) -> bool {
    let mut pending = vec![vec![vec![command]]];
    let mut seen = HashSet::new();
    while let Some(pool) = pending.pop() {
        if !pool.is_empty() && pool.iter().all(|thread| thread.last() == Some(&&Command::Loop)) {
            return false;
        }
        for scheduled in 0..pool.len() {
            let mut next = pool.clone();
            match next[scheduled].pop() {
                None => drop(next.remove(scheduled)),
                Some(Command::Exit) => next.clear(),
                Some(Command::Loop) => continue,
                Some(Command::Fork(body)) => next.push(vec![body]),
                Some(Command::Seq(first, second)) => next[scheduled].extend([&**second, &**first]),
            }
            if seen.insert(next.clone()) {
                pending.push(next);
            }
        }
    }
    true
}

#[test]
fn a_program_is_provable_exactly_when_it_terminates() {
    let (mut programs, mut provable) = (vec![], vec![]);
    for commands in &commands_by_size(9)[1..] {
        let mut proved = 0;
        for command in commands {
            let program = program(&command.text());
            let expected = if terminates(command) { "proved" } else { "rejected" };
            assert_eq!(check(&program, Mode::Default).result.name(), expected, "{}", command.text());
            assert_eq!(needs(&program).at(program.code.entry).is_met_by(0), expected == "proved");
            if let Ok(proof) = prove(&program, Comments::Drop) {
                assert_eq!(result(&proof, Mode::Strict), "proved", "{proof}");
                proved += 1;
            }
        }
        programs.push(commands.len());
        provable.push(proved);
    }
    assert_eq!(programs, [2, 2, 6, 14, 42, 122, 382, 1206, 3922]);
    assert_eq!(provable, [1, 1, 3, 8, 24, 73, 232, 748, 2462]);
}
