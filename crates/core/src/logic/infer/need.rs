//! The least that a continuation needs, worked out backwards.

use std::ops::Add;

use crate::logic::bundle::Bundle;
use crate::logic::kernel::Assertion;
use crate::semantics::program::Op;
use crate::semantics::{Position, Program};

/// A lower bound on credits minus obligations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Balance {
    /// An `exit` lies ahead, which discharges any number of obligations.
    Any,
    AtLeast(i128),
}

impl Balance {
    pub fn is_met_by(self, balance: i64) -> bool {
        self <= Self::AtLeast(balance.into())
    }
}

impl Add for Balance {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match (self, other) {
            (Self::AtLeast(left), Self::AtLeast(right)) => Self::AtLeast(left + right),
            _ => Self::Any,
        }
    }
}

/// What an assertion must offer. A greater need is harder to meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    /// This many chunks with this balance, or more chunks with any.
    Chunks(usize, Balance),
    False,
}

impl Need {
    pub const EXIT: Self = Self::Chunks(1, Balance::Any);
    pub const LOOP: Self = Self::Chunks(1, Balance::AtLeast(1));

    /// What it takes to shift to the assertion.
    pub fn of(assertion: &Assertion) -> Self {
        if assertion.is_false() {
            return Self::False;
        }
        Self::Chunks(assertion.chunks().len(), Balance::AtLeast(assertion.balance()))
    }

    /// Each side of a fork gets a chunk whether it needs one or not.
    pub fn with_chunk(self) -> Self {
        self.max(Self::EXIT)
    }

    /// The fork splits one chunk into two.
    pub fn fork(child: Self, rest: Self) -> Self {
        match (child.with_chunk(), rest.with_chunk()) {
            (Self::Chunks(child, given), Self::Chunks(rest, kept)) => {
                Self::Chunks(child + rest - 1, given + kept)
            }
            _ => Self::False,
        }
    }

    pub fn is_met_by(self, held: &Assertion) -> bool {
        self <= Self::of(held)
    }
}

/// For each position of a paper program, the least balance that is safe there. Assertions play no part.
#[derive(Clone, Debug)]
pub struct Needs(Vec<Balance>);

impl Needs {
    pub fn at(&self, position: Position) -> Balance {
        self.0[position as usize]
    }

    /// Whether ghost steps and splits exist that keep a thread here, and its descendants, from getting stuck.
    pub fn is_safe(&self, position: Position, bundle: Bundle) -> bool {
        self.at(position).is_met_by(bundle.balance())
    }
}

/// The program must be in the paper's language.
pub fn needs(program: &Program) -> Needs {
    let mut known: Vec<Option<Balance>> = vec![None; program.code.nodes.len()];
    let mut pending: Vec<usize> = (0..program.code.nodes.len()).collect();
    while let Some(&position) = pending.last() {
        let at = |position: Position| known[position as usize].ok_or(position as usize);
        let need = match &program.code.nodes[position].op {
            Op::Exit => Ok(Balance::Any),
            Op::Loop { .. } => Ok(Balance::AtLeast(1)),
            Op::Done { .. } => Ok(Balance::AtLeast(0)),
            Op::Seq { next } => at(*next),
            Op::Fork(fork) => at(fork.child).and_then(|child| Ok(child + at(fork.next)?)),
            _ => unreachable!("only a program in the paper's language has needs"),
        };
        match need {
            Ok(need) => {
                known[position] = Some(need);
                pending.pop();
            }
            Err(first) => pending.push(first),
        }
    }
    Needs(known.into_iter().flatten().collect())
}
