//! Says in words why an outline does not show termination, and offers a repair.

mod shifts;

mod triple;

mod rejection;

pub(super) mod edit;

mod repair;

pub use rejection::Rejection;
pub(super) use rejection::rejection;
pub(super) use repair::{repair, usual_triple};
pub use shifts::{rule_of_shifts, why_no_shift};
pub(super) use triple::{conditional, no_initial_bundle};
