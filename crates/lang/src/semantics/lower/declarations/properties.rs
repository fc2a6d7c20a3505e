//! Invariants, `finally` and `leadsto`.

use crate::limits;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::expressions::Access;
use crate::semantics::lower::names::Role;
use crate::semantics::program::{Property, Type};
use crate::syntax::ast::{Declaration, DeclarationKind, Formula};

impl<'a> Builder<'a> {
    pub(super) fn properties(&mut self, declarations: &[&'a Declaration]) {
        let mut members = 0;
        for Declaration { name, kind, span } in declarations {
            let DeclarationKind::Property { family: binder, formula } = kind else { continue };
            self.span = *span;
            let (mark, family) = (self.mark(), binder.as_ref().map(|binder| self.family(binder)));
            members += family.as_ref().map_or(1, |it| (i128::from(it.high) - i128::from(it.low) + 1).max(0));
            if members > limits::PROPERTIES as i128 {
                let message = format!("this passes the limit of {} properties", limits::PROPERTIES);
                self.give_up(*span, message, "each member of a family counts: use a smaller range");
            }
            if let Some(binder) = binder {
                self.declare(&binder.name, Some(Type::Integer), Role::Index);
            }
            let mut lower = |expr| {
                self.with_access(Access::Read("a property"), |builder| {
                    builder.typed(expr, Some(Type::Boolean), "a property")
                })
            };
            let formula = match formula {
                Formula::Invariant(holds) => Formula::Invariant(lower(holds)),
                Formula::Finally(holds) => Formula::Finally(lower(holds)),
                Formula::LeadsTo(first, then) => Formula::LeadsTo(lower(first), lower(then)),
            };
            self.leave(mark);
            if let Some(earlier) =
                self.annotations.properties.iter().find(|earlier| earlier.name == name.text)
            {
                self.declared_twice(name.span, earlier.span);
            }
            let text = || self.text(*span).split_whitespace().collect::<Vec<_>>().join(" ");
            let name = if name.text.is_empty() { text() } else { name.text.clone() };
            self.annotations.properties.push(Property { name, span: *span, family, formula });
        }
    }
}
