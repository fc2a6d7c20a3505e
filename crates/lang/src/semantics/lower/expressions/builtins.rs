//! The functions that need no declaration. A procedure of the same name wins over them.

use super::{Access, BOOLEAN, BROKEN, INTEGER};
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::names::{Global, Known};
use crate::semantics::program::Expr;
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Call, Callee, ExprKind};
use crate::words::count;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BuiltIn {
    Cas,
    Fetch(BinaryOp),
    Swap,
    TestAndSet,
    Increment { by: i64, gives_new: bool },
    Waiting,
    Random,
    Lock(LockOperation),
}

/// What a word does can depend on the kind of lock: `wait` takes a permit, or sleeps on a condition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LockOperation {
    Acquire,
    Release,
    Try,
    Wait,
    Signal,
    Notify,
    NotifyAll,
}

impl BuiltIn {
    pub const NAMES: &[(&str, Self)] = &[
        ("compare_and_swap", Self::Cas),
        ("fetch_add", Self::Fetch(BinaryOp::Add)),
        ("fetch_sub", Self::Fetch(BinaryOp::Subtract)),
        ("fetch_or", Self::Fetch(BinaryOp::BitOr)),
        ("fetch_and", Self::Fetch(BinaryOp::BitAnd)),
        ("exchange", Self::Swap),
        ("test_and_set", Self::TestAndSet),
        ("waiting", Self::Waiting),
        ("random", Self::Random),
        ("lock", Self::Lock(LockOperation::Acquire)),
        ("acquire", Self::Lock(LockOperation::Acquire)),
        ("P", Self::Lock(LockOperation::Acquire)),
        ("down", Self::Lock(LockOperation::Acquire)),
        ("unlock", Self::Lock(LockOperation::Release)),
        ("release", Self::Lock(LockOperation::Release)),
        ("V", Self::Lock(LockOperation::Release)),
        ("up", Self::Lock(LockOperation::Release)),
        ("post", Self::Lock(LockOperation::Release)),
        ("trylock", Self::Lock(LockOperation::Try)),
        ("wait", Self::Lock(LockOperation::Wait)),
        ("signal", Self::Lock(LockOperation::Signal)),
        ("notify", Self::Lock(LockOperation::Notify)),
        ("notify_all", Self::Lock(LockOperation::NotifyAll)),
        ("notifyAll", Self::Lock(LockOperation::NotifyAll)),
        ("broadcast", Self::Lock(LockOperation::NotifyAll)),
    ];

    /// What a call means, unless a procedure has its name.
    pub fn of(callee: &Callee) -> Option<(Self, &str)> {
        match callee {
            &Callee::Increment { by, gives_new } => Some((Self::Increment { by, gives_new }, "++")),
            Callee::Cas => Some((Self::Cas, "cas")),
            Callee::Faa => Some((Self::Fetch(BinaryOp::Add), "faa")),
            Callee::Swap => Some((Self::Swap, "swap")),
            Callee::Procedure(name) => Self::NAMES
                .iter()
                .find(|(known, _)| *known == name.text)
                .map(|&(name, built_in)| (built_in, name)),
        }
    }
}

impl<'a> Builder<'a> {
    /// The built-in function that a call names, and that name.
    pub fn built_in(&self, call: &'a Call) -> Option<(BuiltIn, &'a str)> {
        if let Callee::Procedure(name) = &call.callee
            && let Some(&(Global::Procedure(index), _)) = self.globals.get(name.text.as_str())
        {
            // In `proc acquire() { m.acquire() }` the inner call can only mean the lock's own operation.
            let is_on_lock = matches!(call.arguments.first().map(|first| &first.kind), Some(ExprKind::Read(target))
                if self.peek(target).is_some_and(|(kind, _)| kind.is_lock()));
            if !is_on_lock || self.can_call(index, call.arguments.len()) {
                return None;
            }
        }
        BuiltIn::of(&call.callee)
    }

    /// Says whether the call has as many arguments as its form.
    pub fn has_form(&mut self, call: &Call, name: &str, parameters: &[&str], span: Span) -> bool {
        let given = call.arguments.len();
        if given != parameters.len() {
            let message =
                format!("`{name}` takes {}, not {given}", count(parameters.len() as u64, "argument"));
            self.error("arguments", span, message, format!("write `{name}({})`", parameters.join(", ")));
        }
        given == parameters.len()
    }

