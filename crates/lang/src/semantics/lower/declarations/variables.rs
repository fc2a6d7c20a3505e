//! Shared variables: those that are declared, and those that lowering adds.

use super::constants::Worked;
use crate::limits;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::names::Global;
use crate::semantics::lower::threads::Lock;
use crate::semantics::program::{Declared, Expr, Type, Variable, VariableId, VariableKind};
use crate::syntax::ast::{self, BinaryOp, DeclarationKind, Field, Initial, LockKind, Name, Queue, TypeName};
use crate::syntax::{Diagnostic, Span};

const DEFAULT_RANGE: [i64; 2] = [-128, 127];
const INT_RANGE: [i64; 2] = [i32::MIN as i64, i32::MAX as i64];
/// How many more permits a semaphore can have than it starts with.
const SPARE_PERMITS: i64 = 127;

impl<'a> Builder<'a> {
    pub(super) fn variable(
        &mut self,
        name: &Name,
        ghost: bool,
        length: Option<&'a ast::Expr>,
        ty: Option<&'a TypeName>,
        initial: Option<&'a Initial>,
    ) -> Option<Global> {
        let kind = if ghost { VariableKind::Ghost } else { VariableKind::Shared };
        let length = self.length(name, length, initial)?;
        let Some(fields) = ty.and_then(|ty| self.fields_of(ty)) else {
            return self.scalar(name.clone(), kind, length, ty, values(initial)).map(Global::Variable);
        };
        if let [first, ..] = values(initial) {
            let message = format!("`{}` is a struct, so it takes no value here", name.text);
            self.error("type", first.span, message, "give each field its first value in the `struct`");
        }
        let first = self.code.variables.len() as VariableId;
        for (index, field) in fields.iter().enumerate() {
            if let Some(earlier) = fields[..index].iter().find(|earlier| earlier.name.text == field.name.text)
            {
                self.declared_twice(field.name.span, earlier.name.span);
            }
            let name = Name { text: format!("{}.{}", name.text, field.name.text), span: name.span };
            self.scalar(name, kind, length.clone(), Some(&field.ty), field.initial.as_slice())?;
        }
        (!fields.is_empty()).then_some(Global::Record(first, fields.len()))
    }

