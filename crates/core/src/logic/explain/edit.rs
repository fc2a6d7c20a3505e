//! Edits that add or remove assertions and leave the layout around them as it was.

use crate::logic::outline::{Claim, MAIN, Outline, Place, Side, Thread, ThreadIndex};
use crate::semantics::program::SourceMap;
use crate::syntax::{Edit, Span};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// The line's indent, if nothing else stands before the offset.
pub(crate) fn indent_before(source: &str, offset: u32) -> Option<&str> {
    let before = &source[..offset as usize];
    let text = before.trim_end_matches(|c: char| c.is_whitespace() && !LINE_ENDS.contains(&c));
    (text.is_empty() || text.ends_with(LINE_ENDS)).then(|| &before[text.len()..])
}

/// What to put between new text and the text at the offset: a new line if that begins one, or a space.
pub(super) fn separator_before(source: &str, offset: u32) -> String {
    indent_before(source, offset).map_or(" ".to_owned(), |indent| format!("{}{indent}", line_end(source)))
}

fn line_end(source: &str) -> &'static str {
    if source.contains("\r\n") { "\r\n" } else { "\n" }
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

/// Writes assertions into the source, in source order. Each comment stays with its command.
pub(super) struct Writer<'a> {
    source: &'a str,
    comments: &'a [Span],
    pub edits: Vec<Edit>,
}

impl<'a> Writer<'a> {
    pub fn new(source: &'a SourceMap) -> Self {
        Self { source: &source.text, comments: &source.ast.comments, edits: vec![] }
    }

    /// Writes those of the claims that are not written yet.
    pub fn claims(&mut self, thread: &Thread, claims: &[Claim]) {
        for Claim { assertion, place } in claims {
            let text = format!("{{{assertion:#}}}");
            match *place {
                Place::Written(_) => {}
                Place::Unwritten(Side::Before, offset) => self.write_before(offset, &text),
                Place::Unwritten(Side::After, offset) => {
                    let last = thread.commands.last().map_or(thread.content.start, |last| last.span.start);
                    self.write_after(last, offset, &text);
                }
            }
        }
    }

    /// If the offset begins a line, the text gets a line of its own above that line's comments.
    fn write_before(&mut self, offset: u32, text: &str) {
        let Some(indent) = indent_before(self.source, offset) else {
            return self.insert(offset, &format!("{text} "));
        };
        let own_line = offset - indent.len() as u32;
        let mut line = own_line;
        for comment in self.comments.iter().rev().skip_while(|comment| comment.start > offset) {
            let is_next = self.source[comment.end as usize..line as usize].trim().is_empty();
            match indent_before(self.source, comment.start) {
                Some(indent) if is_next => line = comment.start - indent.len() as u32,
                _ => break,
            }
        }
        // The comments at the top of a file are about the whole program.
        let is_top = self.source[..line as usize].trim().is_empty();
        self.insert(
            if is_top { own_line } else { line },
            &format!("{indent}{text}{}", line_end(self.source)),
        );
    }

    /// The text follows a command that starts and ends here. It goes after the comments at the end of the line.
    fn write_after(&mut self, start: u32, end: u32, text: &str) {
        let is_blank =
            |text: &str| text.chars().all(|c| c == ';' || c.is_whitespace() && !LINE_ENDS.contains(&c));
        let mut after_comments = end;
        for comment in self.comments.iter().skip_while(|comment| comment.start < end) {
            if !is_blank(&self.source[after_comments as usize..comment.start as usize]) {
                break;
            }
            after_comments = comment.start + self.source[comment.range()].trim_end().len() as u32;
        }
        let rest_of_line = self.source[after_comments as usize..].split(LINE_ENDS).next().unwrap_or("");
        let has_comment = self.comments.iter().any(|comment| {
            (after_comments..after_comments + rest_of_line.len() as u32).contains(&comment.start)
        });
        // Where more code comes before a comment, a new line would take that comment away from the command.
        match indent_before(self.source, start).filter(|_| !has_comment) {
            Some(indent) => self.insert(after_comments, &format!("{}{indent}{text}", line_end(self.source))),
            None => self.insert(end, &format!(" {text}")),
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
            Some(last) if last.span.start >= offset => last.text += text,
            _ => self.edits.push(Edit::insert(offset, text)),
        }
    }
}
