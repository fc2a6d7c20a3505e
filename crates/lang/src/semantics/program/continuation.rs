//! Positions as people read them: the continuation `κ` that each stands for.

use super::{Op, Position, Program};
use crate::semantics::Rule;
use crate::syntax::Span;

/// A compound command longer than this is shown as its head.
const BRIEF: usize = 72;

#[derive(Clone, Debug)]
pub(in crate::semantics) enum Continuations {
    /// For each node, the position after the whole command that starts there.
    Paper { after: Vec<Position> },
    /// Lists of the commands that are left, which share their tails. Each node's site has its own.
    Memory { frames: Vec<Frame> },
}

#[derive(Clone, Copy, Debug)]
pub(in crate::semantics) struct Frame {
    pub work: Work,
    pub rest: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::semantics) enum Work {
    /// `head` is the part before the body, if it has one.
    Command { span: Span, head: Option<Span> },
    /// The rounds that are left of a `for`, by its variable.
    Rounds(Span),
}

impl Program {
    /// The continuation at a position, such as `loop skip; done`. Past about `room` bytes it ends in `…`.
    pub fn continuation(&self, position: Position, room: usize) -> String {
        let mut text = String::new();
        for command in self.continuation_commands(position, room) {
            text += if text.is_empty() { "" } else { "; " };
            text += &command;
        }
        text
    }

    /// The same, one command at a time. The last is `done` or `…`.
    pub fn continuation_commands(&self, mut position: Position, room: usize) -> Vec<String> {
        let mut frame = match &self.source.continuations {
            Continuations::Memory { .. } => self.source.sites[position as usize].frame,
            Continuations::Paper { .. } => None,
        };
        let (mut commands, mut used) = (vec![], 0);
        loop {
            let command = match &self.source.continuations {
                Continuations::Paper { .. } if matches!(self.node(position).op, Op::Done { .. }) => None,
                _ if used >= room => return [commands, vec!["…".into()]].concat(),
                Continuations::Paper { after } => {
                    let mut text = String::new();
                    self.write_paper(after, position, room - used, &mut text);
                    position = after[position as usize];
                    Some(text)
                }
                Continuations::Memory { frames } => frame.map(|index| {
                    frame = frames[index as usize].rest;
                    self.brief(frames[index as usize].work)
                }),
            };
            let Some(command) = command else { return [commands, vec!["done".into()]].concat() };
            used += command.len() + 2;
            commands.push(command);
        }
    }

    /// The command at a position on one line, shortened if it is long.
    pub fn command(&self, position: Position) -> String {
        match (&self.source.continuations, &self.node(position).op) {
            (Continuations::Paper { .. }, _) => self.continuation_commands(position, BRIEF).swap_remove(0),
            _ if self.node(position).rule() == Rule::ThreadTerm => "done".into(),
            (_, Op::Fork(_)) => self.continuation_commands(position, 1).swap_remove(0),
            _ => self.one_line(self.node(position).span),
        }
    }

    /// Source text without its comments and line breaks, shortened if it is very long.
    pub fn one_line(&self, span: Span) -> String {
        let comments = &self.source.ast.comments;
        let inside = comments[comments.partition_point(|comment| comment.start < span.start)..]
            .iter()
            .take_while(|comment| comment.end <= span.end);
        let mut from = span.start;
        let pieces = inside.chain([&Span { start: span.end, end: span.end }]).copied().collect::<Vec<_>>();
        let words = pieces.into_iter().flat_map(|comment| {
            let start = std::mem::replace(&mut from, comment.end);
            self.text(Span { start, end: comment.start }).split_whitespace()
        });
        let mut text = String::new();
        for word in words {
            text += if text.is_empty() { "" } else { " " };
            text.extend(word.chars().take(4 * BRIEF));
            if text.len() > 4 * BRIEF {
                return text + "…";
            }
        }
        text
    }

    fn brief(&self, work: Work) -> String {
        match work {
            Work::Command { span, head: Some(head) }
                if span.range().len() > BRIEF || self.text(span).contains(['\n', '\r']) =>
            {
                let head = self.one_line(head);
                match self.text(span).chars().next_back() {
                    // A head with no word is an opening bracket.
                    Some(closer) if !head.contains(char::is_alphabetic) => format!("{head} … {closer}"),
                    _ => format!("{head} {{ … }}"),
                }
            }
            Work::Command { span, .. } => self.one_line(span),
            Work::Rounds(variable) => format!("next {}", self.one_line(variable)),
        }
    }

    /// One command of a paper program, with a sequence in parentheses.
    fn write_paper(&self, after: &[Position], mut position: Position, room: usize, text: &mut String) {
        match &self.node(position).op {
            Op::Seq { .. } => {
                text.push('(');
                while let Op::Seq { next } = self.node(position).op {
                    if text.len() >= room {
                        return text.push_str("…)");
                    }
                    self.write_paper(after, next, room, text);
                    text.push_str("; ");
                    position = after[next as usize];
                }
                self.write_paper(after, position, room, text);
                text.push(')');
            }
            Op::Fork(fork) => {
                text.push_str("fork ");
                self.write_paper(after, fork.child, room, text);
            }
            Op::Exit => text.push_str("exit"),
            Op::Loop { .. } => text.push_str("loop skip"),
            _ => text.push_str("skip"),
        }
    }
}