    fn fields_of(&self, ty: &TypeName) -> Option<&'a [Field]> {
        let TypeName::Named(name) = ty else { return None };
        let (Global::Struct(index), _) = self.globals.get(name.text.as_str())? else { return None };
        let DeclarationKind::Struct(fields) = &self.ast.declarations[*index].kind else { return None };
        Some(fields)
    }

    /// A variable whose elements are numbers, Booleans or an enum's values.
    fn scalar(
        &mut self,
        name: Name,
        kind: VariableKind,
        length: Option<Expr>,
        written: Option<&'a TypeName>,
        given: &'a [ast::Expr],
    ) -> Option<VariableId> {
        let mut ty = match written {
            None => None,
            Some(TypeName::Range(..) | TypeName::Integer) => Some(Type::Integer),
            Some(TypeName::Boolean) => Some(Type::Boolean),
            Some(TypeName::Named(name)) => Some(self.enum_named(name)?),
        };
        let has_range = matches!(written, Some(TypeName::Range(..)));
        let what = if has_range { "the value of a variable with a range" } else { "an initial value" };
        let mut values = vec![];
        for expr in given {
            let value = self.constant(expr, ty, what)?;
            ty = Some(value.ty);
            values.push(value);
        }
        let ty = ty.unwrap_or(Type::Integer);
        let range = match (written, ty) {
            (Some(TypeName::Range(low, high)), _) => Some(self.declared_range(low, high)?),
            (_, Type::Boolean) => Some([0, 1].map(Expr::from)),
            (_, Type::Enum(index)) => {
                Some([0, self.code.enums[index as usize].values.len() as i64 - 1].map(Expr::from))
            }
            _ if kind == VariableKind::Ghost => None,
            (Some(_), _) => Some(INT_RANGE.map(Expr::from)),
            (None, _) => Some(DEFAULT_RANGE.map(Expr::from)),
        };
        self.starts_in_range(&name, &values, range.as_ref(), has_range)?;
        let mut initial: Vec<_> = values.into_iter().map(|value| value.expr).collect();
        if initial.is_empty() {
            initial.push(range.clone().filter(|_| has_range).map_or(0.into(), |[low, _]| low));
        }
        Some(self.add_variable(name, kind, ty, Declared { length, range, initial }))
    }

    fn enum_named(&mut self, name: &Name) -> Option<Type> {
        let message = match self.globals.get(name.text.as_str()) {
            Some((Global::Enum(ty), _)) => return Some(*ty),
            Some((Global::Struct(_), _)) => "a struct cannot be a field of another struct".into(),
            _ => format!("there is no type `{}`", name.text),
        };
        let hint = "a type is `bool`, `int`, a range such as `0..3`, or the name of an `enum` or a `struct`";
        self.error("undeclared", name.span, message, hint);
        None
    }

    fn starts_in_range(
        &mut self,
        name: &Name,
        values: &[Worked],
        range: Option<&[Expr; 2]>,
        written: bool,
    ) -> Option<()> {
        let [low, high] = self.ends(range);
        let Some(Worked { value, span, .. }) = values.iter().find(|it| !(low..=high).contains(&it.value))
        else {
            return Some(());
        };
        let message = format!("`{}` starts at {value}, outside its range {low}..{high}", name.text);
        let wider = format!("{}..{}", low.min(*value), high.max(*value));
        let hint = match written {
            true => format!("start it inside the range, or widen that to `{wider}`"),
            false => {
                format!("that is the range of a variable that names none: write `: {wider}` before the `=`")
            }
        };
        self.error("bad-range", *span, message, hint);
        None
    }

    fn ends(&self, range: Option<&[Expr; 2]>) -> [i64; 2] {
        range.map_or([i64::MIN, i64::MAX], |range| range.each_ref().map(|end| self.value_of(end)))
    }

    fn declared_range(&mut self, low: &'a ast::Expr, high: &'a ast::Expr) -> Option<[Expr; 2]> {
        let [Some(low), Some(high)] = [low, high].map(|end| self.end_of_range(end)) else { return None };
        if low.value > high.value {
            let message = format!("the range {}..{} is empty", low.value, high.value);
            self.error("bad-range", low.span.to(high.span), message, "write the smaller end first");
            return None;
        }
        Some([low.expr, high.expr])
    }

    /// `Some(None)` for a variable that is not an array.
    fn length(
        &mut self,
        name: &Name,
        written: Option<&'a ast::Expr>,
        initial: Option<&Initial>,
    ) -> Option<Option<Expr>> {
        let listed = match initial {
            Some(Initial::List(values, span)) => Some((values.len() as i64, *span)),
            _ => None,
        };
        let Worked { value: cells, expr, span, .. } = match (written, listed) {
            (Some(expr), _) => self.constant(expr, Some(Type::Integer), "the length of an array")?,
            (None, Some((value, span))) => Worked { ty: Type::Integer, value, expr: value.into(), span },
            (None, None) => return Some(None),
        };
        let name = &name.text;
        if cells < 1 {
            self.error(
                "bad-length",
                span,
                format!("`{name}` has length {cells}"),
                "an array needs at least one element",
            );
        } else if !self.has_room(name, cells, span) {
            return None;
        } else if let Some((count, span)) = listed.filter(|(count, _)| *count != cells) {
            let message = format!("`{name}` has length {cells}, but this list has length {count}");
            self.error(
                "bad-length",
                span,
                message,
                "give a value for each element, or one without brackets for all",
            );
        } else {
            return Some(Some(expr));
        }
        None
    }

    fn has_room(&mut self, name: &str, cells: i64, span: Span) -> bool {
        let fits = cells <= limits::CELLS as i64 - self.code.initial_memory.len() as i64;
        if !fits {
            let message = format!("`{name}` passes the limit of {} cells of shared memory", limits::CELLS);
            self.give_up(span, message, "each element of an array is a cell: use a smaller array");
        }
        fits
    }

    pub(super) fn lock(
        &mut self,
        name: &Name,
        kind: LockKind,
        queue: Option<Queue>,
        length: Option<&'a ast::Expr>,
        initial: Option<&'a Initial>,
    ) -> Option<Global> {
        let length = self.length(name, length, initial)?;
        let permits = values(initial)
            .iter()
            .map(|value| self.constant(value, Some(Type::Integer), "a semaphore's permits"));
        let permits: Vec<_> = permits.collect::<Option<_>>()?;
        if let Some(Worked { value, span, .. }) = permits.iter().find(|permits| permits.value < 0) {
            let message = format!("`{}` starts with {value} permits", name.text);
            self.report(
                Diagnostic::error("bad-range", *span, message).hint("a semaphore has 0 permits or more"),
            );
            return None;
        }
        let most =
            permits.iter().max_by_key(|permits| permits.value).map_or(0.into(), |most| most.expr.clone());
        let (stored, ty, high) = match kind {
            LockKind::Mutex => (VariableKind::Mutex, Type::Boolean, 1.into()),
            LockKind::Semaphore => {
                (VariableKind::Semaphore, Type::Integer, most.with(BinaryOp::Add, SPARE_PERMITS))
            }
            LockKind::Condition { .. } => {
                (VariableKind::Condition, Type::Integer, (limits::THREADS as i64).into())
            }
        };
        let initial =
            if permits.is_empty() { vec![0.into()] } else { permits.into_iter().map(|it| it.expr).collect() };
        let declared = Declared { length, range: Some([0.into(), high]), initial };
        let variable = self.add_variable(name.clone(), stored, ty, declared);
        let queue = match kind {
            LockKind::Condition { .. } => queue.or(Some(Queue::Weak)),
            _ => queue.filter(|_| !self.options.plain_locks),
        };
        self.locks.insert(variable, Lock::new(kind, queue));
        Some(Global::Variable(variable))
    }

    /// A variable that lowering adds. Its values go from 0 to `high`.
    pub fn hidden(
        &mut self,
        name: String,
        kind: VariableKind,
        length: Option<Expr>,
        high: Expr,
        initial: Expr,
    ) -> VariableId {
        let is_flag = matches!(kind, VariableKind::Label | VariableKind::Numbers);
        let declared = Declared { length, range: Some([0.into(), high]), initial: vec![initial] };
        let ty = if is_flag { Type::Boolean } else { Type::Integer };
        self.add_variable(Name { text: name, span: self.span }, kind, ty, declared)
    }

    fn add_variable(&mut self, name: Name, kind: VariableKind, ty: Type, declared: Declared) -> VariableId {
        let wanted = declared.length.as_ref().map(|length| self.value_of(length).max(1));
        let fits = self.has_room(&name.text, wanted.unwrap_or(1), name.span);
        let length = wanted.map(|length| if fits { length as u32 } else { 1 });
        let ([low, high], first_cell) =
            (self.ends(declared.range.as_ref()), self.code.initial_memory.len() as u32);
        let values: Vec<_> = declared.initial.iter().map(|value| self.value_of(value)).collect();
        self.code.initial_memory.extend(values.iter().cycle().take(length.unwrap_or(1) as usize));
        let Name { text: name, span } = name;
        self.code.variables.push(Variable { name, span, kind, ty, low, high, first_cell, length, declared });
        self.code.variables.len() as VariableId - 1
    }
}

fn values(initial: Option<&Initial>) -> &[ast::Expr] {
    match initial {
        None => &[],
        Some(Initial::Value(value)) => std::slice::from_ref(value),
        Some(Initial::List(values, _)) => values,
    }
}
