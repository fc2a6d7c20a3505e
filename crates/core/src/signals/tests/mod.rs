//! These tests live in the crate because some of them switch off a rule, which only a test build can do.

mod cases;
mod generate;
mod literal;
mod messages;
mod offers;
mod oracle;
mod owners;
mod paper;
mod soundness;

use super::trusted::decide::{Effort, Finding, decide};
use crate::semantics::{Program, compile};

fn program(source: &str) -> Program {
    compile(source).unwrap_or_else(|errors| panic!("{source}\n{errors:#?}"))
}

const WORK: u64 = 3_000_000;
const NEVER_RESTART: Effort = Effort { restart: u64::MAX, work: WORK };
const RESTART_AT_ONCE: Effort = Effort { restart: 0, work: WORK };

fn is_proved(program: &Program, effort: Effort) -> bool {
    decide(program, effort, |decision| matches!(decision.finding, Finding::Proved))
}

fn case(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/cases/memory/{name}.bw", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
