//! Every exercise of the problem sheet, solved and got wrong.

use std::fs;

use busywait_core::classroom::{Attempt, Goal, Sheet};

use super::lessons::lessons;
use super::{ROOT, changed, check_exercise, moves, predicts};

pub fn problem_sheet() -> Sheet {
    Sheet::open(&fs::read_to_string(format!("{ROOT}/docs/problem-sheet.txt")).unwrap()).unwrap()
}

/// A right answer, a wrong one, and part of what is said about that.
pub fn answers_to(name: &str, given: &str) -> (Attempt, Attempt, &'static str) {
    let with = |changes: &[(&str, &str)]| changed(given, changes);
    let relay = |signal: &str| {
        with(&[("\nfor", &format!("{signal} means go[i]\nfor")), ("fork", "fork owing gone[i + 1]")])
    };
    match name {
        "A door that closes again" => (predicts("diverges"), predicts("terminates"), "not “terminates”"),
        "An odd postcondition" => (predicts("conditional"), predicts("proved"), "not “proved”"),
        "The last seat" => (moves("0 0 1 2 1 2 1 2 1"), moves("0 0 1 1 2 2"), "No step has faulted"),
        "After you" => {
            (moves("0 0 0 0 1 2 1 2 1 1 1 2 2 2"), moves("0 0 0 0 1 2 1 2 1 1 1"), "no step of `pass(1)`")
        }
        "Three wait, one exits" => (
            moves("0+ 0 0/0/1 0+ 0 0/2/0 2+ 2 2/0/1 2/3/0 2"),
            moves("0+ 0 0/1/1"),
            "thread 1 with 1 obligation and 1 credit",
        ),
        "Two wait" => {
            let outline = |pairs: &str| {
                let waits = "{obs(0) * credit} loop skip {false}";
                with(&[
                    (
                        "fork {\n  exit\n}",
                        &format!(
                            "{{obs({pairs}) * credit({pairs})}} fork {{ {{obs({pairs})}} exit {{false}} {{obs(0)}} }}"
                        ),
                    ),
                    (
                        "fork {\n  loop skip\n}\nloop skip",
                        &format!("{{obs(0) * credit({pairs})}} fork {{ {waits} {{obs(0)}} }} {waits}"),
                    ),
                ])
            };
            (outline("2"), outline("1"), "PR-Fork")
        }
        "A relay" => {
            (relay("signal gone[i in 0..2] level i"), relay("signal gone[i in 0..2]"), "do not prove it")
        }
        "Three accounts" => (
            with(&[
                ("account[from]", "account[from < to ? from : to]"),
                ("account[to]", "account[from < to ? to : from]"),
            ]),
            with(&[("lock(account[from])", "await from == 0"), ("lock(account[to])", "")]),
            "The program faults",
        ),
        _ => panic!("“{name}” has no answers here"),
    }
}

#[test]
fn every_exercise_is_solved_and_refuses_a_likely_mistake() {
    for exercise in &problem_sheet().exercises {
        println!("{}", exercise.title);
        check_exercise(exercise, &answers_to(&exercise.title, &exercise.program));
    }
}

#[test]
fn with_the_lessons_they_have_every_kind_of_goal() {
    let sheets =
        lessons().into_iter().map(|(_, lesson)| lesson).chain([problem_sheet(), super::implement::lab()]);
    let goals: Vec<_> = sheets.flat_map(|sheet| sheet.exercises).map(|exercise| exercise.goal).collect();
    assert_eq!(Goal::ALL.into_iter().find(|goal| !goals.contains(goal)), None);
}
