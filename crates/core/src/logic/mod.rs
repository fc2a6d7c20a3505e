//! Assertions, view shifts, the kernel, inference and outlines.
//!
//! `proved` rests on `assertion`, the decision in `shift`, `kernel` and `audit`, and on nothing else here.
//! The rest finds derivations, explains their absence, or prints them.

mod assertion;
pub mod audit;
mod bundle;
mod check;
mod derive;
mod edit;
mod failure;
mod guide;
mod infer;
mod instance;
pub mod kernel;
mod latex;
mod message;
mod need;
mod outline;
mod prove;
mod repair;
mod shift;
mod strict;
mod text;

pub use assertion::Assertion;
pub use bundle::{Bundle, ResourceBundle, Split, Unmet};
pub use check::{Checked, Inferred, Mode, Provability, Rejection, check};
pub use derive::Proof;
pub use guide::{Ghosts, Guide};
pub use latex::latex;
pub use message::{rule_of_shifts, why_no_shift};
pub use need::{Balance, Needs, needs};
pub use outline::{Claim, Place, Side};
pub use prove::{Comments, prove};
pub use shift::{Obstacle, ShiftRule, ShiftStep, shift_rules, shift_steps, view_shift};
pub use text::{command_text, shift_chains};
