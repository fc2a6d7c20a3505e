//! `switch` and `match`, and the same choice written with `if`.

use super::edit;
use crate::syntax::parser::Parser;
use crate::syntax::token::Kind;
use crate::syntax::{Edit, Fix};

/// The indices of one case's tokens.
struct Case {
    start: usize,
    /// Empty for the default.
    values: Vec<String>,
    body: std::ops::Range<usize>,
    /// After its `,` or `break`.
    end: usize,
}

impl Parser<'_> {
    /// The repair for the `switch` or `match` at `start`, if no case falls through to the next.
    pub(super) fn switch_as_if(&self, start: usize) -> Option<Fix> {
        let opener = self.end_from(start, |index| self.token_at(index).kind == Kind::OpenBrace);
        let closer = self.closer(opener).filter(|_| opener > start + 1 && self.text_at(opener) == "{")?;
        let cases = match self.text_at(start) {
            "match" => self.match_arms(opener + 1, closer)?,
            "switch" => self.switch_cases(opener + 1, closer, self.text_at(start + 1) == "(")?,
            _ => return None,
        };
        if cases.iter().rev().skip(1).any(|case| case.values.is_empty()) || cases.first()?.values.is_empty() {
            return None;
        }
        // The value is read once, however many cases are tried.
        let (seen, value) = (self.unused_name("seen"), self.text(self.between(start + 1, opener - 1)));
        let mut edits = vec![edit(self.between(start, opener), format!("{{ let {seen} = {value};"))];
        for (index, Case { start, values, body, end }) in cases.into_iter().enumerate() {
            let tests: Vec<_> = values.iter().map(|value| format!("{seen} == {value}")).collect();
            let head = match (index, tests.is_empty()) {
                (0, _) => format!("if {} {{", tests.join(" || ")),
                (_, false) => format!("else if {} {{", tests.join(" || ")),
                (_, true) => "else {".into(),
            };
            edits.push(edit(self.between(start, body.start - 1), head));
            edits.push(match body.end < end {
                true => edit(self.between(body.end, end - 1), " }"),
                false => Edit::insert(self.tokens[end - 1].span.end, " }"),
            });
        }
        Some(Fix { label: "Write it with `if`".into(), edits })
    }

    /// The values from `first` to just before `end`, if each is a name or a number.
    fn case_values(&self, first: usize, end: usize) -> Option<Vec<String>> {
        let text = (first < end).then(|| self.text(self.between(first, end - 1)))?;
        let values: Vec<_> = text.split(['|', ',']).map(|value| value.trim().replace("::", ".")).collect();
        let is_plain = |value: &String| {
            !value.is_empty()
                && !value.contains("..")
                && value.chars().all(|c| c.is_alphanumeric() || "_.-".contains(c))
        };
        values.iter().all(is_plain).then(|| if values == ["_"] { vec![] } else { values })
    }

    fn match_arms(&self, mut start: usize, closer: usize) -> Option<Vec<Case>> {
        let mut cases = vec![];
        while start < closer {
            let arrow = self.end_from(start, |index| self.text_at(index) == "=>");
            let values = self.case_values(start, arrow).filter(|_| self.text_at(arrow) == "=>")?;
            let last = self.end_from(arrow + 1, |index| self.text_at(index) == ",").min(closer);
            let end = last + usize::from(self.text_at(last) == ",");
            cases.push(Case { start, values, body: arrow + 1..last, end });
            start = end;
        }
        Some(cases)
    }

    /// In C and Java a case falls through unless it ends in a jump. In Go, which has no parentheses, none does.
    fn switch_cases(&self, mut start: usize, closer: usize, falls_through: bool) -> Option<Vec<Case>> {
        let is_label = |index: usize| ["case", "default"].contains(&self.text_at(index));
        let mut cases = vec![];
        while start < closer {
            let (mut first, mut values, mut is_default) = (start, vec![], false);
            while is_label(first) && (first == start || falls_through) {
                let colon = self.end_from(first, |index| self.text_at(index) == ":");
                is_default |= self.text_at(first) == "default";
                values.extend(if self.text_at(first) == "case" {
                    self.case_values(first + 1, colon)?
                } else {
                    vec![]
                });
                first = (self.text_at(colon) == ":").then_some(colon + 1)?;
            }
            let end = (first..closer).find(|&index| is_label(index)).unwrap_or(closer);
            let last =
                (first..end).rfind(|&index| self.tokens[index].kind != Kind::Semicolon).unwrap_or(first);
            let is_command_start = last == first
                || self.tokens[last].starts_line
                || [";", "}"].contains(&self.text_at(last - 1));
            let breaks = last < end && self.tokens[last].kind == Kind::Break && is_command_start;
            let body = first..if breaks { last } else { end };
            let is_over = breaks || end == closer || !falls_through;
            let has = |word: &str| body.clone().any(|index| self.text_at(index) == word);
            if first == start || !is_over || has("break") || has("switch") || has("fallthrough") {
                return None;
            }
            cases.push(Case { start, values: if is_default { vec![] } else { values }, body, end });
            start = end;
        }
        Some(cases)
    }
}
