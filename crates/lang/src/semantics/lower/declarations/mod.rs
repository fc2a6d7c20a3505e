//! Lowering of the declarations, apart from the bodies of threads and procedures.

mod constants;
mod properties;
mod signals;
mod variables;

use super::builder::Builder;
use super::names::Global;
use crate::semantics::program::{Enum, Type};
use crate::syntax::ast::{Declaration, DeclarationKind, Name};
use crate::syntax::{Diagnostic, Span};

impl<'a> Builder<'a> {
    pub fn declarations(&mut self) {
        let declarations = self.register();
        for Declaration { name, kind, .. } in &declarations {
            if let DeclarationKind::Const { range, value } = kind {
                let global = self.named_constant(name, range.as_ref(), value);
                self.globals.insert(&name.text, (global.unwrap_or(Global::Broken), name.span));
            }
        }
        for Declaration { name, kind, .. } in &declarations {
            let global = match kind {
                DeclarationKind::Var { ghost, length, ty, initial } => {
                    self.variable(name, *ghost, length.as_ref(), ty.as_ref(), initial.as_ref())
                }
                DeclarationKind::Lock { kind, queue, length, initial, .. } => {
                    self.lock(name, *kind, *queue, length.as_ref(), initial.as_ref())
                }
                _ => continue,
            };
            self.globals.insert(&name.text, (global.unwrap_or(Global::Broken), name.span));
        }
        self.signals(&declarations);
        self.properties(&declarations);
    }

    /// Brings every name into scope, and gives the declarations that do not repeat one.
    fn register(&mut self) -> Vec<&'a Declaration> {
        let (mut kept, mut signals) = (vec![], vec![]);
        let (mut model, mut fairness) = (None, None);
        for (index, declaration) in self.ast.declarations.iter().enumerate() {
            let name = &declaration.name;
            let text = name.text.as_str();
            let earlier = match &declaration.kind {
                DeclarationKind::Const { .. } => self.global(name, Global::Later { constant: true }),
                DeclarationKind::Var { .. } | DeclarationKind::Lock { .. } => {
                    self.global(name, Global::Later { constant: false })
                }
                DeclarationKind::Proc { .. } => self.global(name, Global::Procedure(index)),
                DeclarationKind::Struct(_) => self.global(name, Global::Struct(index)),
                DeclarationKind::Enum(values) => self.enumeration(name, values),
                DeclarationKind::Signal { .. } => {
                    let signal = *self.signal_names.entry(text).or_insert(signals.len() as u32);
                    let earlier = signals.get(signal as usize).copied();
                    signals.extend(earlier.is_none().then_some(name.span));
                    earlier
                }
                DeclarationKind::Thread { .. } => {
                    let first = *self.thread_declarations.entry(text).or_insert(index);
                    (first != index).then(|| self.ast.declarations[first].name.span)
                }
                DeclarationKind::Property { .. } => None,
                DeclarationKind::Fairness { strong } => {
                    self.annotations.strong_fairness = *strong;
                    fairness.replace(name.span)
                }
                DeclarationKind::Memory(written) => {
                    self.code.model = *written;
                    model.replace(name.span)
                }
            };
            match earlier {
                Some(earlier) => self.declared_twice(name.span, earlier),
                None => kept.push(declaration),
            }
        }
        self.code.model = self.options.model.unwrap_or(self.code.model);
        kept
    }

    /// Gives the earlier declaration of the name instead, if there is one.
    fn global(&mut self, name: &'a Name, global: Global) -> Option<Span> {
        let (_, first) = *self.globals.entry(&name.text).or_insert((global, name.span));
        (first != name.span).then_some(first)
    }

    fn enumeration(&mut self, name: &'a Name, values: &'a [Name]) -> Option<Span> {
        let ty = Type::Enum(self.code.enums.len() as u32);
        let names = values.iter().map(|value| value.text.clone()).collect();
        self.code.enums.push(Enum { name: name.text.clone(), values: names });
        for (number, value) in (0..).zip(values) {
            if let Some(earlier) = self.global(value, Global::EnumValue(ty, number)) {
                self.declared_twice(value.span, earlier);
            }
        }
        self.global(name, Global::Enum(ty))
    }

    pub fn declared_twice(&mut self, name: Span, earlier: Span) {
        let diagnostic =
            Diagnostic::error("declared-twice", name, format!("`{}` is declared twice", self.text(name)));
        self.report(diagnostic.label(earlier, "first declared here").hint("rename or delete one of them"));
    }
}
