//! Assignments that read and write shared memory in one step, and how to make them two, so that a race can show.

use rustc_hash::FxHashSet;

use super::program::{Expr, Op, Program};
use crate::syntax::ast::{self, Block, ExprKind, Item, ItemKind};
use crate::syntax::{Fix, Span};

impl Program {
    /// The spans of such assignments outside `atomic`, in source order.
    pub fn indivisible_assignments(&self) -> Vec<Span> {
        let spans = self.code.nodes.iter().filter(|node| !node.silent).filter_map(|node| match &node.op {
            // One with `cas`, `faa` or `swap` is atomic on purpose.
            Op::Write { operator, value, .. }
                if node.rule.is_none()
                    && (operator.is_some() || value.uses_memory() && !value.contains(&Expr::is_update)) =>
            {
                Some(node.span)
            }
            _ => None,
        });
        let mut spans: Vec<_> = spans.collect();
        spans.sort_unstable();
        spans.dedup();
        spans
    }

    /// The edit that makes one of them a read and then a write.
    pub fn split(&self, assignment: Span) -> Option<Fix> {
        let (item, block) = self.source.ast.bodies().find_map(|body| find(body, assignment))?;
        let ItemKind::Assign { target, operator, value } = &item.kind else { return None };
        let (seen, place) = (self.fresh_name(), self.text(target.span));
        let mut reads = vec![];
        let repeatable = target.index.as_ref().is_none_or(|index| self.reads_of(index, place, &mut vec![]));
        let plain = self.reads_of(value, place, &mut reads);
        let (read, written) = match operator {
            Some(_) if !repeatable => return None,
            Some(operator)
                if value.span.end != item.span.end || self.text(item.span).ends_with(['+', '-']) =>
            {
                (place.into(), format!("{seen} {} 1", operator.symbol()))
            }
            Some(operator) => {
                let operand = self.text(value.span);
                let simple = matches!(value.kind, ExprKind::Integer(_) | ExprKind::Read(_));
                let operand = if simple { operand.into() } else { format!("({operand})") };
                (place.into(), format!("{seen} {} {operand}", operator.symbol()))
            }
            None if repeatable && plain && !reads.is_empty() => {
                (place.into(), self.replaced(value.span, &reads, &seen))
            }
            None => (self.text(value.span).to_string(), seen.clone()),
        };
        let text = format!("let {seen} = {read}; {place} := {written}");
        let alone = !block.bracketed && !std::ptr::eq(block, &self.source.ast.main);
        Some(Fix::replace(
            "Split into a read and a write",
            item.span,
            if alone { format!("{{ {text} }}") } else { text },
        ))
    }

    fn fresh_name(&self) -> String {
        let words: FxHashSet<&str> =
            self.source.text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').collect();
        let names = (1..).map(|number| if number == 1 { "seen".into() } else { format!("seen{number}") });
        names
            .into_iter()
            .find(|name: &String| !words.contains(name.as_str()))
            .expect("the names never run out")
    }

    /// Collects the reads of `place`, and says whether the expression is free of writes and binders.
    fn reads_of(&self, expr: &ast::Expr, place: &str, reads: &mut Vec<Span>) -> bool {
        match &expr.kind {
            ExprKind::Integer(_) | ExprKind::Boolean(_) => true,
            ExprKind::Read(target) if self.text(target.span) == place => {
                reads.push(target.span);
                true
            }
            ExprKind::Read(target) => {
                target.index.as_ref().is_none_or(|index| self.reads_of(index, place, reads))
            }
            ExprKind::Not(operand) | ExprKind::Negate(operand) | ExprKind::Complement(operand) => {
                self.reads_of(operand, place, reads)
            }
            ExprKind::Chain(first, rest) => {
                self.reads_of(first, place, reads)
                    && rest.iter().all(|(_, right)| self.reads_of(right, place, reads))
            }
            ExprKind::Conditional(operands) => {
                operands.iter().all(|operand| self.reads_of(operand, place, reads))
            }
            ExprKind::Quantified(..) | ExprKind::Call(_) | ExprKind::Choose(_) | ExprKind::At(..) => false,
        }
    }

    fn replaced(&self, whole: Span, parts: &[Span], name: &str) -> String {
        let (mut text, mut start) = (String::new(), whole.start);
        for part in parts {
            text = text + self.text(Span { start, end: part.start }) + name;
            start = part.end;
        }
        text + self.text(Span { start, end: whole.end })
    }
}

/// The item with a span, and the block that it stands in.
fn find(block: &Block, span: Span) -> Option<(&Item, &Block)> {
    let item = block.items.get(block.items.partition_point(|item| item.span.end < span.end))?;
    match &item.kind {
        ItemKind::Assign { .. } => (item.span == span).then_some((item, block)),
        ItemKind::Atomic(_) => None,
        _ => item.bodies().into_iter().find_map(|body| find(body, span)),
    }
}
