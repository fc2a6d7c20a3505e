//! Other ways to write the head of a procedure.

use crate::syntax::Diagnostic;
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::parser::{Parse, Parser};
use crate::syntax::token::{Kind, Token};

impl Parser<'_> {
    /// Java's `throws …`, and the `;` that Pascal puts before a procedure's body.
    pub fn refuse_foreign_head(&mut self) -> Parse<()> {
        let is_pascal = self.kind() == Kind::Semicolon && ["begin", "{"].contains(&self.text_at(self.at + 1));
        let is_java = self.is_spelled("throws") && self.token_at(self.at + 1).is_word;
        if !is_pascal && !is_java {
            return Ok(());
        }
        let end =
            if is_pascal { self.at + 1 } else { self.end_from(self.at, |index| self.text_at(index) == "{") };
        let span = self.between(self.at, end.max(self.at + 1) - 1);
        let error =
            Diagnostic::error("syntax", span, "A procedure's body comes directly after its parameters.");
        Err(self.report(error.fix(self.removal(span))))
    }

    /// `int *s`, `&s`, `var s`, `void` and Go's `n int`.
    pub fn refuse_foreign_parameter(&mut self) -> Parse<()> {
        let (start, next) = (self.token(), self.token_at(self.at + 1));
        let is_mark = |token: Token| matches!(token.kind, Kind::Star | Kind::Ampersand | Kind::Var);
        let end = self.end_from(self.at, |index| self.token_at(index).kind == Kind::Comma).max(self.at + 1);
        let whole = self.between(self.at, end - 1);
        let error = |message: &str| Diagnostic::error("syntax", whole, message);
        let mark = (self.at..end).find(|&index| is_mark(self.token_at(index)));
        let error = if self.is_spelled("void")
            && (next.kind == Kind::CloseParen || next.kind == Kind::Star)
            && !self.names.globals.contains("void")
            && (next.kind == Kind::Star || self.is_c_procedure())
        {
            error("Write only the parameters that the procedure uses, as in `f()` or `f(id)`.")
                .fix(self.removal(whole))
        } else if let Some(mark) = mark.filter(|&mark| mark + 1 < end) {
            // The name comes first in Go and Rust, and last in C and Pascal.
            let is_first = mark > self.at && (next.kind == Kind::Colon || !self.is_type_word(self.at));
            let name = if is_first { self.at } else { mark + 1 };
            error("A parameter for a shared variable is marked with `ref`.")
                .fix(rewrite(whole, &format!("ref {}", self.text_at(name))))
        } else if end == self.at + 2
            && start.is_word
            && !self.is_type_word(self.at)
            && self.is_type_word(self.at + 1)
        {
            error("A parameter needs no type.").fix(rewrite(whole, self.text(start.span)))
        } else if end > self.at + 1 && next.is_word {
            return self.refuse_foreign_type();
        } else {
            return Ok(());
        };
        Err(self.report(error))
    }

    /// Whether the procedure whose `(` was just read began with a type.
    fn is_c_procedure(&self) -> bool {
        self.text_at(self.at.saturating_sub(3)).eq_ignore_ascii_case("void")
            || self.is_type_word(self.at.saturating_sub(3))
    }
}
