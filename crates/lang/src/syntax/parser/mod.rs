//! A recursive-descent parser that reads on after a mistake.
//!
//! A rule that cannot go on reports why and returns `Failed`, and the enclosing block skips to the
//! next command. Nothing more is reported until that command, so one mistake gives one error.

mod assertion;
mod block;
mod body;
mod call;
mod command;
mod control;
pub mod cursor;
mod declaration;
mod expression;
mod names;
mod operand;
mod threads;

use super::advice::not_a_program;
use super::ast::{Ast, Block, Conjunct, Declaration, DeclarationKind};
use super::lexer::lex;
use super::token::{Kind, Token};
use super::{Diagnostic, Fix, Span};
use crate::limits;
use block::Brackets;
use names::Names;

/// After an error the tree holds only what could be read.
#[derive(Clone, Debug)]
pub struct Parsed {
    pub ast: Ast,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

pub fn parse(source: &str) -> Parsed {
    if let Some(refusal) = refuse(source) {
        return Parsed { ast: Ast::default(), diagnostics: vec![refusal] };
    }
    let mut parser = Parser::new(source);
    let main = parser.program();
    parser.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    let ast = Ast { declarations: parser.declarations, main, comments: parser.comments };
    Parsed { ast, diagnostics: parser.diagnostics }
}

/// One assertion, with or without its braces.
pub fn parse_assertion(source: &str) -> Result<Vec<Conjunct>, Diagnostic> {
    if let Some(refusal) = refuse(source) {
        return Err(refusal);
    }
    let mut parser = Parser::new(source);
    let conjuncts = parser.lone_assertion().unwrap_or_default();
    parser.diagnostics.into_iter().find(Diagnostic::is_error).map_or(Ok(conjuncts), Err)
}

/// The tokens as the parser read them, and the comments.
pub fn classify(source: &str) -> (Vec<Token>, Vec<Span>) {
    if refuse(source).is_some() {
        return (vec![], vec![]);
    }
    let mut parser = Parser::new(source);
    parser.program();
    (parser.tokens, parser.comments)
}

fn refuse(source: &str) -> Option<Diagnostic> {
    not_a_program(source).or_else(|| {
        let message = format!("The text is longer than the limit of {} MiB.", limits::SOURCE_BYTES >> 20);
        (source.len() > limits::SOURCE_BYTES)
            .then(|| Diagnostic::error("too-large", Span::default(), message))
    })
}

/// The error has been reported.
pub struct Failed;
pub type Parse<T> = Result<T, Failed>;

pub struct Parser<'a> {
    pub source: &'a str,
    pub tokens: Vec<Token>,
    indents: Vec<String>,
    pub comments: Vec<Span>,
    /// The index of the next token.
    pub at: usize,
    pub names: Names,
    pub declarations: Vec<Declaration>,
    /// The main thread's first command, after which nothing may be declared.
    pub first_command: Option<Token>,
    /// The head of the procedure or thread that is being read.
    pub enclosing_declaration: Option<Token>,
    /// Whether the text has anything that the paper's language lacks.
    pub has_memory: bool,

    /// Of blocks.
    pub depth: usize,
    expression_depth: usize,
    brackets: Brackets,
    layout: Layout,
    /// The brackets open in this expression, within which a line end separates nothing.
    open_in_expression: usize,
    /// Whether a memory program's assertion is being read, in which `*` may join two facts.
    in_assertion: bool,
    /// The `if` that has just ended and its last `else`, unless a block has closed round them.
    exposed_else: Option<(Span, usize)>,

    diagnostics: Vec<Diagnostic>,
    pub errors: usize,
    attempts: usize,
    /// Whether the command being read has had its error.
    recovering: bool,
    /// Whether the rest of the text was given up.
    stopped: bool,
}

/// What surrounds a command, as far out as the nearest bracket.
#[derive(Clone, Copy, Default)]
struct Layout {
    /// The head of the innermost indented body.
    head: Option<Token>,
    /// The line of that bracket.
    bracket_line: Option<u32>,
    /// Whether `or` may begin the next branch of an `either`.
    in_either: bool,
    /// Whether `||` and `oc` end an arm.
    in_co: bool,
    /// Whether `>` may end an atomic step.
    in_angle: bool,
}

impl<'a> Parser<'a> {
    fn new(source: &'a str) -> Self {
        let lexed = lex(source);
        let mut parser = Self {
            source,
            brackets: Brackets::count(&lexed.tokens),
            has_memory: lexed.tokens.iter().any(|token| token.is_beyond_paper()),
            tokens: lexed.tokens,
            indents: lexed.indents,
            comments: lexed.comments,
            at: 0,
            names: Names::default(),
            declarations: vec![],
            first_command: None,
            enclosing_declaration: None,
            in_assertion: false,
            depth: 0,
            expression_depth: 0,
            layout: Layout::default(),
            open_in_expression: 0,
            exposed_else: None,
            diagnostics: vec![],
            errors: 0,
            attempts: 0,
            recovering: false,
            stopped: false,
        };
        if let Some(opening) = lexed.unclosed_comment {
            let error = Diagnostic::error("unclosed", opening, "This comment is never closed with `*/`.");
            parser.report(error);
            // What the comment swallowed would be missed at the end of the text.
            parser.brackets.blamed = true;
        }
        parser
    }

    fn program(&mut self) -> Block {
        self.find_global_names();
        self.warn_of_directives();
        self.eat(Kind::Turnstile);
        let items = self.items();
        let has_command = items.iter().any(|item| !item.is_assertion());
        let has_thread = self.declarations.iter().any(|it| matches!(it.kind, DeclarationKind::Thread { .. }));
        if !has_command && !has_thread && self.errors == 0 {
            self.report(self.no_command(items.last().map(|item| item.span)));
        }
        self.unbracketed(items)
    }

    fn no_command(&self, last_assertion: Option<Span>) -> Diagnostic {
        let error = |span, message| Diagnostic::error("no-program", span, message);
        match (self.declarations.last(), last_assertion) {
            (Some(last), _) if self.names.procedures.contains("main") => error(
                last.span,
                "There is no program yet: nothing calls `main`.",
            )
            .fix(Fix::insert("Call it", self.source.len() as u32, "\nmain()\n")),
            (Some(last), _) => error(last.span, "There is no program yet, only declarations.")
                .hint("Write the main thread's commands after them, or declare a thread: `thread P { … }`."),
            (None, Some(last)) => error(last, "There is no program yet, only assertions.")
                .hint("Assertions stand around commands, as in `{obs(0)} exit {false}`."),
            (None, None) => {
                let line_end = if self.source.is_empty() || self.source.ends_with('\n') { "" } else { "\n" };
                let example = format!("{line_end}fork exit;\nloop skip\n");
                let error = error(Span::default(), "There is no program yet.")
                    .hint("Write a command, or try `fork exit; loop skip`.");
                match self.tokens[..] {
                    [end] => error.fix(Fix::insert("Start with that example", end.span.start, example)),
                    _ => error,
                }
            }
        }
    }
}
