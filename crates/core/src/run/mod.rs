//! A run as a list of explicit moves, plain or annotated, that can be gone back through.

mod cycle;
mod history;
mod moves;
mod narrate;
mod order;
mod player;
mod snapshot;

pub use cycle::Cycle;
pub use history::Run;
pub use moves::{Mode, Move, MoveError, Record};
pub use narrate::{bundle_in_words, explain_refusal, narrate};
pub use player::Player;
pub use snapshot::Snapshot;
