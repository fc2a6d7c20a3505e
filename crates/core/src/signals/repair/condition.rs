//! A signal made from the condition that a loop waits for.

use rustc_hash::FxHashMap;

use super::plan::{Change, NewSignal};
use super::spell::{Speller, negated, without_writes};
use crate::semantics::evaluate;
use crate::semantics::program::{Expr, Local, Op, Position, Program, Slot, Type, VariableId};
use crate::signals::explain::Cycle;
use crate::signals::explain::words::local_at;
use crate::signals::probe::Probe;
use crate::signals::trusted::relevant::Mentions;
use crate::signals::trusted::views::{ViewId, Views};
use crate::syntax::ast::{BinaryOp, DeclarationKind};

/// Steps of a cycle, and nodes of one step, that are searched for conditions.
const STEPS: usize = 16;
const NODES: usize = 32;
const CONDITIONS: usize = 3;
const FAMILY: u64 = 1_000;

/// Signals that are unset while the cycle goes round, and that the program does not have yet.
pub fn signals_for(program: &Program, views: &Views, cycle: &Cycle) -> Vec<Change> {
    let position = |view| views.private(view).thread.position;
    let steps: Vec<ViewId> = cycle.steps().take(STEPS).collect();
    let bindings =
        steps.iter().flat_map(|&view| nodes_of_step(program, position(view))).flat_map(|(_, op)| match op {
            Op::Bind { values, .. } => &values[..],
            _ => &[],
        });
    // In `while !seen { seen := flag }` the local stands for what it was read from.
    let copies: FxHashMap<Slot, &Expr> = bindings
        .filter(|(_, value)| !Mentions::of(value).variables.is_empty())
        .map(|(slot, value)| (*slot, value))
        .collect();
    let mut signals: Vec<NewSignal> = vec![];
    for &view in &steps {
        for (at, op) in nodes_of_step(program, position(view)) {
            let (Op::Await { condition, .. } | Op::Branch { condition, .. }) = op else { continue };
            let signal = signal_for(program, views, view, at, without_writes(condition, &copies));
            signals.extend(signal.filter(|signal| !signals.contains(signal)));
        }
    }
    signals.truncate(CONDITIONS);
    let can_exit = program.code.nodes.iter().any(|node| matches!(node.op, Op::Exit));
    if can_exit && program.annotations.signals.iter().all(|signal| signal.level.is_some()) {
        signals.push(NewSignal { name: "exit".into(), family: String::new(), means: None, is_first: false });
    }
    signals.into_iter().map(Change::Declare).collect()
}

/// A step's first node, and the inside of it if that is an `atomic`.
fn nodes_of_step(program: &Program, start: Position) -> impl Iterator<Item = (Position, &Op)> {
    let most = if matches!(program.node(start).op, Op::Atomic { .. }) { NODES } else { 1 };
    let nodes = (start..).zip(&program.code.nodes[start as usize..]).take(most);
    nodes.take_while(move |(at, node)| *at == start || node.silent).map(|(at, node)| (at, &node.op))
}

