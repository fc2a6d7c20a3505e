//! Expressions, with no more parentheses than they need.

use super::Printer;
use crate::syntax::ast::*;

impl Printer {
    pub(super) fn target(&mut self, target: &Target) -> &mut Self {
        self.put(&target.name.text);
        if let Some(index) = &target.index {
            self.put("[").expr(index).put("]");
        }
        match &target.field {
            Some(field) => self.put(".").put(&field.text),
            None => self,
        }
    }

    pub(super) fn binder(&mut self, binder: &Binder) -> &mut Self {
        self.put(&binder.name.text).put(" in ").expr(&binder.low).put("..").expr(&binder.high)
    }

    pub(super) fn call(&mut self, call: &Call) -> &mut Self {
        let callee = match &call.callee {
            Callee::Cas => "cas",
            Callee::Faa => "faa",
            Callee::Swap => "swap",
            &Callee::Increment { by, gives_new } => {
                let symbol = if by > 0 { "++" } else { "--" };
                let (before, after) = if gives_new { (symbol, "") } else { ("", symbol) };
                return self.put("(").put(before).exprs(&call.arguments).put(after).put(")");
            }
            Callee::Procedure(name) => &name.text,
        };
        self.put(callee).put("(").exprs(&call.arguments).put(")")
    }

    /// In parentheses if it binds less tightly than `least`.
    pub(super) fn operand(&mut self, expr: &Expr, least: u8) -> &mut Self {
        let precedence = match &expr.kind {
            ExprKind::Conditional(_) => 0,
            ExprKind::Chain(_, rest) => rest.first().map_or(u8::MAX, |(operator, _)| operator.precedence()),
            _ => u8::MAX,
        };
        if precedence < least { self.put("(").expr(expr).put(")") } else { self.expr(expr) }
    }

    pub(super) fn expr(&mut self, expr: &Expr) -> &mut Self {
        match &expr.kind {
            ExprKind::Integer(value) => self.put(&value.to_string()),
            ExprKind::Boolean(value) => self.put(&value.to_string()),
            ExprKind::Read(target) => self.target(target),
            ExprKind::Not(operand) => self.put("!").operand(operand, u8::MAX),
            ExprKind::Negate(operand) => {
                let is_negative = matches!(operand.kind, ExprKind::Negate(_) | ExprKind::Integer(..0));
                self.put(if is_negative { "- " } else { "-" }).operand(operand, u8::MAX)
            }
            ExprKind::Chain(first, rest) => {
                let tighter = rest.first().map_or(0, |(operator, _)| operator.precedence() + 1);
                // `!a < b` is refused as a likely mistake, so what is meant needs its parentheses.
                if matches!(first.kind, ExprKind::Not(_)) && rest.first().is_some_and(compares_numbers) {
                    self.put("(").expr(first).put(")");
                } else {
                    self.operand(first, tighter);
                }
                for (operator, operand) in rest {
                    self.put(" ").put(operator.symbol()).put(" ").operand(operand, tighter);
                }
                self
            }
            ExprKind::Conditional(operands) => {
                let [condition, then, otherwise] = &**operands;
                self.operand(condition, 1).put(" ? ").expr(then).put(" : ").expr(otherwise)
            }
            ExprKind::Quantified(quantifier, binder, body) => {
                self.put(if *quantifier == Quantifier::All { "all(" } else { "any(" });
                self.binder(binder).put(", ").expr(body).put(")")
            }
            ExprKind::Complement(operand) => {
                // `~~~` would begin a Markdown fence.
                let is_repeated = matches!(operand.kind, ExprKind::Complement(_));
                self.put(if is_repeated { "~ " } else { "~" }).operand(operand, u8::MAX)
            }
            ExprKind::Choose(ends) => self.put("choose(").expr(&ends[0]).put("..").expr(&ends[1]).put(")"),
            ExprKind::At(thread, label) => self.target(thread).put("@").put(&label.text),
            ExprKind::Call(call) => self.call(call),
        }
    }
}
