//! A run as a list of explicit moves, plain or annotated, that can be gone back through.

mod cycle;
mod history;
mod moves;
mod names;
mod narrate;
mod order;
mod player;
mod snapshot;
mod trace;
pub mod values;

pub use cycle::{Cycle, may_run_for_ever};
pub use history::Run;
pub use moves::{Mode, Move, MoveError, Record};
pub use names::Names;
pub use narrate::{bundle_in_words, explain_refusal, narrate};
pub use player::Player;
pub use snapshot::Snapshot;
pub use trace::{TextLine, Trace, TraceFormat};
