//! What a program does: names resolved, types checked, calls inlined, control flow made a graph.
//!
//! Locks, joins and labels need no ops of their own. They are hidden variables and locals, which silent nodes change.

use super::{Constant, Enum, Expr, Family, Fork, Node, Op, Place, Type, Variable};
use crate::semantics::Thread;
use crate::syntax::Span;
use crate::syntax::ast::MemoryModel;

/// An index into [`Code::nodes`]. It stands for a whole continuation.
pub type Position = u32;
/// An index into a thread's locals.
pub type Slot = u32;
/// An index into [`Code::variables`].
pub type VariableId = u32;
/// An index into shared memory, where arrays are laid out flat.
pub type Cell = u32;
/// An index into [`Code::bodies`].
pub type BodyId = u32;
/// An index into [`Code::waits`].
pub type WaitId = u32;

/// All that the stepper reads.
#[derive(Clone, Debug, Default)]
pub struct Code {
    pub nodes: Vec<Node>,
    /// Where thread 0 starts.
    pub entry: Position,
    /// The pool at the start, in order of ID: the main thread if there is one, and then the declared threads.
    pub threads: Vec<Thread>,
    pub bodies: Vec<Body>,
    pub waits: Vec<Wait>,
    pub queues: Vec<WaitQueue>,
    pub model: MemoryModel,
    pub enums: Vec<Enum>,
    pub constants: Vec<Constant>,
    pub variables: Vec<Variable>,
    pub initial_memory: Vec<i64>,
    /// Whether it contains `progress` after inlining.
    pub has_progress: bool,
    /// The most locals that a thread holds at any position.
    pub most_slots: u32,
}

/// The code of one thread, or of many that are alike.
#[derive(Clone, Debug)]
pub struct Body {
    pub origin: Origin,
    pub start: Position,
    /// The [running](super::VariableKind::Running) cells that count each such thread from its fork, or from the start,
    /// until its last step. Their indices read only locals that never change.
    pub counted_in: Vec<Place>,
    /// The local that is 1 from leaving `noncritical` until reaching `critical`.
    pub trying: Option<Slot>,
    /// For each mutex that it uses, the first of the locals whose bits say which elements the thread holds.
    pub holds: Vec<(VariableId, Slot)>,
    /// For each lock with a queue that it waits for, the thread's seat in that queue.
    pub seats: Vec<(VariableId, Expr)>,
}

#[derive(Clone, Debug)]
pub enum Origin {
    Main,
    /// In a family, the thread's index is slot 0.
    Declared {
        name: String,
        span: Span,
        family: Option<Family>,
    },
    Fork(Position),
}

/// An `await`, an empty `while`, a `join` or a wait for a lock. See [`Node::wait`].
#[derive(Clone, Debug)]
pub struct Wait {
    /// Where each attempt begins.
    pub head: Position,
    pub span: Span,
    /// The mutex, semaphore or condition that it waits for. Its index reads only locals.
    pub lock: Option<Place>,
}

/// The threads that wait for a lock. Each thread that may wait has its own seat.
#[derive(Clone, Debug)]
pub struct WaitQueue {
    pub lock: VariableId,
    /// For each element of the lock and each seat, the thread's place in the queue from 1, or 0 if it does not wait.
    /// Where the order does not matter, every waiter has 1.
    pub places: VariableId,
    pub seats: u32,
}

/// How many elements of an array of mutexes share one local.
pub const BITS_IN_A_LOCAL: i64 = 62;

impl Body {
    /// The indices of a family of declared threads.
    pub fn family(&self) -> Option<&Family> {
        if let Origin::Declared { family, .. } = &self.origin { family.as_ref() } else { None }
    }

    pub fn new(origin: Origin, start: Position) -> Self {
        Self { origin, start, counted_in: vec![], trying: None, holds: vec![], seats: vec![] }
    }
}

impl Code {
    pub fn node(&self, position: Position) -> &Node {
        &self.nodes[position as usize]
    }

    pub fn body_at(&self, position: Position) -> &Body {
        &self.bodies[self.node(position).body as usize]
    }

    /// The fork that makes the thread at a position, and where that is.
    pub fn fork_of(&self, position: Position) -> Option<(Position, &Fork)> {
        let Origin::Fork(at) = self.body_at(position).origin else { return None };
        if let Op::Fork(fork) = &self.node(at).op { Some((at, fork)) } else { None }
    }

    /// If there is a main thread, it is thread 0.
    pub fn has_main(&self) -> bool {
        self.bodies.first().is_some_and(|body| matches!(body.origin, Origin::Main))
    }

    pub fn wait_at(&self, position: Position) -> Option<&Wait> {
        self.node(position).wait.map(|wait| &self.waits[wait as usize])
    }

    /// Whether the thread has left `noncritical`, and has not reached `critical` since.
    pub fn is_trying(&self, thread: &Thread) -> bool {
        self.body_at(thread.position).trying.is_some_and(|slot| thread.locals[slot as usize] != 0)
    }

    /// The variable that a cell belongs to.
    pub fn variable_of(&self, cell: Cell) -> &Variable {
        crate::needs::memory();
        &self.variables[self.variables.partition_point(|variable| variable.first_cell <= cell) - 1]
    }

    /// `x`, `a[2]`, `node[2].next` or `P[2]@label`.
    pub fn cell_name(&self, cell: Cell) -> String {
        let variable = self.variable_of(cell);
        if variable.length.is_none() {
            return variable.name.clone();
        }
        let (name, rest) =
            variable.name.split_at(variable.name.find(['.', '@']).unwrap_or(variable.name.len()));
        let first_index =
            self.bodies.iter().filter(|_| rest.starts_with('@')).find_map(|body| match &body.origin {
                Origin::Declared { name: thread, family: Some(family), .. } if thread == name => {
                    Some(family.low)
                }
                _ => None,
            });
        format!("{name}[{}]{rest}", first_index.unwrap_or(0) + i64::from(cell - variable.first_cell))
    }

    /// A value as a program writes it.
    pub fn show(&self, ty: Type, value: i64) -> String {
        crate::needs::memory();
        match ty {
            Type::Boolean => (value != 0).to_string(),
            Type::Integer => value.to_string(),
            Type::Enum(index) => self.enums[index as usize].values[value as usize].clone(),
        }
    }
}
