//! Names and lists, as messages write them.

use busywait_kernel::certificate::Bag;

use crate::semantics::Program;
use crate::signals::views::meaning::{Level, Member, Signals};
use crate::syntax::Span;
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

/// `s`, `s[3]` or `s[3, 4]`.
pub fn name(signals: &Signals, member: Member) -> String {
    let indices: Vec<String> = signals.indices(member).iter().map(i64::to_string).collect();
    let name = &signals.signal(member).name;
    if indices.is_empty() { name.clone() } else { format!("{name}[{}]", indices.join(", ")) }
}

/// `s`, or `2 * s`.
pub fn times(count: u64, name: String) -> String {
    if count == 1 { name } else { format!("{count} * {name}") }
}

/// Some obligations as `owing` would name them, with three or more neighbours in a family as `s[3..9]`.
pub fn names(signals: &Signals, owed: &Bag) -> Vec<String> {
    let mut names = vec![];
    for (mut run, count) in owed.runs() {
        while !run.is_empty() {
            let (first, end) = (run.start, run.end.min(signals.members(signals.declaration(run.start)).end));
            match (&signals.indices(first)[..], &signals.indices(end - 1)[..]) {
                ([low], [high]) if end - first > 2 => {
                    names.push(times(count, format!("{}[{low}..{high}]", signals.signal(first).name)));
                }
                _ => names.extend((first..end).map(|member| times(count, name(signals, member)))),
            }
            run.start = end;
        }
    }
    names
}

/// "`a` and `b`", or "nothing".
pub fn code_list(signals: &Signals, owed: &Bag) -> String {
    if owed.is_empty() {
        "nothing".into()
    } else {
        list(names(signals, owed).iter().map(|name| format!("`{name}`")))
    }
}

/// "`s` (level 2)". A level that was not written is left out.
pub fn ranked(signals: &Signals, level: Level, member: Member) -> String {
    match level {
        Level::Exit => "`exit` (above every level)".into(),
        _ if signals.signal(member).has_found_level() => format!("`{}`", name(signals, member)),
        level => format!("`{}` (level {level})", name(signals, member)),
    }
}
