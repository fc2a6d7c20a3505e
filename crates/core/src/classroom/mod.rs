//! Links, exercises and grading.

pub mod link;
