//! Writes a proof as text.

mod theorem;

mod outline;

pub use outline::{Comments, prove};
pub(crate) use outline::{Row, accepted, rows, too_large};
pub use theorem::{command_text, shift_chains};
