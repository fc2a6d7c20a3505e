//! Constant expressions, and the constants that are declared with them.

use crate::limits;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::expressions::Access;
use crate::semantics::lower::names::{Global, Known};
use crate::semantics::program::{Constant, Expr, Family, Type};
use crate::semantics::{Stop, evaluate};
use crate::syntax::ast::{self, Binder, Name};
use crate::syntax::{Diagnostic, Span};

/// A constant expression that has been worked out.
#[derive(Clone)]
pub struct Worked {
    pub ty: Type,
    pub value: i64,
    pub expr: Expr,
    pub span: Span,
}

impl<'a> Builder<'a> {
    pub(super) fn named_constant(
        &mut self,
        name: &Name,
        range: Option<&'a (ast::Expr, Option<ast::Expr>)>,
        written: &'a ast::Expr,
    ) -> Option<Global> {
        let wanted = range.map(|_| Type::Integer);
        let Worked { ty, mut value, expr: mut definition, .. } =
            self.constant(written, wanted, "the value of a `const`")?;
        if let Some(&(_, given)) = self.options.values.iter().find(|(given, _)| *given == name.text) {
            (value, definition) = (given, given.into());
        }
        let range = match range {
            Some((low, high)) => Some(self.parameter_range(name, value, written.span, low, high.as_ref())?),
            None => None,
        };
        self.code.constants.push(Constant {
            name: name.text.clone(),
            span: name.span,
            ty,
            value,
            definition,
            range,
        });
        Some(Global::Constant(self.code.constants.len() as u32 - 1))
    }

    fn parameter_range(
        &mut self,
        name: &Name,
        value: i64,
        span: Span,
        low: &'a ast::Expr,
        high: Option<&'a ast::Expr>,
    ) -> Option<(Expr, Option<Expr>)> {
        let low = self.end_of_range(low)?;
        let high = match high {
            Some(high) => Some(self.end_of_range(high)?),
            None => None,
        };
        if value < low.value || high.as_ref().is_some_and(|high| value > high.value) {
            let end = high.map_or(String::new(), |high| high.value.to_string());
            let message = format!("`{}` is {value}, outside its range {}..{end}", name.text, low.value);
            self.error("bad-range", span, message, "give it a value inside the range, or widen the range");
            return None;
        }
        Some((low.expr, high.map(|high| high.expr)))
    }

    pub fn constant(&mut self, expr: &'a ast::Expr, wanted: Known, what: &'static str) -> Option<Worked> {
        let errors = self.errors();
        let (lowered, ty) =
            self.with_access(Access::Nothing(what), |builder| builder.expression(expr, wanted));
        self.expect(expr.span, ty, wanted, what);
        let ty = ty.filter(|ty| self.errors() == errors && wanted.is_none_or(|wanted| wanted == *ty))?;
        match evaluate(&self.code, &lowered, &mut vec![], &mut vec![], &mut self.constant_work) {
            Ok(value) if self.constant_work <= limits::STEP_WORK => {
                let lowered = if self.options.named_constants { lowered } else { value.into() };
                return Some(Worked { ty, value, expr: lowered, span: expr.span });
            }
            Err(Stop::Fault(fault)) => {
                let message = format!("{what} cannot be worked out: {}", fault.kind.describe(&self.code));
                self.report(Diagnostic::error("bad-constant", expr.span, message));
            }
            _ => {
                let message =
                    format!("working out the constants passes the limit of {} operations", limits::STEP_WORK);
                self.give_up(expr.span, message, "use a smaller range");
            }
        }
        None
    }

    /// The value of a constant expression that lowering has made. One that overflows counts as the greatest.
    pub fn value_of(&self, constant: &Expr) -> i64 {
        evaluate(&self.code, constant, &mut vec![], &mut vec![], &mut 0).unwrap_or(i64::MAX)
    }

    pub fn end_of_range(&mut self, end: &'a ast::Expr) -> Option<Worked> {
        self.constant(end, Some(Type::Integer), "the end of a range")
    }

    /// After an error it is a family of one.
    pub fn family(&mut self, binder: &'a Binder) -> Family {
        match [&binder.low, &binder.high].map(|end| self.end_of_range(end)) {
            [Some(low), Some(high)] => {
                Family { low: low.value, high: high.value, declared: [low.expr, high.expr] }
            }
            _ => Family { low: 0, high: 0, declared: [0.into(), 0.into()] },
        }
    }
}