    /// A call that takes no step of its own. The others have been hoisted, where they are allowed at all.
    pub fn built_in_value(&mut self, call: &'a Call, span: Span) -> (Expr, Known) {
        match (self.built_in(call), &call.callee) {
            (Some((BuiltIn::Waiting, _)), _) => {
                self.sleepers(call, span).map_or(BROKEN, |count| (count, INTEGER))
            }
            (Some((BuiltIn::Lock(LockOperation::Try) | BuiltIn::Random, _)), _) => self.refuse_steps(span),
            (Some((BuiltIn::Lock(_), name)), _) => {
                self.error(
                    "no-value",
                    span,
                    format!("`{name}` gives no value"),
                    "write it as a command of its own",
                );
                BROKEN
            }
            (Some((update, name)), _) => self.read_modify_write(update, name, call, span).unwrap_or(BROKEN),
            (None, Callee::Procedure(name)) if !self.is_procedure(name) => BROKEN,
            (None, _) => self.refuse_steps(span),
        }
    }

    pub(super) fn refuse_steps(&mut self, span: Span) -> (Expr, Known) {
        let what = match self.access {
            Access::Read(what) | Access::Nothing(what) => what,
            Access::Ghost | Access::Any => "ghost code",
        };
        let message = format!("`{}` takes a step of its own, so it cannot stand in {what}", self.quote(span));
        self.error("call-in-expression", span, message, "write out its value with variables and operators");
        BROKEN
    }

    fn read_modify_write(
        &mut self,
        update: BuiltIn,
        name: &str,
        call: &'a Call,
        span: Span,
    ) -> Option<(Expr, Known)> {
        if let Access::Read(what) | Access::Nothing(what) = self.access {
            let message = format!("{what} may not write memory, but `{name}` does");
            self.error("writes-memory", span, message, "do the write in a command of the program");
            return None;
        }
        if let BuiltIn::Increment { by, gives_new } = update {
            return Some((self.increment_value(call, by, gives_new)?, INTEGER));
        }
        let parameters: &[_] = match update {
            BuiltIn::Cas => &["x", "old", "new"],
            BuiltIn::Fetch(_) => &["x", "n"],
            BuiltIn::Swap => &["x", "new"],
            _ => &["x"],
        };
        self.has_form(call, name, parameters, span).then_some(())?;
        let (values, what) = (&call.arguments[1..], format!("the first argument of `{name}`"));
        let is_flag = values.first().is_none_or(|value| matches!(value.kind, ExprKind::Boolean(_)));
        let target = self.target_argument(&call.arguments[0], &what)?;
        let place = self.place(target, if is_flag { BOOLEAN } else { INTEGER }, &what)?;
        self.may_write(&place, target.span).then_some(())?;
        let (ty, what) = (self.type_of(&place), format!("a value of `{}`", self.quote(target.span)));
        match (update, ty) {
            (BuiltIn::Cas, _) => {
                let operands = [0, 1].map(|index| self.typed(&values[index], ty, &what));
                Some((Expr::Cas(place, Box::new(operands)), BOOLEAN))
            }
            (BuiltIn::Swap, _) => Some((Expr::Swap(place, Box::new(self.typed(&values[0], ty, &what))), ty)),
            (BuiltIn::TestAndSet, BOOLEAN | INTEGER) => Some((Expr::Swap(place, Box::new(1.into())), ty)),
            (BuiltIn::Fetch(operator), INTEGER)
            | (BuiltIn::Fetch(operator @ (BinaryOp::BitAnd | BinaryOp::BitOr)), BOOLEAN) => {
                let operand = self.typed(&values[0], ty, &format!("the second argument of `{name}`"));
                Some((Expr::Fetch(operator, place, Box::new(operand)), ty))
            }
            _ => {
                let message = format!(
                    "`{name}` works on a number, but `{}` is {}",
                    self.quote(target.span),
                    self.noun(ty?)
                );
                self.error("type", target.span, message, "use `swap` or `cas` on it");
                None
            }
        }
    }
}
