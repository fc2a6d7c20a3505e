//! Diagnostics as source excerpts with carets.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};
use busywait_core::syntax::{Diagnostic, Fix, LineIndex, Span};

use crate::output::printable;

/// Bytes. A longer span is marked by its start.
const LONGEST_SPAN: usize = 400;
/// Bytes. A longer line is shown as a window round the mark.
const LONGEST_LINE: usize = 1_000;
const MOST_EDITS_SHOWN: usize = 8;

pub struct Excerpts<'a> {
    pub name: &'a str,
    pub source: &'a str,
}

/// The lines that some spans touch, with the line ends and characters that the renderer expects.
struct Piece {
    text: String,
    start: usize,
    first_line: usize,
}

impl Piece {
    fn range(&self, span: &Range<usize>) -> Range<usize> {
        span.start - self.start..span.end - self.start
    }
}

impl Excerpts<'_> {
    pub fn diagnostic(&self, diagnostic: &Diagnostic) -> String {
        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let title = level.primary_title(printable(&diagnostic.message)).id(diagnostic.code);
        let mut marks = vec![(diagnostic.span, "")];
        marks.extend(diagnostic.labels.iter().map(|(span, label)| (*span, label.as_str())));
        // The empty span at the start stands for the whole file.
        let marks = if diagnostic.span == Span::default() { &[] } else { &marks[..] };
        let mut group = self.marked(Group::with_title(title), marks);
        group = group.elements(diagnostic.hints.iter().map(|hint| Level::HELP.message(printable(hint))));
        let mut patches = vec![];
        for fix in &diagnostic.fixes {
            match self.patch(fix) {
                Some(patch) => patches.push(patch),
                None => group = group.element(Level::HELP.with_name("fix").message(printable(&fix.label))),
            }
        }
        patches.insert(0, group);
        Renderer::styled().render(&patches) + "\n"
    }

    /// Labelled places under a sentence.
    pub fn places(&self, sentence: &str, places: &[(Span, String)]) -> String {
        let marks: Vec<_> = places.iter().map(|(span, label)| (*span, label.as_str())).collect();
        let group = Group::with_title(Level::NOTE.secondary_title(printable(sentence)));
        Renderer::styled().render(&[self.marked(group, &marks)]) + "\n"
    }

    /// A fix by itself, under a sentence.
    pub fn offer(&self, sentence: &str, fix: &Fix) -> String {
        let why = Group::with_title(Level::NOTE.secondary_title(printable(sentence)));
        let label = || Group::with_title(Level::HELP.with_name("fix").secondary_title(printable(&fix.label)));
        Renderer::styled().render(&[why, self.patch(fix).unwrap_or_else(label)]) + "\n"
    }

    /// The first mark is the main one.
    fn marked<'g>(&'g self, group: Group<'g>, marks: &[(Span, &str)]) -> Group<'g> {
        let Some(&(first, _)) = marks.first() else { return group.element(Origin::path(self.name)) };
        let lines = LineIndex::new(self.source);
        let spans: Vec<_> = marks.iter().map(|&(span, _)| self.shortened(span)).collect();
        let annotation = |piece: &Piece, index: usize| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let label = Some(printable(marks[index].1)).filter(|label| !label.is_empty());
            kind.span(piece.range(&spans[index])).label(label)
        };
        if let Some(piece) = self.whole_lines(&spans, &lines) {
            let annotations: Vec<_> = (0..marks.len()).map(|index| annotation(&piece, index)).collect();
            let snippet = Snippet::source(piece.text).line_start(piece.first_line).path(self.name);
            return group.element(snippet.annotations(annotations));
        }
        let (line, column) = lines.line_column(first.start);
        let origin = Origin::path(self.name).line(line as usize).char_column(column as usize);
        group.element(origin).elements((0..marks.len()).map(|index| {
            let piece = self.window(&spans[index], &lines);
            let annotation = annotation(&piece, index);
            Snippet::source(piece.text).line_start(piece.first_line).annotation(annotation)
        }))
    }

    fn patch(&self, fix: &Fix) -> Option<Group<'_>> {
        let is_small =
            fix.edits.iter().all(|edit| edit.text.len().max(edit.span.range().len()) <= LONGEST_SPAN);
        if fix.edits.len() > MOST_EDITS_SHOWN || !is_small {
            return None;
        }
        let spans: Vec<_> = fix.edits.iter().map(|edit| edit.span.range()).collect();
        let piece = self.whole_lines(&spans, &LineIndex::new(self.source))?;
        if piece.text.len() > LONGEST_LINE || piece.text.trim().is_empty() {
            return None;
        }
        let patches: Vec<_> = fix
            .edits
            .iter()
            .map(|edit| Patch::new(piece.range(&edit.span.range()), printable(&edit.text)))
            .collect();
        let snippet = Snippet::source(piece.text).line_start(piece.first_line).patches(patches);
        Some(Level::HELP.with_name("fix").secondary_title(printable(&fix.label)).element(snippet))
    }

    fn shortened(&self, span: Span) -> Range<usize> {
        let Range { start, end } = span.range();
        if end - start <= LONGEST_SPAN {
            return start..end;
        }
        let head = &self.source[start..boundary_before(self.source, start + LONGEST_SPAN / 8)];
        start..start + head.find(['\n', '\r']).unwrap_or(head.len())
    }

    /// `None` if one of the spans is on a very long line.
    fn whole_lines(&self, spans: &[Range<usize>], lines: &LineIndex) -> Option<Piece> {
        let around = |span: &Range<usize>| {
            let (first, last) = (lines.line(span.start as u32), lines.line(span.end as u32));
            lines.line_start(first) as usize..lines.line_start(last + 1) as usize
        };
        let ranges: Vec<_> = spans.iter().map(around).collect();
        let whole =
            ranges.iter().map(|range| range.start).min()?..ranges.iter().map(|range| range.end).max()?;
        ranges.iter().all(|range| range.len() <= LONGEST_LINE).then(|| self.piece(whole, lines))
    }

    fn window(&self, span: &Range<usize>, lines: &LineIndex) -> Piece {
        const MARGIN: usize = 40;
        let start = boundary_before(self.source, span.start.saturating_sub(MARGIN));
        self.piece(start..boundary_before(self.source, span.end + MARGIN), lines)
    }

    /// Each character is replaced by one of its own length, so that spans stay right.
    fn piece(&self, range: Range<usize>, lines: &LineIndex) -> Piece {
        let shown = |(index, c): (usize, char)| match c {
            '\r' if !self.source[range.start + index..].starts_with("\r\n") => '\n',
            '\r' | '\n' | '\t' => c,
            _ if c.is_control() => {
                if c.is_ascii() {
                    '?'
                } else {
                    '¿'
                }
            }
            _ => c,
        };
        let text = self.source[range.clone()].char_indices().map(shown).collect();
        Piece { text, start: range.start, first_line: lines.line(range.start as u32) as usize }
    }
}

/// The last character boundary at or before `offset`. `str::floor_char_boundary` needs Rust 1.91.
fn boundary_before(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}
