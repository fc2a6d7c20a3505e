//! The paper's rules, against a second stepper that rewrites terms as the paper does.

use std::collections::BTreeMap;

use busywait_core::semantics::{Lasso, LassoError, Outcome, State, StepError};

use crate::{follow, program, turns};

#[derive(Clone)]
pub enum Command {
    Exit,
    Loop,
    Fork(Option<Box<Command>>),
    Seq(Box<Command>, Box<Command>),
}

impl Command {
    pub fn random(random: &mut fastrand::Rng, size: usize) -> Self {
        let smaller = |random: &mut fastrand::Rng, size| Box::new(Self::random(random, size));
        match (size, random.u8(..6)) {
            (0, 0) => Self::Exit,
            (0, 1..3) => Self::Loop,
            (0, _) => Self::Fork(None),
            (1.., 0 | 1) => Self::Fork(Some(smaller(random, size - 1))),
            _ => {
                let left = random.usize(..size);
                Self::Seq(smaller(random, left), smaller(random, size - 1 - left))
            }
        }
    }

    /// In parentheses, if it is a sequence.
    pub fn text(&self) -> String {
        match self {
            Self::Exit => "exit".into(),
            Self::Loop => "loop skip".into(),
            Self::Fork(body) => format!("fork {}", body.as_ref().map_or("skip".into(), |body| body.text())),
            Self::Seq(first, second) if matches!(**second, Self::Seq(..)) => {
                format!("({}; {}", first.text(), &second.text()[1..])
            }
            Self::Seq(first, second) => format!("({}; {})", first.text(), second.text()),
        }
    }
}

/// Each continuation has its first command last.
fn rewrite(pool: &mut BTreeMap<u32, Vec<Command>>, id: u32) -> &'static str {
    let fresh = pool.keys().max().unwrap() + 1;
    let continuation = pool.get_mut(&id).unwrap();
    match continuation.pop() {
        None => pool.remove(&id).map_or("", |_| "TP-ThreadTerm"),
        Some(Command::Exit) => {
            pool.clear();
            "TP-Exit"
        }
        Some(Command::Loop) => {
            continuation.push(Command::Loop);
            "ST-Loop"
        }
        Some(Command::Seq(first, second)) => {
            continuation.extend([*second, *first]);
            "ST-Seq"
        }
        Some(Command::Fork(body)) => {
            pool.insert(fresh, body.into_iter().map(|body| *body).collect());
            "ST-Fork"
        }
    }
}

#[test]
fn the_stepper_agrees_with_term_rewriting() {
    let random = &mut fastrand::Rng::with_seed(1);
    for round in 0..2000 {
        let command = Command::random(random, round % 12);
        let program = program(&command.text());
        let (mut state, mut pool) = (State::new(&program), BTreeMap::from([(0, vec![command])]));
        for _ in 0..40 {
            let expected = pool.iter().map(|(&id, rest)| {
                (id, rest.iter().rev().map(|command| command.text() + "; ").collect::<String>() + "done")
            });
            let found =
                state.pool.iter().map(|(&id, thread)| (id, program.continuation(thread.position, 9999)));
            assert_eq!(found.collect::<Vec<_>>(), expected.collect::<Vec<_>>(), "{}", program.source.text);
            let Some(id) = random.choice(pool.keys().copied()) else { break };
            assert_eq!(state.step(&program, id.into()).unwrap().rule.name(), rewrite(&mut pool, id));
        }
    }
}

fn rules(source: &str, schedule: &str) -> String {
    follow(&program(source), schedule).1.iter().map(|step| step.rule.name()).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_papers_example_takes_the_papers_steps() {
    assert_eq!(rules("fork exit; loop skip", "0,0,0,1"), "ST-Seq ST-Fork ST-Loop TP-Exit");
    assert_eq!(follow(&program("fork exit; loop skip"), "0,0,0,1").0.outcome, Outcome::Exited);
}

#[test]
fn skip_and_assertions_are_erased_with_their_semicolons() {
    assert_eq!(
        rules("skip; {obs(0)} fork {}; { skip; (skip) }", "0,1,0"),
        "ST-Fork TP-ThreadTerm TP-ThreadTerm"
    );
    assert_eq!(follow(&program("skip"), "0").0.outcome, Outcome::Finished);
}

#[test]
fn a_turn_outside_the_pool_is_refused_and_changes_nothing() {
    let program = program("fork exit; loop skip");
    let mut state = State::new(&program);
    assert_eq!(state.step(&program, 1.into()), Err(StepError::NoSuchThread(1)));
    assert_eq!(state.step(&program, "0:0".parse().unwrap()), Err(StepError::NoChoice(0)));
    assert_eq!(state, State::new(&program));
}

#[test]
fn a_cycle_is_fair_exactly_when_every_thread_steps_in_it() {
    let program = program("fork loop skip; loop skip");
    let starved =
        |stem, cycle| Lasso { stem: turns(stem), cycle: turns(cycle) }.replay(&program).map(|it| it.starved);
    assert_eq!(starved("0,0", "0,1"), Ok(vec![]));
    assert_eq!(starved("0,0", "0,0"), Ok(vec![1]));
    assert_eq!(starved("0,0,1", "0"), Ok(vec![1]));
    assert_eq!(starved("0", "0,1"), Err(LassoError::Open));
    assert_eq!(starved("0,0", ""), Err(LassoError::Open));
}

#[test]
fn long_programs_step_and_print_without_deep_recursion() {
    let program = program(&"fork skip;".repeat(100_000));
    let mut state = State::new(&program);
    assert!(program.continuation(0, 40).ends_with("…); done"));
    for _ in 0..199_999 {
        state.step(&program, 0.into()).unwrap();
    }
    assert_eq!(state.pool.len(), 100_001);
}
