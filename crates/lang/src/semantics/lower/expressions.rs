//! Lowering and type checking of expressions.

use super::builder::Builder;
use super::names::{Binding, Global, Known, Meaning, Role};
use crate::semantics::evaluate::apply;
use crate::semantics::program::{Expr, Place, Type};
use crate::syntax::ast::{self, BinaryOp, Call, Callee, ExprKind, Target};
use crate::syntax::{Diagnostic, Fix, Span};

/// What an expression may do with shared memory, and the words for where it stands.
#[derive(Clone, Copy)]
pub enum Access {
    Any,
    Read(&'static str),
    Nothing(&'static str),
}

/// Stands in for an expression whose error has been reported.
const BROKEN: (Expr, Known) = (Expr::Constant(0), None);
const BOOLEAN: Known = Some(Type::Boolean);
const INTEGER: Known = Some(Type::Integer);

pub fn noun(ty: Type) -> &'static str {
    match ty {
        Type::Boolean => "a Boolean",
        Type::Integer => "a number",
    }
}

impl<'a> Builder<'a> {
    pub fn with_access<T>(&mut self, access: Access, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.access, access);
        let result = lower(self);
        self.access = outer;
        result
    }

    pub fn condition(&mut self, expr: &'a ast::Expr) -> Expr {
        self.typed(expr, BOOLEAN, "a condition")
    }

    pub fn integer(&mut self, expr: &'a ast::Expr, what: &str) -> Expr {
        self.typed(expr, INTEGER, what)
    }

    /// Lowers an expression that must have a type. `what` names its role, for the message.
    pub fn typed(&mut self, expr: &'a ast::Expr, wanted: Known, what: &str) -> Expr {
        let (lowered, ty) = self.expression(expr, wanted);
        self.expect(expr.span, ty, wanted, what);
        lowered
    }

    pub fn expect(&mut self, span: Span, ty: Known, wanted: Known, what: &str) {
        let (Some(ty), Some(wanted)) = (ty, wanted) else { return };
        if ty == wanted {
            return;
        }
        let text = self.text(span);
        let simple = text.chars().all(|letter| letter.is_alphanumeric() || "_[]".contains(letter));
        let (must, mended) = match (wanted, text) {
            (Type::Boolean, "0") => ("be true or false", "false".into()),
            (Type::Boolean, "1") => ("be true or false", "true".into()),
            (Type::Boolean, _) if simple => ("be true or false", format!("{text} != 0")),
            (Type::Boolean, _) => ("be true or false", format!("({text}) != 0")),
            (Type::Integer, "false") => ("be a number", "0".into()),
            (Type::Integer, "true") => ("be a number", "1".into()),
            (Type::Integer, _) => ("be a number", format!("({text} ? 1 : 0)")),
        };
        // After `!` or beside `==`, a bare comparison would be read another way.
        let tight = what.starts_with("the operand") || what.starts_with("the right side");
        let mended = if tight && mended.ends_with("!= 0") { format!("({mended})") } else { mended };
        let message = format!("{what} must {must}, but `{}` is {}", self.quote(span), noun(ty));
        let mut diagnostic = Diagnostic::error("type", span, message);
        if mended.len() <= 80 {
            let fix = Fix::replace(format!("Write `{mended}`"), span, &mended);
            diagnostic =
                diagnostic.hint(format!("Booleans and numbers do not mix: write `{mended}`")).fix(fix);
        }
        if let Some(call) = self.calls.last().filter(|call| call.span != call.name.span) {
            diagnostic = diagnostic.label(call.span, "in this call");
        }
        self.report(diagnostic);
    }

    /// Source text that is short enough for a message.
    pub fn quote(&self, span: Span) -> String {
        let text = self.text(span);
        let start: String = text.chars().take_while(|letter| !"\r\n".contains(*letter)).take(60).collect();
        if start.len() < text.len() { start + "…" } else { start }
    }

    /// `hint` only serves to suggest a declaration for an unknown name.
    pub fn expression(&mut self, expr: &'a ast::Expr, hint: Known) -> (Expr, Known) {
        if !self.count(expr.span) {
            return BROKEN;
        }
        match &expr.kind {
            ExprKind::Integer(value) => (Expr::Constant(*value), INTEGER),
            ExprKind::Boolean(value) => (Expr::Constant((*value).into()), BOOLEAN),
            ExprKind::Read(target) => self.read(target, hint),
            ExprKind::Not(operand) => match self.typed(operand, BOOLEAN, "the operand of `!`") {
                Expr::Constant(value) => (Expr::Constant((value == 0).into()), BOOLEAN),
                operand => (Expr::Not(Box::new(operand)), BOOLEAN),
            },
            ExprKind::Negate(operand) => match self.integer(operand, "the operand of `-`") {
                Expr::Constant(value) if value != i64::MIN => (Expr::Constant(-value), INTEGER),
                operand => (Expr::Negate(Box::new(operand)), INTEGER),
            },
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Conditional(operands) => self.conditional(operands, hint),
            ExprKind::Quantified(quantifier, binder, body) => self.quantified(*quantifier, binder, body),
            ExprKind::Complement(_) | ExprKind::Choose(_) | ExprKind::At(..) => unreachable!(),
            ExprKind::Call(call) => self.read_modify_write(call, expr.span),
        }
    }

