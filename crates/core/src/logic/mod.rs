//! The paper's proof outlines: finding a derivation for the kernel to check, or saying why there is none.
//!
//! Nothing here is trusted. Each module may use only those above it.

pub use busywait_kernel::paper as kernel;

mod bundle;

mod shift_steps;

pub(crate) mod outline;

mod infer;

mod explain;

mod check;

mod guide;

pub(crate) mod print;

pub use bundle::{Bundle, ResourceBundle, Split, Unmet};
pub use check::{Checked, Inferred, Provability, check};
pub use explain::{Rejection, rule_of_shifts, why_no_shift};
pub use guide::{Ghosts, Guide};
pub use infer::{Balance, Mode, Needs, Proof, needs};
pub use kernel::{Assertion, Obstacle, view_shift};
pub use outline::{Claim, Place, Side};
pub use print::{Comments, command_text, prove, shift_chains};
pub use shift_steps::{ShiftRule, ShiftStep, shift_rules, shift_steps};
