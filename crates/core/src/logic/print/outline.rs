//! `prove`: prints the complete outline, one assertion or command to a line, as the paper's figure does.

use std::fmt::Write;

use crate::limits::SOURCE_BYTES;
use crate::logic::check::check;
use crate::logic::explain::edit::indent_before;
use crate::logic::infer::{Mode, Proof, complete};
use crate::logic::outline::{Command, CommandKind, Line, Outline};
use crate::semantics::{Program, compile};
use crate::syntax::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comments {
    Keep,
    Drop,
}

/// An outline of the same program and triple that strict mode accepts, with every written assertion.
pub fn prove(program: &Program, comments: Comments) -> Result<String, Vec<Diagnostic>> {
    let Proof { outline, .. } = accepted(program)?;
    let comments = if comments == Comments::Keep { &program.source.ast.comments[..] } else { &[] };
    let text = print(&outline, &program.source.text, comments);
    // Reading it back finds every limit that it passes, the size of numbers and of the text among them.
    let reread = compile(&text).map_err(|errors| too_large(&errors[0].message))?;
    let reread = Outline::of(&reread);
    if !reread.has_same_triple(&outline) || complete(&reread, Mode::Strict).is_err() {
        let message = "The printed outline does not read back as the same proof. This is a bug in busywait.";
        return Err(vec![Diagnostic::error("internal", Span::default(), message)]);
    }
    Ok(text)
}

pub(crate) fn accepted(program: &Program) -> Result<Proof, Vec<Diagnostic>> {
    let checked = check(program, Mode::Default);
    checked.proof.ok_or(checked.diagnostics)
}

pub(crate) fn too_large(reason: &str) -> Vec<Diagnostic> {
    let message = format!("The proof exists, but it is too large to write out. {reason}");
    vec![Diagnostic::error("proof-too-large", Span::default(), message)]
}

/// One line of a complete outline, before it is given a notation.
#[derive(Clone, Copy)]
pub(crate) enum Row<'a> {
    Line(Line<'a>),
    /// Stands in a thread that has no command, between two assertions.
    Skip,
    OpenGroup,
    CloseGroup,
}

/// Visits the rows in order, each with its indent.
pub(crate) fn rows<'a>(outline: &'a Outline, visit: &mut impl FnMut(Row<'a>, usize)) {
    let mut groups = 0;
    // The thread that the next claim would be the first of.
    let mut starting = outline.threads.first();
    outline.walk(&mut |line, forks| {
        if let Line::Command(command) = line {
            for _ in 0..command.opens {
                visit(Row::OpenGroup, forks + groups);
                groups += 1;
            }
        }
        visit(Row::Line(line), forks + groups);
        match line {
            Line::Claim { claim, .. } => {
                if let Some(thread) = starting.take().filter(|thread| thread.commands.is_empty()) {
                    visit(Row::Skip, forks + groups);
                    if thread.gaps[0].len() == 1 {
                        visit(Row::Line(Line::Claim { claim, previous: None }), forks + groups);
                    }
                }
            }
            Line::Command(&Command { kind: CommandKind::Fork(child), .. }) => {
                starting = outline.threads.get(child);
            }
            Line::Command(command) | Line::EndOfFork(command) => {
                for _ in 0..command.closes {
                    groups -= 1;
                    visit(Row::CloseGroup, forks + groups);
                }
            }
        }
    });
}

fn print(outline: &Outline, source: &str, comments: &[Span]) -> String {
    let mut printer = Printer { source, comments, text: String::new(), end_of_source_row: None };
    rows(outline, &mut |row, indent| {
        // Deep nesting multiplies the indents, and past the limit the rest is of no use.
        if printer.text.len() <= SOURCE_BYTES {
            printer.row(row, indent);
        }
    });
    printer.comments_before(u32::MAX, 0);
    printer.text
}

struct Printer<'a> {
    source: &'a str,
    /// Those not yet printed.
    comments: &'a [Span],
    text: String,
    /// Where the last row ends in `text`, if it came from the source and has no comment yet.
    end_of_source_row: Option<usize>,
}

impl Printer<'_> {
    fn row(&mut self, row: Row, indent: usize) {
        let (offset, from_source) = match row {
            Row::Line(Line::Claim { claim, .. }) => (claim.offset(), claim.span().is_some()),
            Row::Line(Line::Command(command)) => (command.span.start, true),
            Row::Line(Line::EndOfFork(command)) => (command.span.end, true),
            Row::Skip | Row::OpenGroup | Row::CloseGroup => (0, false),
        };
        // A comment stays directly above its command. Only those at the top stay above the precondition.
        if from_source || self.text.is_empty() {
            self.comments_before(offset, indent + usize::from(matches!(row, Row::Line(Line::EndOfFork(_)))));
        }
        self.indent(indent);
        match row {
            Row::Line(Line::Claim { claim, .. }) => {
                write!(self.text, "{{{:#}}}", claim.assertion).expect("writing to a string cannot fail");
            }
            Row::Line(Line::Command(Command { kind: CommandKind::Fork(_), .. })) => self.text += "fork {",
            Row::Line(Line::Command(command)) => self.text += command.name(),
            Row::Line(Line::EndOfFork(_)) => self.text += "}",
            Row::Skip => self.text += "skip",
            Row::OpenGroup => self.text += "(",
            Row::CloseGroup => self.text += ")",
        }
        if from_source {
            self.end_of_source_row = Some(self.text.len());
        }
        self.text += "\n";
    }

    /// A comment that followed something on its line still does, and any other keeps a line of its own.
    fn comments_before(&mut self, offset: u32, indent: usize) {
        while let Some((span, later)) = self.comments.split_first().filter(|(span, _)| span.start < offset) {
            self.comments = later;
            let comment = self.source[span.range()].trim_end();
            match self.end_of_source_row.take() {
                Some(end) if indent_before(self.source, span.start).is_none() => {
                    self.text.insert_str(end, &format!("  {comment}"));
                }
                _ => {
                    self.indent(indent);
                    self.text += comment;
                    self.text += "\n";
                }
            }
        }
    }

    fn indent(&mut self, indent: usize) {
        self.text.extend(std::iter::repeat_n("  ", indent));
    }
}
