//! Memory models on the page: the edit behind the menu, and what is said after the verdict.

use serde::Serialize;

use super::rows::Counterexample;
use crate::explore::{Exploration, FENCES_WORK, WEAKER_WORK, fences, weaker};
use crate::semantics::Program;
use crate::syntax::ast::{Ast, DeclarationKind, MemoryModel};
use crate::syntax::{self, LineIndex, Span};
use crate::wire::diagnostic::{Fix, Locator};

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct ModelAdvice {
    /// The first weaker model in which something fails that holds in the chosen one.
    pub weaker: Option<WeakerModel>,
    /// The fences that make a `tso` program as right as it is without store buffers.
    pub fences: Option<Fix>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct WeakerModel {
    pub line: String,
    /// The edit that chooses that model. The run is one of the edited program.
    pub fix: Fix,
    pub run: Option<Counterexample>,
}

pub fn advise(program: &Program, found: &Exploration) -> ModelAdvice {
    let (source, locator) = (&program.source, Locator::new(&program.source.text));
    let weaker = weaker(program, found, WEAKER_WORK).into_iter().find_map(|weaker| {
        Some(WeakerModel {
            run: weaker.failure().and_then(Counterexample::of),
            fix: locator.fix(&memory_line(&source.text, &source.ast, weaker.model)),
            line: weaker.line?,
        })
    });
    let has_buffers = matches!(program.code.model, MemoryModel::Tso { .. });
    let fences = has_buffers.then(|| fences(program, found, FENCES_WORK)).flatten();
    ModelAdvice { weaker, fences: fences.map(|fix| locator.fix(&fix)) }
}

/// The edit that chooses a model. The text need not be a whole program.
pub fn choose(source: &str, model: MemoryModel) -> Fix {
    Locator::new(source).fix(&memory_line(source, &syntax::parse(source).ast, model))
}

/// The default model needs no line, so going back to it gives back the text as it was.
fn memory_line(source: &str, ast: &Ast, model: MemoryModel) -> syntax::Fix {
    let (label, line) = (format!("Write `memory {model}`"), format!("memory {model}"));
    let is_default = model == MemoryModel::default();
    let Some(written) = ast.declarations.iter().find(|it| matches!(it.kind, DeclarationKind::Memory(_)))
    else {
        let first = ast.declarations.first().map(|it| it.span).or(ast.main.items.first().map(|it| it.span));
        let text = if is_default { String::new() } else { line + "\n" };
        return syntax::Fix::insert(label, first.unwrap_or_default().start, text);
    };
    let lines = LineIndex::new(source);
    let number = lines.line(written.span.start);
    let whole = Span { start: lines.line_start(number), end: lines.line_start(number + 1) };
    if is_default && source[whole.range()].trim() == &source[written.span.range()] {
        return syntax::Fix::replace(label, whole, "");
    }
    syntax::Fix::replace(label, written.span, line)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_menu_adds_changes_and_removes_one_line() {
        let edited =
            |source: &str, model| memory_line(source, &syntax::parse(source).ast, model).apply(source);
        let plain = "// About it.\nvar x = 0\nx++";
        let accesses = edited(plain, MemoryModel::Accesses);
        assert_eq!(accesses, "// About it.\nmemory accesses\nvar x = 0\nx++");
        assert_eq!(edited(&accesses, MemoryModel::TSO), accesses.replace("accesses", "tso"));
        assert_eq!(edited(&accesses, MemoryModel::Statements), plain);
        assert_eq!(edited(plain, MemoryModel::Statements), plain);
        assert_eq!(
            edited("memory tso // x86\nexit", MemoryModel::Statements),
            "memory statements // x86\nexit"
        );
    }
}
