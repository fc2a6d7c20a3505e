//! The syntax tree. Chains are lists, so the tree is only as deep as the source is nested.

use super::Span;

#[derive(Clone, Debug, Default)]
pub struct Ast {
    pub declarations: Vec<Declaration>,
    pub main: Block,
    pub comments: Vec<Span>,
}

impl Ast {
    /// The body of each procedure, and then the main thread's.
    pub fn bodies(&self) -> impl DoubleEndedIterator<Item = &Block> {
        let procedures = self.declarations.iter().filter_map(|declaration| match &declaration.kind {
            DeclarationKind::Proc { body, .. } => Some(body),
            _ => None,
        });
        procedures.chain([&self.main])
    }

    /// The first item, found through groups, if it is an assertion.
    pub fn precondition(&self) -> Option<(&[Conjunct], Span)> {
        outermost(&self.main, <[Item]>::first)
    }

    /// The same of the last item.
    pub fn postcondition(&self) -> Option<(&[Conjunct], Span)> {
        outermost(&self.main, <[Item]>::last)
    }
}

fn outermost(block: &Block, pick: fn(&[Item]) -> Option<&Item>) -> Option<(&[Conjunct], Span)> {
    let item = pick(&block.items)?;
    match &item.kind {
        ItemKind::Group(group) => outermost(group, pick),
        ItemKind::Assertion(conjuncts) => Some((conjuncts, item.span)),
        _ => None,
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub items: Vec<Item>,
    /// With the brackets, if there are any.
    pub span: Span,
    pub bracketed: bool,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    /// The conjuncts of `{a ∗ b ∗ …}`, without their parentheses.
    Assertion(Vec<Conjunct>),
    Exit,
    /// A `loop` whose body is empty or only `skip`.
    LoopSkip,
    Skip,
    /// `fork { a; b }` has a body of two items, not of one group.
    Fork {
        owing: Vec<Owing>,
        body: Block,
    },
    Group(Block),
    /// `x += e` and `x++` have an operator, and evaluate the target's index once.
    Assign {
        target: Target,
        operator: Option<BinaryOp>,
        value: Expr,
    },
    Let {
        name: Name,
        value: Expr,
    },
    /// The arms of `if … else if …`.
    If {
        arms: Vec<(Expr, Block)>,
        otherwise: Option<Block>,
    },
    While {
        condition: Expr,
        body: Block,
    },
    Loop(Block),
    For {
        binder: Box<Binder>,
        body: Block,
    },
    Await(Expr),
    Atomic(Block),
    Either(Vec<Block>),
    Assert(Expr),
    Progress,
    Break,
    Continue,
    Return(Option<Expr>),
    /// A procedure, or `cas`, `faa` or `swap` standing as a command.
    Call(Call),
}

impl Item {
    /// The blocks directly inside it, in source order.
    pub fn bodies(&self) -> Vec<&Block> {
        match &self.kind {
            ItemKind::If { arms, otherwise } => arms.iter().map(|(_, body)| body).chain(otherwise).collect(),
            ItemKind::Either(branches) => branches.iter().collect(),
            ItemKind::Fork { body, .. } | ItemKind::While { body, .. } | ItemKind::For { body, .. } => {
                vec![body]
            }
            ItemKind::Group(body) | ItemKind::Loop(body) | ItemKind::Atomic(body) => vec![body],
            _ => vec![],
        }
    }

    pub fn bodies_mut(&mut self) -> Vec<&mut Block> {
        match &mut self.kind {
            ItemKind::If { arms, otherwise } => {
                arms.iter_mut().map(|(_, body)| body).chain(otherwise).collect()
            }
            ItemKind::Either(branches) => branches.iter_mut().collect(),
            ItemKind::Fork { body, .. } | ItemKind::While { body, .. } | ItemKind::For { body, .. } => {
                vec![body]
            }
            ItemKind::Group(body) | ItemKind::Loop(body) | ItemKind::Atomic(body) => vec![body],
            _ => vec![],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conjunct {
    True,
    False,
    Obs(u64),
    /// `credit` is `Credits(1)`.
    Credits(u64),
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `x` or `a[i]`.
#[derive(Clone, Debug)]
pub struct Target {
    pub name: Name,
    pub index: Option<Box<Expr>>,
    pub span: Span,
}

/// `s` or `s[i]` after `owing`. The name is `exit`, in lower case, for `signal exit`.
pub type Owing = Target;

/// `i in low..high`.
#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub low: Expr,
    pub high: Expr,
}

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
    Procedure(Name),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    /// With its parentheses, if it has any.
    pub span: Span,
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
}

impl BinaryOp {
    /// C's: a higher number binds more tightly.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Or => 1,
            Self::And => 2,
            Self::Equal | Self::NotEqual => 3,
            Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual => 4,
            Self::Add | Self::Subtract => 5,
            Self::Multiply | Self::Divide | Self::Remainder => 6,
        }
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
        }
    }
}

/// Whether a link of a chain is a comparison that can be seen to want a number on its left.
pub(super) fn compares_numbers((operator, right): &(BinaryOp, Expr)) -> bool {
    let is_order = operator.precedence() == BinaryOp::Less.precedence();
    is_order || operator.is_comparison() && matches!(right.kind, ExprKind::Integer(_))
}

/// `var a = 0, b = 0` is two declarations.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Name,
    pub kind: DeclarationKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum DeclarationKind {
    Const(Expr),
    Var {
        length: Option<Expr>,
        range: Option<(Expr, Expr)>,
        initial: Initial,
    },
    Proc {
        parameters: Vec<Parameter>,
        body: Block,
    },
    /// The name is `exit`, in lower case, for `signal exit`.
    Signal {
        family: Option<Binder>,
        level: Option<Expr>,
        means: Option<Expr>,
    },
}

#[derive(Clone, Debug)]
pub enum Initial {
    /// One value, for every element of an array.
    Value(Expr),
    List(Vec<Expr>, Span),
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    pub by_ref: bool,
}
