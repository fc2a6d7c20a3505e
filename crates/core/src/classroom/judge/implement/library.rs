//! The student's declarations: what the tests may call, and what is left out when they run.

use crate::classroom::judge::{Judged, bounded, refused, refused_at, wrong};
use crate::semantics::lower;
use crate::syntax::ast::{Ast, Declaration, DeclarationKind, ItemKind};
use crate::syntax::{Diagnostic, Edit, Parsed, Span, parse};

pub struct Library {
    pub source: String,
    /// Without the parts that are left out.
    pub ast: Ast,
    /// Takes out the student's own threads, commands, properties and assumptions. Lines keep their numbers.
    pub cuts: Vec<Edit>,
}

pub fn is_for_trying(declaration: &Declaration) -> bool {
    use DeclarationKind::*;
    matches!(declaration.kind, Thread { .. } | Property { .. } | Fairness { .. } | Memory(_))
}

/// As in `enter(me, ref x)`.
pub fn signature(declaration: &Declaration) -> Option<String> {
    let DeclarationKind::Proc { parameters, .. } = &declaration.kind else { return None };
    let parameters: Vec<_> = parameters
        .iter()
        .map(|it| format!("{}{}", if it.by_ref { "ref " } else { "" }, it.name.text))
        .collect();
    Some(format!("{}({})", declaration.name.text, parameters.join(", ")))
}

impl Library {
    /// It is checked without any test, so it cannot name a test's variables.
    pub fn read(source: &str) -> Result<Self, Vec<Diagnostic>> {
        let Parsed { mut ast, mut diagnostics } = parse(bounded(source)?);
        diagnostics.retain(|diagnostic| diagnostic.code != "no-program");
        let mut cuts: Vec<Span> =
            ast.declarations.extract_if(.., |it| is_for_trying(it)).map(|it| it.span).collect();
        cuts.extend(ast.main.items.drain(..).map(|item| item.span));
        cuts.sort();
        lower(source, ast.clone(), diagnostics)?;
        let line_ends = |span: Span| source[span.range()].replace(|c| c != '\n', "");
        let cuts = cuts.into_iter().map(|span| Edit { span, text: line_ends(span) }).collect();
        Ok(Self { source: source.into(), ast, cuts })
    }

    pub fn of_answer(source: &str) -> Judged<Self> {
        let library = Self::read(source).map_err(|errors| refused("The code has an error.", errors))?;
        for item in library.ast.items() {
            let word = match item.kind {
                ItemKind::Exit => "exit",
                ItemKind::Progress => "progress",
                ItemKind::Critical(_) => "critical",
                ItemKind::Noncritical => "noncritical",
                _ => continue,
            };
            let message = format!("Only the tests may use `{word}`. Take it out of your procedure.");
            return Err(refused_at("The code would change what the tests ask.", item.span, message));
        }
        Ok(library)
    }

    pub fn declaration(&self, name: &str) -> Option<&Declaration> {
        self.ast
            .declarations
            .iter()
            .find(|it| it.name.text == name && !matches!(it.kind, DeclarationKind::Signal { .. }))
    }

    /// A new `ref` would give the student one of the test's variables.
    pub fn provides(&self, wanted: &Declaration) -> Judged {
        let by_ref = |declaration: &Declaration| match &declaration.kind {
            DeclarationKind::Proc { parameters, .. } => {
                Some(parameters.iter().map(|it| it.by_ref).collect::<Vec<_>>())
            }
            _ => None,
        };
        let message = format!("The tests call `proc {}`.", signature(wanted).unwrap_or_default());
        match self.declaration(&wanted.name.text) {
            None => Err(wrong(format!("{message} Declare it."))),
            Some(own) if by_ref(own) != by_ref(wanted) => {
                Err(refused_at("The parameters of a procedure have changed.", own.name.span, message))
            }
            Some(_) => Ok(()),
        }
    }
}
