//! What a target such as `x`, `a[i]` or `a[i].f` stands for.

use super::{Access, BROKEN};
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::names::{Binding, Global, Known, Meaning};
use crate::semantics::program::{Expr, Place, Type, VariableId, VariableKind};
use crate::syntax::ast::{self, ExprKind, MemoryModel, Name, Target};
use crate::syntax::{Diagnostic, Span};

/// A part of shared memory that a program can name.
pub enum Shared {
    Place(Place),
    /// A whole struct: its first field, and how many it has.
    Record(Place, usize),
}

impl<'a> Builder<'a> {
    pub(super) fn read(&mut self, target: &'a Target, hint: Known) -> (Expr, Known) {
        match (self.find(&target.name.text), &target.index, &target.field) {
            (Some(Meaning::Bound(Binding::Local { slot, ty, .. })), None, None) => (Expr::Local(slot), ty),
            (Some(Meaning::Global(Global::EnumValue(ty, value))), None, None) => (value.into(), Some(ty)),
            (Some(Meaning::Global(Global::Enum(ty))), None, Some(value)) => self.enum_value(ty, value),
            (Some(Meaning::Global(Global::Constant(index))), None, None) => {
                let constant = &self.code.constants[index as usize];
                let varies = constant.definition.contains(&|part| matches!(part, Expr::Named(_)));
                let is_named = self.options.named_constants && (constant.ty == Type::Integer || varies);
                (if is_named { Expr::Named(index) } else { constant.value.into() }, Some(constant.ty))
            }
            _ => match self.place(target, hint, "").filter(|place| self.may_read(place, target.span)) {
                Some(place) => (place.read(), self.type_of(&place)),
                None => BROKEN,
            },
        }
    }

    fn enum_value(&mut self, ty: Type, name: &Name) -> (Expr, Known) {
        match self.globals.get(name.text.as_str()) {
            Some(&(Global::EnumValue(found, value), _)) if found == ty => (value.into(), Some(ty)),
            _ => {
                let message = format!("`{}` is not {}", name.text, self.noun(ty));
                self.error("undeclared", name.span, message, "use one of the names in the `enum`");
                BROKEN
            }
        }
    }

    pub fn type_of(&self, place: &Place) -> Known {
        Some(self.code.variables[place.variable as usize].ty)
    }

    pub fn kind_of(&self, place: &Place) -> VariableKind {
        self.code.variables[place.variable as usize].kind
    }

    fn may_read(&mut self, place: &Place, span: Span) -> bool {
        let name = self.quote(span);
        let (code, message, hint) = match (self.kind_of(place), self.access) {
            (VariableKind::Ghost, Access::Any) => (
                "reads-ghost",
                format!("`{name}` is a ghost, so the program itself may not read it"),
                "read it only in signals, properties and `ghost { … }`, or declare it without `ghost`".into(),
            ),
            (VariableKind::Mutex, Access::Any) => (
                "type",
                format!("`{name}` is a mutex, not a value"),
                format!(
                    "write `lock({name})` to wait for it, or `trylock({name})` to take it only if it is free"
                ),
            ),
            (VariableKind::Condition, _) => (
                "type",
                format!("`{name}` is a condition, not a value"),
                format!("write `wait({name}, m)` to sleep on it, or `waiting({name})` to count its sleepers"),
            ),
            _ => return true,
        };
        self.error(code, span, message, hint);
        false
    }

    pub fn may_write(&mut self, place: &Place, span: Span) -> bool {
        let name = self.quote(span);
        let (code, message, hint) = match (self.kind_of(place), self.access) {
            (VariableKind::Ghost, Access::Ghost) | (VariableKind::Shared, Access::Any) => return true,
            (VariableKind::Ghost, _) => return self.may_read(place, span),
            (VariableKind::Shared, _) => (
                "writes-memory",
                format!("ghost code may not change `{name}`, which is not a ghost"),
                "change it in a command of its own, in one `atomic` with the ghost code".into(),
            ),
            (kind, _) => {
                let (first, second) = match kind {
                    VariableKind::Mutex => (format!("lock({name})"), "unlock"),
                    VariableKind::Semaphore => (format!("wait({name})"), "signal"),
                    _ => (format!("wait({name}, m)"), "notify"),
                };
                let message = format!("`{name}` can be changed only by its own operations");
                ("type", message, format!("write `{first}` or `{second}({name})`"))
            }
        };
        self.error(code, span, message, hint);
        false
    }

    /// The shared variable, element or field that a target names. `what` is what needs it to be shared.
    pub fn place(&mut self, target: &'a Target, hint: Known, what: &str) -> Option<Place> {
        match self.shared(target, hint, what)? {
            Shared::Place(place) => {
                if self.code.model != MemoryModel::Statements {
                    self.places.push((place.clone(), target.span));
                }
                Some(place)
            }
            Shared::Record(first, _) => {
                let (name, field) = (self.quote(target.span), self.field_name(first.variable));
                let hint = format!("name one of its fields, such as `{name}.{field}`");
                self.error(
                    "bad-name",
                    target.span,
                    format!("`{name}` is a struct, not a single value"),
                    hint,
                );
                None
            }
        }
    }

