//! Joins the student's code and a test into the text of one program, in which the student can play a failed run.
//!
//! The two share only the procedures and constants of the exercise. Any other name that they have in common is
//! changed in the test, so neither side can reach or replace what the other declares.

use rustc_hash::FxHashSet;

use super::library::{Library, signature};
use crate::classroom::judge::{Flaw, Judged, bounded, first_error, refused_at, wrong};
use crate::syntax::ast::{Ast, Declaration, DeclarationKind, ItemKind, Name};
use crate::syntax::{Edit, Span, parse, words};

const DIVIDER: &str = "\n\n// The test\n";

pub struct Client {
    /// Without the constants that the exercise has too.
    source: String,
    /// Those constants, each with its text from the end of its name.
    constants: Vec<(String, String)>,
    /// The procedures of the exercise that it calls.
    pub calls: Vec<Declaration>,
    declared: FxHashSet<String>,
    /// Each with whether it is a name, and not a keyword.
    words: Vec<(Name, bool)>,
}

pub struct Joined {
    pub text: String,
    /// From the student's text to its part of this one.
    edits: Vec<Edit>,
    /// Where the test begins.
    pub test_start: u32,
}

/// The names that can be used from anywhere in a program.
pub fn global_names(ast: &Ast) -> Vec<&Name> {
    let mut names = vec![];
    for declaration in &ast.declarations {
        match &declaration.kind {
            DeclarationKind::Property { .. }
            | DeclarationKind::Fairness { .. }
            | DeclarationKind::Memory(_) => continue,
            DeclarationKind::Signal { .. } if declaration.name.text == "exit" => continue,
            DeclarationKind::Enum(values) => names.extend(values),
            _ => {}
        }
        names.push(&declaration.name);
    }
    names
}

fn is_constant(declaration: &&Declaration) -> bool {
    matches!(declaration.kind, DeclarationKind::Const { .. })
}

impl Client {
    pub fn new(source: &str, starter: &Library) -> Result<Self, Flaw> {
        // The test's words are read as they will be once the exercise's procedures are declared.
        let stubs: String = starter
            .ast
            .declarations
            .iter()
            .filter_map(signature)
            .map(|it| format!("proc {it} {{}}; "))
            .collect();
        let within = |span: Span| {
            Span::new(
                span.range().start.saturating_sub(stubs.len()),
                span.range().end.saturating_sub(stubs.len()),
            )
        };
        let whole = stubs.clone() + bounded(source).map_err(first_error)?;
        let mut parsed = parse(&whole);
        if parsed.has_errors() {
            let (span, message) = first_error(parsed.diagnostics);
            return Err((within(span), message));
        }
        parsed.ast.declarations.retain(|it| it.span.start as usize >= stubs.len());
        let (mut constants, mut cuts) = (vec![], vec![]);
        for own in parsed.ast.declarations.iter().filter(is_constant) {
            if starter.declaration(&own.name.text).filter(is_constant).is_some() {
                constants.push((
                    own.name.text.clone(),
                    whole[own.name.span.end as usize..own.span.end as usize].into(),
                ));
                cuts.push(Edit { span: within(own.span), text: String::new() });
                if whole[..own.span.start as usize].trim_end().ends_with(',')
                    || whole[own.span.end as usize..].trim_start().starts_with(',')
                {
                    return Err((
                        within(own.span),
                        format!("Declare `{}` with a `const` of its own.", own.name.text),
                    ));
                }
            }
        }
        let mut declared: FxHashSet<_> =
            global_names(&parsed.ast).into_iter().map(|name| name.text.clone()).collect();
        declared.extend(parsed.ast.items().into_iter().filter_map(|item| match &item.kind {
            ItemKind::Labelled { label, .. } => Some(label.text.clone()),
            _ => None,
        }));
        let source = Edit::apply_all(&cuts, source);
        let mut words = words(&(stubs.clone() + &source));
        words.retain(|(word, _)| word.span.start as usize >= stubs.len());
        words.iter_mut().for_each(|(word, _)| word.span = within(word.span));
        let is_called = |it: &&Declaration| {
            matches!(it.kind, DeclarationKind::Proc { .. })
                && !declared.contains(&it.name.text)
                && words.iter().any(|(word, _)| word.text == it.name.text)
        };
        let calls = starter.ast.declarations.iter().filter(is_called).cloned().collect();
        Ok(Self { source, constants, calls, declared, words })
    }

    pub fn join(&self, library: &Library) -> Judged<Joined> {
        let mut edits = library.cuts.clone();
        for (name, definition) in &self.constants {
            let Some(own) = library.declaration(name).filter(is_constant) else {
                return Err(wrong(format!("The tests set `const {name}`. Declare it again.")));
            };
            edits.push(Edit {
                span: Span { start: own.name.span.end, end: own.span.end },
                text: definition.clone(),
            });
        }
        edits.sort_by_key(|edit| edit.span);
        let own = Edit::apply_all(&edits, &library.source);
        let test = Edit::apply_all(&self.renamings(library)?, &self.source);
        let start = own.trim_end().to_owned() + DIVIDER;
        Ok(Joined { test_start: start.len() as u32, text: start + &test + "\n", edits })
    }

    fn renamings(&self, library: &Library) -> Judged<Vec<Edit>> {
        let is_shared = |name: &str| {
            self.calls.iter().any(|called| called.name.text == name)
                || self.constants.iter().any(|(own, _)| own == name)
        };
        let is_kept = |word: &Name| {
            !library.cuts.iter().any(|cut| cut.span.range().contains(&(word.span.start as usize)))
        };
        let used: FxHashSet<_> = words(&library.source)
            .into_iter()
            .filter(|(word, _)| is_kept(word))
            .map(|(word, _)| word.text)
            .collect();
        let globals = global_names(&library.ast);
        let mut renamings = vec![];
        for (word, is_name) in self.words.iter().filter(|(word, _)| !is_shared(&word.text)) {
            let global = globals.iter().find(|global| global.text == word.text);
            if let Some(global) = global.filter(|_| !is_name) {
                let message = format!("A test uses the word `{}`, so give this another name.", word.text);
                return Err(refused_at("The code would change what the tests ask.", global.span, message));
            }
            if *is_name
                && (global.is_some() || self.declared.contains(&word.text) && used.contains(&word.text))
            {
                let is_taken = |name: &String| {
                    used.contains(name) || self.words.iter().any(|(word, _)| word.text == *name)
                };
                let mut names = (1..).map(|marks| format!("test{}{}", "_".repeat(marks), word.text));
                renamings
                    .extend(names.find(|name| !is_taken(name)).map(|text| Edit { span: word.span, text }));
            }
        }
        Ok(renamings)
    }
}

impl Joined {
    /// The place in the student's text, unless it is in the test.
    pub fn in_library(&self, span: Span) -> Option<Span> {
        let back = |offset: u32| {
            self.edits.iter().fold(offset, |offset, Edit { span, text }| {
                match offset.checked_sub(span.start) {
                    Some(past) if past as usize >= text.len() => {
                        offset - text.len() as u32 + (span.end - span.start)
                    }
                    Some(_) => span.start,
                    None => offset,
                }
            })
        };
        (span.end < self.test_start && span != Span::default())
            .then(|| Span { start: back(span.start), end: back(span.end) })
    }
}
