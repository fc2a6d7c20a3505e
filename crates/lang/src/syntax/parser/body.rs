//! What `fork`, `loop`, `if` and the rest take as their body, and warnings where layout misleads.

use super::cursor::wrap;
use super::{Failed, Parse, Parser};
use crate::syntax::ast::{Block, Item, ItemKind};
use crate::syntax::token::{Kind, Token};
use crate::syntax::word::Word;
use crate::syntax::{Diagnostic, Edit, Fix, Span};
use crate::words::count;

impl Parser<'_> {
    /// The body of the command whose keyword is `head`.
    pub fn body(&mut self, head: Token) -> Parse<Block> {
        self.skip_foreign_opener(head);
        let mut items = self.leading_assertions(head)?;
        let next = self.token();
        let is_block =
            matches!(next.kind, Kind::OpenBrace | Kind::OpenParen) && !self.marked_assertion_at(self.at);
        if next.starts_line && !self.at_block_end() && self.is_deeper(next, head) {
            self.indented(head, &mut items)?;
        } else if is_block && (!next.starts_line || next.kind == Kind::OpenBrace) {
            let block = self.bracketed()?;
            items.push(Item { span: block.span, kind: ItemKind::Group(block) });
        } else if next.starts_line || self.at_block_end() || matches!(self.kind(), Kind::Else | Kind::Or) {
            return Err(self.missing_body(head));
        } else {
            self.one_command(head, &mut items)?;
        }
        Ok(self.body_of(items))
    }

    pub fn body_of(&self, mut items: Vec<Item>) -> Block {
        match &mut items[..] {
            [Item { kind: ItemKind::Group(block), .. }] => std::mem::take(block),
            _ => self.unbracketed(items),
        }
    }

    /// The assertions on the head's own line.
    #[inline(never)]
    fn leading_assertions(&mut self, head: Token) -> Parse<Vec<Item>> {
        if self.kind() == Kind::Semicolon {
            return Err(self.semicolon_for_body(head));
        }
        let mut items = Vec::with_capacity(1);
        while !self.token().starts_line && self.marked_assertion_at(self.at) {
            items.push(self.assertion()?);
            while self.continues_with(Kind::Semicolon) {
                self.bump();
            }
        }
        Ok(items)
    }

    pub fn indented(&mut self, head: Token, items: &mut Vec<Item>) -> Parse<()> {
        self.descend()?;
        let outer = self.layout.head.replace(head);
        items.append(&mut self.items());
        self.layout.head = outer;
        self.depth -= 1;
        self.exposed_else = None;
        Ok(())
    }

    fn one_command(&mut self, head: Token, items: &mut Vec<Item>) -> Parse<()> {
        let has_assertion = !items.is_empty();
        if head.kind == Kind::Loop && self.kind() == Kind::Skip {
            items.push(Item { kind: ItemKind::Skip, span: self.bump().span });
        } else if !self.eat(Kind::Done) {
            let scope = self.names.enter();
            self.descend()?;
            let read = self.item(items);
            self.depth -= 1;
            self.names.leave(scope);
            read?;
        }
        if self.may_warn()
            && let Some(first) = items.first()
        {
            let next = self.after_semicolons(self.at);
            let is_assertion = self.assertion_at(next);
            let follows_body =
                has_assertion && next == self.at || self.token_at(next + 1).kind == Kind::False;
            if is_assertion && head.kind == Kind::Fork && follows_body && !self.token_at(next).starts_line {
                self.warn_of_assertion_after_fork(first.span, next);
            } else if !is_assertion || head.kind == Kind::Fork {
                self.warn_of_indented_line(head, first.span);
            }
        }
        Ok(())
    }

    pub fn is_deeper(&self, token: Token, head: Token) -> bool {
        let (indent, margin) = (self.indent(token), self.indent(head));
        indent.len() > margin.len() && indent.starts_with(margin)
    }

    /// Whether the token at `index` can belong to the innermost indented body.
    pub fn is_within_layout(&self, index: usize) -> bool {
        let token = self.token_at(index);
        self.layout.head.is_none_or(|head| !token.starts_line || self.is_deeper(token, head))
    }

    /// At a line that ends an indented body, makes sure that it visibly does.
    pub fn check_indent(&mut self) {
        if let Some(error) = self.layout.head.and_then(|head| self.mixed_indents(head))
            && self.diagnostics.last().is_none_or(|last| last.span != error.span)
        {
            self.recovering = false;
            self.report(error);
        }
    }

    fn mixed_indents(&self, head: Token) -> Option<Diagnostic> {
        let token = self.token();
        let (indent, margin) = (self.indent(token), self.indent(head));
        if token.kind.ends_block() || indent.starts_with(margin) || margin.starts_with(indent) {
            return None;
        }
        let (line, keyword) = (self.quote(token.span), self.quote(head.span));
        let question = match head.kind {
            Kind::Fork => format!("which thread runs `{line}`"),
            _ => format!("whether `{line}` belongs to the `{keyword}`"),
        };
        let message = format!("Tabs and spaces are mixed in the indentation, so it is unclear {question}.");
        let error = Diagnostic::error("mixed-indents", token.span, message)
            .label(head.span, format!("this `{keyword}` is indented with {}", describe_indent(margin)))
            .hint(format!("The line of `{line}` is indented with {}.", describe_indent(indent)))
            .hint("Indent with only spaces or only tabs, or use braces.");
        let before = &self.source[..token.span.start as usize];
        let Some(line_start) = before.strip_suffix(indent) else { return Some(error) };
        let written = Span::new(line_start.len(), before.len());
        let step = if margin.ends_with('\t') { "\t" } else { "    " };
        Some(
            error
                .fix(Fix::replace(
                    format!("Put it inside the `{keyword}`"),
                    written,
                    format!("{margin}{step}"),
                ))
                .fix(Fix::replace(format!("Put it after the `{keyword}`"), written, margin)),
        )
    }

    #[cold]
    fn semicolon_for_body(&mut self, head: Token) -> Failed {
        let (keyword, semicolon) = (self.quote(head.span), self.token().span);
        let message = format!("A command must follow `{keyword}`, but this `;` comes first.");
        let mut error = Diagnostic::error("missing-body", semicolon, message);
        let next = self.token_at(self.at + 1);
        if !next.kind.ends_block() && (!next.starts_line || self.is_deeper(next, head)) {
            error = error.fix(self.removal(semicolon));
        }
        self.report(error.fix(Fix::insert("Give it the body `skip`", semicolon.start, " skip")))
    }

    #[cold]
    fn missing_body(&mut self, head: Token) -> Failed {
        let (keyword, next) = (self.quote(head.span), self.token());
        if let Some(error) = self.mixed_indents(head).filter(|_| next.starts_line) {
            return self.report(error);
        }
        if next.kind == Kind::End && self.brackets.blamed {
            return Failed;
        }
        let error = |message| Diagnostic::error("missing-body", head.span, message);
        let end = self.previous().span.end;
        let add = |body: &str| Fix::insert(format!("Give it the body `{body}`"), end, format!(" {body}"));
        let error = if self.at_block_end() || matches!(self.kind(), Kind::Else | Kind::Or) {
            let error = error(format!("A command must follow `{keyword}`."));
            match head.kind {
                Kind::Fork => {
                    error.hint("It is what the new thread runs, as in `fork exit`.").fix(add("exit"))
                }
                _ => error.fix(add("skip")),
            }
        } else {
            let whose = if head.kind == Kind::Fork {
                "The forked body".into()
            } else {
                format!("The body of this `{keyword}`")
            };
            let error = error(format!("{whose} needs indenting or braces, to show where it ends."))
                .hint("Write its commands between `{` and `}`. If you copied the program from a PDF, its indentation may have been lost.")
                .fix(self.guess_body(head));
            if matches!(head.kind, Kind::While | Kind::Loop) { error.fix(add("skip")) } else { error }
        };
        self.report(error)
    }

    /// Indents the next line, or in an outline the lines up to the `{obs(0)}` that ends a forked body.
    fn guess_body(&self, head: Token) -> Fix {
        let mut command = self.at;
        while self.assertion_at(command) {
            command = self.after_semicolons(self.after_assertion(command));
        }
        let end = if command > self.at {
            let after = (command + 1..self.tokens.len())
                .find(|&i| self.assertion_at(i) || self.tokens[i].starts_line);
            after.and_then(|after| self.end_of_forked_outline(after))
        } else {
            None
        };
        let last = end.unwrap_or(command).min(self.tokens.len() - 2);
        let lines = self.tokens[self.at..=last].iter().filter(|token| token.starts_line);
        let deeper = |token: &Token| {
            let lacking = self.indent(head).strip_prefix(self.indent(*token)).unwrap_or("");
            Edit::insert(token.span.start, format!("{lacking}  "))
        };
        let edits: Vec<_> = lines.map(deeper).collect();
        let label = match edits.len() {
            1 => "Indent the next line".into(),
            lines => format!("Indent the next {lines} lines"),
        };
        Fix { label, edits }
    }

    /// The `}` of the first `{obs(0)}` among the assertions that start at `index`.
    fn end_of_forked_outline(&self, mut index: usize) -> Option<usize> {
        while self.assertion_at(index) {
            let end = self.after_assertion(index);
            let words = self.tokens[index..end].iter().map(|token| self.word(*token));
            if words.collect::<String>().eq_ignore_ascii_case("{obs(0)}") {
                return Some(end - 1);
            }
            index = self.after_semicolons(end);
        }
        None
    }

    #[cold]
    fn warn_of_assertion_after_fork(&mut self, body: Span, index: usize) {
        let first = self.tokens[index].span.to(self.token_at(self.after_assertion(index) - 1).span);
        let last = self.end_of_forked_outline(index).map_or(first, |end| self.tokens[end].span);
        let message = "This assertion is about the thread that forks, not about the new one.";
        self.warn(
            Diagnostic::warning("misleading-layout", first, message)
                .hint("Without braces, a forked body ends with its one command.")
                .fix(wrap("Put it in the forked body", body.to(last), "{ ", " }"))
                .fix(wrap("Keep it outside", self.since(body), "{ ", " }")),
        );
    }

    /// After a body on the head's own line, lines that are indented below it only look like more.
    #[inline(never)]
    fn warn_of_indented_line(&mut self, head: Token, body: Span) {
        let Some(first) = self.misleading_line(head) else { return };
        let mut open = 0;
        let is_inside = |token: &&Token| {
            let is_inside = if token.kind.ends_block() {
                open > 0 && token.kind != Kind::End
            } else {
                open > 0 || !token.starts_line || self.is_deeper(**token, head)
            };
            open += i32::from(matches!(token.kind, Kind::OpenBrace | Kind::OpenParen));
            open -= i32::from(token.kind.ends_block());
            is_inside
        };
        let last = self.tokens[first..].iter().take_while(is_inside).last().map_or(body, |last| last.span);
        let keyword = self.quote(head.span);
        let message =
            format!("This line is indented as if it were part of the `{keyword}`, but it comes after it.");
        self.warn(
            Diagnostic::warning("misleading-layout", self.tokens[first].span, message)
                .label(self.since(body), format!("this is all that the `{keyword}` takes"))
                .fix(wrap(format!("Put it inside the `{keyword}`"), body.to(last), "{ ", " }"))
                .fix(wrap("Keep it outside", self.since(body), "{ ", " }")),
        );
    }

    /// The next command, if it begins a line that is indented below `head` for no other reason.
    pub fn misleading_line(&self, head: Token) -> Option<usize> {
        let index = self.after_semicolons(self.at);
        let next = self.token_at(index);
        let ends = matches!(next.kind, Kind::Else | Kind::Or | Kind::Greater | Kind::CloseAngle);
        let is_command = !next.kind.ends_block() && !ends && self.word_at(index) != Some(Word::Oc);
        let is_explained = self.layout.bracket_line == Some(head.line);
        (next.starts_line && is_command && !is_explained && self.is_deeper(next, head)).then_some(index)
    }
}

fn describe_indent(indent: &str) -> String {
    let tabs = indent.matches('\t').count() as u64;
    match (tabs, indent.len() as u64 - tabs) {
        (tabs, 0) => count(tabs, "tab"),
        (0, spaces) => count(spaces, "space"),
        (tabs, spaces) => format!("{} and {}", count(tabs, "tab"), count(spaces, "space")),
    }
}
