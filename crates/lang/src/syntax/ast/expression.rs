//! Expressions and their operators.

use super::{Binder, Name, Span, Target};

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub enum Callee {
    Cas,
    Faa,
    Swap,
    /// `x++`, `--x` and the like inside an expression. The one argument is `x`.
    Increment {
        by: i64,
        gives_new: bool,
    },
    /// A procedure, or else a built-in such as `lock`, `signal` or `fetch_or`, which lowering looks up.
    /// `m.lock()` is `lock(m)`.
    Procedure(Name),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// With its parentheses, if it has any.
    pub span: Span,
}

impl Expr {
    /// The expressions directly inside it, from left to right.
    pub fn operands(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Integer(_) | ExprKind::Boolean(_) => vec![],
            ExprKind::Read(target) | ExprKind::At(target, _) => target.index.as_deref().into_iter().collect(),
            ExprKind::Not(operand) | ExprKind::Negate(operand) | ExprKind::Complement(operand) => {
                vec![operand]
            }
            ExprKind::Chain(first, rest) => {
                [&**first].into_iter().chain(rest.iter().map(|(_, right)| right)).collect()
            }
            ExprKind::Conditional(operands) => operands.iter().collect(),
            ExprKind::Choose(ends) => ends.iter().collect(),
            ExprKind::Quantified(_, binder, body) => vec![&binder.low, &binder.high, body],
            ExprKind::Call(call) => call.arguments.iter().collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Integer(i64),
    Boolean(bool),
    Read(Target),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expr>, Vec<(BinaryOp, Expr)>),
    /// `c ? a : b`.
    Conditional(Box<[Expr; 3]>),
    Quantified(Quantifier, Box<Binder>, Box<Expr>),
    /// `~e`.
    Complement(Box<Expr>),
    /// `choose(low..high)`. `random(low, high)` is a call.
    Choose(Box<[Expr; 2]>),
    /// `P[i]@label`.
    At(Target, Name),
    Call(Call),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    All,
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

impl BinaryOp {
    /// A higher number binds more tightly. Bit operations stand above comparisons, as in Rust.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Or => 1,
            Self::And => 2,
            Self::Equal | Self::NotEqual => 3,
            Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual => 4,
            Self::BitOr => 5,
            Self::BitXor => 6,
            Self::BitAnd => 7,
            Self::ShiftLeft | Self::ShiftRight => 8,
            Self::Add | Self::Subtract => 9,
            Self::Multiply | Self::Divide | Self::Remainder => 10,
        }
    }

    /// The operator of `+=`, `<<=` and the like.
    pub fn of_update(symbol: &str) -> Option<Self> {
        use BinaryOp::*;
        let all = [Add, Subtract, Multiply, Divide, Remainder, BitAnd, BitOr, BitXor, ShiftLeft, ShiftRight];
        all.into_iter().find(|operator| symbol.strip_suffix('=') == Some(operator.symbol()))
    }

    pub fn is_comparison(self) -> bool {
        matches!(self.precedence(), 3 | 4)
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::And => "&&",
            Self::Or => "||",
            Self::BitAnd => "&",
            Self::BitOr => "|",
            Self::BitXor => "^",
            Self::ShiftLeft => "<<",
            Self::ShiftRight => ">>",
        }
    }
}

/// Whether a link of a chain is a comparison that can be seen to want a number on its left.
pub(crate) fn compares_numbers((operator, right): &(BinaryOp, Expr)) -> bool {
    let is_order = operator.precedence() == BinaryOp::Less.precedence();
    is_order || operator.is_comparison() && matches!(right.kind, ExprKind::Integer(_))
}
