//! The explorer: the cases, its limits and messages, and its agreement with other searches.

mod cases;
mod limits;
mod litmus;
mod models;
mod naive;
mod random;
mod random_course;
mod reductions;
mod results;
mod rows;
mod shrink;
mod spin;

use busywait_core::explore::{Exploration, Options, explore};
use busywait_core::semantics::{Program, compile};

fn program(source: &str) -> Program {
    compile(source).unwrap_or_else(|errors| panic!("{source}\n{errors:#?}"))
}

fn explored(source: &str) -> Exploration {
    explore(&program(source), Options::default())
}

/// How many random programs a test tries: `usual` times `BUSYWAIT_EFFORT`, if that is set.
fn effort(usual: u64) -> u64 {
    usual
        * std::env::var("BUSYWAIT_EFFORT")
            .map_or(1, |factor| factor.parse().expect("BUSYWAIT_EFFORT is a number"))
}
