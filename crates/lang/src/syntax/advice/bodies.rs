//! What other languages put around a body: `:`, `then`, `do`, `begin` and `end`, `until`.

use super::edit;
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::parser::{Failed, Parser};
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Edit, Fix, Span};

const ENDS: [&str; 6] = ["end", "fi", "od", "endif", "endwhile", "endfor"];

impl Parser<'_> {
    /// Skips the `:`, `then`, `do` or `->` before a body. Only Python's `:` is no error.
    #[inline(never)]
    pub fn skip_foreign_opener(&mut self, head: Token) {
        let token = self.token();
        let is_word = self.is_spelled("then") && !self.starts_command(self.at) && !self.is_procedure(token)
            || self.word_at(self.at) == Some(Word::Do) && matches!(head.kind, Kind::While | Kind::For);
        if token.starts_line || !(is_word || token.kind == Kind::Colon || self.is_spelled("->")) {
            return;
        }
        let (first, next) = (self.at + 1, self.token_at(self.at + 1));
        let is_end =
            |index: usize| ENDS.contains(&self.text_at(index)) || self.token_at(index).kind == Kind::Else;
        let end = if next.starts_line { first } else { self.end_from(first, is_end) };
        // Without braces, only the first of several commands would be the body.
        let has_several =
            self.after_semicolons(self.end_of_command(first)) < end && self.text_at(first) != "begin";
        if token.kind != Kind::Colon || has_several {
            let message = format!(
                "No `{}` comes before the body of `{}`.",
                self.quote(token.span),
                self.quote(head.span)
            );
            let error = Diagnostic::error("syntax", token.span, message)
                .hint("The body follows directly, in braces, or on indented lines.");
            let opener = edit(token.span, if self.is_attached(self.at) { " {" } else { "{" });
            let edits = vec![opener, Edit::insert(self.token_at(end - 1).span.end, " }")];
            self.report(match has_several {
                false => error.fix(self.removal(token.span)),
                true if token.kind == Kind::Colon || is_end(end) => {
                    error.fix(Fix { label: "Use braces".into(), edits })
                }
                true => error,
            });
        }
        self.bump();
    }

    /// The repair for the `begin` or `end` at `index`.
    pub(super) fn foreign_block(&self, index: usize) -> Option<Fix> {
        let (token, word) = (self.tokens[index], self.text_at(index));
        let count = |word: &str| self.tokens.iter().filter(|token| self.text(token.span) == word).count();
        if word == "begin" && count("begin") == count("end") {
            let brace = |at: usize| match self.text_at(at) {
                "begin" => Some(edit(self.tokens[at].span, "{")),
                "end" => Some(edit(self.tokens[at].span, "}")),
                _ => None,
            };
            return Some(self.everywhere("Use braces", brace));
        }
        let previous = self.token_at(index.checked_sub(1)?);
        // It may go only if the layout already shows where the body ends.
        let is_shown =
            !token.starts_line || self.is_deeper(previous, token) || previous.kind == Kind::CloseBrace;
        let is_last =
            self.token_at(index + 1).is_word && !self.token_at(index + 1).starts_line && word == "end";
        let span = self.between(index, index + usize::from(is_last));
        (ENDS.contains(&word) && is_shown && count("begin") == 0).then(|| self.removal(span))
    }

    #[cold]
    pub fn do_without_while(&mut self, head: Token) -> Failed {
        let until = self.after_semicolons(self.at);
        let end = self.end_of_command(until);
        let error =
            Diagnostic::error("syntax", head.span, "This `do` needs `while` and a condition after its body.");
        if self.text_at(until) != "until" || end <= until + 1 {
            return self.report(error.hint("Write `do { … } while e`, or `loop { … }` to repeat for ever."));
        }
        let meant = format!("while !({})", self.text(self.between(until + 1, end - 1)));
        self.at = end;
        self.report(error.fix(rewrite(self.between(until, end - 1), &meant)))
    }

    /// Textbooks write `await (guard) { … }` for one atomic step, which it is not here.
    pub fn warn_of_await_body(&mut self, keyword: Span) {
        let has_block = self.continues_with(Kind::OpenBrace) && !self.at_assertion();
        if has_block && self.previous().kind == Kind::CloseParen && !self.in_angle_brackets() {
            let message = "`await` has no body, so this block runs afterwards, in steps of its own.";
            let (wait, brace) = (self.since(keyword), self.token().span);
            let atomic = format!("atomic {{ {};", self.text(wait));
            self.warn(
                Diagnostic::warning("misleading-layout", brace, message)
                    .fix(Fix::replace("Make them one step", wait.to(brace), atomic))
                    .fix(Fix::insert("Keep them apart", wait.end, ";")),
            );
        }
    }
}
