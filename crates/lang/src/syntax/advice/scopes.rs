//! Blocks that take and release a lock, or that handle exceptions: `synchronized`, `with` and `try`.

use super::edit;
use crate::syntax::parser::{Parse, Parser};
use crate::syntax::token::Kind;
use crate::syntax::{Diagnostic, Edit, Fix, Span};

impl Parser<'_> {
    /// C#'s `lock (m) { … }`, which here would never unlock.
    pub fn refuse_lock_with_block(&mut self) -> Parse<()> {
        let after =
            self.closer(self.at + 1).filter(|_| self.is_spelled("lock") && !self.is_procedure(self.token()));
        let has_block = |index: usize| {
            self.text_at(index) == "{" && !self.token_at(index).starts_line && !self.assertion_at(index)
        };
        if !after.is_some_and(|closer| has_block(closer + 1)) {
            return Ok(());
        }
        let error = Diagnostic::error(
            "syntax",
            self.token().span,
            "`lock` has no body. The mutex is held until `unlock`.",
        );
        Err(self.report(Diagnostic { fixes: Vec::from_iter(self.unscoped(self.at)), ..error }))
    }

    /// The repair for the word at `start`. A jump out of the block would skip its last part, so there must be none.
    pub(super) fn unscoped(&self, start: usize) -> Option<Fix> {
        let (label, last, edits) = match self.text_at(start) {
            "synchronized" | "with" | "lock" => self.locked_block(start)?,
            "try" => self.try_block(start)?,
            _ => return None,
        };
        let jumps =
            |index: usize| matches!(self.tokens[index].kind, Kind::Return | Kind::Break | Kind::Continue);
        (!(start..=last).any(jumps)).then(|| Fix { label: label.into(), edits })
    }

    /// `synchronized (m) { … }`, or `with m:` and indented lines.
    fn locked_block(&self, start: usize) -> Option<(&'static str, usize, Vec<Edit>)> {
        let opener = self.end_from(start, |index| ["{", ":"].contains(&self.text_at(index)));
        let lock = (opener > start + 1).then(|| self.text(self.between(start + 1, opener - 1)))?;
        let lock = lock.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(lock);
        self.is_mutex(lock.split('[').next()?).then_some(())?;
        let (head, taken) = (self.between(start, opener), format!("lock({lock})"));
        let (last, edits) = if self.text_at(opener) == "{" {
            let closer = self.closer(opener)?;
            let released = Edit::insert(self.tokens[closer - 1].span.end, format!("; unlock({lock})"));
            (closer, vec![edit(head, format!("{{ {taken};")), released])
        } else {
            let keyword = self.tokens[start];
            let is_inside = |&index: &usize| self.is_deeper(self.tokens[index], keyword);
            let last = (opener + 1..self.tokens.len() - 1).take_while(is_inside).last()?;
            let rest = &self.source[self.tokens[last].span.end as usize..];
            let line_end = self.source.len() - rest.trim_start_matches(|c| c != '\n' && c != '\r').len();
            let released = format!("\n{}unlock({lock})", self.indent(keyword));
            (last, vec![edit(head, taken), Edit::insert(line_end as u32, released)])
        };
        Some(("Write `lock` and `unlock`", last, edits))
    }

    /// `try { … } catch (…) { … } finally { … }`. Nothing throws here, so a `catch` never runs.
    fn try_block(&self, start: usize) -> Option<(&'static str, usize, Vec<Edit>)> {
        let block_end = |opener: usize| self.closer(opener).filter(|_| self.text_at(opener) == "{");
        let gap_to = |first: usize, next: usize| Span {
            end: self.token_at(next).span.start,
            ..self.tokens[first].span
        };
        let body = block_end(start + 1)?;
        let (mut edits, mut last) = (vec![edit(gap_to(start, start + 1), "")], body);
        while self.text_at(last + 1) == "catch" {
            let end = block_end(self.closer(last + 2)? + 1)?;
            edits.push(edit(self.between(last + 1, end), ""));
            last = end;
        }
        let has_finally = self.text_at(last + 1) == "finally";
        edits.extend(has_finally.then(|| edit(gap_to(last + 1, last + 2), "")));
        let throws = (start..body).any(|index| self.text_at(index) == "throw");
        (!throws).then_some(("Keep only the blocks that run", if has_finally { body } else { start }, edits))
    }
}
