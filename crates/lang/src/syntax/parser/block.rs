//! Lists of commands, the brackets round them, and finding the next command after a mistake.

use super::cursor::rewrite;
use super::{Layout, Parse, Parser};
use crate::syntax::ast::{Block, Item, ItemKind};
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Fix, Span};

#[derive(Default)]
pub struct Brackets {
    /// Those of the blocks that are being read.
    open: Vec<Token>,
    /// Opening minus closing ones, in the whole text.
    spare_braces: isize,
    spare_parens: isize,
    /// The first block whose `}` is indented less than its `{`, and so probably closes another.
    misaligned: Option<(Token, Token)>,
    /// Whether a missing bracket has been reported, which leaves all the outer ones unmatched.
    pub blamed: bool,
}

impl Brackets {
    pub fn count(tokens: &[Token]) -> Self {
        let count = |kind| tokens.iter().filter(|token| token.kind == kind).count() as isize;
        let spare_braces = count(Kind::OpenBrace) - count(Kind::CloseBrace);
        let spare_parens = count(Kind::OpenParen) - count(Kind::CloseParen);
        Self { spare_braces, spare_parens, ..Self::default() }
    }

    pub fn lacks_closer(&self, opener: Kind) -> bool {
        if opener == Kind::OpenBrace { self.spare_braces > 0 } else { self.spare_parens > 0 }
    }

    /// Whether `closer` can be meant for none of the open blocks.
    fn is_stray(&self, closer: Kind) -> bool {
        let is_matched = self.open.iter().rev().any(|opener| closer_of(opener.kind) == closer);
        !is_matched && !self.open.last().is_some_and(|opener| self.lacks_closer(opener.kind))
    }
}

fn closer_of(opener: Kind) -> Kind {
    if opener == Kind::OpenBrace { Kind::CloseBrace } else { Kind::CloseParen }
}

