//! Pools, steps and schedulers: what a program does, with no ghost state.

mod continuation;
mod evaluate;
mod lasso;
mod lower;
pub mod program;
mod scheduler;
mod split;
mod state;
mod stop;
mod thread;

pub use evaluate::{Memory, evaluate};
pub use lasso::{Fairness, Lasso, LassoError};
pub use lower::{compile, lower};
pub use program::{Position, Program};
pub use scheduler::{Scheduler, Waits, mix};
pub use state::{Outcome, Rule, State, Step, StepError, ThreadId, Turn, Write};
pub use stop::{Fault, FaultKind, Limit, Stop};
pub use thread::{Effect, Thread, ThreadStep, step_thread};
