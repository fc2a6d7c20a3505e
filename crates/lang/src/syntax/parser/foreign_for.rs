//! C's, Python's and Pascal's `for`, and the same loop in this language where that is plain.

use super::Parser;
use super::cursor::rewrite;
use super::foreign_words::is_type;
use crate::syntax::Diagnostic;
use crate::syntax::token::{Kind, Token};

/// Tokens. A longer head is not rewritten.
const LONGEST: usize = 48;

/// A loop's head from its variable on.
struct Head<'a> {
    parser: &'a Parser<'a>,
    tokens: &'a [Token],
    words: Vec<&'a str>,
}

/// The last token to replace, and the range to put there.
type Rewritten = Option<(usize, String)>;

impl Parser<'_> {
    pub(super) fn foreign_for(&self, keyword: Token) -> Option<Diagnostic> {
        let mut start = self.at + usize::from(self.kind() == Kind::OpenParen);
        let first = self.token_at(start);
        let is_declared = is_type(self.text(first.span)) || matches!(first.kind, Kind::Var | Kind::Let);
        start += usize::from(is_declared && self.token_at(start + 1).kind == Kind::Name);
        let line = self.tokens[start..].iter().take(LONGEST).take_while(|token| token.line == keyword.line);
        let words: Vec<_> = line.map(|token| self.text(token.span)).collect();
        let head = Head { parser: self, tokens: &self.tokens[start..], words };
        let rewritten = match head.words[..] {
            [_, "in", "range", "(", ..] if !self.is_procedure(head.tokens[2]) => head.python(),
            [_, "=" | ":=", ..] => head.c().or_else(|| head.pascal()).or_else(|| head.dotted()),
            [";", ";", ")", ..] => {
                let span = keyword.span.to(head.tokens[2].span);
                let error = Diagnostic::error("syntax", span, "A loop without end is written `loop`.");
                return Some(error.fix(rewrite(span, "loop")));
            }
            _ => return None,
        };
        let message = "A `for` loop is written `for i in low..high`, with both ends included.";
        let error = Diagnostic::error("syntax", keyword.span, message);
        Some(match rewritten {
            Some((last, range)) => error.fix(rewrite(
                keyword.span.to(head.tokens[last].span),
                &format!("for {} in {range}", head.words[0]),
            )),
            None => error.hint("It counts up by 1. For any other loop, use `while`."),
        })
    }
}

impl Head<'_> {
    fn find(&self, from: usize, word: &str) -> Option<usize> {
        (from..self.words.len()).find(|&index| self.words[index] == word)
    }

    /// The text from one token to just before another, if it is plain arithmetic.
    fn bound(&self, from: usize, to: usize) -> Option<&str> {
        let text =
            (from < to).then(|| self.parser.text(self.tokens[from].span.to(self.tokens[to - 1].span)))?;
        (!text.contains(['(', ',', '&', '|', '?'])).then_some(text)
    }

    /// `i in range(low, high)`, with the `:` after it.
    fn python(&self) -> Rewritten {
        let end = self.find(4, ")")?;
        let (low, high) = match self.find(4, ",").filter(|&comma| comma < end) {
            Some(comma) => (self.bound(4, comma)?, self.bound(comma + 1, end)?),
            None => ("0", self.bound(4, end)?),
        };
        Some((end + usize::from(self.words.get(end + 1) == Some(&":")), format!("{low}..{}", one_less(high))))
    }

    /// `i = low; i < high; i++)`
    fn c(&self) -> Rewritten {
        let (name, first) = (self.words[0], self.find(2, ";")?);
        let second = self.find(first + 1, ";")?;
        let (low, high) = (self.bound(2, first)?, self.bound(first + 3, second)?);
        let high = match self.words[first + 1..first + 3] {
            [tested, "<"] if tested == name => one_less(high),
            [tested, "<="] if tested == name => high.to_owned(),
            _ => return None,
        };
        let step = self.words.get(second + 1..second + 4)?;
        (step == [name, "++", ")"] || step == ["++", name, ")"])
            .then(|| (second + 3, format!("{low}..{high}")))
    }

    /// `i = low..high`
    fn dotted(&self) -> Rewritten {
        let dots = self.find(2, "..")?;
        Some((dots, format!("{}..", self.bound(2, dots)?)))
    }

    /// `i := low to high do`
    fn pascal(&self) -> Rewritten {
        let (to, end) = (self.find(2, "to")?, self.find(2, "do")?);
        Some((end, format!("{}..{}", self.bound(2, to)?, self.bound(to + 1, end)?)))
    }
}

fn one_less(bound: &str) -> String {
    bound.parse::<u32>().map_or(format!("{bound} - 1"), |number| (i64::from(number) - 1).to_string())
}
