//! Edits that add or remove assertions and leave the layout around them as it was.

use super::outline::{Claim, MAIN, Outline, Place, Side, ThreadIndex};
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

/// Writes unwritten claims, given in source order, into their threads.
pub(super) fn insertions(source: &str, outline: &Outline, claims: &[(ThreadIndex, &Claim)]) -> Vec<Edit> {
    let mut texts: Vec<(u32, String)> = vec![];
    let mut braced: Vec<ThreadIndex> = vec![];
    for &(index, claim) in claims {
        let Place::Unwritten(side, offset) = claim.place else { continue };
        let thread = &outline.threads[index];
        // A body on its fork's line is one command, and an assertion after it would be the parent's.
        let is_inline =
            index != MAIN && !thread.bracketed && indent_before(source, thread.content.start).is_none();
        if is_inline && !braced.contains(&index) {
            braced.push(index);
        }
        let assertion = &claim.assertion;
        texts.push(match side {
            Side::Before => (offset, format!("{{{assertion}}}{}", separator_before(source, offset))),
            Side::After => {
                let last = outline.threads[index]
                    .commands
                    .last()
                    .map_or(thread.content.start, |last| last.span.start);
                (offset, format!("{}{{{assertion}}}", separator_before(source, last)))
            }
        });
    }
    for &index in braced.iter().rev() {
        let content = outline.threads[index].content;
        // Where a child and its parent end at one offset, the brace closes after the child's own claims.
        let is_inside =
            |&(thread, claim): &(ThreadIndex, &Claim)| thread >= index || claim.offset() < content.end;
        let after_own = claims.iter().take_while(|claim| is_inside(claim)).count();
        let inner_braces = braced.iter().filter(|&&inner| inner > index).count();
        texts.insert(after_own + 2 * inner_braces, (content.end, " }".to_owned()));
        texts.insert(0, (content.start, "{ ".to_owned()));
    }
    texts.sort_by_key(|(offset, _)| *offset);
    let mut edits: Vec<Edit> = vec![];
    for (offset, text) in texts {
        match edits.last_mut() {
            Some(last) if last.span.start == offset => last.text += &text,
            _ => edits.push(Edit { span: Span { start: offset, end: offset }, text }),
        }
    }
    edits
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
