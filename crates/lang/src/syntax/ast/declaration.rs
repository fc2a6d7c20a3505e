//! What stands before the main thread's commands.

use std::fmt;
use std::str::FromStr;

use super::{Binder, Block, Expr, Name, Owing, Span};

/// `var a = 0, b = 0` is two declarations.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// Its text is empty, and its span the keyword's, for `memory`, `fairness` and a property with no name.
    pub name: Name,
    pub kind: DeclarationKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum DeclarationKind {
    Const {
        /// A parameter's least value, and its greatest if it has one.
        range: Option<(Expr, Option<Expr>)>,
        value: Expr,
    },
    /// It has a type, an initial value, or both.
    Var {
        ghost: bool,
        length: Option<Expr>,
        ty: Option<TypeName>,
        initial: Option<Initial>,
    },
    /// A mutex, semaphore or condition, however it is spelled.
    Lock {
        kind: LockKind,
        queue: Option<Queue>,
        length: Option<Expr>,
        /// A semaphore's permits.
        initial: Option<Initial>,
        level: Option<Expr>,
    },
    Enum(Vec<Name>),
    Struct(Vec<Field>),
    Proc {
        parameters: Vec<Parameter>,
        body: Block,
    },
    Thread {
        family: Option<Binder>,
        owing: Vec<Owing>,
        body: Block,
    },
    /// The name is `exit`, in lower case, for `signal exit`.
    Signal {
        /// No index, one or two.
        family: Vec<Binder>,
        level: Option<Expr>,
        meaning: Option<Meaning>,
    },
    Property {
        family: Option<Binder>,
        formula: Formula<Expr>,
    },
    Fairness {
        strong: bool,
    },
    Memory(MemoryModel),
}

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a program has few declarations")]
pub enum TypeName {
    Range(Expr, Expr),
    Boolean,
    Integer,
    /// An enum or a struct.
    Named(Name),
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: Name,
    pub ty: TypeName,
    pub initial: Option<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LockKind {
    Mutex,
    Semaphore,
    Condition { spurious: bool },
}

/// Whom a release serves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Queue {
    /// Any waiter.
    Weak,
    /// The longest waiter.
    Fifo,
}

#[derive(Clone, Debug)]
pub enum Meaning {
    Means(Expr),
    Counts(Expr),
}

#[derive(Clone, Debug)]
pub enum Formula<E> {
    Invariant(E),
    Finally(E),
    LeadsTo(E, E),
}

/// What one step is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum MemoryModel {
    /// A whole assignment or condition.
    #[default]
    Statements,
    /// At most one read or write of shared memory.
    Accesses,
    /// The same, with a store buffer of so many writes for each thread.
    Tso { buffer: u32 },
}

impl MemoryModel {
    pub const TSO: Self = Self::Tso { buffer: 4 };
    const LARGEST_BUFFER: u32 = 64;

    pub fn name(self) -> &'static str {
        match self {
            Self::Statements => "statements",
            Self::Accesses => "accesses",
            Self::Tso { .. } => "tso",
        }
    }
}

impl fmt::Display for MemoryModel {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Tso { buffer } if *self != Self::TSO => write!(formatter, "tso({buffer})"),
            _ => formatter.write_str(self.name()),
        }
    }
}

impl FromStr for MemoryModel {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.to_ascii_lowercase();
        let Some(size) = text.strip_prefix("tso(").and_then(|rest| rest.strip_suffix(')')) else {
            let named =
                [Self::Statements, Self::Accesses, Self::TSO].into_iter().find(|model| model.name() == text);
            return named.ok_or("the memory model must be `statements`, `accesses` or `tso`".into());
        };
        match size.trim().parse() {
            Ok(buffer @ 1..=Self::LARGEST_BUFFER) => Ok(Self::Tso { buffer }),
            _ => {
                Err(format!("a store buffer holds from 1 to {} writes, as in `tso(8)`", Self::LARGEST_BUFFER))
            }
        }
    }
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