    fn conditional(
        &mut self,
        [condition, then, otherwise]: &'a [ast::Expr; 3],
        hint: Known,
    ) -> (Expr, Known) {
        let condition = self.condition(condition);
        let (then, ty) = self.expression(then, hint);
        let otherwise = self.typed(otherwise, ty, "like the value before `:`, the value after it");
        (Expr::Conditional(Box::new([condition, then, otherwise])), ty)
    }

    fn quantified(
        &mut self,
        quantifier: ast::Quantifier,
        binder: &'a ast::Binder,
        body: &'a ast::Expr,
    ) -> (Expr, Known) {
        let [low, high] = [&binder.low, &binder.high].map(|end| self.integer(end, "the end of a range"));
        let mark = self.mark();
        let slot = self.declare(&binder.name, INTEGER, Role::Index);
        let body = self.condition(body);
        self.leave(mark);
        (Expr::Quantified(quantifier, slot, Box::new([low, high, body])), BOOLEAN)
    }

    fn chain(&mut self, first: &'a ast::Expr, rest: &'a [(BinaryOp, ast::Expr)]) -> (Expr, Known) {
        let hint = rest.first().and_then(|(operator, right)| match right.kind {
            ExprKind::Boolean(_) => BOOLEAN,
            _ => signature(*operator).0,
        });
        let (mut left, mut ty) = self.expression(first, hint);
        let (mut span, mut operations) = (first.span, vec![]);
        for (operator, right) in rest {
            let (operands, result) = signature(*operator);
            let what = match operands {
                Some(_) => format!("each side of `{}`", operator.symbol()),
                None => format!("the right side of `{}`, like the left,", operator.symbol()),
            };
            self.expect(span, ty, operands, &what);
            let lowered = self.typed(right, operands.or(ty), &what);
            match (&left, &lowered) {
                (Expr::Constant(a), Expr::Constant(b)) if operations.is_empty() => {
                    match apply(*operator, *a, *b) {
                        Ok(value) => left = Expr::Constant(value),
                        Err(_) => operations.push((*operator, lowered)),
                    }
                }
                _ => operations.push((*operator, lowered)),
            }
            (span, ty) = (span.to(right.span), result);
        }
        (if operations.is_empty() { left } else { Expr::Chain(Box::new(left), operations) }, ty)
    }

    fn read(&mut self, target: &'a Target, hint: Known) -> (Expr, Known) {
        match (self.find(&target.name.text), &target.index) {
            (Some(Meaning::Bound(Binding::Local { slot, ty, .. })), None) => (Expr::Local(slot), ty),
            (Some(Meaning::Global(Global::Constant(ty, value))), None) => (Expr::Constant(value), Some(ty)),
            _ => match self.place(target, hint, "") {
                Some(place) => (Expr::Read(place.clone()), self.type_of(&place)),
                None => BROKEN,
            },
        }
    }

    pub fn type_of(&self, place: &Place) -> Known {
        Some(self.code.variables[place.variable as usize].ty)
    }

