//! Text that came along from a slide, a web page or a file of another kind.

use crate::syntax::parser::Parser;
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Diagnostic, Edit, Fix, Span};

/// How people write a view shift.
pub const ARROWS: [&str; 9] = ["⇛", "⇒", "⟹", "→", "=>", "==>", "->", "⇚", "⇝"];

pub fn not_a_program(source: &str) -> Option<Diagnostic> {
    let start = source.trim_start();
    let starts_with =
        |prefix: &str| start.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
    let kind = if starts_with("%PDF-") {
        "a PDF file"
    } else if starts_with("{\\rtf") {
        "a rich text (RTF) file"
    } else if starts_with("PK\u{3}\u{4}") {
        "a Word document or a ZIP archive"
    } else if starts_with("<!doctype") || starts_with("<html") {
        "a web page"
    } else if source.contains('\0') {
        "a binary file"
    } else if starts_with("http://") || starts_with("https://") {
        let error = Diagnostic::error("not-text", Span::default(), "This is a link, not a program.");
        return Some(error.hint("Open the link to get the program that it holds."));
    } else {
        return None;
    };
    let error = Diagnostic::error("not-text", Span::default(), format!("This is {kind}, not plain text."));
    Some(error.hint("Copy the program out of it, or save it as plain text."))
}

