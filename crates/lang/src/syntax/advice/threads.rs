//! Other ways to start threads.

use super::{edit, one_less};
use crate::syntax::ast::{Declaration, DeclarationKind, Item, Name};
use crate::syntax::parser::cursor::rewrite;
use crate::syntax::parser::{Failed, Parse, Parser};
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Edit, Fix, Span};

pub const PARALLEL: &str = "Commands that run side by side stand between `co` and `oc`: `co a || b oc`.";

impl Parser<'_> {
    #[cold]
    pub fn warn_of_unix_fork(&mut self, head: Token) {
        let span = head.span.to(self.token_at(self.at + 1).span);
        let hint = "`fork` does not copy the running thread. Give it the new thread's code: `fork { … }`.";
        self.warn(
            Diagnostic::warning("empty-fork", span, "This forks a thread that does nothing.").hint(hint),
        );
    }

    /// `thread { … }`, Go's `go func() { … }()` and Promela's `active proctype P()`.
    pub(super) fn foreign_thread_start(&self, start: usize) -> Option<Diagnostic> {
        let words: Vec<_> = (start..start + 6).map(|index| self.text_at(index)).collect();
        let error = |message: &str| Diagnostic::error("unknown-command", self.tokens[start].span, message);
        let declared = "A thread that runs from the start is declared with `thread`.";
        Some(match words[..] {
            [_, "{", ..] if self.tokens[start].word == Some(Word::Thread) => {
                let name = self.unused_name("T");
                let error = error("A declared thread needs a name. One with no name is started by `fork`.");
                let named =
                    Fix::insert(format!("Name it `{name}`"), self.tokens[start].span.end, format!(" {name}"));
                let forked = rewrite(self.tokens[start].span, "fork");
                error.fix(if self.depth == 0 && self.first_command.is_none() { named } else { forked })
            }
            ["go", "func", "(", ")", "{", _] => {
                let end = self
                    .closer(start + 4)
                    .filter(|&end| self.text(self.between(end + 1, end + 2)) == "()")?;
                let edits = vec![
                    edit(self.between(start, start + 3), "fork"),
                    edit(self.between(end + 1, end + 2), ""),
                ];
                error("A thread is started with `fork { … }`.")
                    .fix(Fix { label: "Write `fork`".into(), edits })
            }
            ["go", "func", ..] => error("A thread is started with `fork { … }`.")
                .hint("It gets a copy of the locals, so it needs no parameters."),
            ["active", "proctype", ..] => {
                error(declared).fix(rewrite(self.between(start, start + 1), "thread"))
            }
            ["active", "[", count, "]", "proctype", name] => {
                let meant = format!("thread {name}[_pid in 0..{}]", one_less(count));
                let error = error(declared);
                // `_pid` starts at 0 only in the first declaration.
                let is_first =
                    self.tokens.iter().filter(|token| self.text(token.span) == "proctype").count() == 1;
                if is_first || !self.source.contains("_pid") {
                    error.fix(rewrite(self.between(start, start + 5), &meant))
                } else {
                    error
                }
            }
            _ => return None,
        })
    }

    /// C's `pthread_create`, and Python's `t = Thread(target=f)` with its `t.start()`.
    pub(super) fn thread_by_call(&self, call: Span, key: &str, arguments: &[&str]) -> Option<Diagnostic> {
        let error = Diagnostic::error(
            "unknown-command",
            call,
            "A thread is started with `fork`, and `join` waits for it.",
        );
        if let ("create", [thread, _, procedure, argument]) = (key, arguments) {
            let argument = if ["NULL", "nullptr"].contains(argument) { "" } else { argument };
            // `join` alone waits for the threads that have no name.
            let name = if thread.contains('[') { String::new() } else { format!("let {thread} = ") };
            return Some(error.fix(rewrite(call, &format!("{name}fork {procedure}({argument})"))));
        }
        let option = |name: &str| {
            arguments.iter().find_map(|text| text.strip_prefix(name)?.trim_start().strip_prefix('='))
        };
        let procedure = option("target").filter(|_| key == "thread")?.trim();
        let values = option("args")
            .map_or("", |tuple| tuple.trim().get(1..tuple.trim().len().saturating_sub(1)).unwrap_or(""));
        let name = self.index_from(call.start).checked_sub(2)?;
        let (thread, forked) =
            (self.text_at(name), format!("fork {procedure}({})", values.trim_end_matches([',', ' '])));
        let is_start =
            |&index: &usize| self.text(self.between(index, index + 4)) == format!("{thread}.start()");
        let after = self.index_from(call.end);
        let start = (after..self.tokens.len()).find(is_start).filter(|_| self.text_at(name + 1) == "=")?;
        let edits = vec![
            edit(self.tokens[name].span.to(call), ""),
            edit(self.between(start, start + 4), format!("let {thread} = {forked}")),
        ];
        Some(error.fix(Fix { label: format!("Write `{forked}` where it starts"), edits }))
    }

    /// Rust's `thread::spawn(move || …)`, whose `spawn` is at `name`.
    pub(super) fn spawned_closure(&self, start: usize, name: usize) -> Option<Diagnostic> {
        let bars = name + 2 + usize::from(self.text_at(name + 2) == "move");
        let closer =
            self.closer(name + 1).filter(|_| self.text_at(name) == "spawn" && self.text_at(bars) == "||")?;
        let (head, message) = (self.between(start, bars), "A thread is started with `fork`.");
        let edits = vec![edit(head, "fork"), edit(self.tokens[closer].span, "")];
        Some(
            Diagnostic::error("unknown-command", head, message)
                .fix(Fix { label: "Write `fork`".into(), edits }),
        )
    }

    /// A thread that is declared after some commands is meant to start after them.
    pub fn thread_as_fork(&self, declaration: &Declaration) -> Option<Fix> {
        let DeclarationKind::Thread { family, .. } = &declaration.kind else { return None };
        let head = declaration.span.to(declaration.name.span);
        let end = family.as_ref().map_or(head.end, |binder| binder.high.span.end);
        let next = self.index_from(end) + usize::from(family.is_some());
        let edits = match family {
            Some(_) => vec![edit(head, "for "), Edit::insert(self.token_at(next - 1).span.end, " fork")],
            None => vec![edit(head, format!("let {} = fork", declaration.name.text))],
        };
        (self.text_at(next) != "(").then(|| Fix { label: "Start it here, with `fork`".into(), edits })
    }

    /// `thread P[3]` and `thread P(i)`.
    pub fn refuse_foreign_thread(&mut self, name: &Name) -> Parse<()> {
        let (Some(closer), true) = (self.closer(self.at), self.continues()) else { return Ok(()) };
        let (span, written) = (self.between(self.at, closer), self.quote(name.span));
        let error = Diagnostic::error(
            "syntax",
            span,
            format!("Several threads are declared as `thread {written}[i in 0..2]`."),
        );
        let is_simple = closer == self.at + 2;
        let error = match self.kind() {
            Kind::OpenSquare if is_simple && (self.text_at(self.at + 1).parse::<u32>().is_ok() || self.names.globals.contains(self.text_at(self.at + 1))) => {
                let meant = format!("[{} in 0..{}]", self.unused_name("i"), one_less(self.text_at(self.at + 1)));
                error.fix(rewrite(span, &meant))
            }
            Kind::OpenParen if closer > self.at + 1 && self.token_at(closer + 1).kind == Kind::OpenBrace => {
                error.hint(format!("For code with parameters, declare `proc {written}(…)` and start it with `fork {written}(…)`."))
            }
            _ => return Ok(()),
        };
        let is_call = |index: usize| self.text_at(index) == name.text && self.text_at(index + 1) == "(";
        let is_called = self.kind() == Kind::OpenParen && (closer..self.tokens.len()).any(is_call);
        Err(self.report(if is_called {
            error.fix(rewrite(self.tokens[self.at - 2].span, "proc"))
        } else {
            error
        }))
    }

    /// Andrews' `co [i = 1 to n] … oc`.
    #[cold]
    pub fn family_of_arms(&mut self, head: Token) -> Failed {
        let error = Diagnostic::error("syntax", head.span, "`co` has a fixed number of arms.")
            .hint("For one thread for each `i`, write `for i in 1..N { fork { … } }` and then `join`.");
        let is_oc = |index: usize| self.token_at(index).word == Some(Word::Oc);
        let others = |token: &Token| token.kind == Kind::Fork || matches!(token.word, Some(Word::Thread));
        let Some(binder) = self.closer(self.at) else { return self.report(error) };
        let end = (binder..self.tokens.len())
            .find(|&index| is_oc(index) || self.tokens[index].word == Some(Word::Co));
        // `join` would also wait for any other child.
        let Some(end) = end.filter(|&end| is_oc(end) && !self.tokens.iter().any(others)) else {
            return self.report(error);
        };
        let after_binder = Span { start: self.tokens[binder].span.end, ..self.tokens[binder].span };
        let edits = vec![
            edit(head.span, "{ for"),
            edit(after_binder, " fork {"),
            edit(self.tokens[end].span, "}; join }"),
        ];
        self.at = end + 1;
        self.report(error.fix(Fix { label: "Write it with `fork` and `join`".into(), edits }))
    }

    /// Andrews separates the arms with `//`, which starts a comment here.
    #[cold]
    pub fn one_arm(&mut self, head: Token, commands: &[Item], is_closed: bool) -> Failed {
        let end = if is_closed { self.previous().span.end } else { self.token().span.start };
        let first = self.comments.partition_point(|comment| comment.start < head.span.start);
        let inside = self.comments[first..].iter().take_while(|comment| comment.start < end);
        let is_code = |text: &str| {
            text.starts_with("//")
                && (text.len() == 2 || text.contains([';', '=', '(']) || text.ends_with("oc"))
        };
        let bars = inside.filter(|comment| is_code(self.text(**comment).trim_end()));
        let mut edits = vec![];
        for comment in bars {
            let slashes = self.text(*comment).match_indices("//");
            edits.extend(slashes.map(|(at, _)| {
                edit(Span::new(comment.start as usize + at, comment.start as usize + at + 2), "||")
            }));
        }
        let message =
            format!("This `{}` has only one arm. Arms are separated by `||`.", self.quote(head.span));
        let error = Diagnostic::error("syntax", head.span, message);
        // Between `cobegin` and `coend`, it is `;` that separates them.
        let gaps = commands.windows(2).map(|pair| Span { start: pair[0].span.end, end: pair[1].span.start });
        let bars = gaps.map(|gap| match self.text(gap).trim_start().starts_with(';') {
            true => edit(gap, self.text(gap).replacen(';', " ||", 1)),
            false => edit(gap, format!(" ||{}", self.text(gap))),
        });
        self.report(match edits.is_empty() {
            true if commands.len() > 1 && !self.text(head.span).eq_ignore_ascii_case("co") => {
                error.fix(Fix { label: "Put `||` between the commands".into(), edits: bars.collect() })
            }
            true => {
                error.hint("For example, `co x := 1 || y := 2 oc`. A `;` runs commands one after the other.")
            }
            false => error
                .hint("Here `//` starts a comment.")
                .fix(Fix { label: "Write `||` for `//`".into(), edits }),
        })
    }
}
