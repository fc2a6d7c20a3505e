//! All the code that can say "proved".
//!
//! The kernel searches for nothing. It checks a proof that was found elsewhere, and only then makes a
//! [`Proved`]. So a bug in inference can make a check fail, but it cannot make a wrong proof pass.

pub mod certificate;
pub mod paper;
mod proved;

pub use proved::Proved;
