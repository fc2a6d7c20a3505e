//! Exercises, answers and grading.
//!
//! A [`Sheet`] sets goals, [`Answers`] say what a student did, and a [`Judge`] decides one from the other.
//! The judge takes the program and the goal from the sheet alone. `docs/exercises.md` gives the formats.

mod answers;
mod author;
mod construct;
mod document;
mod exercise;
mod ghosts;
mod goal;
mod grade;
mod judge;
mod matching;
mod points;
mod sheet;
mod submissions;
mod table;

pub use answers::{Answer, Answers, Attempt};
pub use author::{without_proof, without_results};
pub use construct::Constructs;
pub use document::{Genre, ReadError, document_fragment};
pub use exercise::{Exercise, Test, list};
pub use goal::Goal;
pub use grade::{Grader, Marked, Row, Status};
pub use judge::{Judge, Judgement, Mark, TestResult, marked_comments, split_solution};
pub use matching::{Matcher, Matching};
pub use points::Points;
pub use sheet::Sheet;
pub use submissions::{FILE_BYTES, Submission, find_submissions, is_clutter};
pub use table::{Separator, table};

const INTERNAL_ERROR: &str =
    "busywait failed on this because of a bug. Please look at it yourself, and report the bug.";

/// A panic on one student's work must not cost the others their marks. In a browser a panic stops the module, so
/// the page does this itself.
fn catch_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).ok()
}
