//! Numbers for the threads that run one body, by which each finds its own cells.
//!
//! Where the text says how many there are, a thread's number follows from its `for` variables. Otherwise its parent
//! takes the lowest free number for it. Only threads that need a number get one, so the others stay symmetric.

use crate::limits;
use crate::semantics::Rule;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::NEXT;
use crate::semantics::program::{BodyId, Expr, Op, Place, Slot, VariableId, VariableKind};
use crate::syntax::ast::{BinaryOp, Quantifier};

/// A `for` around a fork.
pub struct Repetition {
    pub slot: Slot,
    /// Its first value and its number of rounds, if they are constant.
    rounds: Option<(Expr, Expr)>,
}

#[derive(Clone)]
pub struct Number {
    /// From 0. It reads only locals that never change.
    pub index: Expr,
    pub count: Expr,
}

#[derive(Clone)]
pub enum Numbering {
    /// One of so many threads for each of the parent's, or for each run if there is no parent.
    Fixed(Number),
    /// An arm of a `co` has its parent's number, since the parent waits for it.
    Parent,
    /// Taken at the fork, into this local of the parent, if the thread needs one.
    Taken(Option<Slot>),
}

pub fn size(low: Expr, high: Expr) -> Expr {
    match low {
        Expr::Constant(low) if low < i64::MAX => high.with(BinaryOp::Subtract, low.saturating_sub(1)),
        low => high.with(BinaryOp::Subtract, low).with(BinaryOp::Add, 1),
    }
}

impl Repetition {
    pub fn new(slot: Slot, low: &Expr, high: &Expr) -> Self {
        let is_constant = low.is_constant() && high.is_constant();
        Self { slot, rounds: is_constant.then(|| (low.clone(), size(low.clone(), high.clone()))) }
    }
}

impl Number {
    pub fn only() -> Self {
        Self { index: 0.into(), count: 1.into() }
    }

    /// Each of these threads has so many of the inner ones.
    fn times(self, inner: Self) -> Self {
        let index = self.index.with(BinaryOp::Multiply, inner.count.clone()).with(BinaryOp::Add, inner.index);
        Self { index, count: self.count.with(BinaryOp::Multiply, inner.count) }
    }

    /// The length of a variable that has a cell for each thread.
    pub fn length(&self) -> Option<Expr> {
        Some(self.count.clone()).filter(|count| *count != 1.into())
    }

    pub fn cell(&self, variable: VariableId) -> Place {
        Place { variable, index: self.length().map(|_| Box::new(self.index.clone())) }
    }
}

impl Builder<'_> {
    /// How a child that is forked here is numbered.
    pub(super) fn numbering(&self) -> Numbering {
        let mut number =
            Some(Number::only()).filter(|_| self.context.in_loop.is_none() && !self.body().is_reused);
        for Repetition { slot, rounds } in &self.context.fors {
            number = number.zip(rounds.clone()).map(|(outer, (low, count))| {
                // A `for` with no rounds forks nobody.
                let count =
                    if self.value_of(&count) < 1 && !self.options.named_constants { 1.into() } else { count };
                outer.times(Number { index: Expr::Local(*slot).with(BinaryOp::Subtract, low), count })
            });
        }
        number.map_or(Numbering::Taken(None), Numbering::Fixed)
    }

    /// The number of the thread whose code is being lowered.
    pub(super) fn own_number(&mut self) -> Number {
        self.number(self.bodies.len() - 1)
    }

    pub(super) fn number(&mut self, depth: usize) -> Number {
        let body = &self.bodies[depth];
        match body.numbering.clone() {
            Numbering::Fixed(own) if depth == 0 => own,
            Numbering::Fixed(own) => self.number(depth - 1).times(own),
            Numbering::Parent => self.number(depth - 1),
            Numbering::Taken(slot) => {
                self.needs.note(body.id).is_numbered = true;
                Number {
                    index: slot.map_or(0.into(), Expr::Local),
                    count: (limits::NUMBERED_THREADS as i64).into(),
                }
            }
        }
    }

    /// The step before a fork that takes a number for the child. A number is free once its thread has ended, and so
    /// have the children that `children` counts for it. Gives the cell that says that it is in use.
    pub(super) fn take_number(&mut self, child: BodyId, children: Option<VariableId>) -> (Slot, Place) {
        let (count, last) =
            (limits::NUMBERED_THREADS as i64, Expr::from(limits::NUMBERED_THREADS as i64 - 1));
        let in_use = self.hidden(
            format!("numbers{child}"),
            VariableKind::Numbers,
            Some(count.into()),
            1.into(),
            0.into(),
        );
        let is_free = |slot| {
            let is_zero =
                |variable| Place::element(variable, Expr::Local(slot)).read().with(BinaryOp::Equal, 0);
            children
                .map(is_zero)
                .into_iter()
                .fold(is_zero(in_use), |free, ended| free.with(BinaryOp::And, ended))
        };
        let slot = self.slots();
        self.locked_step(Rule::Number, Op::Atomic { next: NEXT }, |builder, head| {
            // The stepper reports a limit here. To a proof it is a wait that may never end, which is on the safe side.
            let condition =
                Expr::Quantified(Quantifier::Any, slot, Box::new([0.into(), last.clone(), is_free(slot)]));
            builder.emit_as(Rule::Number, Op::Await { condition, next: NEXT, retry: head });
            builder.reserve(slot + 1);
            builder.for_each(0.into(), last, |builder, candidate| {
                builder.bind(slot, Expr::Local(candidate));
                vec![builder.test(!is_free(candidate))]
            });
            let cell = Place::element(in_use, Expr::Local(slot));
            builder.write(&cell, 1);
            (slot, cell)
        })
    }
}
