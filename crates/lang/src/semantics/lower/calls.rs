//! Inlining of procedures. Parameters have no declared types, so a body is checked at each call.

use super::builder::{Builder, OPEN};
use super::end_of;
use super::names::{Binding, Global, Known, Meaning, Role};
use crate::semantics::program::{Expr, Op, Place, Position, Slot, Type};
use crate::syntax::ast::{self, Block, DeclarationKind, Name, Parameter};
use crate::syntax::{Diagnostic, Span};
use crate::words::count;

/// A call that is being inlined.
pub struct Activation<'a> {
    /// The name in the procedure's declaration.
    pub name: &'a Name,
    pub span: Span,
    pub first_binding: usize,
    /// Where `return e` puts its value, for `let x = f(…)`.
    result: Option<Slot>,
    result_type: Known,
    returns: Vec<Position>,
    /// Whether control can come to one of the `returns`.
    returned: bool,
}

struct Procedure<'a> {
    name: &'a Name,
    parameters: &'a [Parameter],
    body: &'a Block,
}

impl<'a> Builder<'a> {
    /// With `for_value` the result is left in the next free slot, and this gives its type.
    pub fn call(&mut self, name: &'a Name, arguments: &'a [ast::Expr], span: Span, for_value: bool) -> Known {
        let procedure = self.callee(name, arguments.len(), span)?;
        let (mark, result) = (self.mark(), for_value.then(|| self.slots()));
        let bindings = self.pass(&procedure, arguments, span);
        let ty = self.inline(&procedure, bindings, span, result);
        self.leave(mark);
        ty
    }

    fn inline(
        &mut self,
        procedure: &Procedure<'a>,
        bindings: Vec<Binding>,
        span: Span,
        result: Option<Slot>,
    ) -> Known {
        let (name, first_binding) = (procedure.name, self.bindings.len());
        self.called.insert(&name.text);
        self.calls.push(Activation {
            name,
            span,
            first_binding,
            result,
            result_type: None,
            returns: vec![],
            returned: false,
        });
        self.bindings
            .extend(procedure.parameters.iter().map(|parameter| parameter.name.text.as_str()).zip(bindings));
        self.block(procedure.body, self.rest());
        let call = self.calls.pop().expect("pushed above");
        if result.is_some() && (self.reachable || call.returns.is_empty() && call.result_type.is_none()) {
            self.no_value(procedure, span);
        }
        self.reachable |= call.returned;
        self.close(call.returns);
        call.result_type
    }

    fn no_value(&mut self, procedure: &Procedure, call: Span) {
        let message = format!("`{}` can end without giving a value", procedure.name.text);
        let diagnostic = Diagnostic::error("no-value", end_of(procedure.body), message);
        let hint = "end it with `return` and a value, or with `assert false` if it never gets this far";
        self.report(diagnostic.label(call, "this call needs one").hint(hint));
    }