fn signal_for(
    program: &Program,
    views: &Views,
    view: ViewId,
    at: Position,
    condition: Expr,
) -> Option<NewSignal> {
    let (thread, mentions) = (&views.private(view).thread, Mentions::of(&condition));
    let variable = mentions.variables.first()?;
    let in_scope = program.node(at).slots;
    let slots: Vec<Slot> = mentions.slots.iter().filter(|&slot| slot < in_scope).collect();
    if slots.last().is_some_and(|&slot| slot as usize >= thread.locals.len()) {
        return None;
    }
    let holds = evaluate(
        &program.code,
        &condition,
        &mut thread.locals.clone(),
        &mut Probe::new(views.memory(view)),
        &mut 0,
    );
    let means = if holds.ok()? != 0 { negated(condition) } else { condition };

    let mut speller = Speller::new(program, at);
    for &slot in &slots {
        speller.fix(slot, local_at(program, at, slot)?.ty, thread.locals[slot as usize]);
    }
    let family =
        slots.iter().find_map(|&slot| Some((slot, family_range(program, views, view, &means, slot)?)));
    let family = family.map_or(String::new(), |(slot, range)| format!("[{} in {range}]", speller.bind(slot)));
    let means = speller.text(&means, Type::Boolean);
    let name = fresh_name(program, variable, &means);
    let is_declared = program.source.ast.declarations.iter().any(|declaration| {
        matches!(&declaration.kind, DeclarationKind::Signal { meaning: Some(crate::syntax::ast::Meaning::Means(old)), .. } if program.one_line(old.span) == means)
    });
    let mut meanings =
        program.annotations.signals.iter().flat_map(|signal| signal.means.as_ref().or(signal.level.as_ref()));
    let is_first = meanings.all(|old| !Mentions::of(old).variables.meets(&mentions.variables));
    (!is_declared).then_some(NewSignal { name, family, means: Some(means), is_first })
}

/// The values that a local takes at this command, in any thread or call, unless it is always the same.
fn family_range(program: &Program, views: &Views, view: ViewId, means: &Expr, slot: Slot) -> Option<String> {
    let position = views.private(view).thread.position;
    let local = local_at(program, position, slot).filter(|local| local.ty == Type::Integer)?;
    let span = program.node(position).span;
    let threads = views.privates.values().iter().map(|private| &private.thread);
    let values = threads.filter(|thread| program.node(thread.position).span == span).filter_map(|thread| {
        let same = |it: &&Local| it.name == local.name;
        let twin = if thread.position == position {
            slot
        } else {
            program.locals_at(thread.position).into_iter().rfind(same)?.slot
        };
        thread.locals.get(twin as usize).copied()
    });
    let (low, high) =
        values.fold((i64::MAX, i64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    if low >= high || high.abs_diff(low) >= FAMILY {
        return None;
    }
    Some(whole_array(program, means, slot, high - low + 1).unwrap_or(format!("{low}..{high}")))
}

/// `0..N - 1`, where the condition is on the element that the local names.
fn whole_array(program: &Program, means: &Expr, slot: Slot, count: i64) -> Option<String> {
    let (Expr::Not(operand) | Expr::Chain(operand, _)) = means else {
        return array_range(program, means, slot).filter(|(_, length)| *length == count).map(|it| it.0);
    };
    let (range, length) = array_range(program, operand, slot)?;
    let is_clear =
        !matches!(means, Expr::Chain(_, rest) if rest[..] != [(BinaryOp::Equal, Expr::Constant(0))]);
    // A spare member of `!taken[i]` starts set. Any other would be owed for ever.
    (length == count || is_clear).then_some(range)
}

fn array_range(program: &Program, element: &Expr, slot: Slot) -> Option<(String, i64)> {
    let Expr::Read(place) = element else { return None };
    let array = &program.code.variables[place.variable as usize];
    let declaration = program.source.ast.declarations.iter().find(|it| it.name.text == array.name)?;
    let DeclarationKind::Var { length: Some(length), .. } = &declaration.kind else { return None };
    let length = program.one_line(length.span);
    let last = length.parse::<i64>().map_or(format!("{length} - 1"), |length| (length - 1).to_string());
    (place.index.as_deref() == Some(&Expr::Local(slot)))
        .then_some((format!("0..{last}"), array.length?.into()))
}

/// `flag_set`, `locked_clear` or `count_ready`.
fn fresh_name(program: &Program, variable: VariableId, means: &str) -> String {
    let is_comparison = means.contains(['=', '<', '>', '&', '|', '(']);
    let state = match means.starts_with('!') {
        _ if is_comparison => "ready",
        true => "clear",
        false => "set",
    };
    let stem = format!("{}_{state}", program.code.variables[variable as usize].name);
    let mut names = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
    names.find(|name| !program.source.text.contains(name)).unwrap_or(stem)
}
