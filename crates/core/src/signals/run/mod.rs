//! Obligations in a real run: who owes what, and who waits for whom.

mod owners;
mod waits;

pub use owners::{Owners, Rung};
pub use waits::Wait;
