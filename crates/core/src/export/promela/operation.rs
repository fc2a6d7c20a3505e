//! What one node does.

use super::code::{Code, line};
use super::expression::{Access, TooWide, Translator};
use super::process::Process;
use super::{Form, ModelLimit, ltl};
use crate::semantics::program::{Node, Op};
use crate::semantics::{Position, Rule};

/// Where a node leads.
pub enum Exit {
    None,
    One(Position),
    /// A condition, and where it leads if that holds and if not, each with statements that come first.
    Two(String, [(Code, Position); 2]),
}

/// Writes what a node does to memory and locals.
pub fn operation(translator: &mut Translator, node: &Node, branch: usize) -> Result<Exit, TooWide> {
    let is_trial = translator.access == Access::Trial;
    let passed = match node.decides && translator.model.program.annotations.strong_fairness {
        false => Code::default(),
        true if is_trial => line("trial_passed = true;"),
        true => line("stuck[_pid] = false; stays_closed[_pid] = false;"),
    };
    let nothing = Code::default;
    Ok(match &node.op {
        Op::Seq { next }
        | Op::Loop { next }
        | Op::Atomic { next }
        | Op::Jump { next }
        | Op::Progress { next } => Exit::One(*next),
        Op::Fork(fork) if !is_trial => Exit::One(fork.next),
        Op::Fork(_) | Op::Done { .. } | Op::Exit => Exit::None,
        Op::Either { branches } => Exit::One(branches[branch]),
        Op::Choose { slot, low, high, next } => {
            let (low, high) = translator.range(low, high)?;
            translator.check(&format!("{} <= {}", low.text, high.text));
            if !is_trial {
                translator
                    .code
                    .line(format!("part = -1; choice = {}; last_choice = {};", low.text, high.text));
            }
            translator.bind(*slot, &low);
            if is_trial { Exit::One(*next) } else { Exit::None }
        }
        Op::Write { place, operator, value, next } => {
            translator.write(place, *operator, value)?;
            Exit::One(*next)
        }
        Op::Bind { values, next } => {
            for (slot, value) in values {
                let value = translator.value(value)?;
                translator.bind(*slot, &value);
            }
            Exit::One(*next)
        }
        Op::Evaluate { value, next } => {
            translator.value(value)?;
            Exit::One(*next)
        }
        Op::Assert { condition, next } => {
            let condition = translator.value(condition)?;
            translator.check(&condition.text);
            Exit::One(*next)
        }
        Op::Branch { condition, then, otherwise } => {
            Exit::Two(translator.value(condition)?.text, [(nothing(), *then), (passed, *otherwise)])
        }
        Op::Await { condition, next, retry } => {
            let condition = translator.value(condition)?.text;
            if node.rule == Some(Rule::Number) {
                translator.check_limit(ModelLimit::Threads, &condition);
            }
            let failed = if is_trial { line("trial_failed = true;") } else { nothing() };
            Exit::Two(condition, [(passed, *next), (failed, *retry)])
        }
        Op::ForStart { slot, low, high, body, after } => {
            let (low, high) = translator.range(low, high)?;
            translator.bind(*slot, &low);
            translator.bind(slot + 1, &high);
            let condition = format!("{} <= {}", translator.local(*slot), translator.local(slot + 1));
            Exit::Two(condition, [(nothing(), *body), (nothing(), *after)])
        }
        Op::ForNext { slot, body, after } => {
            let (counter, last) = (translator.local(*slot), translator.local(slot + 1));
            Exit::Two(
                format!("{counter} < {last}"),
                [(line(format!("{counter}++;")), *body), (nothing(), *after)],
            )
        }
    })
}

/// Writes what a node does to the pool, and what the properties have to know of it. `child` is that of a fork.
pub fn events(translator: &mut Translator, node: &Node, child: Option<&Process>) {
    let is_ltl = translator.model.form == Form::Ltl;
    match (&node.op, child) {
        (_, Some(child)) if is_ltl => ltl::fork(translator, child),
        (Op::Exit, _) => translator.code.line(if is_ltl { "status = ended;" } else { "exited = true;" }),
        (Op::Done { .. }, _) => {
            translator.code.line(format!("{} = 0;", translator.model.own("at")));
            (0..node.slots).for_each(|slot| translator.code.line(format!("{} = 0;", translator.local(slot))));
        }
        (Op::Progress { .. }, _) => translator.code.line("progressed = true;"),
        _ if node.rule == Some(Rule::Enter) => translator.code.line("entered = true;"),
        _ => {}
    }
}
