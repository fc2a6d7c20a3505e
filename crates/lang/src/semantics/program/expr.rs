//! Expressions, with names resolved and types checked.

use smallvec::{SmallVec, smallvec};

use super::{Slot, VariableId};
use crate::semantics::evaluate::apply;
use crate::syntax::ast::{BinaryOp, Quantifier};

/// A shared variable, or an element of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub variable: VariableId,
    pub index: Option<Box<Expr>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Constant(i64),
    /// An index into [`super::Code::constants`]. Only [`super::Options::named_constants`] makes these.
    Named(u32),
    Local(Slot),
    Read(Place),
    /// The index of a `ref` argument, which faults at the call if it is outside the array.
    IndexOf(Place),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expr>, Vec<(BinaryOp, Expr)>),
    Conditional(Box<[Expr; 3]>),
    /// The operands are the two ends and the body. The slot is above those in scope.
    Quantified(Quantifier, Slot, Box<[Expr; 3]>),
    Cas(Place, Box<[Expr; 2]>),
    /// `faa`, `fetch_or` and the like: `place := place operator value`, which gives the old value.
    Fetch(BinaryOp, Place, Box<Expr>),
    Swap(Place, Box<Expr>),
}

/// The operands of an expression, by shared or by mutable reference.
macro_rules! operands {
    ($expr:expr, $deref:ident, $($reference:tt)+) => {
        match $expr {
            Expr::Constant(_) | Expr::Named(_) | Expr::Local(_) => smallvec![],
            Expr::Read(place) | Expr::IndexOf(place) => place.index.$deref().into_iter().collect(),
            Expr::Not(operand) | Expr::Negate(operand) => smallvec![$($reference)+ **operand],
            Expr::Chain(first, rest) => {
                [$($reference)+ **first].into_iter().chain(rest.into_iter().map(|(_, right)| right)).collect()
            }
            Expr::Conditional(operands) | Expr::Quantified(_, _, operands) => {
                ($($reference)+ **operands).into_iter().collect()
            }
            Expr::Cas(place, operands) => place.index.$deref().into_iter().chain($($reference)+ **operands).collect(),
            Expr::Fetch(_, place, operand) | Expr::Swap(place, operand) => {
                place.index.$deref().into_iter().chain([$($reference)+ **operand]).collect()
            }
        }
    };
}

impl Expr {
    /// The expressions directly inside it, indices included, from left to right.
    pub fn operands(&self) -> SmallVec<[&Self; 3]> {
        operands!(self, as_deref, &)
    }

    pub fn operands_mut(&mut self) -> SmallVec<[&mut Self; 3]> {
        operands!(self, as_deref_mut, &mut)
    }

    /// The place that it reads or changes itself, apart from what its operands do.
    pub fn accessed(&self) -> Option<&Place> {
        match self {
            Self::Read(place) | Self::Cas(place, _) | Self::Fetch(_, place, _) | Self::Swap(place, _) => {
                Some(place)
            }
            _ => None,
        }
    }

    /// Whether it is itself a read-modify-write.
    pub fn is_update(&self) -> bool {
        matches!(self, Self::Cas(..) | Self::Fetch(..) | Self::Swap(..))
    }

    /// Visits it and everything inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.operands().into_iter().for_each(|operand| operand.walk(visit));
    }

    /// Whether the test holds of it, or of anything inside it.
    pub fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.operands().into_iter().any(|operand| operand.contains(test))
    }

    pub fn uses_memory(&self) -> bool {
        self.contains(&|part| part.accessed().is_some())
    }

    /// Whether it has the same value in every state.
    pub fn is_constant(&self) -> bool {
        !self.contains(&|part| part.accessed().is_some() || matches!(part, Self::Local(_)))
    }

    /// `self operator right`, worked out as far as that is plain.
    pub fn with(self, operator: BinaryOp, right: impl Into<Self>) -> Self {
        match (self, operator, right.into()) {
            (Self::Constant(left), _, Self::Constant(right)) if apply(operator, left, right).is_ok() => {
                Self::Constant(apply(operator, left, right).expect("tested above"))
            }
            (left, BinaryOp::Add | BinaryOp::Subtract, Self::Constant(0))
            | (left, BinaryOp::Multiply, Self::Constant(1)) => left,
            (Self::Constant(0), BinaryOp::Add, right) | (Self::Constant(1), BinaryOp::Multiply, right) => {
                right
            }
            (Self::Constant(0), BinaryOp::Multiply, right) if right.is_constant() => Self::Constant(0),
            (left, _, right) => Self::Chain(Box::new(left), vec![(operator, right)]),
        }
    }
}

impl std::ops::Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant((value == 0).into()),
            operand => Self::Not(Box::new(operand)),
        }
    }
}

impl From<i64> for Expr {
    fn from(value: i64) -> Self {
        Self::Constant(value)
    }
}

impl Place {
    pub fn whole(variable: VariableId) -> Self {
        Self { variable, index: None }
    }

    pub fn element(variable: VariableId, index: Expr) -> Self {
        Self { variable, index: Some(Box::new(index)) }
    }

    pub fn read(&self) -> Expr {
        Expr::Read(self.clone())
    }
}
