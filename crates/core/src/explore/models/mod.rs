//! Whether an answer depends on the memory model, and the fences that make a program right on x86.

mod fences;
mod weaker;

pub use fences::{FENCES_WORK, fences};
pub use weaker::{WEAKER_WORK, Weaker, weaker};
