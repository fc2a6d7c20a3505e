//! The paper's logic: assertions, view shifts, the proof rules, and when a derivation shows termination.

mod assertion;
mod audit;
mod derivation;
mod view_shift;

pub use assertion::{Assertion, bag_difference};
pub use audit::{check_outline, shows_termination};
pub use derivation::{Derivation, Refusal, Rule, Theorem, Triple};
pub use view_shift::{Obstacle, view_shift};
