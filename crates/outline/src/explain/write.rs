//! Writes an outline into the program's text, and keeps the comments and as much of the layout as it can.

use busywait_lang::semantics::Program;
use busywait_lang::syntax::ast::{Block, DeclarationKind, ItemKind};
use busywait_lang::syntax::{Edit, Span};

use super::{Line, Outline, Row};

/// Stands around a line's number while a listing is laid out.
const MARK: char = '\0';

struct Writer<'a> {
    source: &'a str,
    /// The lines that are not written yet, and that are the same for all calls of their procedure.
    lines: Vec<&'a Line>,
    edits: Vec<Edit>,
}

impl Outline {
    /// The commands without their comments, one to a row, and between them the rows where assertions go.
    pub fn listing(&self, program: &Program) -> Vec<Row> {
        let same_place = |line: &Line| {
            (0..self.lines.len())
                .filter(|&at| (self.lines[at].span, self.lines[at].is_end) == (line.span, line.is_end))
                .collect::<Vec<_>>()
        };
        let lines = self.lines.iter().map(|line| Line {
            text: format!("{MARK}{}{MARK}", same_place(line)[0]),
            is_written: false,
            ..line.clone()
        });
        let (ast, marked) = (&program.source.ast, Self { lines: lines.collect(), ..Self::default() });
        let data = ast
            .declarations
            .iter()
            .filter(|one| !matches!(one.kind, DeclarationKind::Proc { .. } | DeclarationKind::Thread { .. }));
        let cuts = data
            .map(|one| one.span)
            .chain(ast.comments.iter().copied())
            .map(|span| Edit { span, text: String::new() });
        let text = marked
            .edited(program, true, cuts.collect())
            .replace(&format!("{{{MARK}"), "\0")
            .replace(&format!("{MARK}}}"), "\0");
        let rows = text.lines().flat_map(|line| {
            line.split(MARK).enumerate().map(move |part| (line.len() - line.trim_start().len(), part))
        });
        let rows = rows
            .filter(|(_, (_, part))| !part.trim_matches([' ', '\t', ';', '\u{feff}']).is_empty())
            .map(|(indent, (at, part))| {
                let line = part
                    .parse()
                    .ok()
                    .filter(|_| at % 2 == 1)
                    .and_then(|number: usize| self.lines.get(number));
                Row {
                    indent,
                    code: if line.is_some() { String::new() } else { part.trim().into() },
                    lines: line.map_or(vec![], same_place),
                }
            });
        rows.collect()
    }

    /// The program with the outline in it. An assertion in a procedure may name what only its caller can see, so
    /// `in_procedures` can leave those out.
    pub fn write(&self, program: &Program, in_procedures: bool) -> String {
        self.edited(program, in_procedures, vec![])
    }

    fn edited(&self, program: &Program, in_procedures: bool, edits: Vec<Edit>) -> String {
        let (source, ast) = (&program.source.text, &program.source.ast);
        let is_same = |line: &&Line| {
            self.lines.iter().all(|other| {
                (other.span, other.is_end) != (line.span, line.is_end) || other.text == line.text
            })
        };
        let in_procedure = |line: &Line| {
            let holds = |span: Span| span.start <= line.span.start && line.span.end <= span.end;
            ast.declarations
                .iter()
                .any(|one| matches!(one.kind, DeclarationKind::Proc { .. }) && holds(one.span))
        };
        let lines = self
            .lines
            .iter()
            .filter(is_same)
            .filter(|line| !line.is_written && (in_procedures || !in_procedure(line)))
            .collect();
        let mut writer = Writer { source, lines, edits };
        for body in ast.bodies() {
            writer.block(body, "", std::ptr::eq(body, &ast.main));
        }
        let invariants: String = self
            .invariants
            .iter()
            .filter(|fact| !fact.is_written)
            .map(|fact| format!("\ninvariant {}", fact.text))
            .collect();
        writer.edits.push(Edit::insert(writer.after_comment(self.invariants_at), invariants));
        writer.edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        writer.edits.dedup_by(|next, kept| next.span.start < kept.span.end);
        let written = Edit::apply_all(&writer.edits, source);
        if source.contains("\r\n") { written.replace("\r\n", "\n").replace('\n', "\r\n") } else { written }
    }
}

