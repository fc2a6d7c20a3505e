//! A sheet, as the page shows it and as its author edits it.

use serde::{Deserialize, Serialize};

use crate::classroom::{self, Constructs, Goal, Judge, Points, ReadError, Sheet, Test, list};
use crate::words::shorten;

/// Beyond the last line of any program.
const TEST_LINE: usize = 1 << 24;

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
    /// This and the next three are as they stand after their keys, or empty.
    #[serde(default)]
    pub points: String,
    #[serde(default)]
    pub property: String,
    #[serde(default)]
    pub forbid: String,
    #[serde(default)]
    pub require: String,
    #[serde(default)]
    pub tests: Vec<TestData>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct TestData {
    pub title: String,
    pub text: String,
    pub points: String,
    pub property: String,
    pub program: String,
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
    /// The prediction that counts as right.
    pub answer: Option<&'static str>,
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
            points: exercise.stated_points.map(|points| points.to_string()).unwrap_or_default(),
            property: exercise.property.unwrap_or_default(),
            forbid: exercise.constructs.forbidden(),
            require: exercise.constructs.required(),
            tests: exercise.tests.into_iter().map(TestData::from).collect(),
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

    /// Lines are then counted within each program. The form keeps the fields of other goals, which are left out here.
    fn try_from(data: ExerciseData) -> Result<Self, String> {
        let ExerciseData { title, goal, text, program, hints, takeaway, mut may_write, .. } = data;
        let (goal, mut constructs): (Goal, _) = (goal.parse()?, Constructs::default());
        may_write.retain(|name| goal == Goal::Repair && !name.is_empty());
        if goal.is_free() {
            constructs.forbid(&data.forbid)?;
            constructs.require(&data.require)?;
        }
        let property =
            Some(list(&data.property).join(", ")).filter(|name| goal == Goal::Predict && !name.is_empty());
        let tests = data.tests.into_iter().filter(|_| goal == Goal::Implement);
        let (tests, stated_points) =
            (tests.map(Test::try_from).collect::<Result<_, _>>()?, points(&data.points)?);
        Ok(Self {
            title,
            goal,
            text,
            program,
            line: 1,
            hints,
            takeaway,
            may_write,
            stated_points,
            property,
            constructs,
            tests,
        })
    }
}

fn points(text: &str) -> Result<Option<Points>, String> {
    (!text.trim().is_empty()).then(|| text.parse()).transpose()
}

impl From<Test> for TestData {
    fn from(Test { title, text, points, properties, program, .. }: Test) -> Self {
        Self { title, text, points: points.to_string(), property: properties.join(", "), program }
    }
}

impl TryFrom<TestData> for Test {
    type Error = String;

    fn try_from(
        TestData { title, text, points: stated, property, program }: TestData,
    ) -> Result<Self, String> {
        let points = points(&stated)?.unwrap_or(Points::ONE);
        // The exercise's own program has line 1, and a flaw in a test must not be shown as one of its lines.
        Ok(Self { title, text, points, properties: list(&property), program, line: TEST_LINE })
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
            answer: None,
            advice: vec![],
            problem: None,
        };
        match Judge::new(&exercise).map(|judge| (judge.review(), judge)) {
            Ok((Ok(advice), judge)) => {
                review.asked = [vec![judge.statement()], judge.conditions()].concat().join(" ");
                (review.answer, review.advice) = (judge.right_answer(), advice);
            }
            Ok((Err(error), _)) => review.problem = Some(error.message),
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
