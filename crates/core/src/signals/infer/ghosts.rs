//! Where memory does not show how far the threads have come, ghost counters can. A semaphore that is back at 0
//! looks as it did at the start, until a ghost counts how often it was raised.

use std::cell::Cell;
use std::collections::BTreeMap;

use busywait_kernel::certificate::Bag;

use super::samples::{Kind, Run, Samples};
use super::{edits, search};
use crate::semantics::program::{Expr, Mentions, Op, VariableKind};
use crate::semantics::{Program, compile_with};
use crate::signals::explain::source::is_followed_in_its_block;
use crate::signals::views::budget::Budget;
use crate::signals::views::decide::least_slice;
use crate::syntax::ast::BinaryOp;
use crate::syntax::{Edit, Fix, Span};

const MOST: usize = 8;

/// Gives a counter to each command that changes what a condition reads, and keeps those that the proof uses.
pub fn fix(program: &Program, samples: &Samples, budget: &Budget) -> Option<Fix> {
    // A counter in a run that goes on has no bound.
    let ends = |run: &Run| run.is_finished || run.events.last().is_some_and(|it| it.kind == Kind::Exit);
    samples.runs.iter().all(ends).then_some(())?;
    let counters = counters(program).filter(|counters| (1..=MOST).contains(&counters.len()))?;
    let inserted = insertions(program, &counters)?;
    let counted =
        compile_with(&Edit::apply_all(&inserted, &program.source.text), program.options.clone()).ok()?;
    let id = |name: &str| counted.code.variables.iter().position(|it| it.name == name).map(|id| id as u32);
    let ghosts: Bag = counters.values().filter_map(|name| id(name)).collect();
    let proof =
        search::search(&counted, &Samples::of(&counted.code, budget)?, &ghosts, budget, &Cell::default())?;

    let mut used = Mentions::default();
    proof.iter().flat_map(|it| it.signal.expressions()).for_each(|expr| used.add(expr));
    let mut kept = counters.clone();
    kept.retain(|_, name| id(name).is_some_and(|id| used.variables.contains(&id)));
    let Fix { label, edits: annotations } = edits::fix(&counted, &proof)?;
    let mut edits = insertions(program, &kept)?;
    let moved_back = |edit: Edit| Edit { span: before(&inserted, edit.span), text: edit.text };
    edits.extend(annotations.into_iter().map(moved_back));
    edits.sort_by_key(|edit| edit.span.start);
    Some(Fix { label: label.replacen(": ", ": add ghost counters, ", 1), edits })
}

/// The name of the counter for each command.
fn counters(program: &Program) -> Option<BTreeMap<Span, String>> {
    let (relevant, mut counters) =
        (least_slice(program, Bag::default())?.variables, BTreeMap::<Span, String>::new());
    for node in program.code.nodes.iter().filter(|node| node.ghost.is_none()) {
        let written = Mentions::of_op(&node.op).written.into_iter().filter(|&id| relevant.contains(id));
        let mut written = written.map(|id| &program.code.variables[id as usize]);
        let Some(variable) =
            written.find(|it| matches!(it.kind, VariableKind::Shared | VariableKind::Semaphore))
        else {
            continue;
        };
        if counters.len() > MOST
            || counters.contains_key(&node.span)
            || !is_followed_in_its_block(program, node.span)
        {
            continue;
        }
        let word = match &node.op {
            Op::Write { operator: Some(BinaryOp::Subtract), .. } => "lowered",
            Op::Write { value: Expr::Constant(value), .. } if *value <= 0 => "lowered",
            Op::Write { value: Expr::Constant(1), .. } => "raised",
            _ => "changed",
        };
        let stem = format!("{}_{word}", variable.name.replace('.', "_"));
        let is_free =
            |name: &String| !program.source.text.contains(name) && counters.values().all(|it| it != name);
        let name =
            [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}{number}"))).find(is_free)?;
        counters.insert(node.span, name);
    }
    Some(counters)
}

/// The edits that declare the counters and raise them, in source order.
fn insertions(program: &Program, counters: &BTreeMap<Span, String>) -> Option<Vec<Edit>> {
    let declared: Vec<String> = counters.values().map(|name| format!("{name} = 0")).collect();
    let line = (!declared.is_empty()).then(|| format!("ghost var {}", declared.join(", ")))?;
    let mut edits = edits::declaration_edits(program, &[line], &[]);
    edits.extend(counters.iter().map(|(command, name)| Edit::insert(command.end, format!("; {name}++"))));
    edits.sort_by_key(|edit| edit.span.start);
    Some(edits)
}

/// Where a span was before some insertions. The end of an inserted text is the place where it went in.
fn before(inserted: &[Edit], span: Span) -> Span {
    let [start, end] = [span.start, span.end].map(|offset| {
        inserted.iter().fold(offset, |offset, edit| {
            offset - offset.saturating_sub(edit.span.start).min(edit.text.len() as u32)
        })
    });
    Span { start, end }
}
