//! Lowering and type checking of expressions.

mod accesses;
mod builtins;
mod hoist;
mod increments;
mod places;

pub use builtins::{BuiltIn, LockOperation};
pub use places::Shared;

use super::builder::Builder;
use super::names::{Known, Role};
use crate::semantics::evaluate::apply;
use crate::semantics::program::{Expr, Type};
use crate::syntax::ast::{self, BinaryOp, ExprKind};
use crate::syntax::{Diagnostic, Fix, Span};
use crate::words::shorten;

/// What an expression may do with shared memory, and the words for where it stands.
#[derive(Clone, Copy)]
pub enum Access {
    /// Real code, which may use all memory but the ghosts.
    Any,
    /// Ghost code, which may read everything and write only ghosts.
    Ghost,
    /// An annotation or a property.
    Read(&'static str),
    Nothing(&'static str),
}

/// Stands in for an expression whose error has been reported.
const BROKEN: (Expr, Known) = (Expr::Constant(0), None);
const BOOLEAN: Known = Some(Type::Boolean);
const INTEGER: Known = Some(Type::Integer);

impl<'a> Builder<'a> {
    pub fn noun(&self, ty: Type) -> String {
        match ty {
            Type::Boolean => "a Boolean".into(),
            Type::Integer => "a number".into(),
            Type::Enum(index) => format!("a value of `{}`", self.code.enums[index as usize].name),
        }
    }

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

    /// The same after `!` or `==`, where a comparison that fixes its type needs brackets.
    fn tight_operand(&mut self, expr: &'a ast::Expr, wanted: Known, what: &str) -> Expr {
        let (lowered, ty) = self.expression(expr, wanted);
        self.check_type(expr.span, ty, wanted, what, true);
        lowered
    }

    pub fn expect(&mut self, span: Span, ty: Known, wanted: Known, what: &str) {
        self.check_type(span, ty, wanted, what, false);
    }

    fn check_type(&mut self, span: Span, ty: Known, wanted: Known, what: &str, is_tight: bool) {
        let (Some(ty), Some(wanted)) = (ty, wanted) else { return };
        if ty == wanted {
            return;
        }
        let must = if wanted == Type::Boolean { "true or false".into() } else { self.noun(wanted) };
        let message = format!("{what} must be {must}, but `{}` is {}", self.quote(span), self.noun(ty));
        let mut diagnostic = Diagnostic::error("type", span, message);
        if let (Type::Enum(index), _) | (_, Type::Enum(index)) = (ty, wanted) {
            let first = &self.code.enums[index as usize].values[0];
            diagnostic = diagnostic
                .hint(format!("an enum's values go by name, and are compared with `==`, as in `== {first}`"));
        } else if let Some(fixed) =
            Some(converted(self.text(span), wanted, is_tight)).filter(|it| it.len() <= 80)
        {
            let fix = Fix::replace(format!("Write `{fixed}`"), span, &fixed);
            diagnostic =
                diagnostic.hint(format!("Booleans and numbers do not mix: write `{fixed}`")).fix(fix);
        }
        if let Some(call) = self.calls.last().filter(|call| call.span != call.name.span) {
            diagnostic = diagnostic.label(call.span, "in this call");
        }
        self.report(diagnostic);
    }

    /// Source text that is short enough for a message.
    pub fn quote(&self, span: Span) -> String {
        let text = self.text(span);
        shorten(text, text.chars().take(60).take_while(|letter| !"\r\n".contains(*letter)).count())
    }

    /// `hint` only serves to suggest a declaration for an unknown name.
    pub fn expression(&mut self, expr: &'a ast::Expr, hint: Known) -> (Expr, Known) {
        if !self.count(expr.span) {
            return BROKEN;
        }
        if let Some((slot, ty)) = self.hoisted.remove(&std::ptr::from_ref(expr)) {
            return (Expr::Local(slot), ty);
        }
        match &expr.kind {
            ExprKind::Integer(value) => (Expr::Constant(*value), INTEGER),
            ExprKind::Boolean(value) => (Expr::Constant((*value).into()), BOOLEAN),
            ExprKind::Read(target) => self.read(target, hint),
            ExprKind::At(thread, label) => (self.at_label(thread, label, expr.span), BOOLEAN),
            ExprKind::Not(operand) => (!self.tight_operand(operand, BOOLEAN, "the operand of `!`"), BOOLEAN),
            ExprKind::Negate(operand) => match self.integer(operand, "the operand of `-`") {
                Expr::Constant(value) if value != i64::MIN => (Expr::Constant(-value), INTEGER),
                operand => (Expr::Negate(Box::new(operand)), INTEGER),
            },
            ExprKind::Complement(operand) => {
                (self.integer(operand, "the operand of `~`").with(BinaryOp::BitXor, -1), INTEGER)
            }
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Conditional(operands) => self.conditional(operands, hint),
            ExprKind::Quantified(quantifier, binder, body) => self.quantified(*quantifier, binder, body),
            ExprKind::Call(call) => self.built_in_value(call, expr.span),
            ExprKind::Choose(_) => self.refuse_steps(expr.span),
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
            _ => signature(*operator, None).0,
        });
        let (mut left, mut ty) = self.expression(first, hint);
        let (mut span, mut operations) = (first.span, vec![]);
        for (operator, right) in rest {
            let (operands, result) = signature(*operator, ty);
            let what = match operands {
                Some(_) => format!("each side of `{}`", operator.symbol()),
                None => format!("the right side of `{}`, like the left,", operator.symbol()),
            };
            self.expect(span, ty, operands, &what);
            let lowered = match operands {
                Some(_) => self.typed(right, operands, &what),
                None => self.tight_operand(right, ty, &what),
            };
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
}

/// A number as a Boolean, or a Boolean as a number.
fn converted(text: &str, wanted: Type, is_tight: bool) -> String {
    let mut depth = 0;
    let simple = text.chars().all(|letter| {
        depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
        depth > 0 || letter.is_alphanumeric() || "_)].".contains(letter)
    });
    if let Some(inside) = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .filter(|_| simple && wanted == Type::Boolean)
    {
        return format!("({})", converted(inside.trim(), wanted, false));
    }
    let test = if simple { format!("{text} != 0") } else { format!("({text}) != 0") };
    match (wanted, text) {
        (Type::Boolean, "0") => "false".into(),
        (Type::Boolean, "1") => "true".into(),
        (Type::Boolean, _) if is_tight => format!("({test})"),
        (Type::Boolean, _) => test,
        (_, "false") => "0".into(),
        (_, "true") => "1".into(),
        _ => format!("({text} ? 1 : 0)"),
    }
}

/// The type of both operands, unless any will do, and that of the result.
pub fn signature(operator: BinaryOp, left: Known) -> (Known, Known) {
    use BinaryOp::*;
    match operator {
        BitAnd | BitOr | BitXor if left == BOOLEAN => (BOOLEAN, BOOLEAN),
        Add | Subtract | Multiply | Divide | Remainder => (INTEGER, INTEGER),
        BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight => (INTEGER, INTEGER),
        Less | LessOrEqual | Greater | GreaterOrEqual => (INTEGER, BOOLEAN),
        Equal | NotEqual => (None, BOOLEAN),
        And | Or => (BOOLEAN, BOOLEAN),
    }
}
