//! The punctuation that people bring from C, Python, Pascal and Promela, and what to write instead.

use super::threads::PARALLEL;
use super::words::advice;
use crate::syntax::ast::{BinaryOp, Target};
use crate::syntax::parser::cursor::{rewrite, wrap};
use crate::syntax::parser::{Failed, Parser};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Diagnostic, Fix, Span};

impl Parser<'_> {
    /// A command began with the name at `start`, but no `:=` follows.
    #[cold]
    pub fn not_an_assignment(&mut self, start: usize, target: &Target) -> Failed {
        let (name, next) = (self.tokens[start], self.token());
        let written = self.quote(target.span);
        let error = |message: String| Diagnostic::error("syntax", target.span.to(next.span), message);
        let after = self.token_at(self.at + 1);
        let stands_alone = next.starts_line || next.kind == Kind::Semicolon || next.kind.ends_block();
        let error = match self.text(next.span) {
            _ if self.is_procedure(name) => {
                let error = Diagnostic::error(
                    "syntax",
                    name.span,
                    format!("To call `{written}`, write `{written}(…)`."),
                );
                if stands_alone { error.fix(Fix::insert("Insert `()`", name.span.end, "()")) } else { error }
            }
            _ if stands_alone => self.lone_name(start, target),
            "==" => error("`==` compares. To assign, write `:=`.".into())
                .fix(rewrite(next.span, ":="))
                .fix(Fix::insert("Wait until it holds", name.span.start, "await ")),
            "!=" | "<=" | ">" | ">=" | "&&" | "||" => self.lone_condition(name.span),
            "<" if after.kind == Kind::Minus && after.span.start == next.span.end => {
                error("An assignment is written `:=`.".into()).fix(rewrite(next.span.to(after.span), ":="))
            }
            "<" => self.lone_condition(name.span),
            ":" if after.kind == Kind::Equals => {
                error("`:=` is written without a space.".into()).fix(rewrite(next.span.to(after.span), ":="))
            }
            "–" | "—" => error("A word processor seems to have turned `--` into a dash.".into())
                .fix(rewrite(next.span, "--")),
            "::" => self.foreign_path(start).unwrap_or_else(|| self.foreign_symbol()),
            "!" if after.kind == Kind::OpenParen => {
                self.foreign_call(start, None).unwrap_or_else(|| self.lone_name(start, target))
            }
            "-" if self.text(self.between(start, start + 2)).eq_ignore_ascii_case("non-critical") => {
                error("It is written as one word.".into())
                    .fix(rewrite(self.between(start, start + 2), "noncritical"))
            }
            "," => error("Assign to one variable at a time.".into())
                .hint("To make several assignments one step, use `atomic { … }`."),
            _ if matches!(next.kind, Kind::Foreign | Kind::Dot) && !self.text(next.span).starts_with('"') => {
                self.foreign_symbol()
            }
            _ => self.lone_name(start, target),
        };
        self.report(error)
    }

    fn lone_condition(&self, first: Span) -> Diagnostic {
        Diagnostic::error("syntax", first, "A condition alone is not a command.")
            .fix(Fix::insert("Wait until it holds", first.start, "await "))
            .fix(Fix::insert("Assert that it holds", first.start, "assert "))
    }

    #[cold]
    pub fn not_a_command(&mut self) -> Failed {
        if let Some(error) = self.pasted_margin() {
            self.report(error);
            self.stop();
            return Failed;
        }
        let (token, next) = (self.token(), self.token_at(self.at + 1));
        let written = self.quote(token.span);
        let error = |message: &str| Diagnostic::error("syntax", token.span, message);
        let error = match token.kind {
            // After an earlier error, their `if` or `either` may have been skipped.
            Kind::Else | Kind::Or if self.errors > 0 => return Failed,
            Kind::Else => error("This `else` has no `if` before it.")
                .hint("`if` takes one command. To put several before `else`, use braces or indent them."),
            Kind::Or if token.is_word => error("This `or` has no `either` before it.")
                .hint("A free choice is written `either { … } or { … }`."),
            Kind::Or => error(PARALLEL),
            Kind::Obs | Kind::Credit | Kind::True | Kind::False => self.unbraced_assertion(),
            Kind::OpenSquare if matches!(next.kind, Kind::Obs | Kind::Credit) => self.unbraced_assertion(),
            Kind::Owing => error("`owing` goes directly after `fork`, as in `fork owing ready { … }`."),
            Kind::Level | Kind::Means => error(&format!("`{written}` is part of a signal's declaration."))
                .hint("For example, `signal ready level 0 means flag`."),
            Kind::Turnstile => error("`⊢` can only stand at the very start.").fix(self.removal(token.span)),
            Kind::Increment | Kind::Decrement if next.is_word && next.span.start == token.span.end => {
                let error = error(&format!("`{written}` goes after the variable."));
                let swapped = format!("{}{written}", self.text(next.span));
                let is_indexed = self.token_at(self.at + 2).kind == Kind::OpenSquare;
                if is_indexed { error } else { error.fix(rewrite(token.span.to(next.span), &swapped)) }
            }
            Kind::Decrement | Kind::Percent => self.foreign_comment(),
            Kind::OpenParen => error("A comment is written `// …` or `/* … */`."),
            Kind::Not => self.lone_condition(token.span),
            Kind::Star if next.is_word && self.is_attached(self.at + 1) => self.pointer(),
            // It closes what was reported.
            Kind::Greater | Kind::CloseAngle if self.errors > 0 => return Failed,
            Kind::OpenSquare => error("Commands are grouped with `{ … }`, not with square brackets."),
            _ if token.kind.is_assignment() && self.previous().kind == Kind::CloseParen => {
                error("Only a variable or an element can be assigned to. An element is written `a[i]`.")
            }
            Kind::Comma => error("Commands are separated by `;`, not `,`.").fix(rewrite(token.span, ";")),
            Kind::Foreign | Kind::Dot => self.foreign_symbol(),
            Kind::Plus | Kind::Minus | Kind::Star | Kind::Slash | Kind::Equal
                if token.starts_line && self.at > 0 =>
            {
                error(&format!("A command cannot begin with `{written}`."))
                    .hint("To continue an expression, put the operator at the end of the line before.")
            }
            _ => error(&format!("A command cannot begin with `{written}`.")),
        };
        self.report(error)
    }

    fn unbraced_assertion(&self) -> Diagnostic {
        use Kind::*;
        let error = Diagnostic::error(
            "syntax",
            self.token().span,
            "An assertion goes in braces, as in `{obs(0) * credit}`.",
        );
        let is_part = |token: &&Token| {
            token.line == self.token().line
                && matches!(token.kind, Obs | Credit | True | False | Star | Number | OpenParen | CloseParen)
        };
        match self.tokens[self.at..].iter().take_while(is_part).last() {
            Some(last) if self.previous().kind != OpenParen => {
                error.fix(wrap("Add braces", self.token().span.to(last.span), "{", "}"))
            }
            _ => error,
        }
    }

    fn foreign_comment(&self) -> Diagnostic {
        let span = self.token().span;
        let message = format!("A comment starts with `//` or `#`, not `{}`.", self.quote(span));
        Diagnostic::error("syntax", span, message).fix(rewrite(span, "//"))
    }

    /// What other languages put after a command.
    pub fn foreign_ending(&self) -> Option<Diagnostic> {
        let token = self.token();
        let error = |message: &str| Diagnostic::error("syntax", token.span, message);
        Some(match token.kind {
            Kind::Comma if self.text_at(self.at + 1).starts_with('"') => self.assert_message(),
            Kind::Colon if self.text_at(self.at + 1).starts_with('"') => self.assert_message(),
            Kind::Name if !self.starts_command(self.at) => {
                let error = self.expectation("`;` or a new line").hint(advice(self.text(token.span))?);
                Diagnostic { fixes: Vec::from_iter(self.foreign_block(self.at)), ..error }
            }
            Kind::In => error("There is no test with `in`. Write `low <= x && x <= high`."),
            Kind::Comma => error("Commands are separated by `;`, not `,`.").fix(rewrite(token.span, ";")),
            Kind::Decrement | Kind::Percent => self.foreign_comment(),
            Kind::Or if !token.is_word => error(PARALLEL),
            Kind::Becomes if self.token_at(self.at.saturating_sub(2)).kind == Kind::Await => {
                self.misspelt_operator(BinaryOp::Equal)
            }
            Kind::Obs | Kind::Credit => self.unbraced_assertion(),
            _ => return None,
        })
    }

    pub fn assert_message(&self) -> Diagnostic {
        let span = self.between(self.at, self.at + 1);
        let message = "An `assert` has no message, as there are no strings. Put it in a comment.";
        Diagnostic::error("syntax", self.token().span, message).fix(Fix::replace(
            "Remove the message",
            span,
            "",
        ))
    }

    /// C's `#define` is a comment here, which would otherwise go unnoticed.
    pub fn warn_of_directives(&mut self) {
        for index in 0..self.comments.len() {
            let comment = self.comments[index];
            let words: Vec<_> = self.text(comment).split_whitespace().take(4).collect();
            if let ["#define", name, value] = words[..] {
                let warning = Diagnostic::warning(
                    "directive",
                    comment,
                    "`#` starts a comment, so this defines nothing.",
                );
                self.warn(warning.fix(rewrite(comment, &format!("const {name} = {value}"))));
            }
        }
    }
}
