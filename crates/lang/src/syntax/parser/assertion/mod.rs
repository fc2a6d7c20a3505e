//! Assertions: `{obs(1) * credit}` in the paper's programs, and `{obs(s) * x > 0}` in others.

mod memory;

use super::cursor::rewrite;
use super::{Failed, Parse, Parser};
use crate::limits;
use crate::syntax::advice::ARROWS;
use crate::syntax::ast::{Conjunct, Item, ItemKind};
use crate::syntax::token::Kind;
use crate::syntax::{Diagnostic, Fix, suggest};
use crate::words::thousands;

const PARTS: &str =
    "An assertion is made of `obs(n)`, `credit`, `credit(n)`, `true` and `false`, joined by `*`.";

impl Parser<'_> {
    pub fn at_assertion(&self) -> bool {
        self.assertion_at(self.at)
    }

    pub fn assertion_at(&self, index: usize) -> bool {
        self.marked_assertion_at(index) || self.fact_at(index)
    }

    /// Whether the first word shows it to be an assertion. Only such a one may stand where a body could begin.
    pub fn marked_assertion_at(&self, index: usize) -> bool {
        if self.token_at(index).kind != Kind::OpenBrace {
            return false;
        }
        let mut first = index + 1;
        while self.token_at(first).kind == Kind::OpenParen {
            first += 1;
        }
        match self.kind_at(first) {
            Kind::Obs | Kind::Credit | Kind::True | Kind::False => true,
            // No command begins like these, so the mistake is better explained as one in an assertion.
            Kind::Number => {
                self.token_at(first + 1).kind == Kind::Star || self.misspelt_conjunct(first + 1).is_some()
            }
            Kind::Name if self.has_memory && self.fact_at(index) => false,
            Kind::Name if matches!(self.token_at(first + 1).kind, Kind::Colon | Kind::Dot) => false,
            Kind::Name if self.is_placeholder(first) => true,
            Kind::Name => !self.starts_command(first) && self.misspelt_conjunct(first).is_some(),
            _ => false,
        }
    }

    /// The paper's `{A}` and `{B}`.
    fn is_placeholder(&self, index: usize) -> bool {
        let word = self.text(self.token_at(index).span);
        let stands_alone = matches!(self.token_at(index + 1).kind, Kind::CloseBrace | Kind::Star);
        matches!(word.as_bytes(), [b'A'..=b'Z']) && stands_alone && !self.names.globals.contains(word)
    }

    /// What the undeclared word at `index` may be meant for.
    fn misspelt_conjunct(&self, index: usize) -> Option<String> {
        let token = self.token_at(index);
        if !token.is_word || self.starts_command(index) {
            return None;
        }
        let word = self.word(token);
        if self.names.globals.contains(&word) {
            return None;
        }
        let word = word.to_ascii_lowercase();
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let meant = match stem {
            "obs" | "credit" if stem != word => return Some(format!("{stem}({})", &word[stem.len()..])),
            "ob" | "obl" | "obligation" | "obligations" => "obs",
            "cr" | "cred" => "credit",
            "emp" | "top" | "tt" => "true",
            "bot" | "bottom" => "false",
            "obs" | "credit" | "true" | "false" => stem,
            _ => suggest(&word, ["obs", "credit", "true", "false"])?,
        };
        Some(meant.to_owned())
    }

    /// The index after the assertion that opens at `index`, or after as much of it as there is.
    pub fn after_assertion(&self, mut index: usize) -> usize {
        loop {
            index += 1;
            match self.kind_at(index) {
                Kind::CloseBrace => return index + 1,
                Kind::OpenBrace | Kind::End => return index,
                kind if kind.is_command() && self.brackets.lacks_closer(Kind::OpenBrace) => return index,
                _ => {}
            }
        }
    }

    /// Skips to the end of a faulty assertion, so the commands around it are still read.
    #[inline(never)]
    pub fn assertion(&mut self) -> Parse<Item> {
        let (index, opener) = (self.at, self.bump());
        let kind = if self.has_memory && !self.only_counts(index) {
            self.memory_assertion().map(ItemKind::MemoryAssertion)
        } else {
            self.conjuncts().map(ItemKind::Assertion)
        };
        let kind = kind.unwrap_or(ItemKind::Assertion(vec![]));
        if !self.eat(Kind::CloseBrace) {
            let end = self.after_assertion(index).max(self.at);
            let is_closed = self.token_at(end - 1).kind == Kind::CloseBrace;
            let first = self.token_at(index + 1);
            let is_body = index > 0 && self.token_at(index - 1).kind == Kind::Fork;
            let error = if is_body && first.starts_line && self.token().starts_line && self.at > index + 1 {
                let span = self.since(first.span);
                let braced = format!("{{{}}}", self.text(span));
                let message = "The `{` after `fork` opens its body. An assertion needs braces of its own.";
                Diagnostic::error("unclosed", span, message).fix(Fix::replace("Add the braces", span, braced))
            } else if is_closed {
                self.expectation("`*` or `}`").hint("The braces of an assertion hold nothing else.")
            } else {
                Diagnostic::error("unclosed", opener.span, "This assertion is never closed with `}`.")
                    .fix(Fix::insert("Insert `}`", self.previous().span.end, "}"))
            };
            let failed = self.report(error);
            if self.stopped {
                return Err(failed);
            }
            self.at = end;
            if !is_closed && !self.token().starts_line && !self.at_assertion() {
                return Err(failed);
            }
        }
        Ok(Item { kind, span: self.since(opener.span) })
    }

    pub fn lone_assertion(&mut self) -> Parse<Vec<Conjunct>> {
        let is_braced = self.eat(Kind::OpenBrace);
        let conjuncts = self.conjuncts()?;
        if is_braced {
            self.expect(Kind::CloseBrace, "`*` or `}`")?;
        }
        self.expect(Kind::End, "`*` or the end of the assertion")?;
        Ok(conjuncts)
    }

    /// `*` is associative, so parentheses need only be counted.
    fn conjuncts(&mut self) -> Parse<Vec<Conjunct>> {
        let (mut conjuncts, mut open) = (Vec::with_capacity(2), 0);
        loop {
            while self.kind() == Kind::OpenParen {
                if open == limits::NESTING {
                    return Err(self.too_deep());
                }
                self.bump();
                open += 1;
            }
            conjuncts.push(self.conjunct()?);
            while open > 0 && self.eat(Kind::CloseParen) {
                open -= 1;
            }
            if !self.eat(Kind::Star) {
                break;
            }
        }
        if let Some(error) = self.wrong_conjunction() {
            return Err(self.report(error));
        }
        if open > 0 {
            let fix = Fix::insert("Insert `)`", self.previous().span.end, ")");
            return Err(self.report(self.expectation("`)`").fix(fix)));
        }
        Ok(conjuncts)
    }

    fn wrong_conjunction(&self) -> Option<Diagnostic> {
        let token = self.token();
        let is_conjunct = |kind| matches!(kind, Kind::Obs | Kind::Credit | Kind::True | Kind::False);
        let error = |message: String| Diagnostic::error("wrong-conjunction", token.span, message);
        if token.kind == Kind::Or {
            Some(error("An assertion has no \"or\": it says what the thread holds.".into()).hint(PARTS))
        } else if ARROWS.contains(&self.text(token.span)) {
            let message = "A view shift is two assertions in a row, each in its own braces, with no arrow.";
            Some(error(message.into()).fix(Fix::replace("Make it two assertions", token.span, "} {")))
        } else if is_conjunct(token.kind) {
            let fix = Fix::insert("Insert `*`", token.span.start, "* ");
            Some(error("Join the parts of an assertion with `*`.".into()).fix(fix))
        } else if matches!(token.kind, Kind::And | Kind::Comma | Kind::Plus)
            || is_conjunct(self.token_at(self.at + 1).kind)
                && !token.kind.ends_block()
                && token.kind != Kind::OpenBrace
        {
            let message =
                format!("Join the parts of an assertion with `*`, not `{}`.", self.quote(token.span));
            let hint = "`A * B` says that the thread holds A and, apart from that, B.";
            Some(error(message).hint(hint).fix(rewrite(token.span, "*")))
        } else {
            None
        }
    }

    fn conjunct(&mut self) -> Parse<Conjunct> {
        let kind = self.token().kind;
        if !matches!(kind, Kind::True | Kind::False | Kind::Obs | Kind::Credit) {
            return Err(self.not_a_conjunct());
        }
        self.bump_as(kind);
        Ok(match kind {
            Kind::True => Conjunct::True,
            Kind::False => Conjunct::False,
            Kind::Obs => Conjunct::Obs(self.count("obligations")?),
            _ if matches!(self.kind(), Kind::OpenParen | Kind::Number) => {
                Conjunct::Credits(self.count("credits")?)
            }
            _ => Conjunct::Credits(1),
        })
    }

    fn not_a_conjunct(&mut self) -> Failed {
        let token = self.token();
        let counted = self.at + if self.token_at(self.at + 1).kind == Kind::Star { 2 } else { 1 };
        let error = if let Some(meant) = self.misspelt_conjunct(self.at) {
            let message = format!(
                "`{}` means nothing in an assertion. Did you mean `{meant}`?",
                self.quote(token.span)
            );
            Diagnostic::error("syntax", token.span, message).fix(rewrite(token.span, &meant))
        } else if let Some(noun) = self.misspelt_conjunct(counted).filter(|_| token.kind == Kind::Number)
            && matches!(&*noun, "obs" | "credit")
        {
            let (span, meant) =
                (token.span.to(self.token_at(counted).span), format!("{noun}({})", self.quote(token.span)));
            Diagnostic::error("syntax", span, format!("The number goes in parentheses: `{meant}`."))
                .fix(rewrite(span, &meant))
        } else {
            self.expectation("`obs(n)`, `credit`, `true` or `false`").hint(PARTS)
        };
        self.report(error)
    }

    /// The `(n)` after `obs` or `credit`.
    fn count(&mut self, things: &str) -> Parse<u64> {
        let keyword = self.previous();
        if !self.eat(Kind::OpenParen) {
            let is_number = self.kind() == Kind::Number;
            let last = if is_number { self.token() } else { keyword };
            let number = if is_number { self.quote(last.span) } else { "0".into() };
            let (span, meant) =
                (keyword.span.to(last.span), format!("{}({number})", self.quote(keyword.span)));
            let message = format!("Give the number of {things} in parentheses, as in `{meant}`.");
            return Err(self.report(Diagnostic::error("syntax", span, message).fix(rewrite(span, &meant))));
        }
        let token = self.token();
        if keyword.kind == Kind::Obs && self.eat(Kind::CloseParen) {
            return Ok(0);
        }
        if token.kind != Kind::Number {
            let error = if token.kind == Kind::Minus {
                let message =
                    format!("A thread cannot hold a negative number of {things}: they are counted from 0.");
                Diagnostic::error("negative-count", token.span.to(self.token_at(self.at + 1).span), message)
                    .hint("The opposite of an obligation is a `credit`.")
            } else {
                self.expectation(&format!("the number of {things}"))
                    .hint("The paper's `n` stands for a number. In an outline, write the number itself.")
            };
            return Err(self.report(error));
        }
        let Some(count) = self.number()?.filter(|&count| count <= limits::ASSERTION_NUMBER) else {
            let limit = thousands(limits::ASSERTION_NUMBER as usize);
            let message = format!("This is over the limit of {limit} for a number in an assertion.");
            return Err(self.report(Diagnostic::error("number-too-large", token.span, message)));
        };
        if !self.eat(Kind::CloseParen) {
            let error = self.expectation("`)`");
            let error = match self.kind() {
                Kind::Plus | Kind::Minus | Kind::Comma => {
                    error.hint("Write one number here, in digits only.")
                }
                _ => error.fix(Fix::insert("Insert `)`", token.span.end, ")")),
            };
            return Err(self.report(error));
        }
        Ok(count)
    }
}
