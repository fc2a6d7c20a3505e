//! The operations on mutexes, semaphores and conditions. Blocking is busy-waiting: a blocked thread's step changes nothing.

use super::queues::Line;
use crate::semantics::Rule;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::NEXT;
use crate::semantics::lower::expressions::LockOperation;
use crate::semantics::program::{BITS_IN_A_LOCAL, Expr, Op, Place, Position, Slot, Type};
use crate::syntax::ast::{self, BinaryOp, Call, ExprKind, LockKind, Queue};
use crate::syntax::{Diagnostic, Fix, Span};

#[derive(Clone)]
pub struct Lock {
    pub(super) kind: LockKind,
    pub(super) queue: Option<Queue>,
    /// Its queue's variables, once an operation has needed them.
    pub(super) line: Option<Line>,
}

impl Lock {
    pub fn new(kind: LockKind, queue: Option<Queue>) -> Self {
        Self { kind, queue, line: None }
    }
}

const BEGIN: Op = Op::Atomic { next: NEXT };

impl<'a> Builder<'a> {
    pub fn lock_command(&mut self, operation: LockOperation, name: &str, call: &'a Call) {
        use LockOperation::*;
        let (span, start) = (self.span, self.here());
        if operation == Try {
            self.try_lock(call, span);
            return;
        }
        self.refuse_in_atomic(span, name);
        call.arguments.iter().for_each(|argument| self.hoist(argument, start));
        let wanted = match (operation, name) {
            (Notify | NotifyAll, _) => "condition",
            (Wait, _) if call.arguments.len() > 1 => "condition",
            (_, "lock" | "unlock" | "acquire" | "release") => "mutex",
            _ => "semaphore",
        };
        let Some(first) = call.arguments.first() else {
            self.has_form(call, name, &[&wanted[..1]], span);
            return;
        };
        let Some((lock, kind)) = self.lock_argument(first, name, wanted, start) else { return };
        let is_condition = matches!(kind, LockKind::Condition { .. });
        let text = self.quote(first.span);
        let parameters: &[&str] = if is_condition && operation == Wait { &[&text, "m"] } else { &[&text] };
        if !self.has_form(call, name, parameters, span) {
            return;
        }
        match (operation, kind) {
            (Acquire, LockKind::Mutex) | (Acquire | Wait, LockKind::Semaphore) => self.acquire(&lock),
            (Release, LockKind::Mutex) | (Release | Signal, LockKind::Semaphore) => {
                self.release(Rule::Unlock, &lock, |_| ())
            }
            (Signal | Notify, LockKind::Condition { .. }) => self.notify(&lock),
            (NotifyAll, LockKind::Condition { .. }) => {
                self.locked_step(Rule::Notify, BEGIN, |it, _| it.wake_all(&lock))
            }
            (Wait, LockKind::Condition { spurious }) => {
                match self.lock_argument(&call.arguments[1], name, "mutex", start) {
                    Some((mutex, LockKind::Mutex)) => self.sleep(&lock, &mutex, spurious),
                    Some((_, other)) => self.wrong_operation("wait", other, call.arguments[1].span),
                    None => {}
                }
            }
            _ => self.wrong_operation(name, kind, first.span),
        }
    }

    fn wrong_operation(&mut self, name: &str, kind: LockKind, lock: Span) {
        let text = self.quote(lock);
        let (noun, hint) = match kind {
            LockKind::Mutex => ("mutex", format!("write `lock({text})` or `unlock({text})`")),
            LockKind::Semaphore => ("semaphore", format!("write `wait({text})` or `signal({text})`")),
            LockKind::Condition { .. } => {
                ("condition", format!("write `wait({text}, m)` with a mutex `m`, or `notify({text})`"))
            }
        };
        self.error("type", lock, format!("`{text}` is a {noun}, which `{name}` cannot use here"), hint);
    }

    /// The lock that an argument names. `wanted` is the kind to suggest if it names none.
    fn lock_argument(
        &mut self,
        argument: &'a ast::Expr,
        name: &str,
        wanted: &str,
        start: Position,
    ) -> Option<(Place, LockKind)> {
        let place = self.named_lock(argument, name, wanted)?;
        let kind = self.locks[&place.variable].kind;
        Some((self.fixed(place, start), kind))
    }

