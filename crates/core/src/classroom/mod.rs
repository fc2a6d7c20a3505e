//! Exercises, answers and grading.
//!
//! A [`Sheet`] sets goals, [`Answers`] say what a student did, and a [`Judge`] decides one from the other.
//! The judge takes the program and the goal from the sheet alone. `docs/teaching.md` gives the formats.

mod answers;
mod author;
mod document;
mod goal;
mod grade;
mod judge;
mod sheet;
mod submissions;
mod table;

pub use answers::{Answer, Answers, Attempt};
pub use author::without_solution;
pub use document::{Genre, ReadError, document_fragment};
pub use goal::Goal;
pub use grade::{Grader, Row, Status};
pub use judge::{Judge, Judgement, Mark, marked_comments};
pub use sheet::{Exercise, Sheet};
pub use submissions::{FILE_BYTES, Submission, find_submissions, is_clutter};
pub use table::{Separator, table};
