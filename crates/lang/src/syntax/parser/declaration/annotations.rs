//! What is said about a program: its signals and properties, its fairness and its memory model.

use super::unnamed;
use crate::syntax::ast::{Binder, DeclarationKind, Formula, Meaning, Name};
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::parser::{Failed, Parse, Parser};
use crate::syntax::token::Kind;
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Fix, suggest};
use crate::words::sentence;

impl Parser<'_> {
    /// `[i in a..b]` with up to `most` indices, or nothing.
    pub(super) fn family(&mut self, most: usize) -> Parse<Vec<Binder>> {
        if !self.continues_with(Kind::OpenSquare) {
            return Ok(vec![]);
        }
        let opener = self.open()?;
        let binders = self.separated(|parser| parser.binder().map(|binder| *binder))?;
        self.shut(opener)?;
        if let Some(extra) = binders.get(most) {
            let message = match most {
                1 => "Only a signal can have two indices.",
                _ => "A signal has at most two indices.",
            };
            return Err(self.report(Diagnostic::error("syntax", extra.name.span, message)));
        }
        Ok(binders)
    }

    /// Reads something in which the indices of a family are names.
    fn with_indices<T>(&mut self, family: &[Binder], read: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let scope = self.names.enter();
        family.iter().for_each(|binder| self.names.declare(&binder.name.text));
        let result = read(self);
        self.names.leave(scope);
        result
    }

    pub(super) fn signal(&mut self) -> Parse<()> {
        let keyword = self.bump();
        let name = if self.is_signal_exit(self.at) {
            Name { text: "exit".into(), span: self.bump_as(Kind::Exit).span }
        } else {
            self.new_name("a name").inspect(|name| self.names.declare_label(&name.text))?
        };
        let family = self.family(2)?;
        let kind = self.with_indices(&family, |parser| parser.signal_parts(family.clone()));
        let span = self.since(name.span);
        if name.text == "exit" && span != name.span {
            let message = "`signal exit` stands alone: it is never set, and is above every level.";
            self.report(Diagnostic::error("syntax", span, message).fix(rewrite(span, "exit")));
        }
        self.add(keyword.span, name, kind?)
    }

    fn signal_parts(&mut self, family: Vec<Binder>) -> Parse<DeclarationKind> {
        let (mut level, mut meaning) = (None, None);
        loop {
            let token = self.token();
            let is_call = self.kind() == Kind::Name && self.is_procedure(token);
            if token.starts_line && (is_call || self.starts_command(self.at)) {
                break;
            }
            match token.kind {
                Kind::Level if level.is_none() => {
                    self.bump_as(Kind::Level);
                    level = Some(self.expression()?);
                }
                Kind::Means if meaning.is_none() => {
                    self.bump_as(Kind::Means);
                    meaning = Some(Meaning::Means(self.expression()?));
                }
                Kind::Name
                    if meaning.is_none()
                        && token.word == Some(Word::Counts)
                        && !self.at_long_assignment() =>
                {
                    self.bump_as(Kind::Contextual);
                    meaning = Some(Meaning::Counts(self.expression()?));
                }
                _ if token.starts_line || token.kind == Kind::Semicolon || token.kind.ends_block() => break,
                _ => return Err(self.not_a_signal_part(meaning.is_none())),
            }
        }
        Ok(DeclarationKind::Signal { family, level, meaning })
    }

    /// `counts[…] := e`, with an index that is too long for `starts_command`.
    fn at_long_assignment(&self) -> bool {
        self.token_at(self.at + 1).kind == Kind::OpenSquare
    }

    fn not_a_signal_part(&mut self, lacks_meaning: bool) -> Failed {
        let token = self.token();
        if matches!(token.kind, Kind::Means) || token.word == Some(Word::Counts) {
            let message = "A signal has only one `means` or `counts`.";
            return self.report(Diagnostic::error("syntax", token.span, message));
        }
        let mut error = self.expectation("`level`, `means`, `counts` or a new line");
        let meant =
            suggest(self.text(token.span), ["level", "means", "counts"]).filter(|_| token.kind == Kind::Name);
        let is_means = ["=", ":=", ":", "when", "if", "iff"].iter().any(|spelling| self.is_spelled(spelling));
        if let Some(meant) = meant.or((is_means && lacks_meaning).then_some("means")) {
            let is_attached = token.span.start == self.previous().span.end;
            let padded = if is_attached { format!(" {meant} ") } else { meant.into() };
            error = error.fix(Fix::replace(format!("Write `{meant}`"), token.span, padded));
        }
        self.report(
            error
                .hint("Each signal has a declaration of its own, such as `signal ready level 0 means flag`."),
        )
    }

    /// `invariant name[i in a..b]: e`, and the same for `finally` and `property`.
    pub(super) fn property(&mut self, word: Word) -> Parse<()> {
        let keyword = self.bump_as(Kind::Contextual);
        let has_head = |parser: &Self, index: usize| match parser.token_at(index).kind {
            Kind::OpenSquare => parser.token_at(index + 2).kind == Kind::In,
            kind => kind == Kind::Colon,
        };
        let is_named = self.token().is_word && has_head(self, self.at + 1);
        let name = if is_named { self.name() } else { unnamed(keyword) };
        let mut family = vec![];
        if has_head(self, self.at) {
            family = self.family(1)?;
            self.expect(Kind::Colon, "`:`")?;
        }
        let formula = self.with_indices(&family, |parser| {
            let first = parser.condition()?;
            let leads = parser.word_at(parser.at) == Some(Word::LeadsTo) || parser.at_leads_to();
            match word {
                Word::Property if leads => {
                    parser.bump_as(Kind::Contextual);
                    Ok(Formula::LeadsTo(first, parser.condition()?))
                }
                Word::Invariant if !leads => Ok(Formula::Invariant(first)),
                Word::Finally if !leads => Ok(Formula::Finally(first)),
                _ => Err(parser.wrong_property(keyword, leads)),
            }
        })?;
        self.add(keyword.span, name, DeclarationKind::Property { family: family.pop(), formula })
    }

    fn at_leads_to(&self) -> bool {
        self.token().word == Some(Word::LeadsTo) && self.continues()
    }

    pub(super) fn fairness(&mut self) -> Parse<()> {
        let keyword = self.bump_as(Kind::Contextual);
        let Some(word @ (Word::Strong | Word::Weak)) = self.token().word else {
            let error = self.expectation("`strong` or `weak`");
            return Err(self.report(error.did_you_mean(self.text(self.token().span), ["strong", "weak"])));
        };
        self.bump_as(Kind::Contextual);
        self.add(keyword.span, unnamed(keyword), DeclarationKind::Fairness { strong: word == Word::Strong })
    }

    pub(super) fn memory_model(&mut self) -> Parse<()> {
        let (keyword, first) = (self.bump_as(Kind::Contextual), self.at);
        let name = self.bump_as(Kind::Contextual);
        if self.continues_with(Kind::OpenParen) {
            self.list(Self::expression)?;
        }
        let written: String = self.tokens[first..self.at].iter().map(|token| self.word(*token)).collect();
        match written.parse() {
            Ok(model) => self.add(keyword.span, unnamed(keyword), DeclarationKind::Memory(model)),
            Err(reason) => Err(self.report(self.unknown_model(self.since(name.span), &sentence(&reason)))),
        }
    }
}
