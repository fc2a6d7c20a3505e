//! Edits that add or remove assertions and leave the layout around them as it was.

use super::outline::{Claim, MAIN, Outline, Place, Side, Thread, ThreadIndex};
use crate::syntax::{Edit, Fix, Span};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// The line's indent, if nothing else stands before the offset.
pub(super) fn indent_before(source: &str, offset: u32) -> Option<&str> {
    let before = &source[..offset as usize];
    let text = before.trim_end_matches(|c: char| c.is_whitespace() && !LINE_ENDS.contains(&c));
    (text.is_empty() || text.ends_with(LINE_ENDS)).then(|| &before[text.len()..])
}

/// What to put between new text and the text at the offset: a new line if that begins one, or a space.
pub(super) fn separator_before(source: &str, offset: u32) -> String {
    let line_end = if source.contains("\r\n") { "\r\n" } else { "\n" };
    indent_before(source, offset).map_or(" ".to_owned(), |indent| format!("{line_end}{indent}"))
}

/// Ways to take an assertion out, tidiest first. It may have been all that separated two commands.
pub(super) fn removals(source: &str, span: Span) -> impl Iterator<Item = Edit> + use<> {
    let after = &source[span.end as usize..];
    let rest = after.trim_start_matches([' ', '\t']);
    let next_line = rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix(LINE_ENDS));
    let tidy = match (indent_before(source, span.start), next_line) {
        (Some(indent), Some(next)) => {
            Span::new(span.start as usize - indent.len(), source.len() - next.len())
        }
        _ => Span::new(span.start as usize, source.len() - rest.len()),
    };
    [Edit { span: tidy, text: String::new() }, Edit { span, text: ";".to_owned() }].into_iter()
}

/// Writes assertions into the source, in source order.
pub(super) struct Writer<'a> {
    source: &'a str,
    pub edits: Vec<Edit>,
}

impl<'a> Writer<'a> {
    pub fn new(source: &'a str) -> Self {
        Self { source, edits: vec![] }
    }

    /// Writes those of the claims that are not written yet.
    pub fn claims(&mut self, thread: &Thread, claims: &[Claim]) {
        for Claim { assertion, place } in claims {
            match *place {
                Place::Written(_) => {}
                Place::Unwritten(Side::Before, offset) => {
                    self.insert(
                        offset,
                        &format!("{{{assertion:#}}}{}", separator_before(self.source, offset)),
                    );
                }
                Place::Unwritten(Side::After, offset) => {
                    let last = thread.commands.last().map_or(thread.content.start, |last| last.span.start);
                    self.insert(offset, &format!("{}{{{assertion:#}}}", separator_before(self.source, last)));
                }
            }
        }
    }

    /// Lets `write` add to a thread. A body on its fork's line gets braces, because it is one command and an
    /// assertion after that would be the parent's.
    pub fn within(&mut self, outline: &Outline, index: ThreadIndex, write: impl FnOnce(&mut Self)) {
        let Thread { content, bracketed, .. } = outline.threads[index];
        let is_inline = index != MAIN && !bracketed && indent_before(self.source, content.start).is_none();
        if is_inline {
            self.insert(content.start, "{ ");
        }
        write(self);
        if is_inline {
            self.insert(content.end, " }");
        }
    }

    fn insert(&mut self, offset: u32, text: &str) {
        match self.edits.last_mut() {
            Some(last) if last.span.start == offset => last.text += text,
            _ => self.edits.push(Edit::insert(offset, text)),
        }
    }
}

/// Where an offset of the mended text was before the fix. Inside new text it is the end of what that replaced.
pub(super) fn offset_before(fix: &Fix, offset: u32) -> u32 {
    let mut growth = 0;
    for edit in &fix.edits {
        if i64::from(offset) <= i64::from(edit.span.start) + growth {
            break;
        }
        growth += edit.text.len() as i64 - edit.span.range().len() as i64;
        if i64::from(offset) <= i64::from(edit.span.end) + growth {
            return edit.span.end;
        }
    }
    (i64::from(offset) - growth) as u32
}
