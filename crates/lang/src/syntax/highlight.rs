//! The class of each token, which an editor colours.

use super::Span;
use super::ast::Name;
use super::characters::plain_word;
use super::parser::classify;
use super::token::{Kind, Token};
use super::word::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Keyword,
    /// The words of assertions and signals, which never change what a program does.
    Ghost,
    Name,
    /// A number, `true` or `false`.
    Literal,
    Operator,
    Punctuation,
    Comment,
}

/// Every token and comment, in order. A keyword that is declared as a name counts as a name.
pub fn highlight(source: &str) -> Vec<(Span, Highlight)> {
    let (tokens, comments) = classify(source);
    let tokens = tokens.iter().filter_map(|token| Some((token.span, class(token)?)));
    let mut spans: Vec<_> =
        tokens.chain(comments.into_iter().map(|span| (span, Highlight::Comment))).collect();
    spans.sort_by_key(|&(span, _)| span);
    spans
}

/// Every word as the parser reads it, and whether it is a name there.
pub fn words(source: &str) -> Vec<(Name, bool)> {
    let word = |token: Token| Name { text: plain_word(&source[token.span.range()]), span: token.span };
    let tokens = classify(source).0.into_iter().filter(|token| token.is_word);
    tokens.map(|token| (word(token), token.kind == Kind::Name)).collect()
}

fn class(token: &Token) -> Option<Highlight> {
    use Kind::*;
    Some(match token.kind {
        End | Foreign => return None,
        Kind::Name => Highlight::Name,
        Number | True | False => Highlight::Literal,
        Contextual if matches!(token.word, Some(Word::Ghost | Word::Counts)) => Highlight::Ghost,
        Obs | Credit | Signal | Owing | Level | Means | Turnstile => Highlight::Ghost,
        OpenBrace | CloseBrace | OpenParen | CloseParen | OpenSquare | CloseSquare | Semicolon | Comma => {
            Highlight::Punctuation
        }
        _ if token.is_word => Highlight::Keyword,
        _ => Highlight::Operator,
    })
}
