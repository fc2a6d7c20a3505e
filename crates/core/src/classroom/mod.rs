//! Links, exercises and grading.