    /// The shared variable or element that a target names. `what` is what needs it to be shared.
    pub fn place(&mut self, target: &'a Target, hint: Known, what: &str) -> Option<Place> {
        let (name, span) = (&target.name.text, target.span);
        let Some(meaning) = self.find(name) else {
            self.undeclared(&target.name, target.index.is_some(), hint);
            return None;
        };
        let (message, hint) = match (meaning, self.access, &target.index) {
            (Meaning::Global(Global::Broken) | Meaning::Bound(Binding::Broken), ..) => return None,
            (Meaning::Global(Global::Procedure(_)), ..) => (
                format!("`{name}` is a procedure, not a variable"),
                format!("to call it, write `{name}(…)` as a command"),
            ),
            (Meaning::Global(Global::Later { constant: true }), ..) => (
                format!("`{name}` is used before it has its value"),
                format!("declare `{name}` above this line"),
            ),
            (Meaning::Global(Global::Variable(_) | Global::Later { .. }), Access::Nothing(what), _) => (
                format!("{what} must be constant, but `{name}` is a variable"),
                "use a number, or a name declared with `const`".into(),
            ),
            (Meaning::Global(Global::Variable(variable)), _, index) => {
                match (self.code.variables[variable as usize].length, index) {
                    (None, None) => return Some(Place { variable, index: None }),
                    (Some(_), Some(index)) => {
                        return Some(Place {
                            variable,
                            index: Some(Box::new(self.integer(index, "an index"))),
                        });
                    }
                    (Some(length), None) => (
                        format!("`{name}` is an array, so it needs an index"),
                        format!(
                            "write `{name}[0]` for one element, or go through them all with `i in 0..{}`",
                            length - 1
                        ),
                    ),
                    (None, Some(_)) => (
                        format!("`{name}` is not an array, so it takes no index"),
                        format!("write `{name}`, or declare it with a length: `var {name}[2] = …`"),
                    ),
                }
            }
            (Meaning::Bound(Binding::Shared(place)), _, None) => return Some(place),
            (_, _, Some(_)) => (
                format!("`{name}` is not an array, so it takes no index"),
                "only a shared variable can be an array".into(),
            ),
            (Meaning::Global(_), ..) => (
                format!("{what} must be shared memory, but `{name}` is a constant"),
                "declare it with `var` instead of `const`".into(),
            ),
            (Meaning::Bound(_), ..) => (
                format!("{what} must be shared memory, but `{name}` is local to its thread"),
                "declare it at the top with `var`, or, if it is a parameter, write `ref` before it".into(),
            ),
        };
        self.error("bad-name", span, message, hint);
        None
    }

    /// The shared memory that an argument names.
    pub fn shared_argument(&mut self, argument: &'a ast::Expr, hint: Known, what: &str) -> Option<Place> {
        if let ExprKind::Read(target) = &argument.kind {
            return self.place(target, hint, what);
        }
        let message = format!("{what} must be shared memory, but `{}` is a value", self.quote(argument.span));
        self.error(
            "bad-name",
            argument.span,
            message,
            "name a variable, such as `x`, or an element, such as `a[i]`",
        );
        None
    }

    pub fn read_modify_write(&mut self, call: &'a Call, span: Span) -> (Expr, Known) {
        let (name, form, count) = match &call.callee {
            Callee::Cas => ("cas", "cas(x, old, new)", 3),
            Callee::Faa => ("faa", "faa(x, n)", 2),
            Callee::Swap => ("swap", "swap(x, new)", 2),
            Callee::Procedure(name) => {
                self.call_in_expression(name, span);
                return BROKEN;
            }
        };
        if let Access::Read(what) | Access::Nothing(what) = self.access {
            let message = format!("{what} may not write memory, but `{name}` does");
            self.error("writes-memory", span, message, "do the write in a command of the program");
            return BROKEN;
        }
        if call.arguments.len() != count {
            let message = format!("`{name}` takes {count} arguments, not {}", call.arguments.len());
            self.error("arguments", span, message, format!("write `{form}`"));
            return BROKEN;
        }
        let (target, values) = (&call.arguments[0], &call.arguments[1..]);
        let hint = if matches!(values[0].kind, ExprKind::Boolean(_)) { BOOLEAN } else { INTEGER };
        let Some(place) = self.shared_argument(target, hint, &format!("the first argument of `{name}`"))
        else {
            return BROKEN;
        };
        let (ty, what) = (self.type_of(&place), format!("a value of `{}`", self.quote(target.span)));
        match call.callee {
            Callee::Cas => {
                let operands = [0, 1].map(|index| self.typed(&values[index], ty, &what));
                (Expr::Cas(place, Box::new(operands)), BOOLEAN)
            }
            Callee::Faa if ty == BOOLEAN => {
                let message =
                    format!("`faa` adds to a number, but `{}` is a Boolean", self.quote(target.span));
                self.error("type", target.span, message, "use `swap` or `cas` on a Boolean");
                BROKEN
            }
            Callee::Faa => (Expr::Faa(place, Box::new(self.integer(&values[0], "what `faa` adds"))), INTEGER),
            _ => (Expr::Swap(place, Box::new(self.typed(&values[0], ty, &what))), ty),
        }
    }
}

/// The type of both operands, unless any will do, and that of the result.
fn signature(operator: BinaryOp) -> (Known, Known) {
    use BinaryOp::*;
    match operator {
        BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight => (INTEGER, INTEGER),
        Add | Subtract | Multiply | Divide | Remainder => (INTEGER, INTEGER),
        Less | LessOrEqual | Greater | GreaterOrEqual => (INTEGER, BOOLEAN),
        Equal | NotEqual => (None, BOOLEAN),
        And | Or => (BOOLEAN, BOOLEAN),
    }
}
