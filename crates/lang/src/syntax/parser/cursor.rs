//! Moving along the tokens, and reporting what is wrong with them.

use super::{Failed, Parse, Parser};
use crate::limits;
use crate::syntax::characters::plain_word;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Diagnostic, Edit, Fix, Span};
use crate::words::shorten;

/// Of errors, and of warnings. More would help nobody.
const MOST_REPORTED: usize = 50;
/// Errors that are found, with those that repeat another. Finding a repair can take a pass over the whole text.
const MOST_ATTEMPTS: usize = 500;
/// Characters of source text in a message.
const LONGEST_QUOTE: usize = 40;

impl<'a> Parser<'a> {
    pub fn token_at(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    /// The index of the first token that starts at this byte offset or later.
    pub fn index_from(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.span.start < offset)
    }

    /// Its `kind` is the lexer's, which knows no declared names.
    pub fn token(&self) -> Token {
        self.token_at(self.at)
    }

    pub fn previous(&self) -> Token {
        self.token_at(self.at.saturating_sub(1))
    }

    pub fn kind(&self) -> Kind {
        self.kind_at(self.at)
    }

    /// Whether the next token is `kind` and no line end separates it from the last.
    pub fn continues_with(&self, kind: Kind) -> bool {
        self.kind() == kind && self.continues()
    }

    pub fn continues(&self) -> bool {
        !self.token().starts_line || self.open_in_expression > 0
    }

    pub fn bump(&mut self) -> Token {
        self.bump_as(self.kind())
    }

    /// Records how the token was read, for highlighting.
    pub fn bump_as(&mut self, kind: Kind) -> Token {
        if self.token().kind == Kind::End {
            return self.token();
        }
        self.tokens[self.at].kind = kind;
        self.at += 1;
        self.previous()
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.kind() == kind;
        if found {
            self.bump();
        }
        found
    }

    pub fn expect(&mut self, kind: Kind, what: &str) -> Parse<Token> {
        if self.kind() == kind { Ok(self.bump()) } else { Err(self.expected(what)) }
    }

    pub fn eat_empty_parentheses(&mut self) {
        if self.continues_with(Kind::OpenParen) && self.token_at(self.at + 1).kind == Kind::CloseParen {
            self.at += 2;
        }
    }

    /// The index of the bracket that closes the one at `opener`, if it is not far away.
    pub fn closer(&self, opener: usize) -> Option<usize> {
        const FARTHEST: usize = 1_000;
        let mut depth = 0;
        let offset = self.tokens.get(opener..)?.iter().take(FARTHEST).position(|token| {
            depth += token.kind.nesting();
            depth <= 0
        })?;
        (offset > 0).then_some(opener + offset)
    }

    /// The index of the first token from `index` on that is not `;`.
    pub fn after_semicolons(&self, mut index: usize) -> usize {
        while self.token_at(index).kind == Kind::Semicolon {
            index += 1;
        }
        index
    }

    /// From `start` to the last token read.
    pub fn since(&self, start: Span) -> Span {
        Span { start: start.start, end: self.previous().span.end.max(start.start) }
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.source[span.range()]
    }

    pub fn word(&self, token: Token) -> String {
        plain_word(self.text(token.span))
    }

    /// Whether the next token is `spelling`, in any letter case.
    pub fn is_spelled(&self, spelling: &str) -> bool {
        self.text(self.token().span).eq_ignore_ascii_case(spelling)
    }

    /// Source text that is short enough for a message.
    pub fn quote(&self, span: Span) -> String {
        shorten(self.text(span), LONGEST_QUOTE).replace(char::is_control, " ")
    }

    pub fn indent(&self, token: Token) -> &str {
        &self.indents[token.line as usize]
    }

    pub fn report(&mut self, error: Diagnostic) -> Failed {
        crate::needs::mistakes();
        let is_repeat_of = |earlier: &Diagnostic| {
            let is_same_symbol = error.code == "unknown-symbol" && earlier.message == error.message;
            earlier.fixes == error.fixes && (is_same_symbol || !error.fixes.is_empty())
        };
        if !self.recovering && !self.stopped && !self.diagnostics.iter().any(is_repeat_of) {
            self.diagnostics.push(error);
            self.errors += 1;
        }
        self.recovering = true;
        self.attempts += 1;
        if self.errors >= MOST_REPORTED || self.attempts >= MOST_ATTEMPTS {
            self.stop();
        }
        Failed
    }

    pub fn may_warn(&self) -> bool {
        !self.recovering && !self.stopped && self.diagnostics.len() - self.errors < MOST_REPORTED
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        let is_repeated = self.diagnostics.last().is_some_and(|last| last.span == warning.span);
        if self.may_warn() && !is_repeated {
            self.diagnostics.push(warning);
        }
    }

    /// Gives up the rest of the text.
    pub fn stop(&mut self) {
        self.stopped = true;
        self.at = self.tokens.len() - 1;
    }

    pub fn expected(&mut self, what: &str) -> Failed {
        self.report(self.expectation(what))
    }

    pub fn expectation(&self, what: &str) -> Diagnostic {
        let (found, previous) = (self.token(), self.previous());
        if let Some(error) = self.garbled() {
            return error;
        }
        if matches!(found.kind, Kind::Foreign | Kind::Dot) {
            return self.foreign_symbol();
        }
        let (span, message) = if found.starts_line && self.at > 0 {
            (previous.span, format!("Expected {what} after `{}`.", self.quote(previous.span)))
        } else if found.kind == Kind::End {
            (found.span, format!("Expected {what}."))
        } else {
            (found.span, format!("Expected {what} here, not `{}`.", self.quote(found.span)))
        };
        Diagnostic::error("syntax", span, message)
    }

    /// Goes one level in. The caller comes out again by lowering `depth`.
    pub fn descend(&mut self) -> Parse<()> {
        if self.depth == limits::NESTING {
            return Err(self.too_deep());
        }
        self.depth += 1;
        Ok(())
    }

    pub fn descend_in_expression(&mut self) -> Parse<()> {
        if self.expression_depth == limits::NESTING {
            return Err(self.too_deep());
        }
        self.expression_depth += 1;
        Ok(())
    }

    #[cold]
    pub fn too_deep(&mut self) -> Failed {
        let message = format!("This is nested more deeply than the limit of {} levels.", limits::NESTING);
        self.recovering = false;
        self.report(Diagnostic::error("too-deep", self.token().span, message));
        self.stop();
        Failed
    }

    /// A fix that deletes `span` and the spaces on one side of it.
    pub fn removal(&self, span: Span) -> Fix {
        let before = self.source[..span.start as usize].trim_end_matches(' ');
        let after = &self.source[span.end as usize..];
        let mut removed = span;
        if before.is_empty() || before.ends_with(['\n', '\r', '\t', '(']) {
            removed.end += (after.len() - after.trim_start_matches(' ').len()) as u32;
        } else if !after.starts_with(char::is_alphanumeric) {
            removed.start = before.len() as u32;
        }
        let joins_words = self.source[..removed.start as usize].ends_with(char::is_alphanumeric)
            && self.source[removed.end as usize..].starts_with(char::is_alphanumeric);
        Fix::replace(format!("Remove `{}`", self.quote(span)), removed, if joins_words { " " } else { "" })
    }
}

pub fn rewrite(span: Span, text: &str) -> Fix {
    Fix::replace(format!("Write `{text}`"), span, text)
}

pub fn wrap(label: impl Into<String>, span: Span, before: &str, after: &str) -> Fix {
    Fix { label: label.into(), edits: vec![Edit::insert(span.start, before), Edit::insert(span.end, after)] }
}
