//! Sheets, answers and marks, as the page shows and stores them.

use serde::{Deserialize, Serialize};

use crate::classroom::{self, Answers, Goal, Grader, Judge, Mark, ReadError, Separator, Sheet, table};
use crate::wire::diagnostic::{Diagnostic, Locator};
use crate::wire::run::{Mode, Move};

/// What an author writes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct SheetData {
    pub is_lesson: bool,
    pub title: String,
    pub text: String,
    pub exercises: Vec<ExerciseData>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct ExerciseData {
    pub title: String,
    /// As it stands after `goal:`.
    pub goal: String,
    pub text: String,
    pub program: String,
    pub hints: Vec<String>,
    pub takeaway: String,
    pub may_write: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OpenedSheet {
    pub data: SheetData,
    /// The sheet in its file format.
    pub file: String,
    /// For each exercise, a name for saved work that outlasts changes to the prose.
    pub keys: Vec<String>,
}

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
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct OpenedAnswers {
    pub name: String,
    pub sheet: String,
    /// Each with its exercise's title, and the mode of its run.
    pub answers: Vec<(String, Attempt, Mode)>,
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
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Grades {
    pub rows: Vec<GradedRow>,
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
    pub score: Option<usize>,
    /// For each exercise, whether it is right, and why not.
    pub marks: Vec<(bool, String)>,
    pub link: String,
}

impl From<Sheet> for OpenedSheet {
    fn from(sheet: Sheet) -> Self {
        let key = |exercise: &classroom::Exercise| format!("{}.{}", exercise.fingerprint(), sheet.title);
        let (file, keys) = (sheet.to_text(), sheet.exercises.iter().map(key).collect());
        let exercises = sheet.exercises.into_iter().map(|exercise| ExerciseData {
            title: exercise.title,
            goal: exercise.goal.name().into(),
            text: exercise.text,
            program: exercise.program,
            hints: exercise.hints,
            takeaway: exercise.takeaway,
            may_write: exercise.may_write,
        });
        let data = SheetData {
            is_lesson: sheet.is_lesson,
            title: sheet.title,
            text: sheet.text,
            exercises: exercises.collect(),
        };
        Self { data, file, keys }
    }
}

impl TryFrom<ExerciseData> for classroom::Exercise {
    type Error = String;

    /// Lines are then counted within the program.
    fn try_from(data: ExerciseData) -> Result<Self, String> {
        let ExerciseData { title, goal, text, program, hints, takeaway, mut may_write } = data;
        let goal = goal.parse()?;
        may_write.retain(|name| goal == Goal::Repair && !name.is_empty());
        Ok(Self { title, goal, text, program, line: 1, hints, takeaway, may_write })
    }
}

impl TryFrom<SheetData> for Sheet {
    type Error = String;

    /// It goes through the file format, so that what the author tries is what students will read.
    fn try_from(SheetData { is_lesson, title, text, exercises }: SheetData) -> Result<Self, String> {
        let exercises = exercises.into_iter().map(TryInto::try_into).collect::<Result<_, _>>()?;
        Self::open(&Self { is_lesson, title, text, exercises }.to_text()).map_err(|error| error.message)
    }
}

impl Task {
    pub fn new(goal: Goal, judge: &Judge) -> Self {
        Self {
            statement: goal.statement().into(),
            conditions: judge.conditions(),
            choices: judge
                .choices()
                .into_iter()
                .map(|(result, meaning)| (result.into(), meaning.into()))
                .collect(),
            run_mode: goal.run_mode().map(Mode::from),
            edits_program: goal.edits_program(),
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
        let classroom::Judgement { mark, reason, diagnostics, run } = judge.judge(&attempt);
        let run = run.unwrap_or_default();
        Self {
            mark: match mark {
                Mark::Right => "right",
                Mark::Wrong => "wrong",
                Mark::Undecided => "undecided",
                Mark::Unanswered => "unanswered",
            },
            reason,
            diagnostics: Locator::new(attempt.program.as_deref().unwrap_or_default())
                .diagnostics(&diagnostics),
            moves: run.stem.iter().chain(&run.cycle).map(|&turn| turn.into()).collect(),
            cycle_start: (!run.cycle.is_empty()).then_some(run.stem.len()),
        }
    }
}

impl From<Answers> for OpenedAnswers {
    fn from(Answers { name, sheet, answers, .. }: Answers) -> Self {
        let answers = answers.into_iter().map(|classroom::Answer { title, attempt }| {
            let mode = if attempt.by_hand { Mode::ByHand } else { Mode::Plain };
            (title, attempt.into(), mode)
        });
        Self { name, sheet, answers: answers.collect() }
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
        score: row.score(),
        marks: row.marks.iter().map(|(mark, reason)| (*mark == Mark::Right, reason.clone())).collect(),
        link: row.link.clone(),
    });
    Ok(Grades {
        rows: rows.collect(),
        commas: table(&grader, Separator::Comma),
        semicolons: table(&grader, Separator::Semicolon),
    })
}
