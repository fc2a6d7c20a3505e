//! Answers find their exercises in a corrected sheet, and never in another one.

use busywait_core::classroom::{Answers, Grader, Matcher, Row, Sheet, Status, Submission};

use super::formats::{ANSWERS, SHEET};
use super::predicts;

fn graded(sheet: &str, answers: &str) -> Row {
    let mut grader = Grader::new(Sheet::open(sheet).unwrap(), "").unwrap();
    grader.add(Submission { source: String::new(), text: Ok(answers.into()) });
    grader.rows()[0].clone()
}

/// As the first release wrote them.
fn old_format(answers: &Answers) -> String {
    let mut answers = answers.clone();
    answers.answers.iter_mut().for_each(|answer| (answer.goal, answer.fingerprint) = (None, String::new()));
    answers.to_text()
}

fn predictions(title: &str, programs: &[&str]) -> String {
    let exercises = (1..)
        .zip(programs)
        .map(|(n, program)| format!("## Exercise {n}\ngoal: predict\n```\n{program}\n```\n"));
    format!("busywait sheet, format 1\n# {title}\n{}", exercises.collect::<String>())
}

#[test]
fn corrections_cost_no_marks() {
    let original = Sheet::open(SHEET).unwrap();
    let attempts = Answers::open(ANSWERS).unwrap().answers.into_iter().map(|answer| answer.attempt);
    let answers = Answers::to(&original, "Ada", attempts);
    let comment = ("loop skip\n```\nhint", "loop skip // spins\n```\nhint");
    for changes in [
        &[("## Mend", "## Repair it"), comment][..],
        &[("## Guess", "## Vote"), comment],
        &[("# Frozen", "# Frozem"), comment],
        &[("# Frozen", "# Quite another title"), comment],
        &[("## Mend", "## Repair it"), ("// edit: here", "// edit: not there")],
        &[("## Guess", "## X"), ("## Share", "## Guess"), ("## X", "## Share"), comment],
        &[("## Guess", "## New\ngoal: predict\n```\nexit\n```\n## Vote")],
    ] {
        let corrected = changes.iter().fold(SHEET.to_owned(), |text, (old, new)| text.replacen(old, new, 1));
        for text in [answers.to_text(), old_format(&answers)] {
            let row = graded(&corrected, &text);
            assert!(
                row.score() == Some(4.into()) && row.note.contains("another version"),
                "{changes:?} {row:?}"
            );
        }
        let matching = Matcher::new(&Sheet::open(&corrected).unwrap()).version(&original).unwrap();
        assert_eq!(matching.answers.into_iter().flatten().collect::<Vec<_>>(), [0, 1, 2, 3]);
    }
}

#[test]
fn programs_count_for_more_than_titles() {
    let week_1 = predictions("Problem sheet 1", &["loop skip", "fork exit; loop skip"]);
    let answers =
        Answers::to(&Sheet::open(&week_1).unwrap(), "Ada", ["diverges", "terminates"].map(predicts));
    for text in [answers.to_text(), old_format(&answers)] {
        let swapped = predictions("Problem sheet 1", &["fork exit; loop skip", "loop skip"]);
        assert_eq!(graded(&swapped, &text).score(), Some(2.into()));
        for other in [
            predictions("Problem sheet 1", &["exit", "loop skip; fork exit"]),
            predictions("Problem sheet 2", &["loop skip", "exit"]),
        ] {
            let row = graded(&other, &text);
            assert_eq!((row.status, row.score()), (Status::OtherSheet, None), "{other}");
            assert!(
                Matcher::new(&Sheet::open(&other).unwrap()).version(&Sheet::open(&week_1).unwrap()).is_none()
            );
        }
    }
}

#[test]
fn an_answer_that_matches_nothing_is_named() {
    let by_hand = ANSWERS.replace("fingerprint: 09d7f248\n", "");
    assert_eq!(graded(SHEET, &by_hand).note, "");
    let row = graded(SHEET, &format!("{by_hand}\n## Bonus\nprediction: live"));
    assert_eq!(
        (row.score(), &*row.note),
        (Some(4.into()), "The answer “Bonus” matches no exercise, so it was not marked.")
    );
    assert_eq!(Answers::open(&row.link).unwrap().answers[4].title, "Bonus");
    assert_eq!(
        graded(SHEET, &by_hand.replace("## Guess", "## 1")).note,
        "The answer “1” was used for exercise 1."
    );
}

#[test]
fn only_an_outline_opens_in_strict_mode() {
    let is_strict = |body: &str| {
        Answers::open(&format!("busywait answers, format 1\n## A\n{body}")).unwrap().answers[0].is_strict()
    };
    assert!(is_strict("goal: outline\n```\nexit\n```") && is_strict("```\nexit\n```"));
    assert!(!is_strict("goal: repair\n```\nexit\n```") && !is_strict("moves: 0\n```\nexit\n```"));
}