impl<'a> Writer<'a> {
    /// The indent before an offset, if nothing else stands before it on its line.
    fn indent_at(&self, offset: u32) -> Option<&'a str> {
        let before = &self.source[..offset as usize];
        let line = before[before.rfind(['\n', '\r']).map_or(0, |at| at + 1)..].trim_start_matches('\u{feff}');
        line.trim().is_empty().then_some(line)
    }

    /// The end of the line, if only a comment follows the offset there.
    fn after_comment(&self, offset: u32) -> u32 {
        let rest = self.source[offset as usize..].split(['\n', '\r']).next().unwrap_or("");
        let next = rest.trim_start_matches([' ', '\t', ';']);
        if next.is_empty() || next.starts_with("//") || next.starts_with('#') {
            offset + rest.len() as u32
        } else {
            offset
        }
    }

    /// Replaces the spaces and semicolons before an offset.
    fn replace_gap(&mut self, offset: u32, text: String) {
        let start = self.source[..offset as usize].trim_end_matches([' ', '\t', ';']).len();
        self.edits.push(Edit { span: Span::new(start, offset as usize), text });
    }

    fn text_at(&self, span: Span, is_end: bool) -> Option<String> {
        self.lines
            .iter()
            .find(|line| (line.span, line.is_end) == (span, is_end))
            .map(|line| format!("{{{}}}", line.text))
    }

    /// `outer` is the indent of the command that the block belongs to.
    fn block(&mut self, block: &Block, outer: &str, is_main: bool) {
        if !self
            .lines
            .iter()
            .any(|line| block.span.start <= line.span.start && line.span.end <= block.span.end)
        {
            return;
        }
        let own_indent = block.items.iter().find_map(|item| self.indent_at(item.span.start));
        let has_lines = is_main || block.bracketed || own_indent.is_some();
        let indent = own_indent
            .map_or(format!("{outer}{}", if is_main || !has_lines { "" } else { "  " }), String::from);
        let is_assertion =
            |at: usize| matches!(block.items[at].kind, ItemKind::Assertion(_) | ItemKind::MemoryAssertion(_));
        let mut end = self.text_at(block.span, true).filter(|_| is_main || block.bracketed);
        for (at, item) in block.items.iter().enumerate() {
            let here = self.indent_at(item.span.start).map_or(indent.clone(), String::from);
            if has_lines && self.indent_at(item.span.start).is_none() {
                self.replace_gap(item.span.start, format!("\n{here}"));
            }
            // A written assertion gives way to one that says the same and more.
            let next = block
                .items
                .get(at + 1)
                .map_or_else(|| end.take_if(|_| is_assertion(at)), |next| self.text_at(next.span, false));
            if let Some(text) = next.filter(|_| is_assertion(at)) {
                self.edits.push(Edit { span: item.span, text });
            } else if let Some(text) =
                self.text_at(item.span, false).filter(|_| at == 0 || !is_assertion(at - 1))
            {
                self.edits.push(Edit::insert(
                    item.span.start,
                    if has_lines { format!("{text}\n{here}") } else { text + " " },
                ));
            }
            item.bodies().into_iter().for_each(|body| self.block(body, &here, false));
        }
        let closer = block.span.end.saturating_sub(1);
        if let (Some(end), Some(last)) = (&end, block.items.last()) {
            self.edits.push(Edit::insert(self.after_comment(last.span.end), format!("\n{indent}{end}")));
        }
        if block.bracketed && !block.items.is_empty() && self.indent_at(closer).is_none() {
            self.replace_gap(closer, format!("\n{outer}"));
        }
    }
}
