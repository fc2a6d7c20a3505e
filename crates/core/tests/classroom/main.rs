//! Lessons, goals, stored formats and grading.

mod course;
mod formats;
mod goals;
mod grading;
mod implement;
mod lessons;
mod matching;
mod repairs;
mod submissions;

use busywait_core::classroom::{Answers, Attempt, Exercise, Judge, Mark, Sheet};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn sheet(goal: &str, program: &str) -> Sheet {
    Sheet::open(&format!("busywait sheet, format 1\n# Test\ngoal: {goal}\n```\n{program}\n```")).unwrap()
}

fn judge(goal: &str, program: &str) -> Judge {
    Judge::new(&sheet(goal, program).exercises[0]).unwrap()
}

/// Why an author may not set this exercise.
fn flaw(goal: &str, program: &str) -> String {
    Judge::new(&sheet(goal, program).exercises[0]).and_then(|judge| judge.review()).unwrap_err().to_string()
}

fn moves(text: &str) -> Attempt {
    let answers = Answers::open(&format!("busywait answers, format 1\n## One\nmoves: {text}"));
    answers.unwrap().answers.remove(0).attempt
}

fn program(text: &str) -> Attempt {
    Attempt { program: Some(text.into()), ..Attempt::default() }
}

fn predicts(result: &str) -> Attempt {
    Attempt { prediction: Some(result.into()), ..Attempt::default() }
}

/// The text with each piece replaced.
#[track_caller]
fn changed(text: &str, changes: &[(&str, &str)]) -> Attempt {
    let mut text = text.to_owned();
    for (old, new) in changes {
        assert!(text.contains(old), "`{old}` is not in\n{text}");
        text = text.replacen(old, new, 1);
    }
    program(&text)
}

#[track_caller]
fn accepts(judge: &Judge, attempt: &Attempt) {
    let judgement = judge.judge(attempt);
    assert_eq!(judgement.mark, Mark::Right, "{}\n{attempt:?}", judgement.explain(attempt));
}

#[track_caller]
fn refuses(judge: &Judge, attempt: &Attempt, reason: &str) {
    let judgement = judge.judge(attempt);
    let explained = judgement.explain(attempt);
    assert_eq!(judgement.mark, Mark::Wrong, "{explained}\n{attempt:?}");
    assert!(explained.contains(reason), "“{explained}” lacks “{reason}”\n{attempt:?}");
    assert!(judgement.diagnostics.iter().all(|diagnostic| diagnostic.fixes.is_empty()));
}

/// An exercise is fit to be set, has a solution, and refuses a likely mistake.
#[track_caller]
fn check_exercise(exercise: &Exercise, (right, wrong, reason): &(Attempt, Attempt, &str)) {
    let judge = Judge::new(exercise).unwrap();
    judge.review().unwrap();
    accepts(&judge, right);
    refuses(&judge, wrong, reason);
}