    pub fn shared(&mut self, target: &'a Target, hint: Known, what: &str) -> Option<Shared> {
        let whole = self.whole(target, hint, what)?;
        let Some(field) = &target.field else { return Some(whole) };
        let name = &target.name.text;
        let Shared::Record(first, count) = whole else {
            let message = format!("`{name}` is not a struct, so it has no field `{}`", field.text);
            self.error(
                "bad-name",
                target.span,
                message,
                format!("declare a `struct`, and then `var {name}: Name`"),
            );
            return None;
        };
        let fields = first.variable..first.variable + count as VariableId;
        if let Some(variable) = fields.clone().find(|&variable| self.field_name(variable) == field.text) {
            return Some(Shared::Place(Place { variable, ..first }));
        }
        let known: Vec<_> = fields.map(|variable| self.field_name(variable).to_owned()).collect();
        let diagnostic =
            Diagnostic::error("undeclared", field.span, format!("`{name}` has no field `{}`", field.text));
        let diagnostic = diagnostic.did_you_mean(&field.text, known.iter().map(String::as_str));
        self.report(diagnostic.hint(format!("its fields are `{}`", known.join("`, `"))));
        None
    }

    fn field_name(&self, field: VariableId) -> &str {
        self.code.variables[field as usize].name.split_once('.').map_or("", |(_, name)| name)
    }

    /// The same, without its field.
    fn whole(&mut self, target: &'a Target, hint: Known, what: &str) -> Option<Shared> {
        let name = &target.name.text;
        let Some(meaning) = self.find(name) else {
            self.undeclared(&target.name, target.index.is_some(), hint);
            return None;
        };
        let (message, hint) = match (meaning, self.access, &target.index) {
            (Meaning::Global(Global::Broken) | Meaning::Bound(Binding::Broken), ..) => return None,
            (Meaning::Global(Global::Procedure(_)), ..) => {
                (format!("`{name}` is a procedure, not a variable"), format!("to call it, write `{name}(…)`"))
            }
            (Meaning::Global(Global::Enum(_) | Global::Struct(_)), ..) => (
                format!("`{name}` is a type, not a variable"),
                format!("declare a variable of it: `var x: {name}`"),
            ),
            (Meaning::Bound(Binding::Thread(..)), ..) => (
                format!("`{name}` names a thread, and is not a value"),
                format!("write `join {name}` to wait for it"),
            ),
            (Meaning::Global(Global::Later { constant: true }), ..) => (
                format!("`{name}` is used before it has its value"),
                format!("declare `{name}` above this line"),
            ),
            (
                Meaning::Global(Global::Variable(_) | Global::Record(..) | Global::Later { .. }),
                Access::Nothing(what),
                _,
            ) => (
                format!("{what} must be constant, but `{name}` is a variable"),
                "use a number, or a name declared with `const`".into(),
            ),
            (Meaning::Global(Global::Variable(variable)), ..) => {
                return self.element(variable, target).map(Shared::Place);
            }
            (Meaning::Global(Global::Record(first, count)), ..) => {
                return Some(Shared::Record(self.element(first, target)?, count));
            }
            (Meaning::Bound(Binding::Shared(place)), _, None) => return Some(Shared::Place(place)),
            (Meaning::Bound(Binding::Record(first, count)), _, None) => {
                return Some(Shared::Record(first, count));
            }
            (_, _, Some(_)) => (
                format!("`{name}` is not an array, so it takes no index"),
                "only a shared variable can be an array".into(),
            ),
            _ if target.field.is_some() => (
                format!("`{name}` is not a struct, so it has no fields"),
                "only a shared variable can be a struct".into(),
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
        self.error("bad-name", target.span, message, hint);
        None
    }

    fn element(&mut self, variable: VariableId, target: &'a Target) -> Option<Place> {
        let name = &target.name.text;
        let (message, hint) = match (self.code.variables[variable as usize].length, &target.index) {
            (None, None) => return Some(Place::whole(variable)),
            (Some(_), Some(index)) => return Some(Place::element(variable, self.integer(index, "an index"))),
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
        };
        self.error("bad-name", target.span, message, hint);
        None
    }

    /// The target that an argument has to be.
    pub fn target_argument(&mut self, argument: &'a ast::Expr, what: &str) -> Option<&'a Target> {
        if let ExprKind::Read(target) = &argument.kind {
            return Some(target);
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

    /// The kind of variable that a target names, and whether it is a whole struct. It reports nothing.
    pub fn peek(&self, target: &Target) -> Option<(VariableKind, bool)> {
        let (variable, is_record) = match self.find(&target.name.text)? {
            Meaning::Global(Global::Variable(variable)) => (variable, false),
            Meaning::Global(Global::Record(variable, _)) => (variable, true),
            Meaning::Bound(Binding::Shared(place)) => (place.variable, false),
            Meaning::Bound(Binding::Record(place, _)) => (place.variable, true),
            _ => return None,
        };
        Some((self.code.variables[variable as usize].kind, is_record && target.field.is_none()))
    }
}
