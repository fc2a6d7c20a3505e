//! Sheets, answers and marks, as the page shows and stores them.

mod sheet;

pub use sheet::{Correction, ExerciseData, OpenedSheet, Review, SheetData, TestData};

use serde::{Deserialize, Serialize};

use crate::classroom::{self, Answers, Grader, Judge, Mark, Matcher, ReadError, Separator, Sheet, table};
use crate::wire::diagnostic::{Diagnostic, Locator};
use crate::wire::run::{Mode, Move};

/// What the student is asked, and how the answer is given.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Task {
    pub statement: String,
    pub conditions: Vec<String>,
    /// For a prediction: each result with its meaning.
    pub choices: Vec<(String, String)>,
    /// Where the answer is a run.
    pub run_mode: Option<Mode>,
    pub edits_program: bool,
    pub points: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Attempt {
    #[serde(default)]
    pub prediction: Option<String>,
    #[serde(default)]
    pub moves: Vec<Move>,
    #[serde(default)]
    pub program: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Judgement {
    #[cfg_attr(feature = "typescript", tsify(type = r#""right" | "wrong" | "undecided" | "unanswered""#))]
    pub mark: &'static str,
    pub reason: String,
    pub diagnostics: Vec<Diagnostic>,
    /// A run that shows the mistake.
    pub moves: Vec<Move>,
    pub cycle_start: Option<usize>,
    pub points: String,
    /// One for each test, with the program that its run is of. Empty if no test could run.
    pub tests: Vec<(Judgement, String)>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OpenedAnswers {
    pub name: String,
    pub sheet: String,
    pub answers: Vec<OpenedAnswer>,
    /// The titles of those that belong to no exercise of the sheet.
    pub unmatched: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OpenedAnswer {
    pub title: String,
    pub attempt: Attempt,
    pub mode: Mode,
    pub strict: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Submission {
    pub source: String,
    /// The answers, or if they are unreadable, why.
    pub text: String,
    pub readable: bool,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Grades {
    pub rows: Vec<GradedRow>,
    pub out_of: String,
    pub commas: String,
    pub semicolons: String,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct GradedRow {
    pub name: String,
    pub source: String,
    pub status: &'static str,
    pub note: String,
    pub score: Option<String>,
    /// For each exercise, whether it is right, and why not.
    pub marks: Vec<(bool, String)>,
    pub link: String,
}

impl Task {
    pub fn new(judge: &Judge) -> Self {
        let goal = judge.exercise().goal;
        Self {
            statement: judge.statement(),
            conditions: judge.conditions(),
            choices: judge
                .choices()
                .iter()
                .map(|&(result, meaning)| (result.into(), meaning.into()))
                .collect(),
            run_mode: goal.run_mode().map(Mode::from),
            edits_program: goal.edits_program(),
            points: judge.exercise().points().to_string(),
        }
    }
}

impl From<Attempt> for classroom::Attempt {
    fn from(Attempt { prediction, moves, program }: Attempt) -> Self {
        Self { prediction, moves: moves.into_iter().map(Into::into).collect(), by_hand: false, program }
    }
}

impl From<classroom::Attempt> for Attempt {
    fn from(classroom::Attempt { prediction, moves, program, .. }: classroom::Attempt) -> Self {
        Self { prediction, moves: moves.into_iter().map(Into::into).collect(), program }
    }
}

impl Judgement {
    pub fn new(judge: &Judge, attempt: Attempt) -> Self {
        let attempt = classroom::Attempt::from(attempt);
        Self::of(judge.judge(&attempt), &Locator::new(attempt.program.as_deref().unwrap_or_default()))
    }

    fn of(judgement: classroom::Judgement, locator: &Locator) -> Self {
        let classroom::Judgement { mark, reason, diagnostics, run, points, tests } = judgement;
        let run = run.unwrap_or_default();
        Self {
            mark: match mark {
                Mark::Right => "right",
                Mark::Wrong => "wrong",
                Mark::Undecided => "undecided",
                Mark::Unanswered => "unanswered",
            },
            reason,
            diagnostics: locator.diagnostics(&diagnostics),
            moves: run.stem.iter().chain(&run.cycle).map(|&turn| turn.into()).collect(),
            cycle_start: (!run.cycle.is_empty()).then_some(run.stem.len()),
            points: points.to_string(),
            tests: tests.into_iter().map(|test| (Self::of(test.judgement, locator), test.program)).collect(),
        }
    }
}

impl OpenedAnswers {
    /// With a sheet, it has one answer for each of its exercises.
    pub fn new(mut answers: Answers, sheet: Option<&Sheet>) -> Result<Self, String> {
        let mut unmatched = vec![];
        if let Some(sheet) = sheet {
            let matching =
                Matcher::new(sheet).answers(&answers).ok_or_else(|| answers.other_sheet_message(sheet))?;
            unmatched.extend(answers.unmatched(&matching).map(|answer| answer.title.clone()));
            answers = Answers::to(sheet, &answers.name, answers.attempts(sheet, &matching));
        }
        let opened = answers.answers.into_iter().map(|answer| OpenedAnswer {
            strict: answer.is_strict(),
            mode: if answer.attempt.by_hand { Mode::ByHand } else { Mode::Plain },
            title: answer.title,
            attempt: answer.attempt.into(),
        });
        Ok(Self { name: answers.name, sheet: answers.sheet, answers: opened.collect(), unmatched })
    }
}

impl From<classroom::Submission> for Submission {
    fn from(classroom::Submission { source, text }: classroom::Submission) -> Self {
        Self { source, readable: text.is_ok(), text: text.unwrap_or_else(|why| why) }
    }
}

pub fn grade(sheet: &str, submissions: Vec<Submission>, site: &str) -> Result<Grades, ReadError> {
    let mut grader = Grader::new(Sheet::open(sheet)?, site)?;
    for Submission { source, text, readable } in submissions {
        grader.add(classroom::Submission { source, text: if readable { Ok(text) } else { Err(text) } });
    }
    let rows = grader.rows().iter().map(|row| GradedRow {
        name: row.name.clone(),
        source: row.source.clone(),
        status: row.status.name(),
        note: row.note.clone(),
        score: row.score().map(|score| score.to_string()),
        marks: row.marks.iter().map(|marked| (marked.mark == Mark::Right, marked.reason.clone())).collect(),
        link: row.link.clone(),
    });
    Ok(Grades {
        rows: rows.collect(),
        out_of: grader.sheet().points().to_string(),
        commas: table(&grader, Separator::Comma),
        semicolons: table(&grader, Separator::Semicolon),
    })
}
