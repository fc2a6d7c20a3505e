//! The queues of conditions, and of `weak` and `fifo` locks. All of this is a part of one step.
//!
//! Each thread that may wait has a seat, which holds its place in the queue. It may go on once that is 0 again.

use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::NEXT;
use crate::semantics::program::{Expr, Op, Place, Slot, VariableId, VariableKind, WaitQueue};
use crate::syntax::ast::{BinaryOp, Queue};

/// The variables of one lock's queue.
#[derive(Clone)]
pub struct Line {
    /// How many wait, for each element of the lock.
    waiters: VariableId,
    places: VariableId,
    seats: Expr,
}

/// A family such as `1..6 - N` is empty for some values of a parameter. It must not take seats away from the others.
fn at_least_zero(count: Expr) -> Expr {
    match count {
        Expr::Constant(count) => count.max(0).into(),
        count => Expr::Conditional(Box::new([count.clone().with(BinaryOp::Greater, 0), count, 0.into()])),
    }
}

impl Builder<'_> {
    fn line(&mut self, lock: VariableId) -> Line {
        if let Some(line) = &self.locks[&lock].line {
            return line.clone();
        }
        let counts = self
            .needs
            .waiters
            .get(&lock)
            .filter(|_| self.needs.is_settled)
            .into_iter()
            .flat_map(|it| it.values());
        let seats = counts.cloned().reduce(|sum, count| sum.with(BinaryOp::Add, count)).unwrap_or(1.into());
        let variable = &self.code.variables[lock as usize];
        let (name, kind, length) = (variable.name.clone(), variable.kind, variable.declared.length.clone());
        let waiters = match kind {
            VariableKind::Condition => lock,
            _ => self.hidden(name.clone(), VariableKind::Queue, length.clone(), seats.clone(), 0.into()),
        };
        let cells = length.unwrap_or(1.into()).with(BinaryOp::Multiply, seats.clone());
        let last = if self.is_fifo(lock) { seats.clone() } else { 1.into() };
        let places = self.hidden(format!("{name}'s queue"), VariableKind::Queue, Some(cells), last, 0.into());
        self.code.queues.push(WaitQueue {
            lock,
            places,
            seats: self.value_of(&seats).clamp(0, u32::MAX.into()) as u32,
        });
        let line = Line { waiters, places, seats };
        self.locks.get_mut(&lock).expect("it is a lock").line = Some(line.clone());
        line
    }

    fn is_fifo(&self, lock: VariableId) -> bool {
        self.locks[&lock].queue == Some(Queue::Fifo)
    }

    /// The cell that counts a lock's waiters, if it has a queue.
    pub(super) fn waiters(&mut self, lock: &Place) -> Option<Place> {
        self.locks[&lock.variable].queue?;
        Some(Place { variable: self.line(lock.variable).waiters, index: lock.index.clone() })
    }

    fn seat(&mut self, lock: &Place, seat: Expr) -> Place {
        let Line { places, seats, .. } = self.line(lock.variable);
        let element = lock.index.as_deref().cloned().unwrap_or(0.into());
        Place::element(places, element.with(BinaryOp::Multiply, seats).with(BinaryOp::Add, seat))
    }

    fn for_each_seat(&mut self, lock: &Place, visit: impl FnOnce(&mut Self, Place)) {
        let last = self.line(lock.variable).seats.with(BinaryOp::Subtract, 1);
        self.for_each(0.into(), last, |builder, slot| {
            let seat = builder.seat(lock, Expr::Local(slot));
            visit(builder, seat);
            vec![]
        });
    }

    fn count_waiter(&mut self, lock: &Place, change: i64) -> Place {
        let waiters = self.waiters(lock).expect("it has a queue");
        self.add(&waiters, change);
        waiters
    }

    /// Puts this thread at the end of the queue, and gives its seat.
    pub(super) fn enqueue(&mut self, lock: &Place) -> Place {
        let (number, id) = (self.own_number(), self.body().id);
        let bodies = self.needs.waiters.entry(lock.variable).or_default();
        let earlier = bodies.range(..id).map(|(_, count)| count.clone());
        let own = earlier.fold(number.index, |seat, count| seat.with(BinaryOp::Add, count));
        bodies.insert(id, at_least_zero(number.count));
        if self.own_body().seats.iter().all(|(known, _)| *known != lock.variable) {
            self.own_body().seats.push((lock.variable, own.clone()));
        }
        let (waiters, seat) = (self.count_waiter(lock, 1), self.seat(lock, own));
        self.write(&seat, if self.is_fifo(lock.variable) { waiters.read() } else { 1.into() });
        seat
    }

    /// Takes one thread out of the queue, wherever it stands.
    pub(super) fn dequeue(&mut self, lock: &Place, own: &Place) {
        self.count_waiter(lock, -1);
        if self.is_fifo(lock.variable) {
            self.for_each_seat(lock, |builder, seat| {
                builder.when(seat.read().with(BinaryOp::Greater, own.read()), |builder| {
                    _ = builder.add(&seat, -1)
                });
            });
        }
        self.write(own, 0);
    }

    /// The first op of a step that may wake a waiter. Where any will do, it chooses one into the next free slot.
    pub(super) fn choice_of_waiter(&mut self, lock: &Place) -> Op {
        let Some(waiters) = self.waiters(lock).filter(|_| !self.is_fifo(lock.variable)) else {
            return Op::Atomic { next: NEXT };
        };
        let (any, last) =
            (waiters.read().with(BinaryOp::Greater, 0), waiters.read().with(BinaryOp::Subtract, 1));
        let high = Expr::Conditional(Box::new([any, last, 0.into()]));
        Op::Choose { slot: self.slots(), low: 0.into(), high, next: NEXT }
    }

    /// Wakes the longest waiter, or else the one whose number among the waiters is in `chosen`. There must be one.
    pub(super) fn wake_one(&mut self, lock: &Place, chosen: Slot) {
        self.count_waiter(lock, -1);
        self.for_each_seat(lock, |builder, seat| {
            builder.when(seat.read().with(BinaryOp::Greater, 0), |builder| {
                if builder.is_fifo(lock.variable) {
                    builder.add(&seat, -1);
                } else {
                    builder.when(Expr::Local(chosen).with(BinaryOp::Equal, 0), |builder| {
                        _ = builder.write(&seat, 0)
                    });
                    builder.bind(chosen, Expr::Local(chosen).with(BinaryOp::Subtract, 1));
                }
            });
        });
    }

    pub(super) fn wake_all(&mut self, condition: &Place) {
        self.write(condition, 0);
        self.for_each_seat(condition, |builder, seat| _ = builder.write(&seat, 0));
    }
}
