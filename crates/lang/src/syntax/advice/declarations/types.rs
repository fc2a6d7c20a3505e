//! Other languages' types.

use crate::syntax::advice::edit;
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::parser::{Parse, Parser};
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Fix, Span};

/// Our type for another language's.
pub fn our_type(word: &str) -> Option<&'static str> {
    Some(match word.to_ascii_lowercase().replace('_', "").as_str() {
        "long" | "short" | "byte" | "bit" | "unsigned" | "uint" | "nat" | "natural" | "sizet" | "usize"
        | "isize" | "i8" | "i16" | "i32" | "i64" | "u8" | "u16" | "u32" | "u64" | "int32" | "int64"
        | "uint32" | "uint64" | "int32t" | "int64t" | "uint32t" | "uint64t" | "atomicint" | "atomicuint"
        | "atomicinteger" | "atomiclong" | "atomicusize" | "atomici32" | "atomicu32" => "int",
        "atomicbool" | "atomicboolean" | "atomicflag" => "bool",
        "lock" | "reentrantlock" | "pthreadmutext" | "mtxt" | "spinlockt" => "mutex",
        "semt" => "semaphore",
        "pthreadcondt" | "cndt" | "conditionvariable" => "condition",
        _ => return None,
    })
}

impl Parser<'_> {
    /// Whether a type, ours or another language's, and then a name begin at `index`.
    pub fn has_any_type(&self, index: usize) -> bool {
        let (token, next) = (self.token_at(index), self.token_at(index + 1));
        let is_type = our_type(self.text(token.span)).is_some() || token.word.is_some_and(Word::is_lock);
        self.type_before_name(index) || is_type && next.is_word && !next.starts_line
    }

    pub(super) fn is_type_word(&self, index: usize) -> bool {
        let token = self.token_at(index);
        token.word.is_some_and(|word| word.is_lock() || matches!(word, Word::Integer | Word::Boolean))
            || self.is_type_name(token)
            || our_type(self.text(token.span)).is_some()
    }

    pub(super) fn foreign_type(&self, index: usize) -> Option<Diagnostic> {
        let (token, word) = (self.token_at(index), self.text_at(index));
        let ours = our_type(word).filter(|_| !self.is_type_name(token))?;
        let respell = |at: usize| {
            let is_type =
                self.has_any_type(at) && word != "lock" || self.text_at(at.saturating_sub(1)) == "new";
            // `unsigned int` is one type.
            let is_doubled = ours == "int" && self.has_any_type(at + 1);
            let span = if is_doubled {
                Span { end: self.token_at(at + 1).span.start, ..self.tokens[at].span }
            } else {
                self.tokens[at].span
            };
            (self.text_at(at) == word && (at == index || is_type))
                .then(|| edit(span, if is_doubled { "" } else { ours }))
        };
        let error =
            Diagnostic::error("syntax", token.span, format!("The type `{word}` is written `{ours}` here."));
        let error = match ours {
            "int" => error.hint("A number never wraps around. To keep a shared one within limits, give it a range: `var n: 0..255 = 0`."),
            "mutex" => error.hint("A mutex is not re-entrant: a thread that locks it twice waits for ever."),
            _ => error,
        };
        Some(error.fix(self.everywhere(format!("Write `{ours}`"), respell)))
    }

    pub fn refuse_foreign_type(&mut self) -> Parse<()> {
        self.refuse(self.foreign_type(self.at))
    }

    /// `atomic int x`, `atomic<int> x` and Go's `atomic.AddInt32(…)`.
    #[inline(never)]
    pub fn refuse_atomic_type(&mut self) -> Parse<()> {
        let is_generic = self.text_at(self.at + 1) == "<"
            && self.is_type_word(self.at + 2)
            && self.text_at(self.at + 3) == ">";
        if !is_generic && (self.token_at(self.at + 1).starts_line || !self.type_before_name(self.at + 1)) {
            return self.refuse(self.foreign_path(self.at));
        }
        let (ty, last) = if is_generic { (self.at + 2, self.at + 3) } else { (self.at + 1, self.at + 1) };
        let span = self.between(self.at, last);
        let error = Diagnostic::error(
            "syntax",
            span,
            "There are no atomic types: every read and every write is atomic.",
        )
        .hint("To change a variable in one step in every memory model, use `faa` or `cas`.");
        Err(self.report(error.fix(rewrite(span, self.text_at(ty)))))
    }

    /// `a: [Node; 3]`, `a: bool[2]`, `a = [0; 3]` and `a = [0] * 3`, after the name.
    pub fn refuse_late_length(&mut self) -> Parse<()> {
        let words: Vec<_> = (self.at..self.at + 7).map(|index| self.text_at(index)).collect();
        let (last, mark, element, length) = match words[..] {
            [mark @ (":" | "="), "[", element, ";", length, "]", _] => (5, mark, element, length),
            [":", element, "[", length, "]", ..] if self.is_type_word(self.at + 1) => {
                (4, ":", element, length)
            }
            [":", "[", length, "]", element, ..] if self.is_type_word(self.at + 4) => {
                (4, ":", element, length)
            }
            ["=", "[", element, "]", "*", length, next]
                if next == ";" || self.token_at(self.at + 6).starts_line =>
            {
                (5, "=", element, length)
            }
            _ => return Ok(()),
        };
        let span = Span { start: self.previous().span.end, ..self.between(self.at, self.at + last) };
        let meant = format!("[{length}]{} {element}", if mark == ":" { ":" } else { " =" });
        let fix = Fix::replace(format!("Write `{}{meant}`", self.quote(self.previous().span)), span, meant);
        Err(self.report(Diagnostic::error("syntax", span, "An array's length follows its name.").fix(fix)))
    }

    /// C's `struct node n`, where the type has been declared.
    pub fn refuse_tagged_type(&mut self) -> Parse<()> {
        let (keyword, ty) = (self.token().span, self.token_at(self.at + 1).span);
        let is_use = self.token_at(self.at + 2).is_word && self.type_before_name(self.at + 1);
        let error = Diagnostic::error("syntax", keyword, "The name of the type is enough here.");
        self.refuse(is_use.then(|| error.fix(rewrite(keyword.to(ty), self.text(ty)))))
    }

    /// Ben-Ari's `semaphore array[0..4] fork`.
    pub fn refuse_array_type(&mut self) -> Parse<()> {
        let closer =
            self.closer(self.at + 1).filter(|_| self.is_spelled("array") && self.text_at(self.at + 1) == "[");
        let Some(closer) = closer
            .filter(|&closer| self.token_at(closer + 1).is_word && !self.token_at(closer + 1).starts_line)
        else {
            return Ok(());
        };
        let meant = format!("{}{}", self.text_at(closer + 1), self.text(self.between(self.at + 1, closer)));
        let span = self.between(self.at, closer + 1);
        Err(self.report(
            Diagnostic::error("syntax", span, "An array's length follows its name.")
                .fix(rewrite(span, &meant)),
        ))
    }
}
