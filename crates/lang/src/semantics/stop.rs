//! Why a step does not complete: the program's fault, or one of our limits.

use super::program::{Cell, Code, Position, Program, VariableId};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Fault(Fault),
    /// Says nothing about the program, so it must never count as termination.
    Limit(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub kind: FaultKind,
    /// The node that faulted, which may be inside an `atomic`. `None` from [`super::evaluate`].
    pub position: Option<Position>,
    /// The operations that the step had taken, by which a search can bound its time.
    pub work: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    Assertion,
    Range {
        cell: Cell,
        value: i64,
    },
    Index {
        variable: VariableId,
        index: i64,
    },
    Overflow,
    DivisionByZero,
    Shift {
        amount: i64,
    },
    EmptyChoice {
        low: i64,
        high: i64,
    },
    /// A thread releases a mutex that it does not hold.
    NotHolder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("one step would pass the limit of {} operations", limits::STEP_WORK)]
    StepWork,
    #[error("the pool would pass the limit of {} live threads", limits::THREADS)]
    Threads,
    #[error("the pool would pass the limit of {} locals in all threads together", limits::POOL_LOCALS)]
    PoolLocals,
    #[error("one choice would pass the limit of {} values", limits::CHOICES)]
    Choices,
    #[error(
        "one fork in a loop would pass the limit of {} threads that join, are joined by name or wait in a queue",
        limits::NUMBERED_THREADS
    )]
    Numbers,
}

impl From<FaultKind> for Stop {
    fn from(kind: FaultKind) -> Self {
        Self::Fault(Fault { kind, position: None, work: 0 })
    }
}

impl Fault {
    /// A clause such as "`x` would become 4, outside its range 0..3".
    pub fn describe(&self, program: &Program) -> String {
        crate::needs::memory();
        match (self.kind, self.position) {
            (FaultKind::Assertion, Some(position)) => format!("`{}` fails", program.command(position)),
            (FaultKind::NotHolder, Some(position)) => {
                format!("a thread runs `{}` without holding the mutex", program.command(position))
            }
            (kind, _) => kind.describe(&program.code),
        }
    }
}

impl FaultKind {
    pub fn describe(self, code: &Code) -> String {
        match self {
            FaultKind::Assertion => "an `assert` fails".into(),
            FaultKind::Range { cell, value } => {
                let (name, variable) = (code.cell_name(cell), code.variable_of(cell));
                format!(
                    "`{name}` would become {value}, outside its range {}..{}",
                    variable.low, variable.high
                )
            }
            FaultKind::Index { variable, index } => {
                let array = &code.variables[variable as usize];
                let last = array.length.unwrap_or(1) - 1;
                format!("`{}` has no element {index}: its indices are 0..{last}", array.name)
            }
            FaultKind::Overflow => "a value does not fit in 64 bits".into(),
            FaultKind::DivisionByZero => "a number is divided by zero".into(),
            FaultKind::Shift { amount } => {
                format!("a number is shifted by {amount} bits, which is outside 0..63")
            }
            FaultKind::EmptyChoice { low, high } => format!("there is no number to choose in {low}..{high}"),
            FaultKind::NotHolder => "a thread releases a mutex that it does not hold".into(),
        }
    }
}