impl Parser<'_> {
    /// Commands and assertions, up to the end of the block.
    pub fn items(&mut self) -> Vec<Item> {
        let (mut items, scope) = (vec![], self.names.enter());
        let mut done = None;
        while self.has_item() {
            if self.skip_done(&mut done) {
                continue;
            }
            let start = self.at;
            self.recovering = false;
            if self.item(&mut items).and_then(|()| self.separator(items.last())).is_err() {
                (self.expression_depth, self.in_assertion) = (0, false);
                self.skip_command(start);
            }
        }
        self.names.leave(scope);
        // Most blocks are short, and a large program has very many.
        items.shrink_to_fit();
        items
    }

    /// Skips spare `;`, and says whether the block goes on.
    fn has_item(&mut self) -> bool {
        loop {
            if !self.is_within_layout(self.at) {
                self.check_indent();
                return false;
            }
            match self.kind() {
                Kind::Semicolon => _ = self.bump(),
                kind @ (Kind::CloseBrace | Kind::CloseParen) if self.brackets.is_stray(kind) => {
                    self.stray_closer();
                }
                Kind::Else if self.layout.head.is_some() => return false,
                Kind::Or if self.layout.in_either => return false,
                _ => return !self.at_block_end(),
            }
        }
    }

    /// Whether a closing bracket comes next, or what ends an arm of `co` or a `< … >`.
    pub fn at_block_end(&self) -> bool {
        match self.kind() {
            Kind::Or => self.layout.in_co && !self.token().is_word,
            Kind::Name => self.layout.in_co && self.word_at(self.at) == Some(Word::Oc),
            Kind::Greater | Kind::CloseAngle => self.layout.in_angle,
            kind => kind.ends_block(),
        }
    }

    /// `done` is ignored as the last command of a block. `seen` is one that may yet prove not to be.
    fn skip_done(&mut self, seen: &mut Option<Span>) -> bool {
        if !self.at_assertion()
            && let Some(done) = seen.take()
        {
            let error = Diagnostic::error("misplaced-done", done, "`done` can only stand last in a block.")
                .hint("It marks the end of a thread's code. To end the whole program, write `exit`.");
            self.recovering = false;
            self.report(error.fix(self.removal(done)));
        }
        let found = self.kind() == Kind::Done
            && !matches!(self.token_at(self.at + 1).kind, Kind::OpenSquare | Kind::Colon);
        if found {
            *seen = Some(self.bump().span);
        }
        found
    }

    fn separator(&mut self, last: Option<&Item>) -> Parse<()> {
        use Kind::*;
        let (previous, next) = (self.previous(), self.token());
        let is_separated = next.starts_line
            || matches!(previous.kind, Semicolon | CloseBrace | CloseParen | CloseSquare | CloseAngle)
            || previous.kind == Contextual && previous.word == Some(Word::Oc)
            || matches!(self.kind(), Semicolon | Else)
            || self.at_block_end()
            || self.kind() == Or && self.layout.in_either
            || self.at_assertion();
        if is_separated { Ok(()) } else { Err(self.report(self.unseparated(last))) }
    }

    #[cold]
    fn unseparated(&self, last: Option<&Item>) -> Diagnostic {
        let (previous, next) = (self.previous(), self.token());
        if let Some(error) = self.foreign_ending() {
            return error;
        }
        let is_call = self.token_at(self.at + 1).kind == Kind::OpenParen && next.is_word;
        if !self.starts_command(self.at) && !is_call && next.kind != Kind::Done {
            return self.expectation("`;` or a new line");
        }
        let message = format!("A `;` or a new line is missing before `{}`.", self.quote(next.span));
        let error = Diagnostic::error("missing-separator", next.span, message);
        let error = match last.map(|item| &item.kind) {
            Some(ItemKind::Fork { .. }) => {
                error.hint("`fork` takes one command. To fork several, use braces.")
            }
            Some(ItemKind::Assign { .. } | ItemKind::Let { .. }) if next.kind == Kind::If => {
                error.hint("To choose between two values, write `condition ? a : b`.")
            }
            Some(ItemKind::Await(_)) if next.kind == Kind::OpenBrace => {
                error.hint("`await` has no body. To wait and act in one step, write `atomic { await e; … }`.")
            }
            _ => error,
        };
        error.fix(Fix::insert("Insert `;`", previous.span.end, ";"))
    }

    /// A block in braces or parentheses.
    pub fn bracketed(&mut self) -> Parse<Block> {
        self.descend()?;
        let opener = self.bump();
        let inside = Layout { bracket_line: Some(opener.line), ..Layout::default() };
        let outside = std::mem::replace(&mut self.layout, inside);
        self.brackets.open.push(opener);
        let items = self.items();
        self.brackets.open.pop();
        self.close(opener);
        self.layout = outside;
        self.depth -= 1;
        self.exposed_else = None;
        Ok(Block { items, span: self.since(opener.span), bracketed: true })
    }

    pub fn unbracketed(&self, items: Vec<Item>) -> Block {
        let end = self.previous().span.end;
        let ends = items.first().zip(items.last());
        let span = ends.map_or(Span { start: end, end }, |(first, last)| first.span.to(last.span));
        Block { items, span, bracketed: false }
    }

    #[inline(never)]
    fn close(&mut self, opener: Token) {
        let closer = self.token();
        if closer.kind != closer_of(opener.kind) {
            return self.unclosed(opener);
        }
        self.bump();
        if closer.starts_line && self.indent(closer).len() < self.indent(opener).len() {
            self.brackets.misaligned.get_or_insert((opener, closer));
        }
    }

    fn unclosed(&mut self, opener: Token) {
        let found = self.token();
        let is_wrong_kind = found.kind != Kind::End
            && !self.brackets.open.iter().any(|outer| closer_of(outer.kind) == found.kind);
        let (opener, before) = match self.brackets.misaligned {
            Some(misaligned) if found.kind == Kind::End => (misaligned.0, Some(misaligned.1)),
            _ => (opener, None),
        };
        let (open, close) = if opener.kind == Kind::OpenBrace { ("{", "}") } else { ("(", ")") };
        let error = if is_wrong_kind {
            self.bump();
            let message =
                format!("This block was opened with `{open}`, so it must be closed with `{close}`.");
            Diagnostic::error("unclosed", found.span, message)
                .label(opener.span, "opened here")
                .fix(rewrite(found.span, close))
        } else {
            let message = format!("This `{open}` is never closed.");
            Diagnostic::error("unclosed", opener.span, message)
                .hint(format!("Put `{close}` where the block should end."))
                .fix(self.closing_fix(opener, before.unwrap_or(found), close))
        };
        if !self.brackets.blamed {
            self.recovering = false;
            self.report(error);
        }
        self.brackets.blamed |= !is_wrong_kind;
    }

    /// Closes the block after the lines that are indented below its opener, and before `limit`.
    fn closing_fix(&self, opener: Token, limit: Token, closer: &str) -> Fix {
        let indent = self.indent(opener);
        let first = self.tokens.partition_point(|token| token.span.start <= opener.span.start);
        let ends_block = |token: &Token| {
            let is_bracket = matches!(token.kind, Kind::CloseBrace | Kind::CloseParen);
            token.span == limit.span
                || token.starts_line && self.indent(*token).len() <= indent.len() && !is_bracket
        };
        let length = self.tokens[first..].iter().position(ends_block).unwrap_or(0);
        let last = self.tokens[first + length - 1];
        let label = format!("Insert `{closer}`");
        let line_end =
            self.source[last.span.end as usize..].find(['\n', '\r']).map(|at| last.span.end + at as u32);
        match line_end {
            Some(end) if last.line != opener.line && end <= self.tokens[first + length].span.start => {
                Fix::insert(label, end, format!("\n{indent}{closer}"))
            }
            _ => Fix::insert(label, last.span.end, format!(" {closer}")),
        }
    }

    #[cold]
    fn stray_closer(&mut self) {
        let closer = self.bump();
        let opener = if closer.kind == Kind::CloseBrace { "{" } else { "(" };
        let message = format!("This `{}` has no `{opener}` to close.", self.quote(closer.span));
        // After another error it may belong to what was skipped.
        if self.errors == 0 {
            self.report(Diagnostic::error("unopened", closer.span, message).fix(self.removal(closer.span)));
        }
    }

    /// Skips the rest of the command that began at `start`, with its blocks and indented lines.
    #[cold]
    fn skip_command(&mut self, start: usize) {
        let mut parens = std::mem::take(&mut self.open_in_expression);
        let (head, mut braces) = (self.token_at(start), 0);
        loop {
            let token = self.token();
            let is_deeper = self.indent(token).len() > self.indent(head).len();
            let goes_on = is_deeper || self.kind() == Kind::OpenBrace && !self.at_assertion();
            let is_over = match token.kind {
                Kind::End => true,
                _ if braces > 0 || self.at == start => false,
                Kind::CloseBrace => true,
                _ if parens == 0 && token.kind != Kind::CloseParen && self.at_block_end() => true,
                Kind::CloseParen => parens == 0,
                Kind::Semicolon => parens == 0 || self.brackets.lacks_closer(Kind::OpenParen),
                _ => token.starts_line && !goes_on,
            };
            if is_over {
                return;
            }
            match token.kind {
                Kind::OpenBrace => braces += 1,
                Kind::CloseBrace => braces -= 1,
                Kind::OpenParen | Kind::OpenSquare => parens += 1,
                Kind::CloseParen | Kind::CloseSquare => parens = parens.saturating_sub(1),
                _ => {}
            }
            self.bump();
        }
    }
}
