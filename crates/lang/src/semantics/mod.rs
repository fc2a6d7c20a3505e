//! Pools, steps and schedulers: what a program does, with no ghost state.

mod evaluate;
mod lasso;
mod lower;
mod memory;
pub mod program;
mod rule;
mod scheduler;
mod split;
mod state;
mod stop;
mod thread;
mod turn;

pub use evaluate::evaluate;
pub use lasso::{CycleKind, Fairness, Lasso, LassoError};
pub use lower::{BuiltIn, DECLARE_AT_THE_TOP, compile, compile_with, lower};
pub use memory::{CopyOnWrite, Memory};
pub use program::{Code, Dialect, Options, Position, Program};
pub use rule::Rule;
pub use scheduler::{Scheduler, Waits, mix};
pub use state::{Outcome, State, Step, StepError, Write};
pub use stop::{Fault, FaultKind, Limit, Stop};
pub use thread::{PoolChange, Stall, Thread, ThreadStep, branches, could_pass, step_thread};
pub use turn::{Action, ThreadId, Turn};
