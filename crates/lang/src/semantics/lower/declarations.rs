//! Lowering of constants, shared variables and signals.

use super::builder::Builder;
use super::expressions::Access;
use super::names::{Global, Known, Role};
use crate::limits;
use crate::semantics::program::{Constant, Expr, Signal, Type, Variable};
use crate::semantics::{Stop, evaluate};
use crate::syntax::ast::{self, Binder, DeclarationKind, Initial, Name};
use crate::syntax::{Diagnostic, Span};

const DEFAULT_RANGE: (i64, i64) = (-128, 127);

impl<'a> Builder<'a> {
    pub fn declarations(&mut self) {
        let declarations = self.register();
        for (name, kind) in &declarations {
            if let DeclarationKind::Const { value, .. } = kind {
                let constant = self.constant(value, None, "the value of a `const`");
                if let Some((ty, value)) = constant {
                    self.code.constants.push(Constant { name: name.text.clone(), ty, value });
                }
                let global = constant.map_or(Global::Broken, |(ty, value)| Global::Constant(ty, value));
                self.globals.insert(&name.text, (global, name.span));
            }
        }
        for (name, kind) in &declarations {
            if let DeclarationKind::Var { length, ty, initial: Some(initial), .. } = kind {
                let range = match ty {
                    Some(ast::TypeName::Range(low, high)) => Some((low, high)),
                    _ => None,
                };
                let global = self.variable(name, length.as_ref(), range, initial);
                self.globals.insert(&name.text, (global.unwrap_or(Global::Broken), name.span));
            }
        }
        let mut members = 0;
        for (name, kind) in &declarations {
            if let DeclarationKind::Signal { family, level, meaning } = kind {
                let means = match meaning {
                    Some(ast::Meaning::Means(means)) => Some(means),
                    _ => None,
                };
                let signal = self.signal(name, family.first(), level.as_ref(), means);
                members +=
                    signal.family.map_or(1, |(low, high)| (i128::from(high) - i128::from(low) + 1).max(0));
                if members > limits::SIGNALS as i128 {
                    let message = format!("`{}` passes the limit of {} signals", name.text, limits::SIGNALS);
                    self.give_up(name.span, message, "each member of a family counts: use a smaller range");
                }
                self.annotations.signals.push(signal);
            }
        }
    }

    /// Brings every name into scope, and gives the declarations that do not repeat one.
    fn register(&mut self) -> Vec<(&'a Name, &'a DeclarationKind)> {
        let (mut kept, mut signals) = (vec![], vec![]);
        for (index, ast::Declaration { name, kind, .. }) in self.ast.declarations.iter().enumerate() {
            let text = name.text.as_str();
            let global = match kind {
                DeclarationKind::Const { .. } => Some(Global::Later { constant: true }),
                DeclarationKind::Var { .. } => Some(Global::Later { constant: false }),
                DeclarationKind::Proc { .. } => Some(Global::Procedure(index)),
                _ => None,
            };
            let earlier = match global {
                Some(_) => self.globals.get(text).map(|(_, span)| *span),
                None => self.signal_names.get(text).map(|&signal| signals[signal as usize]),
            };
            if let Some(earlier) = earlier {
                let diagnostic =
                    Diagnostic::error("declared-twice", name.span, format!("`{text}` is declared twice"));
                self.report(
                    diagnostic.label(earlier, "first declared here").hint("rename or delete one of them"),
                );
                continue;
            }
            if let Some(global) = global {
                self.globals.insert(text, (global, name.span));
            } else {
                self.signal_names.insert(text, signals.len() as u32);
                signals.push(name.span);
            }
            kept.push((name, kind));
        }
        kept
    }

