//! A sheet, as the page shows it and as its author edits it.

use serde::{Deserialize, Serialize};

use crate::classroom::{self, Goal, Judge, ReadError, Sheet};
use crate::words::shorten;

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
    /// For each exercise, the name under which work on it is stored.
    pub keys: Vec<String>,
    pub warnings: Vec<String>,
}

/// How a sheet follows from an earlier version of itself.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Correction {
    /// For each exercise, its index in the earlier version.
    pub earlier: Vec<Option<usize>>,
}

/// What an author is told about an exercise.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Review {
    /// The program that students get.
    pub program: String,
    /// Whether the author's program has a proof that can be left out.
    pub has_proof: bool,
    pub asked: String,
    pub advice: Vec<String>,
    /// Why it cannot be set.
    pub problem: Option<String>,
}

impl From<Sheet> for OpenedSheet {
    fn from(sheet: Sheet) -> Self {
        let warnings = sheet.warnings.iter().map(ToString::to_string).collect();
        let (file, keys) =
            (sheet.to_text(), sheet.exercises.iter().map(classroom::Exercise::fingerprint).collect());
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
        Self { data, file, keys, warnings }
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
        check_titles(&title, &exercises)?;
        let exercises = exercises.into_iter().map(TryInto::try_into).collect::<Result<_, _>>()?;
        let written = Self { is_lesson, title, text, exercises, warnings: vec![] }.to_text();
        Self::open(&written).map_err(|error| error.message)
    }
}

/// The reader of files refuses these too, but it names lines, which a form does not have.
fn check_titles(title: &str, exercises: &[ExerciseData]) -> Result<(), String> {
    let words = |title: &str| title.split_whitespace().collect::<Vec<_>>().join(" ");
    let titles: Vec<_> = exercises.iter().map(|exercise| words(&exercise.title)).collect();
    if words(title).is_empty() {
        return Err("The sheet has no title.".into());
    }
    if titles.is_empty() {
        return Err("The sheet has no exercises yet.".into());
    }
    for (number, title) in (1..).zip(&titles) {
        let first = 1 + titles.iter().position(|other| other == title).unwrap_or_default();
        if title.is_empty() {
            return Err(format!("Exercise {number} has no title."));
        } else if first < number {
            return Err(format!(
                "Exercises {first} and {number} are both called “{title}”. Give each its own title."
            ));
        }
    }
    Ok(())
}

impl Review {
    pub fn new(mut exercise: classroom::Exercise, hides_proof: bool) -> Self {
        let with_proof = classroom::without_results(&exercise.program);
        let bare = classroom::without_proof(&with_proof, exercise.goal);
        let has_proof = bare != with_proof;
        exercise.program = if hides_proof { bare } else { with_proof };
        let mut review = Self {
            program: exercise.program.clone(),
            has_proof,
            asked: String::new(),
            advice: vec![],
            problem: None,
        };
        match Judge::new(&exercise).map(|judge| (judge.conditions(), judge.review())) {
            Ok((conditions, Ok(advice))) => {
                review.asked = [vec![exercise.goal.statement().to_owned()], conditions].concat().join(" ");
                review.advice = advice;
            }
            Ok((_, Err(error))) => review.problem = Some(error.message),
            // A flaw of the whole exercise is reported at its first line.
            Err(ReadError { line, message }) => {
                let line =
                    line.filter(|&line| line > 1).and_then(|line| exercise.program.lines().nth(line - 1));
                review.problem = Some(match line.map(|line| line.trim().replace('`', "'")) {
                    Some(line) if !line.is_empty() => {
                        format!("In `{}`: {message}", shorten(&line, 60))
                    }
                    _ => message,
                });
            }
        }
        review
    }
}
