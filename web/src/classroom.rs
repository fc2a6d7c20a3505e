//! Lessons, sheets, answers and grading.

use std::cell::RefCell;
use std::rc::Rc;

use busywait_core::classroom::{self, Answers, Exercise, Judge, Matcher, Sheet};
use busywait_core::view::classroom::{
    self as view, Attempt, Correction, ExerciseData, Grades, Judgement, OpenedAnswers, OpenedSheet, Review,
    SheetData, Submission, Task,
};
use busywait_core::wire::diagnostic::{Locator, Range};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

thread_local! {
    /// The judge of the exercise that is open, which may have taken several searches to make.
    static LAST: RefCell<Option<Rc<Judge>>> = const { RefCell::new(None) };
}

fn refusal(message: String) -> JsError {
    JsError::new(&message)
}

fn judge_of(exercise: Ts<ExerciseData>) -> Result<Rc<Judge>, JsError> {
    let exercise = Exercise::try_from(exercise.to_rust()?).map_err(refusal)?;
    let judge = match LAST.take() {
        Some(judge) if *judge.exercise() == exercise => judge,
        _ => Rc::new(Judge::new(&exercise)?),
    };
    LAST.set(Some(judge.clone()));
    Ok(judge)
}

/// Reads a file's text or a link.
#[wasm_bindgen(js_name = openSheet)]
pub fn open_sheet(text: &str) -> Result<Ts<OpenedSheet>, JsError> {
    Ok(OpenedSheet::from(Sheet::open(text)?).into_ts()?)
}

#[wasm_bindgen(js_name = writeSheet)]
pub fn write_sheet(data: Ts<SheetData>) -> Result<Ts<OpenedSheet>, JsError> {
    Ok(OpenedSheet::from(Sheet::try_from(data.to_rust()?).map_err(refusal)?).into_ts()?)
}

/// The fragment of a link that holds the text, if that is a lesson, a sheet or answers.
#[wasm_bindgen(js_name = documentFragment)]
pub fn document_fragment(text: &str) -> Result<Option<String>, JsError> {
    Ok(classroom::document_fragment(text).transpose()?)
}

#[wasm_bindgen(js_name = taskOf)]
pub fn task_of(exercise: Ts<ExerciseData>) -> Result<Ts<Task>, JsError> {
    Ok(Task::new(&*judge_of(exercise)?).into_ts()?)
}

#[wasm_bindgen]
pub fn judge(exercise: Ts<ExerciseData>, attempt: Ts<Attempt>) -> Result<Ts<Judgement>, JsError> {
    Ok(Judgement::new(&*judge_of(exercise)?, attempt.to_rust()?).into_ts()?)
}

#[wasm_bindgen(js_name = reviewExercise)]
pub fn review_exercise(exercise: Ts<ExerciseData>, hides_proof: bool) -> Result<Ts<Review>, JsError> {
    Ok(Review::new(Exercise::try_from(exercise.to_rust()?).map_err(refusal)?, hides_proof).into_ts()?)
}

/// What the students start with and a first test, or nothing if the program's threads call no procedure.
#[wasm_bindgen(js_name = splitSolution)]
pub fn split_solution(source: &str) -> Vec<String> {
    classroom::split_solution(source).map(|(starter, test)| vec![starter, test]).unwrap_or_default()
}

/// Undefined unless `earlier` is another version of `sheet`.
#[wasm_bindgen(js_name = compareSheets)]
pub fn compare_sheets(sheet: &str, earlier: &str) -> Result<Option<Ts<Correction>>, JsError> {
    let matching = Matcher::new(&Sheet::open(sheet)?).version(&Sheet::open(earlier)?);
    Ok(matching.map(|matching| Correction { earlier: matching.answers }.into_ts()).transpose()?)
}

#[wasm_bindgen(js_name = editMarks)]
pub fn edit_marks(source: &str) -> Result<Vec<Ts<Range>>, JsError> {
    let locator = Locator::new(source);
    classroom::marked_comments(source).into_iter().map(|span| Ok(locator.range(span).into_ts()?)).collect()
}

#[wasm_bindgen(js_name = writeAnswers)]
pub fn write_answers(sheet: &str, name: &str, attempts: Vec<Ts<Attempt>>) -> Result<String, JsError> {
    let attempts =
        attempts.iter().map(|attempt| attempt.to_rust().map(Into::into)).collect::<Result<Vec<_>, _>>()?;
    Ok(Answers::to(&Sheet::open(sheet)?, name, attempts).to_text())
}

/// With a sheet, it gives one answer for each of its exercises.
#[wasm_bindgen(js_name = openAnswers)]
pub fn open_answers(text: &str, sheet: Option<String>) -> Result<Ts<OpenedAnswers>, JsError> {
    let sheet = sheet.as_deref().map(Sheet::open).transpose()?;
    Ok(OpenedAnswers::new(Answers::open(text)?, sheet.as_ref()).map_err(refusal)?.into_ts()?)
}

/// Clutter gives none, and any other file at least one.
#[wasm_bindgen(js_name = findSubmissions)]
pub fn find_submissions(name: &str, bytes: &[u8]) -> Result<Vec<Ts<Submission>>, JsError> {
    let found = if classroom::is_clutter(name) { vec![] } else { classroom::find_submissions(name, bytes) };
    found.into_iter().map(|submission| Ok(Submission::from(submission).into_ts()?)).collect()
}

#[wasm_bindgen]
pub fn grade(sheet: &str, submissions: Vec<Ts<Submission>>, site: &str) -> Result<Ts<Grades>, JsError> {
    let submissions = submissions.iter().map(Ts::to_rust).collect::<Result<_, _>>()?;
    Ok(view::grade(sheet, submissions, site)?.into_ts()?)
}
