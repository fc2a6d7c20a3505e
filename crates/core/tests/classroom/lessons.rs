//! Every lesson, solved and got wrong.

use std::collections::BTreeSet;
use std::fs;

use busywait_core::classroom::{Attempt, Sheet};

use super::{ROOT, changed, check_exercise, moves, predicts};

pub fn lessons() -> Vec<(String, Sheet)> {
    let paths: BTreeSet<_> =
        fs::read_dir(format!("{ROOT}/lessons")).unwrap().map(|entry| entry.unwrap().path()).collect();
    let read = |path: &std::path::PathBuf| Sheet::open(&fs::read_to_string(path).unwrap()).unwrap();
    paths.iter().map(|path| (path.file_stem().unwrap().to_string_lossy()[3..].into(), read(path))).collect()
}

/// A right answer, a wrong one, and part of what is said about that.
fn answers_to(name: &str, given: &str) -> (Attempt, Attempt, &'static str) {
    let with = |changes: &[(&str, &str)]| changed(given, changes);
    let child_exits = ("  exit", "  {obs(1)} exit {false} {obs(0)}");
    let ticket = |signal: &str| with(&[("\nfor", &format!("signal served[t in 0..N-1] {signal}\nfor"))]);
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
