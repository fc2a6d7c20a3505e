//! Labels and critical sections. The steps into and out of them write hidden variables, which properties read.

use crate::limits;
use crate::semantics::Rule;
use crate::semantics::lower::builder::Builder;
use crate::semantics::lower::emit::NEXT;
use crate::semantics::lower::expressions::Access;
use crate::semantics::program::{Expr, Op, Place, VariableId, VariableKind};
use crate::syntax::ast::{BinaryOp, Block, Name, Target};
use crate::syntax::{Diagnostic, Span};

/// A command that the thread is inside, and that has to be left again.
#[derive(Clone)]
pub enum Region {
    Label(Place),
    Critical(Place),
}

/// A label of one declared thread.
pub struct Label<'a> {
    pub variable: VariableId,
    is_written: bool,
    /// The first `@` that names it.
    pub read: Option<&'a Name>,
}

impl Region {
    pub fn is_critical(&self) -> bool {
        matches!(self, Self::Critical(_))
    }
}

impl<'a> Builder<'a> {
    pub(super) fn labelled(&mut self, name: &'a Name, body: &'a Block) {
        if self.context.atomic.is_some() {
            let message = "a label cannot stand in `atomic`, because no thread is ever seen inside it";
            self.error("not-atomic", name.span, message, "put the label before the `atomic`");
        } else if name.text == "done" {
            self.error(
                "bad-name",
                name.span,
                "`@done` says that a thread has ended",
                "give this label another name",
            );
        }
        let place = self.body().declaration.map(|declaration| {
            let label = self.label(declaration, name);
            label.is_written = true;
            let variable = label.variable;
            self.own_element(variable)
        });
        let is_open = |place: &Place| {
            self.context.regions.iter().any(|it| matches!(it, Region::Label(open) if open == place))
        };
        let place = place.filter(|place| !is_open(place));
        if let Some(place) = &place {
            self.ghost(|builder| _ = builder.write(place, 1));
        }
        self.region(place.map(Region::Label), Some(body), Rule::Skip);
    }

    pub(super) fn critical(&mut self, body: Option<&'a Block>) {
        self.refuse_in_atomic(self.span, "critical");
        if self.context.regions.iter().any(Region::is_critical) {
            return self.region(None, body, Rule::Critical);
        }
        let known = self.code.variables.iter().position(|variable| variable.kind == VariableKind::Critical);
        let inside = Place::whole(known.map_or_else(
            || {
                self.hidden(
                    "critical".into(),
                    VariableKind::Critical,
                    None,
                    (limits::THREADS as i64).into(),
                    0.into(),
                )
            },
            |index| index as VariableId,
        ));
        self.annotations.critical = Some(self.code.variables[inside.variable as usize].first_cell);
        self.silently(|builder| {
            let enter = builder.add(&inside, 1);
            builder.node(enter).rule = Some(Rule::Enter);
            if let Some(trying) = builder.own_body().trying {
                builder.bind(trying, 0);
            }
        });
        self.region(Some(Region::Critical(inside)), body, Rule::Critical);
    }

    /// A body that takes no step gets one, so that the thread can be seen there.
    fn region(&mut self, region: Option<Region>, body: Option<&'a Block>, rule: Rule) {
        let outer = self.context.regions.len();
        self.context.regions.extend(region);
        let start = self.emit(Op::Jump { next: NEXT });
        match body {
            // In `asking: let ticket = …` the local lasts beyond the label.
            Some(body) if rule == Rule::Skip => self.commands(body, self.rest()),
            Some(body) => self.block(body, self.rest()),
            None => {}
        }
        if !self.takes_a_step(start) {
            let node = self.node(start);
            (node.op, node.silent, node.rule) = (Op::Atomic { next: start + 1 }, false, Some(rule));
        }
        self.leave_regions(outer);
        self.context.regions.truncate(outer);
    }

    /// Lays down the writes that leave all but so many regions.
    pub(super) fn leave_regions(&mut self, kept: usize) {
        for index in kept..self.context.regions.len() {
            match self.context.regions[index].clone() {
                Region::Label(place) => self.ghost(|builder| _ = builder.write(&place, 0)),
                Region::Critical(inside) => _ = self.silently(|builder| builder.add(&inside, -1)),
            }
        }
    }

    pub(super) fn noncritical(&mut self) {
        self.refuse_in_atomic(self.span, "noncritical");
        self.annotations.has_noncritical = true;
        self.own_needs().tries = true;
        self.emit_as(Rule::Noncritical, Op::Either { branches: vec![NEXT, self.here()] });
        if let Some(trying) = self.own_body().trying {
            self.silently(|builder| builder.bind(trying, 1));
        }
    }

    fn label(&mut self, declaration: usize, name: &'a Name) -> &mut Label<'a> {
        let key = (declaration, name.text.as_str());
        if !self.labels.contains_key(&key) {
            let text = format!("{}@{}", self.ast.declarations[declaration].name.text, name.text);
            let length = self.family_size(declaration);
            let variable = self.hidden(text, VariableKind::Label, length, 1.into(), 0.into());
            self.labels.insert(key, Label { variable, is_written: false, read: None });
        }
        self.labels.get_mut(&key).expect("inserted above")
    }

    /// `P[i]@label`.
    pub fn at_label(&mut self, thread: &'a Target, name: &'a Name, span: Span) -> Expr {
        if !matches!(self.access, Access::Read(_) | Access::Ghost) {
            let message = "only a property or a proof may ask where a thread is";
            let hint = "to wait for a thread, use `join`, or a variable that the thread sets";
            self.error("reads-ghost", span, message, hint);
            return 0.into();
        }
        let Some((declaration, index)) = self.declared_thread(thread) else { return 0.into() };
        if index.is_none() && self.family_size(declaration).is_some() {
            let (family, label) = (&thread.name.text, &name.text);
            let hint = format!("write `{family}[0]@{label}` for one of them, or use `all` or `any`");
            self.error(
                "bad-name",
                thread.span,
                format!("`{family}` is a family of threads, so it needs an index"),
                hint,
            );
            return 0.into();
        }
        let index = index.map(Box::new);
        if name.text == "done" {
            return Place { variable: self.running_flags(declaration), index }
                .read()
                .with(BinaryOp::Equal, 0);
        }
        let label = self.label(declaration, name);
        label.read.get_or_insert(name);
        Place { variable: label.variable, index }.read()
    }

    /// Reports each `@label` that its thread does not have.
    pub fn check_labels(&mut self) {
        let mut missing: Vec<_> = self.labels.iter().filter(|(_, label)| !label.is_written).collect();
        missing.sort_by_key(|(key, _)| **key);
        let report = |(&(declaration, text), label): (&(usize, &str), &Label)| {
            let thread = &self.ast.declarations[declaration].name.text;
            let known = self.labels.iter().filter(|((of, _), label)| *of == declaration && label.is_written);
            let mut known: Vec<_> = known.map(|((_, text), _)| *text).chain(["done"]).collect();
            known.sort_unstable();
            let diagnostic = Diagnostic::error(
                "undeclared",
                label.read?.span,
                format!("`{thread}` has no label `{text}`"),
            );
            Some(
                diagnostic
                    .did_you_mean(text, known)
                    .hint(format!("write `{text}:` before a command of `{thread}`")),
            )
        };
        let diagnostics: Vec<_> = missing.into_iter().filter_map(report).collect();
        diagnostics.into_iter().for_each(|diagnostic| self.report(diagnostic));
    }
}