    fn constant(&mut self, expr: &'a ast::Expr, wanted: Known, what: &'static str) -> Option<(Type, i64)> {
        let errors = self.errors();
        let (lowered, ty) =
            self.with_access(Access::Nothing(what), |builder| builder.expression(expr, wanted));
        self.expect(expr.span, ty, wanted, what);
        let ty = ty.filter(|ty| self.errors() == errors && wanted.is_none_or(|wanted| wanted == *ty))?;
        match evaluate(&self.code, &lowered, &mut vec![], &mut vec![], &mut self.constant_work) {
            Ok(value) if self.constant_work <= limits::STEP_WORK => return Some((ty, value)),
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

    fn range(&mut self, low: &'a ast::Expr, high: &'a ast::Expr) -> Option<(i64, i64)> {
        let [low, high] =
            [low, high].map(|end| self.constant(end, Some(Type::Integer), "the end of a range"));
        Some((low?.1, high?.1))
    }

    fn variable(
        &mut self,
        name: &Name,
        length: Option<&'a ast::Expr>,
        range: Option<(&'a ast::Expr, &'a ast::Expr)>,
        initial: &'a Initial,
    ) -> Option<Global> {
        let length = self.length(name, length, initial)?;
        let given = match initial {
            Initial::Value(value) => std::slice::from_ref(value),
            Initial::List(values, _) => values,
        };
        let (mut ty, mut values) = (range.map(|_| Type::Integer), vec![]);
        for expr in given {
            let what =
                if range.is_some() { "the value of a variable with a range" } else { "an initial value" };
            let (found, value) = self.constant(expr, ty, what)?;
            ty = Some(found);
            values.push((value, expr.span));
        }
        let (low, high) = match range {
            Some((low, high)) => self.declared_range(low, high)?,
            None if ty == Some(Type::Boolean) => (0, 1),
            None => DEFAULT_RANGE,
        };
        if let Some(&(value, span)) = values.iter().find(|(value, _)| !(low..=high).contains(value)) {
            let message = format!("`{}` starts at {value}, outside its range {low}..{high}", name.text);
            let wider = format!("{}..{}", low.min(value), high.max(value));
            let hint = match range {
                Some(_) => format!("start it inside the range, or widen that to `{wider}`"),
                None => format!(
                    "that is the range of a variable that names none: write `: {wider}` before the `=`"
                ),
            };
            self.error("bad-range", span, message, hint);
            return None;
        }
        let memory = &mut self.code.initial_memory;
        let first_cell = memory.len() as u32;
        memory.extend(values.iter().map(|(value, _)| value).cycle().take(length.unwrap_or(1) as usize));
        let variable =
            Variable { name: name.text.clone(), span: name.span, ty: ty?, low, high, first_cell, length };
        self.code.variables.push(variable);
        Some(Global::Variable(self.code.variables.len() as u32 - 1))
    }

    fn declared_range(&mut self, low: &'a ast::Expr, high: &'a ast::Expr) -> Option<(i64, i64)> {
        let span = low.span.to(high.span);
        let (low, high) = self.range(low, high)?;
        if low > high {
            self.error(
                "bad-range",
                span,
                format!("the range {low}..{high} is empty"),
                "write the smaller end first",
            );
            return None;
        }
        Some((low, high))
    }

    /// `Some(None)` for a variable that is not an array.
    fn length(
        &mut self,
        name: &Name,
        written: Option<&'a ast::Expr>,
        initial: &Initial,
    ) -> Option<Option<u32>> {
        let listed = match initial {
            Initial::List(values, span) => Some((values.len() as i64, *span)),
            Initial::Value(_) => None,
        };
        let length: Option<(i64, Span)> = match written {
            Some(expr) => {
                Some((self.constant(expr, Some(Type::Integer), "the length of an array")?.1, expr.span))
            }
            None => listed,
        };
        let (cells, span) = length.unwrap_or((1, name.span));
        let name = &name.text;
        if cells < 1 {
            let message = format!("`{name}` has length {cells}");
            self.error("bad-length", span, message, "an array needs at least one element");
        } else if cells > (limits::CELLS - self.code.initial_memory.len()) as i64 {
            let message = format!("`{name}` passes the limit of {} cells of shared memory", limits::CELLS);
            self.give_up(span, message, "each element of an array is a cell: use a smaller array");
        } else if let Some((count, span)) = listed.filter(|(count, _)| *count != cells) {
            let message = format!("`{name}` has length {cells}, but this list has length {count}");
            self.error(
                "bad-length",
                span,
                message,
                "give a value for each element, or one without brackets for all",
            );
        } else {
            return Some(length.map(|_| cells as u32));
        }
        None
    }

    fn signal(
        &mut self,
        name: &Name,
        family: Option<&'a Binder>,
        level: Option<&'a ast::Expr>,
        means: Option<&'a ast::Expr>,
    ) -> Signal {
        let is_exit = name.text == "exit";
        if is_exit && (family.is_some() || level.is_some() || means.is_some()) {
            let message = "`signal exit` takes no index, level or meaning";
            self.error("bad-signal", name.span, message, "it is never set, and stands above every level");
        }
        let range = family.map(|binder| self.range(&binder.low, &binder.high).unwrap_or((0, 0)));
        let mark = self.mark();
        if let Some(binder) = family {
            self.declare(&binder.name, Some(Type::Integer), Role::Index);
        }
        let (level, means) = self.with_access(Access::Read("a signal's level or meaning"), |builder| {
            let level = level.map_or(Expr::Constant(0), |level| builder.integer(level, "a level"));
            (level, means.map(|means| builder.typed(means, Some(Type::Boolean), "a signal's meaning")))
        });
        self.leave(mark);
        Signal {
            name: name.text.clone(),
            span: name.span,
            family: range,
            level: (!is_exit).then_some(level),
            means,
        }
    }
}
