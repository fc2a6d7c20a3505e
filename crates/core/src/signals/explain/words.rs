//! Names and lists, as messages write them.

use crate::semantics::program::{Fork, Local, Op, Position, Program, Signal, Slot};
use crate::signals::trusted::meaning::{Level, Member, Signals};
use crate::signals::trusted::set::Set;
use crate::syntax::Span;
use crate::syntax::ast::{Binder, DeclarationKind, Expr};
use crate::words::{join, shorten};

/// How many items a list shows before it counts the rest.
const SHOWN: usize = 8;
/// Characters of source that a message quotes.
const QUOTED: usize = 60;

/// "a", "a and b", "a, b and c".
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(SHOWN).collect();
    let rest = items.count();
    if rest > 0 {
        shown.push(format!("{rest} more"));
    }
    join(&shown, " and ")
}

/// Some source on one line, cut short if it is long.
pub fn quote(program: &Program, span: Span) -> String {
    shorten(&program.one_line(span), QUOTED)
}

/// `s` or `s[3]`.
pub fn name(signals: &Signals, member: Member) -> String {
    match signals.describe(member) {
        (signal, None) => signal.name.clone(),
        (signal, Some(index)) => format!("{}[{index}]", signal.name),
    }
}

/// The names of some signals, with three or more neighbours in a family as `s[3..9]`.
pub fn names(signals: &Signals, set: &Set) -> Vec<String> {
    let mut runs: Vec<(Member, Member)> = vec![];
    for member in set.iter() {
        match runs.last_mut() {
            Some((_, last))
                if *last + 1 == member && signals.declaration(*last) == signals.declaration(member) =>
            {
                *last = member;
            }
            _ => runs.push((member, member)),
        }
    }
    let spell = |(first, last): (Member, Member)| match (signals.describe(first), signals.describe(last).1) {
        ((signal, Some(low)), Some(high)) if high - low >= 2 => {
            vec![format!("{}[{low}..{high}]", signal.name)]
        }
        _ => (first..=last).map(|member| name(signals, member)).collect(),
    };
    runs.into_iter().flat_map(spell).collect()
}

/// "`a` and `b`", or "nothing".
pub fn code_list(signals: &Signals, set: &Set) -> String {
    if set.is_empty() {
        "nothing".into()
    } else {
        list(names(signals, set).iter().map(|name| format!("`{name}`")))
    }
}

/// "`s` (level 2)".
pub fn ranked(signals: &Signals, level: Level, member: Member) -> String {
    match level {
        Level::At(level) => format!("`{}` (level {level})", name(signals, member)),
        Level::Exit => "`exit` (above every level)".into(),
    }
}

pub fn fork_at(program: &Program, position: Position) -> Option<&Fork> {
    match &program.code.nodes[position as usize].op {
        Op::Fork(fork) => Some(fork),
        _ => None,
    }
}

/// The command at a position, without a fork's body.
pub fn head(program: &Program, position: Position) -> Span {
    let span = program.node(position).span;
    match fork_at(program, position).map(|_| program.annotations.owing(position).last()) {
        Some(Some(last)) => span.to(last.span),
        Some(None) => Span { end: span.start + "fork".len() as u32, ..span },
        None => span,
    }
}

pub fn local_at(program: &Program, position: Position, slot: Slot) -> Option<&Local> {
    program.locals_at(position).into_iter().find(|local| local.slot == slot)
}

/// A signal's declaration as it was written.
pub struct Written<'a> {
    pub span: Span,
    pub name: Span,
    pub family: Option<&'a Binder>,
    pub level: Option<&'a Expr>,
    pub means: Option<&'a Expr>,
}

pub fn written<'a>(program: &'a Program, name: &str) -> Option<Written<'a>> {
    program.source.ast.declarations.iter().find_map(|declaration| match &declaration.kind {
        DeclarationKind::Signal { family, level, meaning } if declaration.name.text == name => {
            Some(Written {
                span: declaration.span,
                name: declaration.name.span,
                family: family.first(),
                level: level.as_ref(),
                means: match meaning {
                    Some(crate::syntax::ast::Meaning::Means(means)) => Some(means),
                    _ => None,
                },
            })
        }
        _ => None,
    })
}

pub fn declaration_span(program: &Program, signal: &Signal) -> Span {
    written(program, &signal.name).map_or(signal.span, |written| written.span)
}
