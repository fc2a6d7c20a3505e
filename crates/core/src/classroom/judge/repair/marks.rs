//! The comments `// edit` and `// work` by which an author marks lines.

use crate::classroom::judge::Flaw;
use crate::semantics::{Program, compile};
use crate::syntax::ast::DeclarationKind;
use crate::syntax::{Edit, LineIndex, Span, parse};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Marker {
    Edit,
    /// With how often the line must run, if that is written.
    Work(Option<u32>),
}

pub struct Marked {
    pub marker: Marker,
    pub line: u32,
    pub span: Span,
}

/// What follows a colon is a note for the student: `// edit: take the lock`.
fn marker(comment: &str) -> Option<Marker> {
    let text = comment.trim_matches(['/', '#', '*']).split(':').next()?.to_ascii_lowercase();
    match text.split_whitespace().collect::<Vec<_>>()[..] {
        ["edit"] => Some(Marker::Edit),
        ["work"] => Some(Marker::Work(None)),
        ["work", "once"] => Some(Marker::Work(Some(1))),
        ["work", "twice"] => Some(Marker::Work(Some(2))),
        ["work", count] | ["work", count, "time" | "times"] => {
            Some(Marker::Work(Some(count.parse::<u16>().ok()?.into())))
        }
        _ => None,
    }
}

/// As in `// edit wait(s)`.
pub fn is_code_in_mark(comment: &str) -> bool {
    let rest = comment.trim_start_matches(['/', ' ']).strip_prefix("edit");
    rest.is_some_and(|rest| !rest.trim().is_empty() && !rest.starts_with(':'))
}

pub fn marks(source: &str, comments: &[Span]) -> Vec<Marked> {
    let lines = LineIndex::new(source);
    let marked = |&span: &Span| {
        Some(Marked { marker: marker(&source[span.range()])?, line: lines.line(span.start), span })
    };
    comments.iter().filter_map(marked).collect()
}

/// The `// edit` comments of a text, for an editor to light up.
pub fn marked_comments(source: &str) -> Vec<Span> {
    let marks = marks(source, &parse(source).ast.comments).into_iter();
    marks.filter(|mark| mark.marker == Marker::Edit).map(|mark| mark.span).collect()
}

/// The program with `skip` on each line that holds only `// edit`, so that the parser says which block it is in.
/// The flag says whether such a line stands among the declarations.
pub fn with_empty_lines_filled(program: &Program) -> Result<(Program, bool), Flaw> {
    let (source, ast, lines) =
        (&program.source.text, &program.source.ast, LineIndex::new(&program.source.text));
    let (mut edits, mut among_declarations) = (vec![], false);
    for Marked { marker, line, span } in marks(source, &ast.comments) {
        if marker != Marker::Edit
            || !source[lines.line_start(line) as usize..span.start as usize].trim().is_empty()
        {
            continue;
        }
        let in_body = ast.declarations.iter().any(|declaration| {
            matches!(declaration.kind, DeclarationKind::Proc { .. } | DeclarationKind::Thread { .. })
                && declaration.span.range().contains(&(span.start as usize))
        });
        let before_commands = ast.main.items.first().is_none_or(|first| span.start < first.span.start);
        among_declarations |= before_commands && !in_body;
        if in_body || ast.declarations.last().is_none_or(|last| last.span.end <= span.start) {
            edits.push(Edit::insert(span.start, "skip "));
        }
    }
    let first = edits.first().map(|edit| edit.span).unwrap_or_default();
    let filled = compile(&Edit::apply_all(&edits, source));
    let filled = filled
        .map_err(|_| (first, "A line with only `// edit` must stand where a command could.".to_owned()))?;
    Ok((filled, among_declarations))
}
