//! Text to tokens, comments and the indent of each line.

use super::Span;
use super::characters::{
    continues_word, is_invisible, is_line_end, is_space, plain, plain_word, starts_word,
};
use super::token::{Kind, SYMBOLS, Token};
use super::word::Word;

#[derive(Default)]
pub struct Lexed {
    /// The last is `End`.
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    /// Tabs and plain spaces, for each `Token::line`.
    pub indents: Vec<String>,
    /// The `/*` of a comment that runs to the end of the text.
    pub unclosed_comment: Option<Span>,
}

pub fn lex(source: &str) -> Lexed {
    let mut lexer = Lexer { source, at: 0, line_start: Some(0), lexed: Lexed::default() };
    while let Some(c) = lexer.rest().chars().next() {
        lexer.next(c);
    }
    lexer.line_start = Some(source.len());
    lexer.push(Kind::End, source.len(), false);
    lexer.lexed
}

impl Span {
    /// The keyword or bracket that it starts with. One that was pasted from a PDF has more bytes than letters.
    pub fn keyword(self, source: &str) -> Self {
        let mut lexer =
            Lexer { source: &source[self.range()], at: 0, line_start: None, lexed: Lexed::default() };
        lexer.word();
        let bracket = lexer.source.chars().next().map_or(0, char::len_utf8);
        Self { end: self.start + lexer.at.max(bracket) as u32, ..self }
    }
}

struct Lexer<'a> {
    source: &'a str,
    at: usize,
    /// Where this line began, until it has a token.
    line_start: Option<usize>,
    lexed: Lexed,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let taken = prefix(self.rest(), wanted);
        self.at += taken.len();
        taken
    }

    fn next(&mut self, c: char) {
        let (start, rest) = (self.at, self.rest());
        if is_line_end(c) {
            self.at += c.len_utf8();
            self.line_start = Some(self.at);
        } else if is_space(c) || is_invisible(c) {
            self.at += c.len_utf8();
        } else if starts_word(plain(c)) {
            let kind = self.word();
            self.push(kind, start, true);
        } else if plain(c).is_ascii_digit() {
            self.number();
            self.push(Kind::Number, start, false);
        } else if plain(c) == '#' || matched(rest, "//").is_some() {
            self.take_while(|c| !is_line_end(c));
            self.lexed.comments.push(Span::new(start, self.at));
        } else if let Some(opening) = matched(rest, "/*") {
            self.block_comment(opening);
        } else if c == '`' || rest.starts_with("~~~") {
            self.markdown(c);
        } else if let Some(length) = string_length(rest) {
            self.at += length;
            self.push(Kind::Foreign, start, false);
        } else {
            let kind = self.symbol(c);
            self.push(kind, start, false);
        }
    }

    fn push(&mut self, kind: Kind, start: usize, is_word: bool) {
        let line_start = self.line_start.take();
        if let Some(line_start) = line_start {
            let margin = prefix(&self.source[line_start..], |c| is_space(c) || is_invisible(c));
            let indent = margin.chars().filter(|&c| is_space(c)).map(|c| if c == '\t' { c } else { ' ' });
            self.lexed.indents.push(indent.collect());
        }
        let (span, line) = (Span::new(start, self.at), self.lexed.indents.len() as u32 - 1);
        let word = if kind == Kind::Name { Word::of(&plain_word(&self.source[span.range()])) } else { None };
        self.lexed.tokens.push(Token { kind, span, line, starts_line: line_start.is_some(), is_word, word });
    }

    /// An invisible character is part of a word, unless it stands for the space after a keyword.
    fn word(&mut self) -> Kind {
        let is_letter = |c| continues_word(plain(c));
        let mut word = plain_word(self.take_while(is_letter));
        loop {
            let gap = prefix(self.rest(), is_invisible);
            let piece = prefix(&self.rest()[gap.len()..], is_letter);
            let kind = Kind::of_word(&word);
            word += &plain_word(piece);
            if piece.is_empty() || (kind != Kind::Name && Kind::of_word(&word) == Kind::Name) {
                return kind;
            }
            self.at += gap.len() + piece.len();
        }
    }

    /// Takes in `2x`, `0x1F` and `1.5` too, so that each is one mistake.
    fn number(&mut self) {
        self.take_while(|c| continues_word(plain(c)));
        if self.rest().strip_prefix('.').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) {
            self.at += 1;
            self.take_while(continues_word);
        }
    }

    fn block_comment(&mut self, opening: usize) {
        let start = self.at;
        self.at += opening;
        loop {
            if let Some(closing) = matched(self.rest(), "*/") {
                self.at += closing;
                break;
            }
            let Some(c) = self.rest().chars().next() else {
                self.lexed.unclosed_comment = Some(Span::new(start, start + opening));
                break;
            };
            self.at += c.len_utf8();
            if is_line_end(c) {
                self.line_start = Some(self.at);
            }
        }
        self.lexed.comments.push(Span::new(start, self.at));
    }

    /// Backticks and fences count as comments, with the language name that ends a fence's line.
    fn markdown(&mut self, mark: char) {
        let start = self.at;
        let is_fence = self.take_while(|c| c == mark).len() >= 3;
        let gap = prefix(self.rest(), is_space);
        let name = prefix(&self.rest()[gap.len()..], |c| c.is_ascii_alphanumeric() || "+-_".contains(c));
        let after = self.rest()[gap.len() + name.len()..].trim_start_matches(is_space);
        let is_command = Kind::of_word(name) != Kind::Name || name.ends_with("++") && name != "c++";
        if is_fence && self.line_start.is_some() && after.starts_with(is_line_end) && !is_command {
            self.at += gap.len() + name.len();
        }
        self.lexed.comments.push(Span::new(start, self.at));
    }

    fn symbol(&mut self, first: char) -> Kind {
        let rest = self.rest();
        let found = SYMBOLS.iter().find_map(|&(symbol, kind)| Some((matched(rest, symbol)?, kind)));
        let (length, kind) = match found {
            // `x--1` subtracts a negative number.
            Some((length, Kind::Decrement)) if rest[length..].starts_with(|c: char| c.is_ascii_digit()) => {
                (first.len_utf8(), Kind::Minus)
            }
            // `a |-1` has no turnstile.
            Some((2, Kind::Turnstile)) if self.line_start.is_none() => (1, Kind::Pipe),
            // A comment may follow `*` directly.
            Some((_, Kind::Foreign)) if rest.starts_with("*//") || rest.starts_with("*/*") => (1, Kind::Star),
            Some(found) => found,
            None => (first.len_utf8(), Kind::Foreign),
        };
        self.at += length;
        kind
    }
}

/// There are no strings, but one that is kept whole can be removed whole.
fn string_length(text: &str) -> Option<usize> {
    const LONGEST: usize = 400;
    let mut rest = text.strip_prefix('"')?.char_indices().take(LONGEST).take_while(|&(_, c)| !is_line_end(c));
    loop {
        match rest.next()? {
            (at, '"') => return Some(at + 2),
            (_, '\\') => _ = rest.next(),
            _ => {}
        }
    }
}

fn prefix(text: &str, wanted: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !wanted(c)).unwrap_or(text.len())]
}

/// The length of `symbol`, in any typographic form, if `text` begins with it.
fn matched(text: &str, symbol: &str) -> Option<usize> {
    let mut written = text.chars();
    let matches = symbol.chars().all(|wanted| written.next().map(plain) == Some(wanted));
    matches.then(|| text.len() - written.as_str().len())
}
