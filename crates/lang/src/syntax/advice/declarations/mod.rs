//! The words with which other languages begin a declaration.

mod annotations;
mod procedures;
mod types;
mod variables;

use crate::syntax::advice::edit;
use crate::syntax::parser::Parser;
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::token::Kind;
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Fix, Span};

fn is_modifier(word: &str) -> bool {
    [
        "volatile",
        "static",
        "shared",
        "global",
        "public",
        "private",
        "protected",
        "pub",
        "extern",
        "inline",
        "_Atomic",
    ]
    .contains(&word)
}

impl Parser<'_> {
    /// A command begins with the unknown word at `start`.
    pub fn foreign_declaration(&self, start: usize) -> Option<Diagnostic> {
        let (token, word) = (self.tokens[start], self.text_at(start));
        let error = |message: String| Diagnostic::error("syntax", token.span, message);
        if self.modifies(start) {
            let removal = |index: usize| {
                let span = Span { end: self.token_at(index + 1).span.start, ..self.tokens[index].span };
                self.modifies(index).then(|| edit(span, ""))
            };
            let hint = "Every thread sees each variable that is declared at the top. The line `memory …` says in which order.";
            let error = error(format!("`{word}` is not needed here.")).hint(hint);
            return Some(error.fix(self.everywhere("Remove such words", removal)));
        }
        if word == "global" && self.enclosing_declaration.is_some() {
            let line = self.between(start, self.end_of_command(start) - 1);
            let error = error("`global` is not needed here: a procedure sees every shared variable.".into());
            return Some(error.fix(Fix::replace("Remove the line", line, "")));
        }
        if word == "static" && self.token_at(start + 2).kind == Kind::Colon {
            return Some(
                error("A shared variable is declared with `var`.".into()).fix(rewrite(token.span, "var")),
            );
        }
        if word == "void" && self.token_at(start + 1).kind == Kind::Star {
            let span = Span { end: self.token_at(start + 2).span.start, ..token.span };
            return Some(error("There are no pointers.".into()).fix(Fix::replace(
                "Remove `*`",
                span,
                "void ",
            )));
        }
        if let ("typedef", "struct" | "enum") = (word, self.text_at(start + 1)) {
            let closer = self.closer(self.end_from(start, |index| self.text_at(index) == "{"))?;
            let opener = (start..closer).find(|&index| self.text_at(index) == "{")?;
            let head = format!("{} {}", self.text_at(start + 1), self.text_at(closer + 1));
            let name = Span { start: self.tokens[closer].span.end, ..self.token_at(closer + 1).span };
            let edits = vec![edit(self.between(start, opener - 1), &head), edit(name, "")];
            let error = error(format!("A type is declared as `{head} {{ … }}`, without `typedef`."));
            return self
                .token_at(closer + 1)
                .is_word
                .then(|| error.fix(Fix { label: format!("Write `{head}`"), edits }));
        }
        if word == "pthread_t" {
            let line = self.between(start, self.end_of_command(start) - 1);
            let error = error("A thread gets its name where it starts: `let t = fork f()`.".into());
            return Some(error.fix(Fix::replace("Remove the line", line, "")));
        }
        let is_operation =
            token.word == Some(Word::Operation) && self.declaration_of(self.text_at(start + 1)).is_some();
        (self.has_any_type(start) && !is_operation).then(|| self.foreign_type(start))?
    }

    fn modifies(&self, index: usize) -> bool {
        let next = self.token_at(index + 1);
        let declares = || {
            self.has_any_type(index + 1)
                || is_modifier(self.text(next.span))
                || self.text(next.span) == "final"
                || next.kind.is_declaration()
                || next.word.is_some_and(Word::is_declaration)
        };
        // Java's `final` makes a constant of a number, but adds nothing to a lock or an array.
        let is_object =
            || !matches!(next.word, Some(Word::Integer | Word::Boolean)) || self.text_at(index + 2) == "[";
        let is_modifier = is_modifier(self.text_at(index)) || self.text_at(index) == "final" && is_object();
        is_modifier && !next.starts_line && declares()
    }
}
