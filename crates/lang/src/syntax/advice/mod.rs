//! What to say about text that is not in the language, and how to repair it.
//!
//! A repair must keep what the author meant. Where that is not certain, the message shows how to write it
//! and offers no repair.

mod bodies;
mod calls;
mod declarations;
mod expressions;
mod for_loops;
mod pasted;
mod punctuation;
mod scopes;
mod switches;
mod threads;
mod words;

pub use pasted::{ARROWS, not_a_program};

use super::ast::{Declaration, DeclarationKind, LockKind};
use super::parser::{Parse, Parser};
use super::token::Kind;
use super::{Diagnostic, Edit, Fix, Span};

impl<'a> Parser<'a> {
    fn refuse(&mut self, error: Option<Diagnostic>) -> Parse<()> {
        error.map_or(Ok(()), |error| Err(self.report(error)))
    }

    fn text_at(&self, index: usize) -> &'a str {
        self.text(self.token_at(index).span)
    }

    /// The span from the token at `first` to the one at `last`.
    fn between(&self, first: usize, last: usize) -> Span {
        self.token_at(first).span.to(self.token_at(last).span)
    }

    fn is_attached(&self, index: usize) -> bool {
        index > 0 && self.token_at(index - 1).span.end == self.token_at(index).span.start
    }

    /// The first index from `first` on, outside any bracket that opens there, at which `ends` holds, a bracket
    /// closes or the line ends.
    fn end_from(&self, first: usize, ends: impl Fn(usize) -> bool) -> usize {
        let mut depth = 0;
        let is_end = |&index: &usize| {
            let token = self.token_at(index);
            let is_over = depth == 0 && (index > first && token.starts_line || ends(index));
            depth += token.kind.nesting();
            is_over || depth < 0 || token.kind == Kind::End
        };
        (first..).find(is_end).unwrap_or(first)
    }

    /// The index after the command that begins at `first`, if it has no indented body.
    fn end_of_command(&self, first: usize) -> usize {
        self.end_from(first, |index| self.token_at(index).kind == Kind::Semicolon)
    }

    fn declaration_of(&self, name: &str) -> Option<&Declaration> {
        self.declarations.iter().find(|declaration| declaration.name.text == name)
    }

    fn is_lock(&self, name: &str) -> bool {
        self.declaration_of(name).is_some_and(|found| matches!(found.kind, DeclarationKind::Lock { .. }))
    }

    fn is_mutex(&self, name: &str) -> bool {
        let kind = self.declaration_of(name).map(|found| &found.kind);
        matches!(kind, Some(DeclarationKind::Lock { kind: LockKind::Mutex, .. }))
    }

    /// The length of an array, as it was written.
    fn length_of(&self, name: &str) -> Option<&'a str> {
        match &self.declaration_of(name)?.kind {
            DeclarationKind::Var { length, .. } | DeclarationKind::Lock { length, .. } => {
                length.as_ref().map(|length| self.text(length.span))
            }
            _ => None,
        }
    }

    /// A name like `wanted` that the text does not hold.
    fn unused_name(&self, wanted: &str) -> String {
        let numbered = (2..100).map(|number| format!("{wanted}{number}"));
        let is_unused = |name: &String| self.tokens.iter().all(|token| self.text(token.span) != name);
        std::iter::once(wanted.to_owned()).chain(numbered).find(is_unused).unwrap_or(format!("{wanted}_"))
    }

    /// One repair for every token that `replacement` has an edit for.
    fn everywhere(&self, label: impl Into<String>, replacement: impl Fn(usize) -> Option<Edit>) -> Fix {
        Fix { label: label.into(), edits: (0..self.tokens.len() - 1).filter_map(replacement).collect() }
    }
}

fn edit(span: Span, text: impl Into<String>) -> Edit {
    Edit { span, text: text.into() }
}

/// The last index of an array, or the last value of a range that leaves out its end.
fn one_less(bound: &str) -> String {
    match bound.parse::<u32>() {
        Ok(number) => (i64::from(number) - 1).to_string(),
        Err(_) if bound.contains(['<', '>', '&', '|', '^', '?']) => format!("({bound}) - 1"),
        Err(_) => format!("{bound} - 1"),
    }
}
