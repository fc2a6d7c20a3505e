//! The annotated semantics: ghost steps, and real steps that must be paid for.

mod ledger;
pub mod order;
mod rules;

pub use ledger::Ledger;
pub use rules::{GhostStep, Premise, Refusal, kept, premises, real_rule};
