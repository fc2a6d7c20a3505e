//! The syntax tree. Chains are lists, so the tree is only as deep as the source is nested.

mod declaration;
mod expression;

pub use declaration::*;
pub use expression::*;

use super::Span;

#[derive(Clone, Debug, Default)]
pub struct Ast {
    pub declarations: Vec<Declaration>,
    pub main: Block,
    pub comments: Vec<Span>,
}

impl Ast {
    /// The body of each procedure and declared thread, and then the main thread's.
    pub fn bodies(&self) -> impl DoubleEndedIterator<Item = &Block> {
        let procedures = self.declarations.iter().filter_map(|declaration| match &declaration.kind {
            DeclarationKind::Proc { body, .. } | DeclarationKind::Thread { body, .. } => Some(body),
            _ => None,
        });
        procedures.chain([&self.main])
    }

    /// Every item at any depth, in source order.
    pub fn items(&self) -> Vec<&Item> {
        let mut pending: Vec<_> = self.bodies().flat_map(|block| &block.items).rev().collect();
        let mut all = vec![];
        while let Some(item) = pending.pop() {
            pending.extend(item.bodies().into_iter().flat_map(|body| &body.items).rev());
            all.push(item);
        }
        all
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
    /// An assertion that names signals or states facts. `{obs(0)}` and `{true}` stay `Assertion`s.
    MemoryAssertion(MemoryAssertion),
    Exit,
    /// A `loop` whose body is empty or only `skip`.
    LoopSkip,
    Skip,
    /// `fork { a; b }` has a body of two items, not of one group.
    Fork {
        /// The `t` of `let t = fork c`.
        name: Option<Name>,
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
    If {
        arms: Vec<Arm>,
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
    /// A procedure, a lock operation or a read-modify-write standing as a command.
    Call(Call),
    /// `join`, or `join t, P, Q[i]`.
    Join(Vec<Target>),
    /// The arms of `co a || b oc`.
    Co(Vec<Block>),
    DoWhile {
        body: Block,
        condition: Expr,
    },
    /// `label: c`. The block holds that one command.
    Labelled {
        label: Name,
        body: Block,
    },
    Critical(Option<Block>),
    Noncritical,
    Fence,
    /// `ghost { … }`.
    Ghost(Block),
}

impl Item {
    pub fn is_assertion(&self) -> bool {
        matches!(self.kind, ItemKind::Assertion(_) | ItemKind::MemoryAssertion(_))
    }

    /// The expressions that it evaluates when it runs, without those in its bodies.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            ItemKind::Assign { target, value, .. } => {
                target.index.as_deref().into_iter().chain([value]).collect()
            }
            ItemKind::Let { value: expr, .. }
            | ItemKind::While { condition: expr, .. }
            | ItemKind::DoWhile { condition: expr, .. }
            | ItemKind::Await(expr)
            | ItemKind::Assert(expr)
            | ItemKind::Return(Some(expr)) => vec![expr],
            ItemKind::If { arms, .. } => arms.iter().map(|arm| &arm.condition).collect(),
            ItemKind::For { binder, .. } => vec![&binder.low, &binder.high],
            ItemKind::Call(call) => call.arguments.iter().collect(),
            ItemKind::Join(targets) => targets.iter().filter_map(|target| target.index.as_deref()).collect(),
            _ => vec![],
        }
    }

    /// The blocks directly inside it, in source order.
    pub fn bodies(&self) -> Vec<&Block> {
        match &self.kind {
            ItemKind::If { arms, otherwise } => arms.iter().map(|arm| &arm.body).chain(otherwise).collect(),
            ItemKind::Either(branches) | ItemKind::Co(branches) => branches.iter().collect(),
            ItemKind::Fork { body, .. }
            | ItemKind::While { body, .. }
            | ItemKind::DoWhile { body, .. }
            | ItemKind::For { body, .. }
            | ItemKind::Labelled { body, .. }
            | ItemKind::Group(body)
            | ItemKind::Loop(body)
            | ItemKind::Atomic(body)
            | ItemKind::Critical(Some(body))
            | ItemKind::Ghost(body) => vec![body],
            _ => vec![],
        }
    }

    pub fn bodies_mut(&mut self) -> Vec<&mut Block> {
        match &mut self.kind {
            ItemKind::If { arms, otherwise } => {
                arms.iter_mut().map(|arm| &mut arm.body).chain(otherwise).collect()
            }
            ItemKind::Either(branches) | ItemKind::Co(branches) => branches.iter_mut().collect(),
            ItemKind::Fork { body, .. }
            | ItemKind::While { body, .. }
            | ItemKind::DoWhile { body, .. }
            | ItemKind::For { body, .. }
            | ItemKind::Labelled { body, .. }
            | ItemKind::Group(body)
            | ItemKind::Loop(body)
            | ItemKind::Atomic(body)
            | ItemKind::Critical(Some(body))
            | ItemKind::Ghost(body) => vec![body],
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

/// `{obs(s, t[i], 2 * u) * e}`.
#[derive(Clone, Debug)]
pub struct MemoryAssertion {
    /// `None` if it has no `obs`.
    pub owed: Option<Vec<Owing>>,
    pub facts: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `x`, `a[i]`, `x.f` or `a[i].f`. An enum's `State.Idle` has this form too.
#[derive(Clone, Debug)]
pub struct Target {
    pub name: Name,
    pub index: Option<Box<Expr>>,
    pub field: Option<Name>,
    pub span: Span,
}

/// `s`, `2 * s`, `s[i]`, `s[i, j]` or `s[i..N]`, after `owing` or in `obs`.
#[derive(Clone, Debug)]
pub struct Owing {
    pub count: Option<Expr>,
    /// It is `exit`, in lower case, for `signal exit`.
    pub name: Name,
    pub indices: Vec<Indices>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Indices {
    One(Expr),
    Range(Expr, Expr),
}

/// The `if`, or one `else if`, of a conditional.
#[derive(Clone, Debug)]
pub struct Arm {
    pub keyword: Span,
    pub condition: Expr,
    pub body: Block,
}

/// `i in low..high`.
#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Name,
    pub low: Expr,
    pub high: Expr,
}
