//! The `for` of C, Go and Python, and the same loop in this language where that is plain.

use super::{edit, one_less};
use crate::syntax::ast::DeclarationKind;
use crate::syntax::parser::Parser;
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Diagnostic, Edit, Fix};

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
    pub fn foreign_for(&self, keyword: Token) -> Option<Diagnostic> {
        if self.kind() == Kind::OpenSquare {
            return None;
        }
        let mut start = self.at + usize::from(self.kind() == Kind::OpenParen);
        let first = self.token_at(start);
        let is_declared = self.has_any_type(start) || matches!(first.kind, Kind::Var | Kind::Let);
        start += usize::from(is_declared && self.token_at(start + 1).kind == Kind::Name);
        let line = self.tokens[start..].iter().take(LONGEST).take_while(|token| token.line == keyword.line);
        let words: Vec<_> = line.map(|token| self.text(token.span)).collect();
        let head = Head { parser: self, tokens: &self.tokens[start..], words };
        let rewritten = match head.words[..] {
            [_, "in", "range", "(", ..] if !self.is_procedure(head.tokens[2]) => head.python(),
            [_, ":=", "range", ..] | [_, ",", _, ":=", "range", ..] | [_, ":", ..] => None,
            [_, "in", ..] => return self.rust_range(&head),
            [_, "=" | ":=", ..] if !head.counts_to() || is_declared => head.c(),
            ["{", ..] => {
                let error =
                    Diagnostic::error("syntax", keyword.span, "A loop without end is written `loop`.");
                return Some(error.fix(rewrite(keyword.span, "loop")));
            }
            [_, second, ..]
                if head.find(0, ";").is_none()
                    && head.find(0, "{").is_some()
                    && head.is_condition(second) =>
            {
                let error =
                    Diagnostic::error("syntax", keyword.span, "A loop with a condition is written `while`.");
                return Some(error.fix(rewrite(keyword.span, "while")));
            }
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
            None => Diagnostic {
                fixes: Vec::from_iter(self.for_as_while(keyword, start)),
                ..error
                    .hint("It counts up by 1, and evaluates its ends once. For any other loop, use `while`.")
            },
        })
    }
}

impl Parser<'_> {
    /// Any `for (i = a; test; step)`, whose variable is at `name`. A `continue` would skip the step, so it has none.
    fn for_as_while(&self, keyword: Token, name: usize) -> Option<Fix> {
        let closer = self.closer(self.at).filter(|_| self.kind() == Kind::OpenParen)?;
        let (first, body) = (self.end_of_command(name), closer + 1);
        let second = self.end_of_command(first + 1);
        let is_braced = self.text_at(body) == "{";
        let is_simple = !self.token_at(body).starts_line && !self.kind_at(body).is_command();
        let end = if is_braced { self.closer(body)? } else { self.end_of_command(body) };
        let jumps = (body..end).any(|index| self.tokens[index].kind == Kind::Continue);
        let has_parts = name + 2 < first && first + 1 < second && second + 1 < closer;
        if jumps || !has_parts || !(is_braced || is_simple && end > body) {
            return None;
        }
        let [start, test, step] = [(name, first), (first + 1, second), (second + 1, closer)]
            .map(|(from, to)| self.text(self.between(from, to - 1)));
        let is_new = name > self.at + 1;
        let head = format!("{{ {}{start}; while {test} {{", if is_new { "let " } else { "" });
        let opened = keyword.span.to(self.tokens[closer + usize::from(is_braced)].span);
        let rest = format!("; {step} }}{}", if is_braced { "" } else { " }" });
        let edits = vec![edit(opened, head), Edit::insert(self.tokens[end - 1].span.end, rest)];
        Some(Fix { label: "Write it with `while`".into(), edits })
    }

    /// In a `fn`, the author may well expect `a..b` to leave out its end.
    fn rust_range(&self, head: &Head) -> Option<Diagnostic> {
        self.enclosing_declaration.filter(|keyword| self.text(keyword.span) == "fn")?;
        let dots = head.find(2, "..")?;
        let end = head.find(dots, "{").filter(|&end| end > dots + 1)?;
        let (span, high) = (head.tokens[dots].span, head.tokens[dots + 1].span.to(head.tokens[end - 1].span));
        let message = "A range includes its end here, but not in Rust. Write `..=` to say where it stops.";
        Some(
            Diagnostic::error("ambiguous", span, message)
                .fix(Fix::replace(
                    "Leave the end out",
                    span.to(high),
                    format!("..={}", one_less(self.text(high))),
                ))
                .fix(Fix::replace("Include the end", span, "..=")),
        )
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

    /// Whether it is `i = low to high` or `i = low..high`, which the parser reads.
    fn counts_to(&self) -> bool {
        let end = self.find(2, ";").unwrap_or(self.words.len());
        self.words[..end].iter().any(|word| ["to", "..", "..="].contains(word))
    }

    /// Go's `for x < 3 {` and `for !done {`.
    fn is_condition(&self, second: &str) -> bool {
        self.tokens[1].kind != Kind::In && !["from", "=", ":=", ",", ":"].contains(&second)
    }

    /// C tests the bound before each round, so it must be one that nothing changes.
    fn is_fixed(&self, from: usize, to: usize) -> bool {
        let parser = self.parser;
        self.words[from..to].iter().all(|word| {
            let is_shared = parser
                .declaration_of(word)
                .is_some_and(|found| !matches!(found.kind, DeclarationKind::Const { .. }));
            let is_assigned =
                |pair: &[Token]| parser.text(pair[0].span) == *word && pair[1].kind.is_assignment();
            let body = &self.tokens[to..self.tokens.len().min(to + 1_000)];
            !is_shared && !body.windows(2).any(is_assigned)
        })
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
        let end = self.find(second, ")").or(self.find(second, "{")).unwrap_or(self.words.len());
        let steps: [&[&str]; 4] =
            [&[name, "++"], &["++", name], &[name, "+=", "1"], &[name, "=", name, "+", "1"]];
        let last = end - usize::from(self.words.get(end) != Some(&")"));
        (steps.contains(&&self.words[second + 1..end]) && self.is_fixed(first + 3, second))
            .then(|| (last, format!("{low}..{high}")))
    }
}
