//! Declarations.

use super::Printer;
use crate::syntax::ast::*;

impl Printer {
    pub(super) fn declaration(&mut self, Declaration { name, kind, .. }: &Declaration) -> &mut Self {
        let name = &name.text;
        match kind {
            DeclarationKind::Const { range, value } => {
                self.put("const ").put(name);
                if let Some((low, high)) = range {
                    self.put(": ").range(low, high.as_ref());
                }
                self.put(" = ").expr(value)
            }
            DeclarationKind::Var { ghost, length, ty, initial } => {
                self.put(if *ghost { "ghost var " } else { "var " }).put(name).length(length);
                if let Some(ty) = ty {
                    self.put(": ").type_name(ty);
                }
                self.initial(initial)
            }
            DeclarationKind::Lock { kind, queue, length, initial, level } => {
                self.put(match queue {
                    None => "",
                    Some(Queue::Weak) => "weak ",
                    Some(Queue::Fifo) => "fifo ",
                });
                self.put(match kind {
                    LockKind::Mutex => "mutex ",
                    LockKind::Semaphore => "semaphore ",
                    LockKind::Condition { spurious: false } => "condition ",
                    LockKind::Condition { spurious: true } => "spurious condition ",
                });
                self.put(name).length(length).initial(initial).part(" level ", level.as_ref())
            }
            DeclarationKind::Enum(values) => {
                self.put("enum ").put(name).put(" { ");
                self.separated(values, ", ", |printer, value| _ = printer.put(&value.text)).put(" }")
            }
            DeclarationKind::Struct(fields) => {
                self.put("struct ").put(name).put(" { ").separated(fields, ", ", |printer, field| {
                    printer.put(&field.name.text).put(": ").type_name(&field.ty);
                    printer.part(" = ", field.initial.as_ref());
                });
                self.put(" }")
            }
            DeclarationKind::Proc { parameters, body } => {
                self.put("proc ").put(name).put("(").separated(parameters, ", ", |printer, parameter| {
                    printer.put(if parameter.by_ref { "ref " } else { "" }).put(&parameter.name.text);
                });
                self.put(") ").block(body)
            }
            DeclarationKind::Thread { family, owing, body } => {
                self.put("thread ").put(name).family(family.as_slice()).thread(owing, body)
            }
            DeclarationKind::Signal { family, level, meaning } => {
                self.put("signal ").put(name).family(family).part(" level ", level.as_ref());
                match meaning {
                    Some(Meaning::Means(condition)) => self.put(" means ").expr(condition),
                    Some(Meaning::Counts(count)) => self.put(" counts ").expr(count),
                    None => self,
                }
            }
            DeclarationKind::Property { family, formula } => self.property(name, family.as_slice(), formula),
            DeclarationKind::Fairness { strong } => {
                self.put(if *strong { "fairness strong" } else { "fairness weak" })
            }
            DeclarationKind::Memory(model) => self.put("memory ").put(&model.to_string()),
        }
    }

    fn property(&mut self, name: &str, family: &[Binder], formula: &Formula<Expr>) -> &mut Self {
        let (keyword, first, later) = match formula {
            Formula::Invariant(condition) => ("invariant ", condition, None),
            Formula::Finally(condition) => ("finally ", condition, None),
            Formula::LeadsTo(first, later) => ("property ", first, Some(later)),
        };
        self.put(keyword);
        if !name.is_empty() || !family.is_empty() {
            self.put(name).family(family).put(": ");
        }
        self.expr(first).part(" leadsto ", later)
    }

    fn part(&mut self, before: &str, expr: Option<&Expr>) -> &mut Self {
        match expr {
            Some(expr) => self.put(before).expr(expr),
            None => self,
        }
    }

    fn family(&mut self, binders: &[Binder]) -> &mut Self {
        self.indices(binders, |printer, binder| _ = printer.binder(binder))
    }

    fn length(&mut self, length: &Option<Expr>) -> &mut Self {
        self.indices(length.as_slice(), |printer, length| _ = printer.expr(length))
    }

    fn range(&mut self, low: &Expr, high: Option<&Expr>) -> &mut Self {
        let least = BinaryOp::BitOr.precedence();
        self.operand(low, least).put("..");
        match high {
            Some(high) => self.operand(high, least),
            None => self,
        }
    }

    fn type_name(&mut self, ty: &TypeName) -> &mut Self {
        match ty {
            TypeName::Range(low, high) => self.range(low, Some(high)),
            TypeName::Boolean => self.put("bool"),
            TypeName::Integer => self.put("int"),
            TypeName::Named(name) => self.put(&name.text),
        }
    }

    fn initial(&mut self, initial: &Option<Initial>) -> &mut Self {
        match initial {
            Some(Initial::Value(value)) => self.put(" = ").expr(value),
            Some(Initial::List(values, _)) => self.put(" = [").exprs(values).put("]"),
            None => self,
        }
    }
}
