//! Inlining of procedures. Parameters have no declared types, so a body is checked at each call.

use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::NEXT;
use crate::semantics::lower::end_of;
use crate::semantics::lower::expressions::{BuiltIn, Shared};
use crate::semantics::lower::names::{Binding, Global, Known, Meaning, Role};
use crate::semantics::program::{Argument, Call, Expr, Op, Place, Position, Slot, Type};
use crate::syntax::ast::{self, Block, DeclarationKind, ExprKind, Name, Parameter};
use crate::syntax::{Diagnostic, Span};
use crate::words::count;

/// A call that is being inlined.
pub struct Activation<'a> {
    /// The name in the procedure's declaration.
    pub name: &'a Name,
    pub span: Span,
    pub first_binding: usize,
    /// How many regions are around it.
    regions: usize,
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

fn shown(binding: &Binding, span: Span) -> Argument {
    match binding {
        &Binding::Local { slot, ty: Some(ty), .. } => Argument::Value(Expr::Local(slot), ty),
        Binding::Shared(place) => Argument::Place(place.clone()),
        Binding::Record(first, _) => Argument::Struct(first.clone()),
        _ => Argument::Text(span),
    }
}

impl<'a> Builder<'a> {
    /// With `for_value` the result is left in the next free slot, and this gives its type.
    pub fn call(&mut self, name: &'a Name, arguments: &'a [ast::Expr], span: Span, for_value: bool) -> Known {
        let procedure = self.callee(name, arguments.len(), span)?;
        let (mark, result) = (self.mark(), for_value.then(|| self.slots()));
        let (outer, command) = (self.context.call, std::mem::replace(&mut self.span, span));
        let bindings = self.pass(&procedure, arguments);
        let arguments =
            bindings.iter().zip(arguments).map(|(binding, argument)| shown(binding, argument.span));
        self.context.call = Some(self.call_sites.len() as u32);
        self.call_sites.push(Call { name: name.span, span, arguments: arguments.collect(), outer });
        let ty = self.inline(&procedure, bindings, span, result);
        (self.context.call, self.span) = (outer, command);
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
            regions: self.context.regions.len(),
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

    /// Whether a call from here would have the right number of arguments, and not be recursive.
    pub fn can_call(&self, index: usize, arguments: usize) -> bool {
        self.procedure(index).is_some_and(|procedure| {
            procedure.parameters.len() == arguments
                && self.calls.iter().all(|call| call.name.text != procedure.name.text)
        })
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
        let known = known.chain(BuiltIn::NAMES.iter().map(|(name, _)| *name).filter(|name| name.len() > 2));
        let diagnostic = Diagnostic::error("undeclared", name.span, message).did_you_mean(text, known);
        self.report(diagnostic.hint(format!("declare it at the top: `proc {text}() {{ … }}`")));
    }

    /// Reports it if it is not.
    pub fn is_procedure(&mut self, name: &Name) -> bool {
        let is_declared = matches!(self.globals.get(name.text.as_str()), Some((Global::Procedure(_), _)));
        if !is_declared {
            self.no_procedure(name);
        }
        is_declared
    }

    /// Lays down the step that evaluates the arguments, if any needs it, and gives what the parameters stand for.
    fn pass(&mut self, procedure: &Procedure<'a>, arguments: &'a [ast::Expr]) -> Vec<Binding> {
        let start = self.here();
        arguments.iter().for_each(|argument| self.hoist(argument, start));
        let before = self.scope;
        let (mut values, mut bindings) = (vec![], vec![]);
        for (Parameter { name, by_ref }, argument) in procedure.parameters.iter().zip(arguments) {
            self.count(argument.span);
            // A lock or a struct has no value to copy.
            let is_object = matches!(&argument.kind, ExprKind::Read(target)
                if self.peek(target).is_some_and(|(kind, is_struct)| kind.is_lock() || is_struct));
            if *by_ref || is_object {
                bindings.push(self.reference(name, argument, &mut values).unwrap_or(Binding::Broken));
            } else {
                let (value, ty) = self.expression(argument, None);
                let slot = self.allocate(Some(name), ty);
                values.push((slot, value));
                bindings.push(Binding::Local { slot, ty, role: Role::Parameter });
            }
        }
        if !values.is_empty() {
            let inside = std::mem::replace(&mut self.scope, before);
            let position = self.step(Op::Bind { values, next: NEXT }, start);
            self.scope = inside;
            if let Some(atomic) = self.context.atomic.as_mut().filter(|atomic| atomic.start == start) {
                atomic.start = position + 1;
            }
        }
        bindings
    }

    /// What a `ref` parameter stands for. An index is evaluated once, as one of the `values`.
    fn reference(
        &mut self,
        name: &Name,
        argument: &'a ast::Expr,
        values: &mut Vec<(Slot, Expr)>,
    ) -> Option<Binding> {
        let what = format!("the argument for `ref {}`", name.text);
        let target = self.target_argument(argument, &what)?;
        let mut shared = self.shared(target, None, &what)?;
        // A `ref` that is passed on has had its index evaluated already.
        if target.index.is_some() {
            let (Shared::Place(place) | Shared::Record(place, _)) = &mut shared;
            let slot = self.temporary(Some(Type::Integer));
            let element = Place::element(place.variable, Expr::Local(slot));
            values.push((slot, Expr::IndexOf(std::mem::replace(place, element))));
        }
        Some(match shared {
            Shared::Place(place) => Binding::Shared(place),
            Shared::Record(first, count) => Binding::Record(first, count),
        })
    }

    /// `return`.
    pub fn leave_call(&mut self, value: Option<&'a ast::Expr>) {
        let (calls, span, start) = (self.calls.len(), self.span, self.here());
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
        let Activation { result, result_type, span: call, regions, .. } = self.calls[calls - 1];
        value.into_iter().for_each(|value| self.hoist(value, start));
        let op = match (value, result) {
            (Some(value), Some(slot)) => {
                let (lowered, ty) = self.expression(value, result_type);
                self.expect(value.span, ty, result_type, "like the one before it, this result");
                self.calls[calls - 1].result_type = result_type.or(ty);
                Op::Bind { values: vec![(slot, lowered)], next: NEXT }
            }
            (Some(value), None) => Op::Evaluate { value: self.expression(value, None).0, next: NEXT },
            (None, Some(_)) => {
                let diagnostic = Diagnostic::error("no-value", span, "this `return` gives no value");
                self.report(
                    diagnostic.label(call, "this call needs one").hint("write the value after `return`"),
                );
                Op::Jump { next: NEXT }
            }
            (None, None) => Op::Jump { next: NEXT },
        };
        self.step(op, start);
        self.reserve(result.map_or(0, |slot| slot + 1));
        self.leave_regions(regions);
        let position = self.jump();
        let call = &mut self.calls[calls - 1];
        call.returns.push(position);
        call.returned |= std::mem::take(&mut self.reachable);
    }

    /// Finds what errors it can in procedures that nothing calls. Their nodes are thrown away.
    pub fn check_uncalled(&mut self) {
        self.open_spare_body();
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