    fn named_lock(&mut self, argument: &'a ast::Expr, name: &str, wanted: &str) -> Option<Place> {
        let what = format!("what `{name}` works on");
        let declaration =
            |lock: &str| format!("{wanted} {lock}{}", if wanted == "semaphore" { " = 1" } else { "" });
        if let ExprKind::Read(ast::Target { name: lock, index, .. }) = &argument.kind
            && self.find(&lock.text).is_none()
        {
            let mut diagnostic =
                Diagnostic::error("undeclared", lock.span, format!("`{}` is not declared", lock.text));
            let declaration =
                declaration(&format!("{}{}", lock.text, if index.is_some() { "[2]" } else { "" }));
            // Only the author knows how many permits or elements it has.
            if wanted != "semaphore" && index.is_none() {
                diagnostic = diagnostic.fix(Fix::insert(
                    format!("Declare `{}`", lock.text),
                    self.top(),
                    format!("{declaration}\n"),
                ));
            }
            self.report(diagnostic.hint(format!("declare it at the top: `{declaration}`")));
            self.forget(lock);
            return None;
        }
        let target = self.target_argument(argument, &what)?;
        let place = self.place(target, None, &what)?;
        if !self.locks.contains_key(&place.variable) {
            let message = format!(
                "`{name}` needs a {wanted}, but `{}` is an ordinary variable",
                self.quote(target.span)
            );
            let hint = format!(
                "declare it as `{}`, or write `{name}` yourself as a `proc`",
                declaration(&target.name.text)
            );
            let fixes = Vec::from_iter(self.redeclare(&target.name.text, wanted));
            self.report(Diagnostic { fixes, ..Diagnostic::error("type", target.span, message).hint(hint) });
            return None;
        }
        Some(place)
    }

    /// The same place, with an index that reads no memory. One that does is evaluated once, in a step of its own.
    pub(super) fn fixed(&mut self, place: Place, start: Position) -> Place {
        // A quantifier would overwrite the locals that the operation takes after it.
        let needs_step = |index: &Expr| {
            index.uses_memory() || index.contains(&|part| matches!(part, Expr::Quantified(..)))
        };
        if !place.index.as_deref().is_some_and(needs_step) {
            return place;
        }
        let (slot, variable) = (self.slots(), place.variable);
        self.step(Op::Bind { values: vec![(slot, Expr::IndexOf(place))], next: NEXT }, start);
        Place::element(variable, Expr::Local(self.temporary(Some(Type::Integer))))
    }

    /// `waiting(c)`.
    pub fn sleepers(&mut self, call: &'a Call, span: Span) -> Option<Expr> {
        self.has_form(call, "waiting", &["c"], span).then_some(())?;
        let condition = self.named_lock(&call.arguments[0], "waiting", "condition")?;
        let kind = self.locks[&condition.variable].kind;
        if !matches!(kind, LockKind::Condition { .. }) {
            self.wrong_operation("waiting", kind, call.arguments[0].span);
        }
        Some(condition.read())
    }

    /// Gives the local that says whether the lock was taken.
    pub fn try_lock(&mut self, call: &'a Call, span: Span) -> Slot {
        self.refuse_in_atomic(span, "trylock");
        let start = self.here();
        call.arguments.iter().for_each(|argument| self.hoist(argument, start));
        let has_form = self.has_form(call, "trylock", &["m"], span);
        match has_form.then(|| self.lock_argument(&call.arguments[0], "trylock", "mutex", start)).flatten() {
            Some((_, kind @ LockKind::Condition { .. })) => {
                self.wrong_operation("trylock", kind, call.arguments[0].span)
            }
            Some((lock, _)) => {
                return self.locked_step(Rule::Lock, BEGIN, |builder, _| {
                    builder.bind(builder.slots(), builder.is_free(&lock));
                    let taken = builder.temporary(Some(Type::Boolean));
                    builder.when(Expr::Local(taken), |builder| {
                        builder.set_free(&lock, false);
                        builder.set_held(&lock, true);
                    });
                    taken
                });
            }
            None => {}
        }
        self.temporary(Some(Type::Boolean))
    }

    fn is_free(&self, lock: &Place) -> Expr {
        match self.locks[&lock.variable].kind {
            LockKind::Mutex => !lock.read(),
            _ => lock.read().with(BinaryOp::Greater, 0),
        }
    }

    /// Frees or takes a mutex, or one permit.
    fn set_free(&mut self, lock: &Place, free: bool) {
        match self.locks[&lock.variable].kind {
            LockKind::Mutex => self.write(lock, i64::from(!free)),
            _ => self.add(lock, if free { 1 } else { -1 }),
        };
    }

    fn acquire(&mut self, lock: &Place) {
        if self.locks[&lock.variable].queue.is_none() {
            self.wait_until(Rule::Lock, self.is_free(lock), lock);
            self.silently(|builder| builder.set_free(lock, false));
        } else {
            let (seat, taken) = self.locked_step(Rule::Lock, BEGIN, |builder, _| {
                let test = builder.test(builder.is_free(lock));
                builder.set_free(lock, false);
                let taken = builder.jump();
                builder.close([test]);
                (builder.enqueue(lock), taken)
            });
            // The release hands the lock over, so it is never free in between.
            self.wait_until(Rule::Lock, seat.read().with(BinaryOp::Equal, 0), lock);
            self.close([taken]);
        }
        self.silently(|builder| builder.set_held(lock, true));
    }

