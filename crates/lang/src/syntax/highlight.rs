//! What an editor colours.

use super::Span;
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

fn class(token: &Token) -> Option<Highlight> {
    use Kind::*;
    Some(match token.kind {
        End | Foreign => return None,
        Name => Highlight::Name,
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