    fn procedure(&self, index: usize) -> Option<Procedure<'a>> {
        let declaration = &self.ast.declarations[index];
        let DeclarationKind::Proc { parameters, body } = &declaration.kind else { return None };
        Some(Procedure { name: &declaration.name, parameters, body })
    }

    fn callee(&mut self, name: &'a Name, arguments: usize, span: Span) -> Option<Procedure<'a>> {
        let text = &name.text;
        let procedure = match self.globals.get(text.as_str()) {
            Some((Global::Procedure(index), _)) => self.procedure(*index)?,
            _ => {
                self.no_procedure(name);
                return None;
            }
        };
        if let Some(first) = self.calls.iter().position(|call| call.name.text == *text) {
            let through: Vec<_> =
                self.calls[first + 1..].iter().map(|call| format!("`{}`", call.name.text)).collect();
            let through =
                if through.is_empty() { String::new() } else { format!(" through {}", through.join(", ")) };
            let message = format!("a procedure may not call itself, but `{text}` does{through}");
            self.error("recursion", span, message, "to repeat something, use `loop`, `while` or `for`");
            // Going on could copy the bodies of a whole ring of procedures in every order.
            self.given_up = true;
            return None;
        }
        if arguments != procedure.parameters.len() {
            let names: Vec<_> =
                procedure.parameters.iter().map(|parameter| parameter.name.text.as_str()).collect();
            let message =
                format!("`{text}` takes {}, not {arguments}", count(names.len() as u64, "argument"));
            self.error("arguments", span, message, format!("write `{text}({})`", names.join(", ")));
            return None;
        }
        Some(procedure)
    }

    fn no_procedure(&mut self, name: &Name) {
        let text = &name.text;
        let message = match self.find(text) {
            None | Some(Meaning::Global(Global::Broken)) => format!("there is no procedure `{text}`"),
            Some(_) => format!("`{text}` is not a procedure"),
        };
        let procedures = (0..self.ast.declarations.len()).filter_map(|index| self.procedure(index));
        let known = procedures.map(|procedure| procedure.name.text.as_str());
        let known = known.chain(["cas", "faa", "swap", "exit", "fork", "await", "assert"]);
        let diagnostic = Diagnostic::error("undeclared", name.span, message).did_you_mean(text, known);
        self.report(diagnostic.hint(format!("declare it at the top: `proc {text}() {{ … }}`")));
    }

    pub fn call_in_expression(&mut self, name: &Name, span: Span) {
        if !matches!(self.globals.get(name.text.as_str()), Some((Global::Procedure(_), _))) {
            return self.no_procedure(name);
        }
        let message =
            "a procedure takes steps of its own, so it cannot be called inside an expression or assignment";
        let hint = format!("write `let result = {}` first, then use `result`", self.quote(span));
        self.error("call-in-expression", span, message, hint);
    }

    /// Lays down the step that evaluates the arguments, if any needs it, and gives what the parameters stand for.
    fn pass(&mut self, procedure: &Procedure<'a>, arguments: &'a [ast::Expr], span: Span) -> Vec<Binding> {
        let before = self.scope;
        let (mut values, mut bindings) = (vec![], vec![]);
        for (Parameter { name, by_ref }, argument) in procedure.parameters.iter().zip(arguments) {
            self.count(argument.span);
            if !by_ref {
                let (value, ty) = self.expression(argument, None);
                let slot = self.allocate(name, true, ty);
                values.push((slot, value));
                bindings.push(Binding::Local { slot, ty, role: Role::Parameter });
                continue;
            }
            let place =
                self.shared_argument(argument, None, &format!("the argument for `ref {}`", name.text));
            // A `ref` that is passed on has had its index evaluated already.
            let indexed = matches!(&argument.kind, ast::ExprKind::Read(target) if target.index.is_some());
            bindings.push(match place {
                Some(place) if indexed => {
                    let (variable, slot) = (place.variable, self.allocate(name, false, Some(Type::Integer)));
                    values.push((slot, Expr::IndexOf(place)));
                    Binding::Shared(Place { variable, index: Some(Box::new(Expr::Local(slot))) })
                }
                Some(place) => Binding::Shared(place),
                None => Binding::Broken,
            });
        }
        if !values.is_empty() {
            let inside = std::mem::replace(&mut self.scope, before);
            let position = self.emit(Op::Bind { values, next: self.next() }, span);
            self.scope = inside;
            if let Some(atomic) = self.context.atomic.as_mut().filter(|atomic| atomic.start == position) {
                atomic.start += 1;
            }
        }
        bindings
    }

    /// `return`.
    pub fn leave_call(&mut self, value: Option<&'a ast::Expr>, span: Span) {
        let calls = self.calls.len();
        if calls == self.context.calls_before_fork.unwrap_or(0) {
            let message = match calls {
                0 => "this `return` is not in a procedure",
                _ => "this `return` would leave a forked body, which no jump may do",
            };
            return self.error(
                "bad-jump",
                span,
                message,
                "let the thread run to its end, or end the program with `exit`",
            );
        }
        let Activation { result, result_type, span: call, .. } = self.calls[calls - 1];
        let op = match (value, result) {
            (Some(value), Some(slot)) => {
                let (lowered, ty) = self.expression(value, result_type);
                self.expect(value.span, ty, result_type, "like the one before it, this result");
                self.calls[calls - 1].result_type = result_type.or(ty);
                Op::Bind { values: vec![(slot, lowered)], next: OPEN }
            }
            (Some(value), None) => Op::Evaluate { value: self.expression(value, None).0, next: OPEN },
            (None, Some(_)) => {
                let diagnostic = Diagnostic::error("no-value", span, "this `return` gives no value");
                self.report(
                    diagnostic.label(call, "this call needs one").hint("write the value after `return`"),
                );
                Op::Jump { next: OPEN }
            }
            (None, None) => Op::Jump { next: OPEN },
        };
        let position = self.emit(op, span);
        let call = &mut self.calls[calls - 1];
        call.returns.push(position);
        call.returned |= std::mem::take(&mut self.reachable);
    }

    /// Finds what errors it can in procedures that nothing calls. Their nodes are thrown away.
    pub fn check_uncalled(&mut self) {
        for index in 0..self.ast.declarations.len() {
            let Some(procedure) = self.procedure(index) else { continue };
            for (count, Parameter { name, .. }) in
                procedure.parameters.iter().enumerate().take(crate::limits::LOCALS)
            {
                if procedure.parameters[..count].iter().any(|earlier| earlier.name.text == name.text) {
                    let message = format!("two parameters are called `{}`", name.text);
                    self.error("declared-twice", name.span, message, "rename one of them");
                }
            }
            if !self.called.contains(procedure.name.text.as_str()) {
                let mark = self.mark();
                self.inline(
                    &procedure,
                    vec![Binding::Broken; procedure.parameters.len()],
                    procedure.name.span,
                    None,
                );
                self.leave(mark);
            }
        }
    }
}