    fn wait_until(&mut self, rule: Rule, condition: Expr, lock: &Place) {
        let head =
            self.locked_step(rule, Op::Await { condition, next: NEXT, retry: self.here() }, |_, head| head);
        self.wait(head, head, Some(lock.clone()));
    }

    /// One step that releases a lock, and then does `more`.
    fn release<T>(&mut self, rule: Rule, lock: &Place, more: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, first) = (self.mark(), self.choice_of_waiter(lock));
        let chosen = self.slots();
        let result = self.locked_step(rule, first, |builder, _| {
            builder.reserve(chosen + u32::from(builder.locks[&lock.variable].queue == Some(Queue::Weak)));
            builder.set_held(lock, false);
            match builder.waiters(lock) {
                None => builder.set_free(lock, true),
                Some(waiters) => builder.if_else(
                    waiters.read().with(BinaryOp::Equal, 0),
                    |builder| builder.set_free(lock, true),
                    |builder| builder.wake_one(lock, chosen),
                ),
            }
            more(builder)
        });
        self.leave(mark);
        result
    }

    fn notify(&mut self, condition: &Place) {
        let (first, chosen) = (self.choice_of_waiter(condition), self.slots());
        self.locked_step(Rule::Notify, first, |builder, _| {
            builder.reserve(chosen + 1);
            builder.when(condition.read().with(BinaryOp::Greater, 0), |builder| {
                builder.wake_one(condition, chosen)
            });
        });
    }

    /// `wait(c, m)`.
    fn sleep(&mut self, condition: &Place, mutex: &Place, spurious: bool) {
        let seat = self.release(Rule::Sleep, mutex, |builder| builder.enqueue(condition));
        let is_awake = seat.read().with(BinaryOp::Equal, 0);
        if spurious {
            // Branch 1 wakes for no reason.
            let (mark, slot) = (self.mark(), self.slots());
            let high = Expr::Conditional(Box::new([is_awake.clone(), 0.into(), 1.into()]));
            self.locked_step(
                Rule::Wake,
                Op::Choose { slot, low: 0.into(), high, next: NEXT },
                |builder, head| {
                    builder.reserve(slot + 1);
                    builder.when(Expr::Local(slot).with(BinaryOp::Equal, 1), |builder| {
                        builder.dequeue(condition, &seat)
                    });
                    let test = builder.emit(Op::Await { condition: is_awake, next: NEXT, retry: head });
                    builder.wait(head, test, Some(condition.clone()));
                },
            );
            self.leave(mark);
        } else {
            self.wait_until(Rule::Wake, is_awake, condition);
        }
        self.acquire(mutex);
    }

    /// Notes that this thread holds a mutex, or checks that it does and notes that it no longer does.
    /// The note is a bit of a local, so threads that are alike stay alike.
    fn set_held(&mut self, mutex: &Place, held: bool) {
        if self.locks[&mutex.variable].kind != LockKind::Mutex {
            return;
        }
        if !held {
            self.emit_as(Rule::Unlock, Op::Assert { condition: mutex.read(), next: NEXT });
        }
        if self.options.plain_locks {
            return;
        }
        self.own_needs().mutexes.insert(mutex.variable);
        let Some(&(_, first)) = self.own_body().holds.iter().find(|(it, _)| *it == mutex.variable) else {
            return;
        };
        let index = mutex.index.as_deref().cloned().unwrap_or(0.into());
        let words =
            self.code.variables[mutex.variable as usize].length.unwrap_or(1).div_ceil(BITS_IN_A_LOCAL as u32);
        let flip = |builder: &mut Self, slot, bit: Expr| {
            let bit = Expr::from(1).with(BinaryOp::ShiftLeft, bit);
            if !held {
                let condition =
                    Expr::Local(slot).with(BinaryOp::BitAnd, bit.clone()).with(BinaryOp::NotEqual, 0);
                builder.emit_as(Rule::Unlock, Op::Assert { condition, next: NEXT });
            }
            builder.bind(
                slot,
                Expr::Local(slot).with(if held { BinaryOp::Add } else { BinaryOp::Subtract }, bit),
            );
        };
        if words == 1 {
            return flip(self, first, index);
        }
        for word in 0..words {
            let is_here =
                index.clone().with(BinaryOp::Divide, BITS_IN_A_LOCAL).with(BinaryOp::Equal, i64::from(word));
            self.when(is_here, |it| {
                flip(it, first + word, index.clone().with(BinaryOp::Remainder, BITS_IN_A_LOCAL))
            });
        }
    }
}