impl Parser<'_> {
    /// The next token is a symbol that the language does not have.
    pub fn foreign_symbol(&self) -> Diagnostic {
        let span = self.token().span;
        let (symbol, previous) = (self.text(span), self.previous());
        let error = |message: &str| Diagnostic::error("unknown-symbol", span, message);
        if let Some(error) = self.garbled() {
            return error;
        }
        let follows_assertion = previous.kind == Kind::CloseBrace && self.assertion_at(self.at + 1);
        match symbol {
            _ if follows_assertion && ARROWS.contains(&symbol) => {
                error("A view shift needs no arrow: two assertions in a row are one.").fix(self.removal(span))
            }
            "=>" => error("There is no `=>`.")
                .hint("\"At least\" is written `>=`, and \"a implies b\" is `!a || b`."),
            "->" if self.is_attached(self.at) && self.is_attached(self.at + 1) && previous.is_word => {
                let is_field =
                    |at: usize| self.text_at(at) == "->" && self.is_attached(at) && self.is_attached(at + 1);
                let dot =
                    |at: usize| is_field(at).then(|| Edit { span: self.tokens[at].span, text: ".".into() });
                error("A field is written after a dot.").fix(self.everywhere("Write `.`", dot))
            }
            "->" | "→" | "::" => error(&format!("There is no `{symbol}`.")).hint(
                "To wait for a guard, write `await guard; …`. To choose, write `either { … } or { … }`.",
            ),
            "⟵" => error("An assignment is written `:=`.").fix(rewrite(span, ":=")),
            "..." | "…"
                if matches!(previous.kind, Kind::Number | Kind::Name) && !self.token().starts_line =>
            {
                error("A range is written with two dots.").fix(rewrite(span, ".."))
            }
            "..." | "…" => error("Something has been left out here. Put commands in place of the dots.")
                .fix(rewrite(span, "skip")),
            "..<" => {
                let error = error("A range includes both ends, so write `low..high - 1`.");
                let is_simple = self.token_at(self.at + 2).starts_line
                    || ["{", ")", "]", ","].contains(&self.text_at(self.at + 2));
                let meant = format!("..{}", super::one_less(self.text_at(self.at + 1)));
                if is_simple { error.fix(rewrite(self.between(self.at, self.at + 1), &meant)) } else { error }
            }
            "⊨" => error("`⊨` says that a triple holds in the model. An outline proves it, with `⊢`.")
                .fix(rewrite(span, "⊢")),
            "\u{1b}" => error("A terminal's colour codes seem to have been copied with the program.")
                .fix(self.remove_colours()),
            "." if self.text(self.between(self.at, self.at + 3)) == ".unwrap()" => {
                error("`.unwrap()` is not needed here.").fix(self.removal(self.between(self.at, self.at + 3)))
            }
            "." if self.token_at(self.at + 1).is_word
                && self.token_at(self.at + 1).span.start == span.end =>
            {
                error("Only a variable can have a field or a method.")
            }
            "." => error("A full stop means nothing in a program.").fix(self.removal(span)),
            "*/" => error("This `*/` closes no comment. Comments do not nest.").fix(self.removal(span)),
            "**" => error("There is no `**`.").hint("A power of two is written `1 << n`."),
            _ if symbol.len() > 1 && symbol.starts_with('"') => {
                let error = error("Quotation marks mean nothing in a program: there are no strings.");
                let is_whole_line = self.token().starts_line && self.token_at(self.at + 1).starts_line;
                let unquoted = Fix::replace("Remove the quotation marks", span, symbol.trim_matches('"'));
                if is_whole_line { error.fix(unquoted) } else { error }
            }
            "\"" | "'" | "“" | "”" | "„" | "‘" | "’" | "«" | "»" => {
                let error = error("Quotation marks mean nothing in a program: there are no strings.");
                error.fix(self.remove_all("Remove the quotation marks", |token| {
                    "\"'“”„‘’«»".contains(self.text(token.span))
                }))
            }
            "\\" | "$" => error(&format!("`{symbol}` means nothing in a program."))
                .hint("If this is LaTeX, write it as plain text, such as `{obs(1) * credit} fork exit`."),
            "&nbsp;" => error("`&nbsp;` is how a web page writes a space.").fix(Fix::replace(
                "Put a space",
                span,
                " ",
            )),
            "\u{fffd}" => error("A character was lost here when the text was saved or copied.")
                .hint("Type it again. Every symbol has a plain spelling, such as `*` for `∗`."),
            _ => {
                let c = symbol.chars().next().unwrap_or_default();
                let name = match c {
                    '!'..='~' => format!("`{symbol}`"),
                    _ if c.is_control() => format!("The control character U+{:04X}", c as u32),
                    _ => format!("`{symbol}` (U+{:04X})", c as u32),
                };
                error(&format!("{name} means nothing in a program.")).fix(Fix::replace("Remove it", span, ""))
            }
        }
    }

    /// UTF-8 that was once read as Windows-1252, which turns `∗` into `âˆ—`.
    pub fn garbled(&self) -> Option<Diagnostic> {
        const GARBLED: [(&str, &str); 9] = [
            ("âˆ—", "*"),
            ("â‹†", "*"),
            ("â˜…", "*"),
            ("âŠ¤", "true"),
            ("âŠ¥", "false"),
            ("âŠ¢", "|-"),
            ("â‰¤", "<="),
            ("â‰¥", ">="),
            ("â‰\u{a0}", "!="),
        ];
        [self.token(), self.previous()].iter().find_map(|token| {
            let start = token.span.start as usize;
            let (garbled, meant) =
                GARBLED.iter().find(|(garbled, _)| self.source[start..].starts_with(garbled))?;
            let span = Span::new(start, start + garbled.len());
            let message = format!(
                "`{garbled}` is a symbol that was damaged when the file was saved in another encoding."
            );
            Some(Diagnostic::error("unknown-symbol", span, message).fix(rewrite(span, meant)))
        })
    }

    /// Line numbers, bullets or a mail's `>` before the lines, if the text starts with one.
    pub fn pasted_margin(&self) -> Option<Diagnostic> {
        let first = self.token();
        let what = match self.text(first.span) {
            _ if !first.starts_line
                || self.first_command.is_some()
                || !self.declarations.is_empty()
                || self.depth > 0 =>
            {
                return None;
            }
            _ if first.kind == Kind::Number => "line numbers",
            "•" | "◦" | "▪" | "‣" | "·" | "-" | "–" | "*" | "\u{f0b7}" => "bullets",
            ">" | ">>" => "marks of a quoted mail",
            _ => return None,
        };
        let mut edits = vec![];
        for (index, token) in self.tokens.iter().enumerate().skip(self.at) {
            let is_same = token.kind == Kind::Number || self.text(token.span) == self.text(first.span);
            if token.starts_line && token.kind == first.kind && is_same {
                let next = self.token_at(index + 1);
                let is_punctuated =
                    next.span.start == token.span.end && [".", ":", ")"].contains(&self.text(next.span));
                let mut span = if is_punctuated { token.span.to(next.span) } else { token.span };
                span.end += u32::from(self.source[span.end as usize..].starts_with([' ', '\t']));
                // Numbers are set flush right, and that padding is not indentation.
                if token.kind == Kind::Number {
                    span.start = self.source[..span.start as usize].trim_end_matches(' ').len() as u32;
                }
                edits.push(Edit { span, text: String::new() });
            }
        }
        let error = Diagnostic::error(
            "pasted-margin",
            first.span,
            format!("The {what} seem to have been copied with the program."),
        );
        Some(error.fix(Fix { label: format!("Remove the {what}"), edits }))
    }

    fn remove_colours(&self) -> Fix {
        let codes = self.source.match_indices('\u{1b}').map(|(start, _)| {
            let rest = self.source[start + 1..].strip_prefix('[').unwrap_or(&self.source[start + 1..]);
            let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
            let rest = rest.strip_prefix(['m', 'K']).unwrap_or(rest);
            Edit { span: Span::new(start, self.source.len() - rest.len()), text: String::new() }
        });
        Fix { label: "Remove the colour codes".into(), edits: codes.collect() }
    }

    fn remove_all(&self, label: &str, is_unwanted: impl Fn(&Token) -> bool) -> Fix {
        let unwanted = self.tokens.iter().filter(|token| token.kind == Kind::Foreign && is_unwanted(token));
        Fix {
            label: label.into(),
            edits: unwanted.map(|token| Edit { span: token.span, text: String::new() }).collect(),
        }
    }
}
