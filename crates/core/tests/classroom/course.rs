//! Every lesson and every exercise of the problem sheet, solved and got wrong.

use std::collections::BTreeSet;
use std::fs;

use busywait_core::classroom::{Attempt, Goal, Sheet};

use super::{changed, check_exercise, moves, predicts};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn lessons() -> Vec<(String, Sheet)> {
    let paths: BTreeSet<_> =
        fs::read_dir(format!("{ROOT}/lessons")).unwrap().map(|entry| entry.unwrap().path()).collect();
    let read = |path: &std::path::PathBuf| Sheet::open(&fs::read_to_string(path).unwrap()).unwrap();
    paths.iter().map(|path| (path.file_stem().unwrap().to_string_lossy()[3..].into(), read(path))).collect()
}

pub fn problem_sheet() -> Sheet {
    Sheet::open(&fs::read_to_string(format!("{ROOT}/docs/problem-sheet.txt")).unwrap()).unwrap()
}

/// A right answer, a wrong one, and part of what is said about that.
pub fn answers_to(name: &str, given: &str) -> (Attempt, Attempt, &'static str) {
    let with = |changes: &[(&str, &str)]| changed(given, changes);
    let child_exits = ("  exit", "  {obs(1)} exit {false} {obs(0)}");
    let ticket = |signal: &str| with(&[("\nfor", &format!("signal served[t in 0..N-1] {signal}\nfor"))]);
    let relay = |signal: &str| {
        with(&[("\nfor", &format!("{signal} means go[i]\nfor")), ("fork", "fork owing gone[i + 1]")])
    };
    match name {
        "scheduler" => (moves("0 0 0 1"), moves("0 0 0 0"), "No thread has run `exit`"),
        "unfair" => (moves("0 0 0"), moves("0 0 1"), "ended with `exit`"),
        "fair" => (moves("0 0 0 0 1 2 0 1"), moves("0 0 0 0 1 0 1"), "no step of thread 2"),
        "predict" => (predicts("terminates"), predicts("diverges"), "not “diverges”"),
        "obligations" => (moves("0+ 0 0/1/0"), moves("0+ 0 0/0/1"), "thread 0 with 1 obligation"),
        "exit-and-loop" => (
            with(&[("loop skip", "{false}\n{obs(0) * credit}\nloop skip\n{false}")]),
            with(&[("loop skip", "{false}\n{obs(0)}\nloop skip\n{false}")]),
            "PR-Loop",
        ),
        "view-shifts" => (
            with(&[("loop skip", "{obs(0) * credit}\nloop skip\n{false}")]),
            with(&[("loop skip", "{obs(0) * credit(3)}\nloop skip\n{false}")]),
            "does not follow",
        ),
        "fork-and-frame" => (
            with(&[
                ("fork", "{obs(1) * credit}\nfork"),
                child_exits,
                ("loop skip", "{obs(0) * credit} loop skip {false}"),
            ]),
            with(&[
                ("fork", "{obs(1)}\nfork"),
                child_exits,
                ("loop skip", "{obs(0) * credit} loop skip {false}"),
            ]),
            "PR-Fork",
        ),
        "soundness" => (
            moves("0+ 0 0/1/0 1+ 1 1/2/0"),
            moves("0+ 0 0/1/0 1+ 1 1/1/0"),
            "thread 1 with 1 obligation and 1 credit",
        ),
        "race" => (moves("0 0 1 2 1 2 1 2 1"), moves("0 0 1 1 2 1 1"), "No step has faulted"),
        "lock" => (
            with(&[("await !locked", "await cas(locked, false, true)"), ("locked := true", "")]),
            with(&[("locked := true", "atomic { locked := true }")]),
            "The program faults",
        ),
        "signals" => (
            with(&[("\nfork", "signal ready means flag\nfork owing ready")]),
            with(&[("\nfork", "signal ready means flag\nfork")]),
            "do not prove it",
        ),
        "levels" => (
            with(&[("thanked level 0", "thanked level 2"), ("replied level 0", "replied level 1")]),
            with(&[("replied level 0", "replied level 1")]),
            "do not prove it",
        ),
        "starvation" => (moves("0 1 0 1 1"), moves("0 1 1 1"), "no step of thread 0"),
        "server" => (
            with(&[("reply := true ", "request := false; reply := true"), ("request := false  //", "//")]),
            with(&[("request := false  //", "//")]),
            "The program faults",
        ),
        "ticket-lock" => (
            ticket("level t means next <= t || t < owner"),
            ticket("level t means t < owner"),
            "do not prove it",
        ),
        "A door that closes again" => (predicts("diverges"), predicts("terminates"), "not “terminates”"),
        "An odd postcondition" => (predicts("conditional"), predicts("proved"), "not “proved”"),
        "The last seat" => (moves("0 0 1 2 1 2 1 2 1"), moves("0 0 1 1 2 2"), "No step has faulted"),
        "After you" => {
            (moves("0 0 0 0 1 2 1 2 1 1 1 2 2 2"), moves("0 0 0 0 1 2 1 2 1 1 1"), "no step of thread 2")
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
        "Two accounts" => (
            with(&[("locked[from], false", "locked[0], false"), ("locked[to], false", "locked[1], false")]),
            with(&[("cas(locked[to], false, true)", "true")]),
            "The program faults",
        ),
        _ => panic!("“{name}” has no answers here"),
    }
}

#[test]
fn every_lesson_is_solved_and_refuses_a_likely_mistake() {
    let lessons = lessons();
    assert!(lessons.len() >= 15);
    for (name, lesson) in lessons {
        println!("{name}");
        let [exercise] = &lesson.exercises[..] else { panic!("a lesson has one exercise") };
        assert!(lesson.is_lesson && exercise.hints.len() >= 2 && !exercise.takeaway.is_empty());
        check_exercise(exercise, &answers_to(&name, &exercise.program));
    }
}

#[test]
fn so_is_every_exercise_of_the_problem_sheet() {
    for exercise in &problem_sheet().exercises {
        println!("{}", exercise.title);
        check_exercise(exercise, &answers_to(&exercise.title, &exercise.program));
    }
}

#[test]
fn together_they_have_every_kind_of_goal() {
    let sheets = lessons().into_iter().map(|(_, lesson)| lesson).chain([problem_sheet()]);
    let goals: Vec<_> = sheets.flat_map(|sheet| sheet.exercises).map(|exercise| exercise.goal).collect();
    assert_eq!(Goal::ALL.into_iter().find(|goal| !goals.contains(goal)), None);
}
